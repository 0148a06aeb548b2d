"""`light.limit` on every chip, judged by the model's current."""

import pytest
from pytest import approx

from rohm_backlight import effects
from rohm_backlight.monitor import FaultMonitor

LIMIT = 0.3


def peak(chip):
    return max(ma for _, ma, _ in chip.history) / chip.full_ma


def assert_capped(bench):
    assert LIMIT - 0.01 < peak(bench.chip) <= LIMIT + 1e-4


@pytest.mark.parametrize(
    "play",
    [
        lambda light: setattr(light, "level", 65535),
        lambda light: light.fade_to(1, 1),
        lambda light: effects.blink(light, 0.3, 0.3),
        lambda light: effects.pulse(light, 0.5, 0.5, low=0.1),
    ],
    ids=["level", "fade", "blink", "pulse"],
)
def test_nothing_passes_the_limit(any_bench, play):
    any_bench.light.limit = LIMIT
    play(any_bench.light)
    any_bench.run(4, every=0.005)
    assert_capped(any_bench)


def test_it_holds_through_resets_standby_and_a_new_curve(any_bench):
    light = any_bench.light
    light.limit, light.brightness = LIMIT, 1
    for name, value in ("enabled", False), ("enabled", True), ("curve", "linear"):
        setattr(light, name, value)
        any_bench.settle()
    light.reset()
    any_bench.settle()
    assert any_bench.chip.starts == 3
    assert any_bench.chip.output == approx(LIMIT, abs=0.01)
    assert_capped(any_bench)


def test_it_holds_through_a_monitors_recovery(any_bench, run):
    chip, monitor = any_bench.chip, FaultMonitor(any_bench.light)
    any_bench.light.limit, any_bench.light.brightness = LIMIT, 1
    run(any_bench, 1, monitor, every=0.005)
    fault = {"BD65B60": "brownout", "BD6581": "ovp", "BD9486": "ovp"}.get(chip.name, "scp")
    chip.inject(fault)
    run(any_bench, 0.3, monitor, every=0.005)
    assert chip.output == 0
    chip.remove(fault)
    monitor.clear()
    run(any_bench, 3, monitor, every=0.005)
    assert chip.output == approx(LIMIT, abs=0.01)
    assert_capped(any_bench)


def test_it_acts_at_once_and_leaves_the_brightness_and_a_fade_alone(any_bench):
    light, chip = any_bench.light, any_bench.chip
    assert light.limit == 1
    light.brightness = 0.9
    any_bench.settle()
    before = chip.output
    light.fade_to(1, 1)
    light.limit = LIMIT
    assert (light.limit, light.brightness, light.target) == (LIMIT, approx(0.9, abs=1e-4), 1)
    assert [light.output, chip.output] == approx([LIMIT, LIMIT], abs=0.01)
    any_bench.settle()
    light.limit = 1
    assert light.brightness == 1 and chip.output > before


def test_a_light_below_the_limit_is_not_touched(any_bench):
    any_bench.light.brightness = 0.4
    any_bench.settle()
    before = any_bench.chip.output
    any_bench.light.limit = LIMIT
    assert any_bench.chip.output == before


@pytest.mark.parametrize("limit", [0, 1e-4 / 5])
def test_a_limit_under_the_chips_least_light_is_dark(backlight_bench, limit):
    bench = backlight_bench("BD6581")
    bench.light.brightness = 1
    bench.light.limit = limit
    bench.settle()
    assert (bench.chip.output, bench.light.brightness) == (0, 1)


@pytest.mark.parametrize(
    ("limit", "error"),
    [(-0.1, ValueError), (30, ValueError), (float("nan"), ValueError), (None, TypeError)],
)
def test_a_bad_limit_is_named_and_changes_nothing(bench, limit, error):
    bench.light.limit = LIMIT
    with pytest.raises(error, match="BD65B60: limit"):
        bench.light.limit = limit
    assert bench.light.limit == LIMIT
