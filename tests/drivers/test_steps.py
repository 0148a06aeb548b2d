"""A program with "brighter" and "darker" buttons: `target`, and what rounding leaves over."""

import numpy
import pytest
from pytest import approx

from rohm_backlight.effects import blink


@pytest.mark.parametrize("kind", [float, numpy.float32])
@pytest.mark.parametrize("steps", [3, 7, 10, 20, 100])
def test_steps_end_on_full_and_on_off(backlight_bench, chip, steps, kind):
    bench = backlight_bench(chip)
    for step, end in (kind(1 / steps), 1), (kind(-1 / steps), 0):
        for _ in range(steps):
            bench.light.brightness += step
        bench.settle()
        assert (bench.light.brightness, bench.chip.output) == (end, end)


@pytest.mark.parametrize("between", [0, 0.05, 0.4])
def test_faded_steps_add_up_however_fast_they_come(bench, between):
    light = bench.light
    for step, steps, end in (0.05, 20, 1), (-0.1, 10, 0):
        for _ in range(steps):
            light.fade_to(light.target + step, 0.3)
            bench.run(between, every=0.025)
        assert light.target == end
        bench.settle()
        assert bench.chip.output == end


def test_target_is_the_goal_of_a_fade_and_else_the_brightness(bench):
    light = bench.light
    assert light.target == 0
    light.fade_to(0.7, 1)
    bench.run(0.5)
    assert (light.target, light.brightness) == (0.7, approx(0.35, abs=0.002))
    light.level = 13107
    assert light.target == 0.2
    blink(light, high=0.6)
    light.update()
    assert light.target == 0.6
    with pytest.raises(AttributeError):
        light.target = 1


@pytest.mark.parametrize("name", ["brightness", "limit", "minimum", "maximum"])
def test_residue_lands_on_one_in_every_share(bench, name):
    for residue in -1e-15, 1e-15:
        setattr(bench.light, name, 1 + residue)
        assert getattr(bench.light, name) == 1


@pytest.mark.parametrize("name", ["brightness", "limit", "minimum"])
def test_residue_lands_on_zero_in_every_share(bench, name):
    for residue in -1e-15, 1e-15:
        setattr(bench.light, name, residue)
        assert getattr(bench.light, name) == 0


def test_a_tiny_brightness_is_lit_and_a_tiny_excess_is_refused(bench):
    bench.light.brightness = 1e-9
    bench.settle()
    assert (bench.light.level, bench.chip.output > 0) == (1, True)
    for value in -1e-9, 1 + 1e-9, numpy.float32(1.00002), numpy.float32(-0.00002):
        with pytest.raises(ValueError, match="is outside 0 to 1"):
            bench.light.brightness = value
