"""The Pico examples, unchanged, as the code.py or main.py that the firmware starts."""

import pytest

from .circuits import board_of
from .probes.wiring import ENABLE, FAIL, PWM
from .rig import CIRCUITPYTHON, MICROPYTHON, ROOT, Answer, installed

SLOWDOWN = 16  # the examples spend seconds in loops
SECONDS = 60  # at that speed, compiling the drivers and asyncio takes nearly half of them


def boot(pico, example, files=(), **options):
    program = (ROOT / "examples" / f"{example}.py").read_text(encoding="utf-8")
    files = {pico.entry: program.encode(), **dict(files)}
    boards = [board_of(program)]
    run = pico.run(files=files, boards=boards, slowdown=SLOWDOWN, seconds=SECONDS, **options)
    assert run.finished, run.printed
    return run


def assert_faded_up_and_down(run):
    pulses = run.highs(PWM)
    assert len(run.rises(ENABLE)) == 1 and not run.is_high(ENABLE)
    assert "pwm_frequency" in run.ruling().kept
    assert max(pulses) > 4500 > pulses[-1]  # of a period of 5000 us
    assert len({round(us) for us in pulses}) > 20


@pytest.mark.only(CIRCUITPYTHON)
@pytest.mark.parametrize(
    ("chip", "ma"), [("BD6581", 20), ("BD81A74", 50), ("BD83A44", 81), ("BD9486", 305)]
)
def test_simpletest(pico, chip, ma):
    run = boot(pico, f"{chip.lower()}_simpletest")
    assert f"{ma} mA per string" in run.printed
    assert_faded_up_and_down(run)


@pytest.mark.only(CIRCUITPYTHON)
def test_bd65b60_simpletest(pico):
    run = boot(pico, "bd65b60_simpletest")
    assert "20 mA per string" in run.printed
    assert (0x05, 0xFF) in run.writes
    assert [value for register, value in run.writes if register == 0x0E] == [1, 0]


@pytest.mark.only(CIRCUITPYTHON)
def test_fault_recovery(pico):
    run = boot(pico, "fault_recovery", answers=[Answer(ENABLE, FAIL, [(300, 1e9)])])
    assert len(run.rises(ENABLE)) == 4 and not run.is_high(ENABLE)
    assert "locked out and dark" in run.printed


@pytest.mark.only(CIRCUITPYTHON)
def test_asyncio_fades(pico):
    files = installed("adafruit-circuitpython-asyncio", "adafruit-circuitpython-ticks")
    run = boot(pico, "asyncio_fades", files, answers=[Answer(ENABLE, FAIL, [(300, 7400)])])
    assert_faded_up_and_down(run)


@pytest.mark.only(MICROPYTHON)
def test_micropython_pulse(pico):
    assert_faded_up_and_down(boot(pico, "micropython_pulse"))
