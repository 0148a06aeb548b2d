"""Derating alone."""

import random
from functools import partial

import pytest
from pytest import approx

from rohm_backlight.derating import Derating

NONSENSE = [OSError(19), ZeroDivisionError(), None, "25", False, -127, 900, float("nan")]


@pytest.fixture
def make(bench, celsius):
    bench.light.brightness = 1
    return partial(Derating, bench.light, read_celsius=celsius, start=60, end=80)


@pytest.mark.parametrize(
    ("reading", "options", "limit"),
    [
        (-40, {}, 1),
        (60, {}, 1),
        (70, {}, 0.625),
        (80, {}, 0.25),
        (150, {}, 0.25),
        (70, {"floor": 0.5}, 0.75),
        (80, {"floor": 0}, 0),
        (80, {"floor": 0.9}, 0.9),
    ],
)
def test_the_limit_is_right_from_the_start(bench, run, celsius, make, reading, options, limit):
    celsius.value = reading
    derating = make(**options)
    assert (bench.light.limit, derating.celsius) == (limit, reading)
    assert run(bench, 5, derating) == approx([limit] * 250, abs=0.005)
    assert (bench.light.brightness, bench.chip.starts) == (1, 1)


def test_a_jump_in_temperature_is_followed_in_small_steps(bench, run, celsius, make):
    derating = make()
    for celsius.value, seconds, end, step in (100, 4.5, 0.25, -0.06), (20, 16, 1, 0.02):
        outputs = [bench.chip.output, *run(bench, seconds, derating)]
        assert all(0 <= (b - a) / step <= 1 for a, b in zip(outputs, outputs[1:]))
        assert bench.light.limit == end


def test_the_limit_falls_by_a_fifth_a_second_and_rises_by_a_twentieth(bench, run, celsius, make):
    derating = make()
    for celsius.value, seconds, limit in (100, 3, 0.4), (20, 10, 0.9):
        run(bench, seconds, derating, every=0.5)
        assert bench.light.limit == approx(limit, abs=0.002)


def test_the_way_back_lies_two_degrees_lower(bench, run, celsius, make):
    celsius.value = 70
    derating = make()
    for celsius.value, limit in (68, 0.625), (70, 0.625), (64, 0.775), (60, 0.925), (58, 1):
        run(bench, 5, derating)
        assert bench.light.limit == approx(limit)


@pytest.mark.parametrize("mean", [60, 70, 80])
def test_a_noisy_sensor_never_raises_the_limit(bench, run, make, mean):
    rng = random.Random(1)
    derating = make(read_celsius=lambda: mean + rng.uniform(-1, 1))
    outputs = run(bench, 300, derating, every=0.25)
    assert outputs == sorted(outputs, reverse=True)


@pytest.mark.parametrize(("rise", "panel_s", "sensor_s"), [(50, 60, 10), (100, 30, 5), (70, 5, 1)])
def test_a_panel_that_heats_itself_comes_to_rest(bench, celsius, make, rise, panel_s, sensor_s):
    """The sensor lags behind the panel, and reads in whole degrees."""
    derating, limits = make(), []
    panel = sensor = 40
    for _ in range(4000):
        panel += (40 + rise * bench.chip.output - panel) * 0.25 / panel_s
        sensor += (panel - sensor) * 0.25 / sensor_s
        celsius.value = round(sensor)
        bench.run(0.25, derating.update, 0.25)
        limits.append(bench.light.limit)
    assert len(set(limits[2000:])) == 1 and 0.25 < limits[-1] < 1 and 60 < panel < 80


@pytest.mark.parametrize("reading", NONSENSE, ids=repr)
def test_a_failed_sensor_counts_as_hot_and_says_so_once(bench, run, celsius, make, reading):
    said = []
    derating = make(on_error=said.append)
    celsius.value = reading
    run(bench, 5, derating)
    assert (bench.light.limit, derating.celsius, said) == (0.25, None, [derating.error])
    assert "counts as hot" in derating.error
    celsius.value = 25
    run(bench, 16, derating)
    assert (bench.light.limit, derating.error) == (1, None)


def test_a_sensor_that_is_dead_from_the_start_is_printed(bench, celsius, make, capsys):
    celsius.value = -127
    make()
    assert bench.light.limit == 0.25
    assert "the reading -127 C is outside" in capsys.readouterr().out


def test_the_program_cannot_lift_it_even_for_a_moment(bench, celsius, make):
    celsius.value = 80
    make()
    changes = len(bench.chip.history)
    bench.light.limit = 1
    assert (bench.light.limit, len(bench.chip.history)) == (0.25, changes)


@pytest.mark.parametrize("own", [0.1, 0.25, 0.5])
def test_the_programs_own_limit_is_kept_beside_it(bench, run, celsius, make, own):
    celsius.value = 80
    derating = make()
    bench.light.limit = own
    assert bench.light.limit == min(own, 0.25)
    celsius.value = 25
    run(bench, 16, derating)
    assert bench.light.limit == own


def test_a_limit_that_the_chip_refused_does_not_come_back(bench, run, celsius, make):
    derating = make()
    bench.i2c.nack()
    with pytest.raises(OSError):
        bench.light.limit = 0.1
    celsius.value = 70
    run(bench, 5, derating)
    assert bench.light.limit == 0.625


def test_of_two_sensors_the_hotter_counts(bench, make):
    warm, hot = make(read_celsius=lambda: 70), make(read_celsius=lambda: 80)
    for derating, limit in (hot, 0.25), (warm, 0.625):
        warm.update()
        assert bench.light.limit == limit
        derating.deinit()
    assert bench.light.limit == 1


def test_a_reading_that_deinit_overtakes_sets_no_limit(bench, make):
    """The sensor is read outside the light's guard, where another thread may end the part."""
    meanwhile = []

    def read_celsius():
        for action in meanwhile:
            action()
        return 80 if meanwhile else 25

    derating = make(read_celsius=read_celsius)
    meanwhile.append(derating.deinit)
    with pytest.raises(RuntimeError, match="Derating: used after deinit"):
        bench.run(5, derating.update, 0.02)
    assert bench.light.limit == 1


def test_a_limit_that_cannot_reach_the_chip_is_reported_and_tried_again(bench, run, celsius, make):
    device, said, celsius.value = bench.i2c.detach(0x64), [], 80
    derating = make(on_error=said.append)
    assert len(said) == 1
    run(bench, 1, derating)
    assert said == [derating.error] and "the light does not follow" in derating.error
    bench.i2c.attach(0x64, device)
    derating.update()
    assert (bench.chip.output, derating.error) == (0.25, None)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"read_celsius": 25}, TypeError, "function that reads the sensor"),
        ({"start": 80}, ValueError, "end 80 C must be above start 80 C"),
        ({"start": "60"}, TypeError, "start"),
        ({"end": 353}, ValueError, "end 353 C is outside"),
        ({"floor": 25}, ValueError, "floor"),
        ({"hysteresis": -1}, ValueError, "hysteresis"),
        ({"interval": 0}, ValueError, "interval"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(bench, celsius, make, options, error, words):
    celsius.value = 100
    with pytest.raises(error, match="Derating.*" + words):
        make(**options)
    assert (bench.light.limit, celsius.reads) == (1, 0)
