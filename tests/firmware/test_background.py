"""`Background`: a timer on MicroPython, and a refusal on CircuitPython."""

import pytest

from .probes.wiring import ENABLE, FAIL2, FAULT, PWM
from .rig import CIRCUITPYTHON, MICROPYTHON, Answer
from .survey import LIMITS

CONTESTED = ("BD6581", "BD65B60")


@pytest.fixture(scope="session")
def ran(pico):
    answers = [Answer(FAULT, FAIL2, [(0, 1e9)])]
    return pico.probe("background.on_a_timer", CONTESTED, answers=answers, tracebacks=1)


@pytest.mark.only(MICROPYTHON)
@pytest.mark.parametrize(("program", "share"), [("sleep", 0.282), ("spin", 0.763)])
def test_a_fade_goes_on_while_the_program_is_away(ran, program, share):
    away = ran.during(program)
    assert len({round(us) for us in away.highs(PWM)}) > 30  # of 40 ticks
    assert away.duty(PWM) == pytest.approx(share, abs=0.002)


@pytest.mark.only(MICROPYTHON)
def test_a_fault_is_mended_meanwhile_and_nothing_runs_afterwards(ran):
    assert ran.results["events"] == ["fault", "reset", "recovered"]
    assert len(ran.during("fault").rises(ENABLE)) == 1
    assert ran.during("stopped").duty(PWM) == pytest.approx(0.763, abs=0.002)


@pytest.mark.only(MICROPYTHON)
@pytest.mark.parametrize("circuit", CONTESTED)
def test_no_write_of_the_program_is_lost(ran, circuit):
    told = ran.results[circuit]
    assert told["lost"] == 0 and told["inside"] > 10


@pytest.mark.only(MICROPYTHON)
def test_two_callers_keep_the_pins_legal(ran):
    run, limits = ran.during("BD6581"), LIMITS["BD6581"]
    assert ran.ruling("BD6581").kept >= {"pwm_on_time", "pwm_off_time", "pwm_order"}
    assert len(run.rises(ENABLE)) > 20 and min(run.lows(ENABLE)) >= limits.gap_us  # our own gap
    assert not run.is_high(ENABLE) and not run.is_high(PWM)


@pytest.mark.only(MICROPYTHON)
def test_two_callers_keep_the_transfers_whole(ran):
    writes = ran.during("BD65B60").writes
    assert {len(write) for write in writes} == {2}
    power = [value for register, value in writes if register == 0x0E]
    assert len(power) > 40 and power == [1, 0] * (len(power) // 2)


@pytest.mark.only(MICROPYTHON)
def test_an_error_is_printed_once_and_raised_at_the_end_and_stops_nothing(ran):
    assert ran.printed.count("ValueError: broken sensor") == 1
    assert ran.results["error"] == {"raised": "broken sensor", "level": 65535}


@pytest.mark.only(CIRCUITPYTHON)
def test_circuitpython_is_pointed_to_aio(pico):
    assert "rohm_backlight.aio" in pico.probe("background.refused").results["refusal"]
