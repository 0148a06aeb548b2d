"""Board files for the Pico's test circuits, and what `rohm-backlight deploy` makes of them."""

from __future__ import annotations

import re
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from .probes.wiring import ENABLE, FAIL, FAIL2, PWM, SCL, SDA
from .rig import MICROPYTHON, ROOT, Pico, call

_PWM = f'{{ gpio = {PWM}, frequency = "200 Hz" }}'
_FAIL, _FAIL2 = (f'{{ gpio = {pin}, pull_up = "3.3 V" }}' for pin in (FAIL, FAIL2))
_PINS = {
    "BD65B60": f"sda = {SDA}\nscl = {SCL}",
    "BD6581": f"rstb = {ENABLE}\npwmdrv = {_PWM}",
    "BD81A74": f"en = {ENABLE}\npwm = {_PWM}\nfail1 = {_FAIL}\nfail2 = {_FAIL2}",
    "BD83A44": f"en = {ENABLE}\npwm = {_PWM}\nfail = {_FAIL}",
    "BD9486": f"stb = {ENABLE}\npwm = {_PWM}",
}


def board_file(pico: Pico, chip: str, pins: str | None = None, driver: str | None = None) -> str:
    """The chip's reference file, moved to this Pico. ``driver`` replaces its [driver] table."""
    text = (ROOT / "boards" / f"{chip.lower()}.toml").read_text(encoding="utf-8")
    tables = {"target": f'board = "pico"\nfirmware = "{pico.name}"', "pins": pins or _PINS[chip]}
    if driver is not None:
        tables["driver"] = driver
    for name, body in tables.items():
        text = re.sub(rf"^\[{name}\].*?(?=^\[|\Z)", "", text, flags=re.M | re.S)
        text += f"\n[{name}]\n{body}\n"
    return text


def deploy(
    pico: Pico, boards: Iterable[str], over: Mapping[str, bytes] | None = None
) -> dict[str, bytes]:
    """The files of a board that held ``over``. MicroPython gets .mpy, as through mpremote."""
    with tempfile.TemporaryDirectory() as scratch:
        drive = Path(scratch, "drive")
        for name, content in (over or {}).items():
            (drive / name).parent.mkdir(parents=True, exist_ok=True)
            (drive / name).write_bytes(content)
        command = [sys.executable, "-m", "rohm_backlight_tools", "deploy", "--to", str(drive)]
        command += ["--mpy"] * (pico.name == MICROPYTHON)
        for number, text in enumerate(boards):
            command.append(f"{scratch}/{number}.toml")
            Path(command[-1]).write_text(text, encoding="utf-8")
        call(*command)
        paths = (path for path in drive.rglob("*") if path.is_file())
        return {path.relative_to(drive).as_posix(): path.read_bytes() for path in paths}
