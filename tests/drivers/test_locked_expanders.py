"""Pins of I2C chips, whose own drivers would spin for ever on a bus that is left locked."""

import pytest
from pytest import approx

from rohm_backlight.monitor import FaultMonitor

from ..expanders import mcp4725, mcp23008, pca9685

# The bench's options, and the driver's arguments that go through the expander.
WIRINGS = {
    "pwm": ({"pca9685": "pwm"}, lambda bench: {"pwm": pca9685(bench, bench.pwm)[0]}),
    "adim": ({"adim": "analog"}, lambda bench: {"adim": mcp4725(bench)}),
    "en": ({}, lambda bench: {"en": mcp23008(bench, bench.en)[0]}),
    "fail": ({}, lambda bench: {"fail": mcp23008(bench, bench.fail)[0]}),
}


@pytest.fixture
def wired(backlight_bench):
    def make(pin, brightness=0.8):
        options, through = WIRINGS[pin]
        bench = backlight_bench("BD83A44", driver=False, frequency=1000, **options)
        bench.through = through(bench)
        bench.build(**bench.through).brightness = brightness
        bench.settle()
        return bench

    return make


def time_out(bench, call, *arguments, **named):
    began = bench.clock.now
    with pytest.raises(OSError, match="BD83A44: other code keeps the I2C bus locked"):
        call(*arguments, **named)
    assert bench.i2c.locked
    return bench.clock.now - began


@pytest.mark.parametrize(
    "pin, start, goal, seconds",
    [
        ("pwm", 0.8, 1, 0.2),
        ("adim", 0.8, 1, 0.2),
        # A sequence that fails is followed by a stop, which waits as well.
        ("pwm", 0, 1, 0.4),
        ("adim", 0, 1, 0.4),
        ("en", 0, 1, 0.4),
        ("en", 0.8, 0, 0.4),
    ],
)
def test_a_setter_gives_up_and_can_be_repeated(wired, pin, start, goal, seconds):
    bench = wired(pin, start)
    light, before = bench.light, bench.chip.output
    bench.i2c.try_lock()
    assert time_out(bench, setattr, light, "brightness", goal) == approx(seconds, abs=0.015)
    assert (light.brightness, bench.chip.output) == (start, before)
    bench.i2c.unlock()
    light.brightness = goal
    bench.settle()
    assert (bench.chip.output, bench.i2c.locked) == (approx(goal, abs=0.005), False)


@pytest.mark.parametrize("pin", ["pwm", "adim"])
def test_a_light_whose_enable_pin_is_a_gpio_can_still_be_put_out(wired, pin):
    bench = wired(pin)
    bench.i2c.try_lock()
    assert time_out(bench, bench.light.deinit) < 0.401
    assert (bench.light.output, bench.chip.output) == (0, 0)


@pytest.mark.parametrize("pin", ["pwm", "adim", "en"])
def test_a_constructor_gives_up(wired, pin):
    bench = wired(pin, 0)
    bench.i2c.try_lock()
    assert time_out(bench, bench.build, **bench.through) == approx(0.2, abs=0.001)


def test_a_monitors_constructor_gives_up(wired):
    bench = wired("fail")
    bench.i2c.try_lock()
    assert time_out(bench, FaultMonitor, bench.light) < 0.401


@pytest.mark.parametrize("pin", ["pwm", "adim"])
def test_a_setter_waits_out_a_neighbours_transfer(wired, pin):
    bench = wired(pin)
    bench.i2c.try_lock()
    bench.clock.call_later(0.1, bench.i2c.unlock)
    bench.light.brightness = 1
    assert bench.chip.output == approx(1, abs=0.005)


@pytest.mark.parametrize(
    "pin, start, goal",
    [(pin, *ends) for pin in ("pwm", "adim", "en") for ends in ((0, 1), (0.8, 0))]
    + [("pwm", 0.8, 1), ("adim", 0.8, 1)],
)
def test_update_never_waits_and_raises_after_200_ms(wired, pin, start, goal):
    bench = wired(pin, start)
    bench.clock.advance(0.02)
    bench.i2c.try_lock()
    slept = bench.clock.slept_us
    bench.light.fade_to(goal, 0.001)
    assert time_out(bench, bench.run, 1) == approx(0.2, abs=0.015)
    assert (bench.clock.slept_us - slept <= 500, bench.chip.starts) == (True, start > 0)
    bench.i2c.unlock()
    bench.settle()
    assert bench.chip.output == approx(goal, abs=0.005)


@pytest.mark.parametrize("pin", ["pwm", "adim", "fail"])
def test_a_monitor_logs_the_lock_once_and_leaves_the_light_on(wired, pin):
    bench = wired(pin)
    monitor = FaultMonitor(bench.light)
    bench.run(0.1, monitor.update)
    bench.light.fade_to(1, 0.1)
    bench.i2c.try_lock()
    slept = bench.clock.slept_us
    bench.run(1, monitor.update)
    assert ([event.kind for event in monitor.events], monitor.state) == (["bus_error"], "fault")
    assert bench.clock.slept_us == slept
    bench.i2c.unlock()
    bench.run(0.1, monitor.update)
    assert ([event.kind for event in monitor.events][1:], monitor.state) == (["bus_ok"], "ok")
    assert (bench.chip.output, bench.chip.starts) == (approx(1, abs=0.005), 1)
