"""A BD65B60 on a bus that other code has locked."""

import errno

import pytest
from pytest import approx

from rohm_backlight_sim import Bench

CALLS = {
    "level": lambda light: setattr(light, "level", 65535),
    "off": lambda light: setattr(light, "brightness", 0),
    "enabled": lambda light: setattr(light, "enabled", False),
    "maximum": lambda light: setattr(light, "maximum", 0.3),
    "setting": lambda light: setattr(light, "ovp", 28),
    "channels": lambda light: setattr(light, "channels", (1,)),
    "verify": lambda light: light.verify(),
    "reset": lambda light: light.reset(),
    "deinit": lambda light: light.deinit(),
}


@pytest.fixture
def locked(backlight_bench):
    def make(brightness=0.5, **options):
        bench = backlight_bench("BD65B60", start_ms=-100, **options)
        bench.light.brightness = brightness
        assert bench.i2c.try_lock()
        return bench

    return make


def time_out(bench, call):
    """The seconds for which the call waits before it gives up."""
    began = bench.clock.now
    with pytest.raises(OSError, match="BD65B60: other code keeps the I2C bus locked") as caught:
        call()
    assert (caught.value.errno, bench.i2c.locked) == (errno.ETIMEDOUT, True)
    return bench.clock.now - began


@pytest.mark.parametrize("call", CALLS)
def test_a_call_gives_up_after_200_ms_and_can_be_repeated(locked, call):
    bench, free = locked(), locked()
    light, before = bench.light, bench.chip.output
    assert time_out(bench, lambda: CALLS[call](light)) == approx(0.2, abs=0.0005)
    assert (bench.chip.output, light.output, light.brightness) == (before, before, 0.5)
    for each in bench, free:
        each.i2c.unlock()
        CALLS[call](each.light)
    assert (bench.chip.registers, bench.i2c.locked) == (free.chip.registers, False)


def test_a_start_gives_up_and_stays_dark(locked):
    bench = locked(0)
    # Once for the start, and once for the stop that undoes whatever there was of it.
    assert time_out(bench, lambda: CALLS["level"](bench.light)) == approx(0.4, abs=0.0005)
    bench.i2c.unlock()
    bench.light.update()
    assert (bench.light.level, bench.chip.starts) == (0, 0)


@pytest.mark.parametrize("options", [{}, {"adopt": True}, {"adopt": True, "reset": True}])
def test_a_constructor_names_the_lock_and_not_a_missing_chip(options):
    bench = Bench("BD65B60", driver=False, **options)
    bench.i2c.try_lock()
    assert time_out(bench, bench.build) == approx(0.2, abs=0.0005)


def test_deinit_darkens_through_reset(locked):
    bench = locked(reset=True)
    assert time_out(bench, bench.light.deinit) < 0.401
    assert bench.chip.output == 0


@pytest.mark.parametrize("held", [0.0005, 0.05, 0.1995])
def test_a_setter_waits_out_a_neighbours_transfer(locked, held):
    bench = locked()
    began = bench.clock.now
    bench.clock.call_later(held, bench.i2c.unlock)
    bench.light.brightness = 1
    assert (bench.chip.output, bench.clock.now - began) == (1, approx(held + 0.0005, abs=0.0006))


@pytest.mark.parametrize("start, goal", [(0.5, 1), (0, 1), (0.5, 0)])
@pytest.mark.parametrize("every, polls", [(0.001, 200), (0.01, 20), (1, 3)])
def test_update_never_waits_and_raises_after_200_ms_and_four_tries(
    locked, start, goal, every, polls
):
    bench = locked(start)
    light, slept = bench.light, bench.clock.slept_us
    light.fade_to(goal, 0.001)
    bench.clock.advance(0.002)
    for _ in range(polls):
        assert light.update()
        bench.clock.advance(every)
    assert (time_out(bench, light.update), bench.clock.slept_us) == (0, slept)
    bench.i2c.unlock()
    light.wait()
    assert bench.chip.output == goal


def test_a_bus_that_is_busy_most_of_the_time_still_carries_a_fade(locked):
    bench = locked()
    bench.light.fade_to(1, 1)
    for _ in range(8):
        bench.run(0.15)
        bench.i2c.unlock()
        bench.run(0.001)
        assert bench.i2c.try_lock()
    assert bench.chip.output == 1


@pytest.mark.parametrize("call", CALLS)
def test_a_ctrl_c_in_a_transfer_does_not_leak_the_lock(locked, call):
    bench = locked()
    bench.i2c.unlock()

    def ctrl_c(_):
        raise KeyboardInterrupt

    bench.board.before_write = ctrl_c
    with pytest.raises(KeyboardInterrupt):
        CALLS[call](bench.light)
    assert not bench.i2c.locked
