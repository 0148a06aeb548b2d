"""Idle alone."""

import pytest
from pytest import approx

from rohm_backlight import effects
from rohm_backlight.idle import Idle
from rohm_backlight.monitor import FaultMonitor


@pytest.fixture
def light(bench):
    """Linear, so that the output reads as a brightness."""
    bench.light.curve, bench.light.brightness = "linear", 0.8
    return bench.light


def near(output):
    return approx(output, abs=0.005)


def test_it_dims_then_blanks_and_gives_the_same_light_back(any_bench, run):
    light, chip = any_bench.light, any_bench.chip
    monitor, idle = FaultMonitor(light), Idle(light)
    light.brightness = 0.8
    full = run(any_bench, 29.9, monitor, idle, every=0.05)[-1]
    assert idle.state == "active" and full == approx(0.567, abs=0.01)
    dimming = run(any_bench, 90, monitor, idle, every=0.05)
    assert idle.state == "dimmed" and 0 < dimming[30] == dimming[-1] < full / 4
    assert dimming == sorted(dimming, reverse=True) and len(set(dimming)) > 15
    run(any_bench, 10, monitor, idle, every=0.05)
    assert (idle.state, chip.state, light.brightness, light.enabled) == ("blank", "off", 0.8, True)
    idle.activity()
    assert idle.state == "active"
    assert run(any_bench, 1, monitor, idle, every=0.005)[-1] == full
    assert {event.kind for event in monitor.events} <= {"unwatched"}


@pytest.mark.parametrize("quiet", [10, 30.5, 60, 120.5, 200])
def test_activity_acts_at_once_and_starts_the_waits_afresh(bench, run, light, quiet):
    full, idle = bench.chip.output, Idle(light)
    run(bench, quiet, idle, every=0.1)
    idle.activity()
    assert bench.chip.output == full
    assert set(run(bench, 29.9, idle, every=0.1)) == {full}
    assert run(bench, 1.3, idle)[-1] == near(0.32)


@pytest.mark.parametrize(
    ("options", "outputs"),
    [
        ({"dim_after": 5, "off_after": 15, "dim": 0.5}, [0.4, 0, 0]),
        ({"dim_after": None, "off_after": 15}, [0.8, 0, 0]),
        ({"dim_after": 15, "off_after": 15, "fade": 0}, [0.8, 0, 0]),
        ({"dim_after": 15, "off_after": None}, [0.8, 0.32, 0.32]),
        ({"dim_after": None, "off_after": None}, [0.8, 0.8, 0.8]),
        ({"dim_after": 5, "off_after": 15, "dim": 0.5, "fade": 20}, [0.7, 0.45, 0.15]),
    ],
)
def test_its_options_even_in_a_slow_loop(bench, run, light, options, outputs):
    assert run(bench, 30, Idle(light, **options), every=10) == near(outputs)


def test_without_a_dimming_the_blanking_starts_from_the_whole_light(bench, run, light):
    idle = Idle(light, dim_after=None, off_after=1, fade=2)
    assert run(bench, 2, idle, every=1) == near([0.8, 0.4])


def test_a_dimming_to_nothing_stays_dark(bench, run, light):
    idle = Idle(light, dim_after=1, off_after=3, dim=0)
    run(bench, 2.1, idle, every=0.1)
    assert max(run(bench, 3, idle, every=0.1)) == 0


@pytest.mark.parametrize(("off_after", "output"), [(86400, 0), (None, 0.8)])
def test_the_longest_wait_ends_and_none_never_does(bench, run, light, off_after, output):
    idle = Idle(light, dim_after=None, off_after=off_after)
    assert run(bench, 10 * 86400, idle, every=43000)[-1] == near(output)
    assert idle.state == ("active" if output else "blank")


def test_while_active_it_holds_no_brightness_back(bench, run, light):
    run(bench, 1, Idle(light))
    light.brightness = 1
    assert bench.chip.output == 1


def test_the_least_light_dims_without_going_out(bench, run, light):
    light.level = 1
    assert min(run(bench, 100, Idle(light), every=0.5)) > 0


@pytest.mark.parametrize(
    "call",
    [
        lambda light: setattr(light, "brightness", 0.7),
        lambda light: light.fade_to(0.7, 0.1),
        lambda light: effects.blink(light, 5, 5, high=0.7),
    ],
    ids=["brightness", "fade", "effect"],
)
def test_a_call_for_other_light_is_activity_once(bench, run, light, call):
    idle = Idle(light)
    run(bench, 130, idle, every=1)
    for seconds, output in (1, 0.7), (130, 0):
        bench.run(seconds, lambda: (call(light), idle.update()), 0.1)
        assert bench.chip.output == near(output)


def test_enabling_the_light_is_activity(bench, run, light):
    idle, light.enabled = Idle(light), False
    run(bench, 130, idle, every=1)
    light.enabled = True
    assert run(bench, 0.1, idle)[-1] == near(0.8)


@pytest.mark.parametrize(("name", "off"), [("brightness", 0), ("enabled", False)])
def test_activity_does_not_undo_the_users_off(bench, run, light, name, off):
    idle = Idle(light)
    run(bench, 60, idle, every=1)
    setattr(light, name, off)
    idle.activity()
    assert max(run(bench, 1, idle)) == 0


def test_a_reset_neither_wakes_nor_brightens_it(bench, run, light):
    idle = Idle(light)
    for output in 0.32, 0:
        run(bench, 70, idle, every=1)
        light.reset()
        assert bench.chip.output == near(output)


def test_it_stays_blank_through_laps_of_the_ticks(bench, run, light):
    idle = Idle(light)
    assert max(run(bench, 3 * 2**29 / 1000, idle, every=2**29 / 100_000)) == 0
    idle.activity()
    assert bench.chip.output == near(0.8)


def test_activity_that_interrupts_a_write_is_not_lost(bench, run, light):
    idle = Idle(light)
    run(bench, 30.5, idle)
    bench.board.before_write = lambda name: idle.activity()
    run(bench, 0.1, idle)
    assert (idle.state, bench.chip.output) == ("active", near(0.8))


def test_update_tells_whether_it_is_fading(bench, light):
    idle, busy = Idle(light, dim_after=1.2, off_after=3.2), []
    bench.run(5, lambda: busy.append(idle.update()), 0.5)
    assert busy == [False, False, True, True, False, False, True, True, False, False]


def test_deinit_gives_the_light_back(bench, run, light):
    idle = Idle(light)
    run(bench, 130, idle, every=1)
    idle.deinit()
    assert (bench.chip.output, idle.state) == (near(0.8), "active")


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"dim_after": 300}, ValueError, "dim_after 300 s is later than off_after 120 s"),
        ({"dim_after": 0}, ValueError, "dim_after"),
        ({"off_after": "120"}, TypeError, "off_after"),
        ({"off_after": 1e6}, ValueError, "off_after"),
        ({"dim": 40}, ValueError, "dim"),
        ({"fade": -1}, ValueError, "fade"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(bench, run, light, options, error, words):
    idle = Idle(light)
    with pytest.raises(error, match="Idle.*" + words):
        Idle(light, **options)
    assert run(bench, 40, idle, every=1)[-1] == near(0.32)
