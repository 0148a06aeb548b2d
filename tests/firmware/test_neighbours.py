"""A light beside other code: a buzzer on its PWM slice, a faster CPU clock, a locked bus."""

from dataclasses import replace

import pytest

from .probes.wiring import CIRCUITS, ENABLE, FAIL, FAIL2, FAULT, PWM, STOPWATCH
from .rig import CIRCUITPYTHON, MICROPYTHON, Answer

NOTICED_US = 100_000
PULSE_US = 50  # the BD6581's shortest


@pytest.fixture(scope="session")
def disturbed(pico):
    spoiled = ["overclocked"] + ["retuned"] * (pico.name == MICROPYTHON)
    return pico.probe("neighbours.disturb", spoiled=spoiled)


def once_noticed(stretch):
    return replace(stretch, start=stretch.start + NOTICED_US)


def assert_broken_only_until_noticed(ruling, stretch, rules):
    assert set(ruling.broken) == rules
    for each in ruling.broken.values():
        assert stretch.start < each.time * 1e6 <= each.last_time * 1e6 < stretch.start + NOTICED_US


def is_dark(stretch):
    return not any(stretch.is_high(pin) or stretch.rises(pin) for pin in (ENABLE, PWM))


@pytest.mark.only(MICROPYTHON)
def test_a_buzzer_that_retunes_the_slice_darkens_the_light_until_it_is_back(disturbed):
    buzzing, back = (disturbed.during("retuned", part) for part in ("buzzing", "back"))
    ruling, rules = disturbed.ruling("retuned"), {"pwm_on_time", "pwm_off_time", "pwm_frequency"}
    assert_broken_only_until_noticed(ruling, buzzing, rules)
    assert ruling.broken["pwm_on_time"].worst == pytest.approx(2.5e-6, abs=1e-7)
    assert is_dark(once_noticed(buzzing))
    assert disturbed.results["retuned"] == {"state": "ok", "events": ["pwm"]}
    assert back.is_high(ENABLE) and min(back.highs(PWM)) < 1.1 * PULSE_US


@pytest.mark.only(MICROPYTHON)
@pytest.mark.parametrize("story", ["frozen high", "frozen low"])
def test_a_slice_that_its_other_pin_has_stopped_is_restored(disturbed, story):
    released = disturbed.during(story, "released")
    frozen = released.highs(PWM) if story == "frozen high" else released.lows(PWM)
    assert 10_000 < max(frozen) < NOTICED_US  # a period is 10 ms
    after = once_noticed(released)
    assert after.is_high(ENABLE) and after.duty(PWM) == pytest.approx(0.3, abs=0.002)
    assert disturbed.results[story] == {"quiet": True, "state": "ok", "events": ["pwm"]}


@pytest.mark.only(CIRCUITPYTHON)
def test_circuitpython_keeps_the_slice_running_and_the_monitor_quiet(disturbed):
    run = disturbed.during("frozen low")
    assert not run.falls(ENABLE) and max(run.lows(PWM)) < 7300
    assert disturbed.results["frozen low"] == {"quiet": True, "state": "ok", "events": []}


def test_a_start_is_refused_while_the_cpu_runs_at_another_frequency(disturbed):
    kinds, message = disturbed.results["overclocked"]["refusal"]
    assert kinds == ["RuntimeError"] and message.startswith("BD6581: PWMDRV")
    assert is_dark(disturbed.during("overclocked", "standby"))
    assert disturbed.during("overclocked", "back").highs(PWM)


def test_a_lit_chip_goes_dark_when_the_cpu_frequency_changes(disturbed):
    lit = disturbed.during("overclocked", "lit")
    assert_broken_only_until_noticed(disturbed.ruling("overclocked"), lit, {"pwm_on_time"})
    assert is_dark(once_noticed(lit))
    assert disturbed.results["overclocked"]["events"] == ["pwm"]


@pytest.mark.only(CIRCUITPYTHON)
def test_a_locked_bus_bounds_a_setter_and_never_holds_up_a_poll(disturbed):
    told = disturbed.results["locked"]
    setter, polls, freed = (disturbed.during("locked", s) for s in ("setter", "polls", "freed"))
    assert told["refusal"][0] == ["OSError"] and "locked" in told["refusal"][1]
    assert setter.end - setter.start < 500_000
    assert not setter.transfers and not polls.transfers
    assert max(polls.highs(STOPWATCH)) < 2000  # a wait would take the lock's whole patience
    assert (told["meanwhile"], told["state"]) == ("fault", "ok")
    assert told["events"] == ["bus_error", "bus_ok"]
    assert [value for register, value in freed.writes if register == 0x05][-1] == 47  # at 0.5


@pytest.mark.only(CIRCUITPYTHON)
def test_deinit_darkens_through_reset_though_the_bus_is_locked(disturbed):
    closing = disturbed.during("locked for good")
    assert closing.falls(ENABLE) and not closing.transfers and not closing.is_high(PWM)


def test_nothing_is_imported_after_construction(pico):
    answers = [Answer(FAULT, flag, [(0, 1e9)]) for flag in (FAIL, FAIL2)]
    results = pico.probe("neighbours.imports", answers=answers, outage=FAULT).results
    assert {circuit: results[circuit]["imports"] for circuit in CIRCUITS} == {
        circuit: ["gc"] for circuit in CIRCUITS
    }
    assert all(told["events"] for told in results.values())
