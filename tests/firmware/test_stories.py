"""The fault monitor, fades, effects and asyncio, as the wires show them."""

import pytest

from .probes.wiring import ENABLE, FAIL, PWM
from .rig import CIRCUITPYTHON, Answer, installed
from .survey import LIMITS

SELF_TEST = (300, 7400)
LATCH = (60e3, 1e9)
# Each story's enable pin, its length and its poll interval in ms.
STORIES = {
    "healthy": (16, 300, 10),
    "blip": (17, 300, 10),
    "latch": (18, 800, 10),
    "broken": (19, 3500, 20),
    "pulse": (26, 300, 100),
}
ANSWERS = [
    *(Answer(enable, FAIL, [SELF_TEST]) for enable, _, _ in STORIES.values()),
    Answer(17, FAIL, [(60e3, 120e3)]),
    Answer(18, FAIL, [LATCH], 1),
    Answer(19, FAIL, [(20e3, 1e9)]),
    Answer(26, FAIL, [(160e3, 161e3)]),
]


def climbs(values, steps):
    """In more than so many steps. A fractional PWM divider makes widths jitter by one clock."""
    changes = [b - a for a, b in zip(values, values[1:])]
    return min(changes) > -0.02 and sum(change > 0.02 for change in changes) > steps


@pytest.fixture(scope="session")
def told(pico):
    return pico.probe("stories.faults", STORIES, answers=ANSWERS)


@pytest.fixture(scope="session")
def shown(pico):
    return pico.probe("stories.effects", list(LIMITS))


@pytest.mark.parametrize(
    ("story", "starts", "state", "events"),
    [
        ("healthy", 1, "ok", []),
        ("blip", 1, "ok", ["fault", "cleared"]),
        ("latch", 2, "ok", ["fault", "reset", "recovered"]),
        ("broken", 4, "locked_out", ["fault", "reset"] * 3 + ["fault", "locked_out"]),
    ],
)
def test_bd83a44_fault_story(told, story, starts, state, events):
    run, enable = told.during(story), STORIES[story][0]
    assert told.results[story] == {"state": state, "self_test": "passed", "events": events}
    assert len(run.rises(enable)) == starts
    faults = [alert for alert in told.ruling(story).verdict.alerts if alert.causes]
    assert len(faults) == events.count("fault")  # `verify` and the monitor read FAIL alike
    lit = state == "ok"
    assert run.is_high(enable) == lit
    assert (run.rises(PWM)[-1] > run.end - 2000) == lit


def test_pulse_between_two_polls_is_caught_where_pins_have_interrupts(pico, told):
    # CircuitPython would need a countio.Counter, which does not start in the emulator.
    assert told.results["pulse"]["events"] == ([] if pico.name == CIRCUITPYTHON else ["pulse"])
    assert len(told.during("pulse").rises(STORIES["pulse"][0])) == 1


def test_pauses_between_resets_grow(told):
    pauses = told.during("broken").lows(STORIES["broken"][0])
    assert pauses == pytest.approx([250e3, 500e3, 1000e3], abs=30e3)


@pytest.mark.parametrize("chip", LIMITS)
def test_fade_rises_in_many_steps_and_ends_at_full(shown, chip):
    fade = shown.during("fade", chip)
    if chip == "BD65B60":
        steps = [code for register, code in fade.writes if register == 0x05]
        assert steps[-1] == 0xFF
    else:
        steps = fade.highs(PWM)
        assert fade.is_high(PWM) and fade.rises(PWM)[-1] < fade.end - 1500
    assert climbs(steps, 20)


def test_blink_keeps_its_time(shown):
    blink = shown.during("blink")
    assert blink.highs(ENABLE) == pytest.approx([30e3] * 3, abs=4e3)
    assert blink.lows(ENABLE) == pytest.approx([20e3] * 2, abs=4e3)


def test_pulse_rises_and_falls(shown):
    pulse = shown.during("pulse")
    widths = pulse.highs(PWM)
    top = widths.index(max(widths))
    assert climbs(widths[:top], 10) and climbs(widths[:top:-1], 10)
    assert not pulse.is_high(ENABLE)


def test_direct_write_cancels_an_effect(shown):
    cancel = shown.during("cancel")
    assert len(cancel.rises(ENABLE)) == 1 and not cancel.falls(ENABLE)
    assert cancel.duty(PWM) == pytest.approx(0.184, abs=0.002)  # half of CIE lightness


def test_enabled_blanks_the_light_and_keeps_the_brightness(shown):
    assert not shown.during("enabled", False).is_high(ENABLE)
    again = shown.during("enabled", True)
    assert again.is_high(ENABLE)
    assert again.duty(PWM) == pytest.approx(shown.during("cancel").duty(PWM))


def test_asyncio_fade_carries_on_through_a_reset(pico):
    libraries = ("adafruit-circuitpython-asyncio", "adafruit-circuitpython-ticks")
    files = installed(*libraries) if pico.name == CIRCUITPYTHON else {}
    answers = [Answer(ENABLE, FAIL, [SELF_TEST]), Answer(ENABLE, FAIL, [(40e3, 1e9)], 1)]
    run = pico.probe("stories.tasks", files=files, answers=answers)
    fade = run.during("fade")
    assert run.results["events"] == ["fault", "reset", "recovered"]
    assert len(fade.rises(ENABLE)) == 2
    assert 300e3 <= fade.end - fade.start < 350e3  # the first fade also compiles its module
    assert max(fade.highs(PWM)) > 900
    assert not run.is_high(ENABLE)
