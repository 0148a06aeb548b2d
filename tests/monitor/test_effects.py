import pytest
from pytest import approx

from rohm_backlight.effects import blink, pulse


def test_blink_keeps_time_and_ends_low(backlight_bench):
    bench = backlight_bench("BD83A44", start_ms=-700)
    blink(bench.light, 0.1, 0.3, count=3)
    bench.light.wait()
    times = [time for time, _, _ in bench.en.wire.history][-6:]
    assert times == approx([0, 0.1, 0.4, 0.5, 0.8, 0.9], abs=0.002)
    assert (bench.clock.now, bench.light.level) == (approx(1.2, abs=0.002), 0)


def test_blink_between_two_lit_levels_does_not_drift_when_polled_late(backlight_bench):
    bench = backlight_bench("BD65B60")
    blink(bench.light, 0.5, 0.5, high=0.8, low=0.2)
    for _ in range(30):
        bench.clock.advance(86400.25 - bench.clock.now % 1)
        assert bench.light.update()
        assert bench.light.brightness == approx(0.8)
        bench.run(0.5, every=0.5)
        assert bench.light.brightness == approx(0.2)
    assert bench.chip.starts == 1


def test_an_effect_that_steps_to_full_leaves_no_pause_in_the_pwm(backlight_bench):
    bench = backlight_bench("BD83A44")
    blink(bench.light, 0.1, 0.1, low=0.5)
    bench.run(0.15)
    assert bench.pwm.duty_cycle < 32768
    bench.run(0.1)
    assert bench.pwm.duty_cycle == 65535


def test_pulse_rises_and_falls(backlight_bench):
    bench = backlight_bench("BD6581")
    pulse(bench.light, 1, 2, high=0.9, low=0.1, count=2)
    for brightness in [0.5, 0.9, 0.7, 0.5, 0.3, 0.1] * 2:
        bench.run(0.5, every=0.5)
        assert bench.light.brightness == approx(brightness, abs=0.01)
    assert (bench.light.update(), bench.light.level) == (False, 6554)


@pytest.mark.parametrize("effect", [blink, pulse])
def test_a_direct_write_cancels(backlight_bench, effect):
    bench = backlight_bench("BD9486")
    effect(bench.light)
    bench.run(0.2)
    bench.light.brightness = 0.4
    bench.run(3, every=0.1)
    assert (bench.light.update(), bench.light.brightness) == (False, 0.4)


@pytest.mark.parametrize("effect", [blink, pulse])
def test_bad_arguments_start_nothing(backlight_bench, effect):
    light = backlight_bench("BD9486").light
    for times, options in [((0,), {}), ((1, -1), {}), ((), {"high": 50}), ((), {"count": 0})]:
        with pytest.raises(ValueError, match=r"BD9486: .* is outside"):
            effect(light, *times, **options)
    with pytest.raises(TypeError, match="count must be an int"):
        effect(light, count=1.5)
    assert not light.update()
    light.deinit()
    with pytest.raises(RuntimeError, match="after deinit"):
        effect(light)


def test_blinking_into_a_fault_still_locks_out(watched):
    bench = watched(brightness=0)
    blink(bench.light)
    bench.chip.inject("led_open")
    bench.poll(10)
    assert (bench.monitor.state, bench.chip.output) == ("locked_out", 0)


@pytest.mark.parametrize("on", [0.05, 0.1])
def test_blinks_shorter_than_the_ride_out_do_not_hide_a_fault(watched, on):
    bench = watched(brightness=0)
    blink(bench.light, on, 0.4)
    bench.chip.inject("led_open")
    bench.poll(15)
    assert (bench.monitor.state, bench.kinds().count("reset")) == ("locked_out", 3)


@pytest.mark.parametrize("dark, resets", [(1, 1), (11, 0)])
def test_a_fault_cut_short_by_a_stop_is_forgotten_in_time(watched, dark, resets):
    bench = watched()
    bench.chip.inject("ovp")
    bench.poll(0.1)
    bench.light.brightness = 0
    bench.poll(dark, 0.1)
    bench.light.brightness = 1
    bench.poll(0.1)
    assert bench.kinds().count("reset") == resets
