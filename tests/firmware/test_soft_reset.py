"""The README's and the examples' programs, cut short by Ctrl-C and a soft reset while lit."""

import re
from dataclasses import replace

import pytest

from .circuits import board_of
from .probes.wiring import ENABLE, FAIL, FAIL2, PWM
from .rig import CIRCUITPYTHON, MICROPYTHON, MPREMOTE, ROOT

README = re.findall(r"^```python\n(.*?)^```", (ROOT / "README.md").read_text("utf-8"), re.M | re.S)
PROGRAMS = {
    **{f"README-{number}": text for number, text in enumerate(README, 1)},
    **{path.stem: path.read_text("utf-8") for path in sorted(ROOT.glob("examples/*.py"))},
}


def _cases():
    """Each program for MicroPython. CircuitPython releases every pin, so the README's will do."""
    for name, text in PROGRAMS.items():
        if re.search(r"^(from|import) machine", text, re.M):
            yield pytest.param(name, marks=pytest.mark.only(MICROPYTHON))
        elif name.startswith("README") and "board." in text:
            yield pytest.param(name, marks=pytest.mark.only(CIRCUITPYTHON))


def _translated(text):
    """The README's first program, with MicroPython's objects for CircuitPython's."""
    text = re.sub(r"^import (board|digitalio|pwmio).*", "import machine", text, flags=re.M)
    text = re.sub(r"digitalio\.DigitalInOut\(board\.GP(\d+)\)", r"machine.Pin(\1)", text)
    pwm = r"pwmio\.PWMOut\(board\.GP(\d+), frequency=(\d+)\)"
    return re.sub(pwm, r"machine.PWM(machine.Pin(\1), freq=\2, duty_u16=0)", text)


def assert_reset_ends_dark(pico, text):
    files = {pico.entry: text.encode()}
    options = {"since_lit": True, "pulled_up": (FAIL, FAIL2), "then": MPREMOTE}
    run = pico.run(files=files, boards=[board_of(text)], seconds=0.3, **options)
    assert replace(run, end=run.typed[0]).is_high(ENABLE) and "soft reboot" in run.printed[30:]
    for end in run.typed[1], run.end:
        assert not any(replace(run, end=end).is_high(pin) for pin in (ENABLE, PWM))


@pytest.mark.parametrize("name", list(_cases()))
def test_a_program_ends_dark(pico, name):
    assert_reset_ends_dark(pico, PROGRAMS[name])


@pytest.mark.only(MICROPYTHON)
def test_the_readmes_form_ends_dark_on_micropython(pico):
    assert_reset_ends_dark(pico, _translated(README[0]))
