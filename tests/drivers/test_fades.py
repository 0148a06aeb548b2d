import pytest
from pytest import approx

from rohm_backlight.effects import blink


def test_a_fade_runs_on_elapsed_time_and_ends_on_target(bench):
    light = bench.light
    light.fade_to(0.8, 2)
    assert light.level == 0
    bench.clock.advance(0.5)
    assert light.update()
    assert light.brightness == approx(0.2, abs=0.001)
    bench.clock.advance(1.49)
    assert light.update()
    bench.clock.advance(0.02)
    assert not light.update()
    assert (light.brightness, light.level) == (0.8, 52428)
    assert bench.chip.output == approx(0.567, abs=0.01)


def test_a_fade_to_zero_ends_in_standby(bench):
    bench.light.brightness = 1
    bench.light.fade_to(0, 0.3)
    bench.light.wait()
    assert (bench.chip.current_ma, bench.chip.starts, bench.light.level) == (0, 1, 0)


def test_a_new_fade_takes_over_from_the_present_level(bench):
    light = bench.light
    light.fade_to(1, 1)
    bench.run(0.5)
    light.fade_to(0, 1)
    bench.run(0.5)
    assert light.brightness == approx(0.25, abs=0.005)


@pytest.mark.parametrize("name, value", [("brightness", 0.25), ("level", 16384)])
def test_a_direct_write_ends_a_fade(bench, name, value):
    bench.light.fade_to(1, 1)
    bench.run(0.5)
    setattr(bench.light, name, value)
    assert not bench.light.update()
    bench.run(1)
    assert bench.light.level == 16384


def test_a_fade_carries_on_through_a_reset_and_while_disabled(bench):
    light = bench.light
    light.fade_to(1, 1)
    bench.run(0.2)
    light.reset()
    light.enabled = False
    bench.run(0.2)
    assert bench.chip.output == 0
    light.enabled = True
    bench.settle()
    assert bench.chip.output == 1


def test_a_fade_of_no_time_is_a_direct_write(bench):
    bench.light.fade_to(0.3, 0)
    assert (bench.light.brightness, bench.chip.starts) == (0.3, 1)


@pytest.mark.parametrize("seconds", [0.001, 2, 16.384, 6 * 3600, 72 * 3600])
@pytest.mark.parametrize("start, end", [(0, 1), (1, 0.001)])
def test_fades_of_any_length_across_the_tick_wrap(backlight_bench, platform, seconds, start, end):
    bench = backlight_bench("BD83A44", platform=platform, start_ms=-int(seconds * 400) - 5)
    light = bench.light
    light.brightness = start
    light.fade_to(end, seconds)
    began, levels = bench.clock.now, []
    while light.update():
        share = (bench.clock.now - began) / seconds
        assert light.brightness == approx(start + (end - start) * share, abs=2e-4 + 1e-3 / seconds)
        levels.append(light.level)
        bench.clock.advance(seconds / 97)
    assert levels == sorted(levels, reverse=end < start)
    assert light.brightness == end
    assert bench.clock.now - began == approx(seconds, rel=0.02, abs=0.001)


def test_update_never_sleeps_through_a_restart_gap(backlight_bench, chip, fully_wired):
    bench = backlight_bench(chip, **fully_wired)
    bench.light.brightness = 1
    bench.light.brightness = 0
    bench.light.fade_to(1, 0.002)
    busy = True
    while busy:
        slept = bench.clock.slept_us
        busy = bench.light.update()
        assert bench.clock.slept_us - slept <= 1000
        bench.clock.advance(0.0001)
    assert bench.chip.starts == 2


def test_an_unchanged_step_writes_nothing(bench, writes):
    bench.light.level = 100
    bench.light.fade_to(101 / 65535, 10)
    bench.light.update()
    written = writes(bench)
    bench.run(1)
    assert written == []


def test_off_ends_a_fade(bench):
    bench.light.brightness = 0.5
    bench.light.fade_to(1, 1)
    bench.light.level = 0
    bench.run(0.1)
    assert (bench.light.target, bench.chip.output) == (0, 0)


def test_a_level_that_stands_still_is_lit_once_the_gap_is_over(bench):
    blink(bench.light, 10, 10)
    bench.run(0.3, every=0.0005)
    assert bench.chip.output == 1


def test_a_step_to_full_light_is_steady(bench):
    blink(bench.light, 0.1, 0.1, low=0.5)
    bench.run(0.25)
    assert bench.light.output == 1


def test_a_level_that_is_set_while_an_update_waits_for_the_gap_starts_the_chip(backlight_bench):
    bench = backlight_bench("BD81A74")
    bench.light.fade_to(1, 0.01)
    bench.run(0.002)
    bench.light.level = 30000
    assert bench.chip.starts == 1


def test_a_step_that_landed_though_it_raised_is_put_right(backlight_bench):
    def fail(_):
        bench.board.after_write = None
        raise OSError(5)

    bench = backlight_bench("BD83A44")
    blink(bench.light, 0.1, 0.1, low=0.5)
    bench.run(0.05)
    bench.clock.advance(0.1)
    bench.board.after_write = fail
    with pytest.raises(OSError):
        bench.light.update()
    bench.run(0.1, every=0.1)
    assert bench.chip.output == 1


def test_a_light_at_rest_is_not_written_again(bench, writes):
    bench.light.level = 100
    written = writes(bench)
    bench.light.update()
    assert written == []
    bench.light.level = 0
    written.clear()
    bench.light.level = 0
    assert written == []
