"""What is wired to the Pico while a program runs, as board files for the judge."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from .probes import wiring

# Each chip's enable pin, its dimming pin, and the parts that probes/pico.py tells its driver.
_CHIPS: dict[str, tuple[str, str, dict[str, float]]] = {
    "BD65B60": ("reset", "pwm", {"r_iset": 30e3}),
    "BD6581": ("rstb", "pwmdrv", {"r_iseth": 24e3}),
    "BD81A74": ("en", "pwm", {"r_iset": 100e3, "r_rt": 27e3, "c_ss": 0.1e-6, "c_out": 40e-6}),
    "BD83A44": ("en", "pwm", {"r_iset": 15e3, "r_rt": 33e3}),
    "BD9486": ("stb", "pwm", {"r_isense": 3.33, "c_ss": 0.1e-6}),
}
_FLAGS = {
    "BD81A74": {"fail1": wiring.FAIL, "fail2": wiring.FAIL2},
    "BD83A44": {"fail": wiring.FAIL},
}
# A frequency makes a pin a PWM. The judge measures the true one.
_HERTZ = {"adim": 10_000, "sync": 300_000}


def board_text(
    circuit: str,
    pins: Mapping[str, int] = {},
    parts: Mapping[str, float] = {},
    inverted: Iterable[str] = (),
    dim: str = "",
) -> str:
    """One of ``wiring.CIRCUITS``, with more or other pins and parts. ``dim`` names its PWM."""
    chip, _, extra = circuit.partition("+")
    enable, usual, fitted = _CHIPS[chip]
    dim = dim or usual
    wired = {"sda": wiring.SDA, "scl": wiring.SCL} if chip == "BD65B60" else {}
    if circuit != "BD65B60":
        wired.update({enable: wiring.ENABLE, dim: wiring.PWM, **_FLAGS.get(chip, {})})
    if extra == "ADIM":
        wired["adim"] = wiring.ADIM
    lines = ["format = 1", f'chip = "{chip}"', "[target]", 'board = "pico"']
    lines += ['firmware = "micropython"', "[pins]"]
    for name, gpio in {**wired, **pins}.items():
        hertz = 200 if name == dim else _HERTZ.get(name)
        keys = f", frequency = {hertz}" * bool(hertz) + ", inverted = true" * (name in inverted)
        lines.append(f"{name} = {{ gpio = {gpio}{keys} }}")
    lines += ["[parts]", *(f"{name} = {value}" for name, value in {**fitted, **parts}.items())]
    return "\n".join(lines)


def board_of(program: str) -> str:
    """For an example or a snippet, which has its chip on the usual pins."""
    (chip,) = set(re.findall(r"\b(BD\w+)\(", program))
    told: list[Any] = re.findall(r"\b([rc]_\w+)=([\d_.e-]+)", program)
    extra = "+ADIM" * ("adim=" in program) + "+PWM" * ("reset=" in program)
    return board_text(chip + extra, parts={name: float(value) for name, value in told})
