"""Ambient alone."""

import random

import pytest
from pytest import approx

from rohm_backlight import effects
from rohm_backlight.ambient import Ambient

NONSENSE = [OSError(19), RuntimeError("overflow"), None, "200", True, -1, 1e9, float("nan")]


def near(brightness):
    return approx(brightness, abs=1e-4)


@pytest.fixture
def said():
    return []


@pytest.fixture
def ambient(bench, run, lux, said):
    """Has lit the office. The ticks wrap during the next wait."""
    ambient = Ambient(bench.light, lux, on_error=said.append)
    run(bench, 1.5, ambient)
    assert bench.light.brightness == near(0.55)
    return ambient


@pytest.mark.parametrize(
    ("reading", "brightness"),
    [(0, 0.1), (5, 0.175), (50, 0.4), (500, 0.7), (3500, 0.95), (5000, 1), (120_000, 1)],
)
def test_a_new_light_comes_on_by_the_default_table(bench, run, reading, brightness):
    ambient = Ambient(bench.light, lambda: reading)
    assert ambient.lux is None
    outputs = run(bench, 1.1, ambient)
    assert (bench.light.brightness, ambient.lux) == (near(brightness), reading)
    assert outputs == sorted(outputs) and outputs[-1] > 0


@pytest.mark.parametrize(
    ("reading", "brightness"), [(0, 0.8), (10, 0.8), (15, 0.6), (25, 0.2), (99, 1 / 65535)]
)
def test_a_table_of_ones_own_may_fall_and_never_gives_off(bench, run, reading, brightness):
    table = iter([(10, 0.8), (20, 0.4), (30, 0)])
    run(bench, 0.1, Ambient(bench.light, lambda: reading, table=table, fade=0))
    assert bench.light.brightness == approx(brightness, rel=1e-4) and bench.chip.output > 0


@pytest.mark.parametrize(("reading", "wait", "brightness"), [(2000, 4, 0.9), (10, 8, 0.25)])
def test_it_brightens_after_4_s_and_darkens_after_8(
    bench, run, lux, ambient, reading, wait, brightness
):
    lux.value = reading
    run(bench, wait, ambient)
    assert bench.light.target == near(0.55)
    outputs = run(bench, 1.6, ambient)
    assert bench.light.brightness == near(brightness)
    assert len(set(outputs)) > 15


@pytest.mark.parametrize(("reading", "seconds"), [(0, 7.5), (50_000, 3.5)])
def test_passing_shadows_and_headlamps_move_nothing(bench, run, lux, ambient, reading, seconds):
    changes = len(bench.chip.history)
    for lux.value, stay in [(reading, seconds), (200, 0.5)] * 5:
        run(bench, stay, ambient)
    assert len(bench.chip.history) == changes


@pytest.mark.parametrize("mean", [0.5, 3, 200, 3000])
@pytest.mark.parametrize("interval", [0.25, 10])
def test_five_per_cent_of_noise_moves_nothing(bench, run, mean, interval):
    rng = random.Random(1)
    ambient = Ambient(bench.light, lambda: mean * rng.choice([0.95, 1, 1.05]), interval=interval)
    run(bench, 2, ambient)
    changes = len(bench.chip.history)
    run(bench, 600, ambient, every=0.25)
    assert len(bench.chip.history) == changes


def test_a_last_bit_that_flickers_in_the_dark_moves_nothing(bench, run, lux):
    lux.value = 0
    ambient = Ambient(bench.light, lux)
    for lux.value in 0, 0.83, 0, 0.83:
        run(bench, 20, ambient, every=0.25)
        assert bench.light.brightness == near(0.1)
    lux.value = 1.1
    run(bench, 6, ambient, every=0.25)
    assert bench.light.brightness == near(0.1165)


@pytest.mark.parametrize(("reading", "moves"), [(165, 1), (168, 0), (239, 0), (241, 1)])
def test_the_dead_band_is_a_fifth(bench, run, lux, ambient, reading, moves):
    lux.value = reading
    run(bench, 10, ambient)
    assert (bench.light.brightness != near(0.55)) == moves


def test_a_spike_at_the_end_of_the_wait_does_not_set_the_level(bench, run, lux, ambient):
    for lux.value, seconds in (500, 3.5), (50_000, 1.5), (500, 1):
        run(bench, seconds, ambient)
    assert bench.light.brightness == near(0.7)


def test_the_mildest_sample_of_the_waits_second_half_sets_the_level(bench, run, lux, ambient):
    for lux.value, seconds in (300, 1), (2000, 2), (500, 0.5), (2000, 2.5):
        run(bench, seconds, ambient)
    assert bench.light.brightness == near(0.7)


def test_without_a_wait_the_first_sample_counts(bench, run, lux):
    ambient = Ambient(bench.light, lux, brighten_after=0, darken_after=0, fade=0)
    for lux.value, brightness in (200, 0.55), (500, 0.7), (2000, 0.9), (10, 0.25):
        run(bench, 0.3, ambient)
        assert bench.light.brightness == near(brightness)


def test_a_second_rise_gets_a_wait_of_its_own(bench, run, lux, ambient):
    lux.value = 500
    while bench.light.target == near(0.55):
        run(bench, 0.02, ambient)
    lux.value = 2000
    for seconds, brightness in (3.9, 0.7), (0.6, 0.9):
        run(bench, seconds, ambient)
        assert bench.light.target == near(brightness)


def test_one_sample_is_never_a_whole_wait(bench, run):
    readings = iter([200, 5000, 200])
    run(bench, 19, Ambient(bench.light, lambda: next(readings), interval=10), every=0.25)
    assert bench.light.brightness == near(0.55)


def test_its_own_fade_gives_way_to_a_new_room(bench, run, lux):
    ambient = Ambient(bench.light, lux, fade=60)
    for lux.value in 200, 2000:
        run(bench, 5, ambient, every=0.25)
    assert bench.light.target == near(0.9)


def test_a_slow_dusk_is_followed_downwards_only(bench, run):
    ambient = Ambient(bench.light, lambda: 5000 * 0.98**bench.clock.now)
    run(bench, 2, ambient)
    outputs = run(bench, 600, ambient, every=0.25)
    assert outputs == sorted(outputs, reverse=True)
    assert bench.light.brightness == approx(0.1, abs=0.015)


def test_the_sensor_is_read_only_at_its_interval(bench, run, lux):
    run(bench, 10, Ambient(bench.light, lux, interval=2))
    assert lux.reads == 5


@pytest.mark.parametrize("seconds", [0, 3])
def test_an_adjustment_stays_and_shifts_the_curve(bench, run, lux, ambient, seconds):
    bench.light.fade_to(0.65, seconds)
    run(bench, 60, ambient, every=0.1)
    assert (bench.light.brightness, ambient.shift) == (0.65, near(0.1))
    for lux.value, brightness in (10, 0.35), (5000, 1), (200, 0.65):
        run(bench, 10, ambient)
        assert bench.light.brightness == near(brightness)
    ambient.shift = 0
    run(bench, 1.5, ambient)
    assert bench.light.brightness == near(0.55)


@pytest.mark.parametrize("delay", [0.5, 7, 8.7], ids=["early", "late", "in the fade"])
def test_an_adjustment_as_the_room_changes_is_not_fought(bench, run, lux, ambient, delay):
    lux.value = 10
    run(bench, delay, ambient)
    bench.light.brightness = 0.3
    run(bench, 30, ambient)
    assert (bench.light.brightness, ambient.shift) == (0.3, near(0.05))
    lux.value = 200
    run(bench, 6, ambient)
    assert bench.light.brightness == near(0.6)


def test_an_adjustment_while_the_sensor_fails_is_not_fought(bench, run, lux, ambient):
    lux.value = None
    run(bench, 1, ambient)
    bench.light.brightness = 0.3
    run(bench, 1, ambient)
    lux.value = 10
    run(bench, 10, ambient)
    assert (bench.light.brightness, ambient.shift) == (0.3, near(0.05))


def test_an_adjustment_in_a_room_that_was_never_seen_is_no_shift(bench, run):
    ambient = Ambient(bench.light, lambda: None, on_error=None)
    bench.light.brightness = 0.3
    run(bench, 1, ambient)
    assert (bench.light.brightness, ambient.shift) == (0.3, 0)


@pytest.mark.parametrize("reading, brightness", [(200, 0.55), (10, 0.25)])
def test_an_adjustment_can_be_forgotten_at_once(bench, run, lux, ambient, reading, brightness):
    lux.value = reading
    run(bench, 1, ambient)
    bench.light.brightness = 0.9
    ambient.shift = 0
    run(bench, 10, ambient)
    assert (bench.light.brightness, ambient.shift) == (near(brightness), 0)


def test_switching_off_is_no_adjustment(bench, run, lux, ambient):
    lux.value = 10
    for bench.light.brightness, seconds in (0.55, 1), (0.65, 1), (0, 10):
        run(bench, seconds, ambient)
    assert ambient.shift == near(0.1)


def test_a_shift_that_the_program_sets_stops_at_the_tables_lowest(bench, run, ambient):
    ambient.shift = -1
    run(bench, 2, ambient)
    assert bench.light.brightness == near(0.1)


def test_an_adjustment_before_the_first_sample_is_not_fought(bench, run, lux):
    ambient = Ambient(bench.light, lux)
    bench.light.brightness = 0.3
    run(bench, 10, ambient)
    assert bench.light.brightness == 0.3


def test_a_light_that_is_already_lit_fades_to_the_room(bench, run, lux):
    bench.light.brightness = 1
    outputs = run(bench, 2, Ambient(bench.light, lux))
    assert outputs == sorted(outputs, reverse=True) and bench.light.brightness == near(0.55)


@pytest.mark.parametrize(("chosen", "at_night"), [(0.2, 0.1), (0.02, 0.02), (1 / 65535, 1 / 65535)])
def test_a_shift_never_puts_the_light_out(bench, run, lux, ambient, chosen, at_night):
    bench.light.brightness = chosen
    run(bench, 1, ambient)
    lux.value = 0
    run(bench, 10, ambient)
    assert bench.light.brightness == near(at_night)


@pytest.mark.parametrize("when", ["before it is made", "before its first update", "later"])
@pytest.mark.parametrize(
    "switch_off",
    [
        lambda light: setattr(light, "brightness", 0),
        lambda light: setattr(light, "level", 0),
        lambda light: setattr(light, "enabled", False),
        lambda light: light.fade_to(0, 1),
    ],
    ids=["brightness", "level", "enabled", "fade"],
)
def test_a_light_that_is_off_by_choice_stays_off(bench, run, lux, switch_off, when):
    if when == "before it is made":
        switch_off(bench.light)
    ambient = Ambient(bench.light, lux)
    if when == "later":
        run(bench, 2, ambient)
    if when != "before it is made":
        switch_off(bench.light)
    for lux.value in 200, 5000, OSError(), 0:
        run(bench, 10, ambient, every=0.1)
    assert (bench.chip.starts, bench.chip.output) == (when == "later", 0)


def test_a_disabled_light_comes_back_at_the_rooms_brightness(bench, run, lux, ambient):
    bench.light.enabled, lux.value = False, 10
    run(bench, 10, ambient)
    bench.light.enabled = True
    assert (bench.light.brightness, ambient.shift) == (near(0.25), 0)


def test_a_light_that_is_disabled_as_it_begins_keeps_its_brightness(bench, lux):
    bench.light.enabled, bench.light.brightness = False, 0.8
    Ambient(bench.light, lux)
    assert bench.light.brightness == 0.8


def test_a_new_light_stays_dark_if_it_ends_before_a_sample(bench, lux):
    Ambient(bench.light, lux).deinit()
    assert (bench.light.update(), bench.light.level, bench.chip.starts) == (False, 0, 0)


def test_an_effect_is_not_interrupted(bench, run, lux, ambient):
    effects.blink(bench.light, low=0.1)
    lux.value = 10
    assert len(set(run(bench, 20, ambient))) == 2
    assert len(set(run(bench, 2, ambient))) == 2


@pytest.mark.parametrize("reading", NONSENSE, ids=repr)
def test_a_failed_sensor_holds_the_level_and_says_so_once(bench, run, lux, ambient, said, reading):
    lux.value = reading
    assert len(set(run(bench, 30, ambient, every=0.1))) == 1
    assert (bench.light.brightness, ambient.lux, said) == (near(0.55), None, [ambient.error])
    assert "the sensor fails" in ambient.error
    lux.value = 2000
    run(bench, 6, ambient)
    assert (bench.light.brightness, ambient.error) == (near(0.9), None)


@pytest.mark.parametrize(("reading", "wait"), [(0, 8), (5000, 4)])
def test_time_without_a_sensor_does_not_count_towards_a_wait(
    bench, run, lux, ambient, reading, wait
):
    for lux.value, seconds in (reading, 1), (None, 20), (reading, wait - 1):
        run(bench, seconds, ambient)
    assert bench.light.target == near(0.55)


def test_a_new_light_without_a_sensor_is_readable(bench, run, lux, capsys):
    lux.value = OSError("no answer")
    ambient = Ambient(bench.light, lux)
    run(bench, 2, ambient)
    assert bench.light.brightness == near(0.5)
    assert "Ambient" in (printed := capsys.readouterr().out) and "no answer" in printed
    lux.value = 10
    run(bench, 1.5, ambient)
    assert bench.light.brightness == near(0.25)


def test_a_successor_without_a_sensor_holds_the_level(bench, run, ambient):
    run(bench, 2, Ambient(bench.light, lambda: None, on_error=None))
    assert bench.light.brightness == near(0.55)


def test_a_step_that_the_bus_refuses_is_said_and_gives_way_to_the_user(bench, run, lux, said):
    ambient = Ambient(bench.light, lux, fade=0, on_error=said.append)
    device = bench.i2c.detach(0x64)
    bench.clock.advance(0.01)
    ambient.update()
    bench.clock.advance(0.01)
    assert ambient.update() is True
    assert said == [ambient.error] and "the light does not follow" in ambient.error
    bench.i2c.attach(0x64, device)
    bench.light.fade_to(1, 1)
    run(bench, 1.1, ambient)
    assert (bench.chip.output, ambient.error) == (1, None)


def test_after_its_end_it_reads_no_sensor_and_takes_no_shift(bench, lux, ambient):
    ambient.deinit()
    bench.clock.advance(1)
    reads = lux.reads
    for call in ambient.update, lambda: setattr(ambient, "shift", 0.1):
        with pytest.raises(RuntimeError, match="after deinit"):
            call()
    assert (lux.reads, ambient.shift) == (reads, 0)


def test_ctrl_c_in_the_sensor_is_not_swallowed(bench, run, lux, ambient):
    lux.value = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        run(bench, 1, ambient)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"read_lux": 200}, TypeError, "function that reads the sensor"),
        ({"table": 5}, TypeError, "table needs a list of"),
        ({"table": [0.1, 1]}, TypeError, "pairs"),
        ({"table": [(0, 0.1)]}, ValueError, "two"),
        ({"table": [(9, 0.1), (9, 1)]}, ValueError, "must rise"),
        ({"table": [(0, 0.1), (9, 0.5), (5, 1)]}, ValueError, "must rise"),
        ({"table": [(-1, 0.1), (9, 1)]}, ValueError, "table's lux"),
        ({"table": [(0, 10), (9, 100)]}, ValueError, "table's brightness"),
        ({"hysteresis": 20}, ValueError, "hysteresis"),
        ({"brighten_after": -1}, ValueError, "brighten_after"),
        ({"darken_after": None}, TypeError, "darken_after"),
        ({"fade": float("nan")}, ValueError, "fade"),
        ({"interval": 0}, ValueError, "interval"),
        ({"on_error": "print"}, TypeError, "on_error"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(bench, run, lux, ambient, options, error, words):
    with pytest.raises(error, match="Ambient.*" + words):
        Ambient(bench.light, **{"read_lux": lux, **options})
    lux.value = 2000
    run(bench, 6, ambient)
    assert bench.light.brightness == near(0.9)


def test_a_bad_shift_is_refused(ambient):
    with pytest.raises(ValueError, match="shift"):
        ambient.shift = 2
    assert ambient.shift == 0
