"""`minimum`, `maximum`, `curve` and `limit`, changed on a light that is in use."""

import pytest
from pytest import approx

from rohm_backlight_sim import Bench

LEVELS = (1, 700, 20000, 50000, 65534, 65535)


def outputs(bench):
    shown = []
    for level in LEVELS:
        bench.light.level = level
        bench.settle()
        shown.append(bench.chip.output)
    return shown


def state(light):
    return light.minimum, light.maximum, light.curve, light.limit, light.brightness


@pytest.mark.parametrize(
    "name, value", [("minimum", 0.2), ("maximum", 0.3), ("curve", "linear"), ("curve", 2.2)]
)
def test_a_property_does_at_once_what_the_argument_does(
    backlight_bench, chip, fully_wired, name, value
):
    built = outputs(backlight_bench(chip, **fully_wired, **{name: value}))
    bench = backlight_bench(chip, **fully_wired)
    bench.light.level = 20000
    bench.settle()
    assert bench.chip.output != built[2]
    setattr(bench.light, name, value)
    assert (bench.chip.output, bench.light.level) == (built[2], 20000)
    assert (outputs(bench), getattr(bench.light, name), bench.chip.starts) == (built, value, 1)


def test_each_property_leaves_the_others_alone(bench):
    light = bench.light
    assert state(light) == (0, 1, "cie", 1, 0)
    light.minimum, light.maximum, light.curve, light.limit = 0.2, 0.6, "linear", 0.5
    assert (state(light), bench.chip.starts) == ((0.2, 0.6, "linear", 0.5, 0), 0)
    light.brightness = 0.5
    bench.settle()
    assert bench.chip.output == approx(0.4, abs=0.004)


@pytest.mark.parametrize("name", ["maximum", "limit"])
def test_a_ceiling_holds_for_the_rest_of_a_fade(bench, name):
    bench.light.fade_to(1, 1)
    bench.run(0.9, every=0.01)
    setattr(bench.light, name, 0.3)
    since = len(bench.chip.history) - 1
    bench.settle()
    assert max(ma for _, ma, _ in list(bench.chip.history)[since:]) < 0.302 * bench.chip.full_ma
    assert (bench.light.brightness, bench.chip.output) == (1, approx(0.3, abs=0.005))


@pytest.mark.parametrize("limit", [0.02, 0.3, 0.9999])
def test_a_limit_clips_the_light_and_keeps_the_brightness(
    backlight_bench, chip, fully_wired, limit
):
    bench = backlight_bench(chip, **fully_wired)
    free = outputs(bench)
    bench.light.limit = limit
    clipped = bench.chip.output
    assert limit * 0.98 < clipped <= limit + 2e-5
    assert outputs(bench) == [min(output, clipped) for output in free]
    bench.light.limit = 1
    assert (bench.light.brightness, bench.chip.output, bench.chip.starts) == (1, free[-1], 1)


@pytest.mark.parametrize("limit", [0, 1e-8])
def test_a_limit_under_the_least_light_is_standby(bench, limit):
    bench.light.brightness = 1
    bench.light.limit = limit
    assert (bench.light.brightness, bench.light.output, bench.chip.output) == (1, 0, 0)
    bench.light.limit = 1
    bench.settle()
    assert (bench.chip.output, bench.chip.starts) == (1, 2)


def test_a_limit_is_stronger_than_the_minimum(bench):
    bench.light.minimum, bench.light.limit = 0.5, 0.25
    assert outputs(bench) == [approx(0.25, abs=0.004)] * len(LEVELS)


@pytest.mark.parametrize(
    "name, value, error, message",
    [
        ("minimum", 0.7, ValueError, "minimum 0.7 is outside 0 to 0.6"),
        ("minimum", -0.1, ValueError, "minimum -0.1 is outside"),
        ("minimum", None, TypeError, "minimum must be a number"),
        ("maximum", 0.1, ValueError, "minimum 0.2 is outside 0 to 0.1"),
        ("maximum", 0, ValueError, "maximum 0 is outside"),
        ("maximum", 30, ValueError, "maximum 30 is outside"),
        ("maximum", float("nan"), ValueError, "maximum nan is outside"),
        ("curve", "log", ValueError, "curve 'log' is not"),
        ("curve", 0.5, ValueError, "gamma 0.5 is outside 1 to 4"),
        ("curve", None, TypeError, "gamma must be a number"),
        ("limit", 1.1, ValueError, "limit 1.1 is outside 0 to 1"),
        ("limit", "low", TypeError, "limit must be a number"),
    ],
)
def test_a_bad_value_changes_nothing(backlight_bench, chip, writes, name, value, error, message):
    bench = backlight_bench(chip, minimum=0.2, maximum=0.6)
    before, written = outputs(bench), writes(bench)
    with pytest.raises(error, match=f"{chip}: {message}"):
        setattr(bench.light, name, value)
    assert (written, state(bench.light)) == ([], (0.2, 0.6, "cie", 1, 1))
    assert outputs(bench) == before


@pytest.mark.parametrize("name", ["minimum", "maximum", "limit"])
def test_a_change_that_does_not_reach_the_chip_is_taken_back(make, name):
    bench = make()
    bench.light.brightness = 0.8
    bench.i2c.nack()
    with pytest.raises(OSError):
        setattr(bench.light, name, 0.3)
    assert state(bench.light) == (0, 1, "cie", 1, 0.8)
    assert outputs(bench) == outputs(Bench("BD65B60"))


@pytest.mark.parametrize("name", ["minimum", "maximum", "curve", "limit"])
def test_after_deinit(bench, name):
    bench.light.deinit()
    with pytest.raises(RuntimeError, match="used after deinit"):
        setattr(bench.light, name, 1)
