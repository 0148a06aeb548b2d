"""The default clock on each platform, with that platform's modules stood in for."""

import pytest

from rohm_backlight.hal.clock import between


@pytest.fixture
def circuitpython(load):
    """Its clock, and the list of its delays."""
    delays = []
    modules = {
        "supervisor": {"ticks_ms": lambda: 7},
        "microcontroller": {"delay_us": delays.append},
    }
    return load("clock", time={}, **modules), delays


def test_micropython_sleeps_longer_than_an_esp32_falls_short(load):
    slept = []
    clock = load("clock", time={"ticks_ms": lambda: 7, "sleep_us": slept.append})
    clock.sleep_us(50)
    assert (clock.ticks_ms(), slept, clock.TICK_ERROR_MS) == (7, [60], 1)


def test_circuitpython_never_uses_time_sleep(circuitpython):
    clock, delays = circuitpython
    clock.sleep_us(2000)
    assert (clock.ticks_ms(), delays, clock.TICK_ERROR_MS) == (7, [2001], 2)


@pytest.mark.parametrize("mhz", [168, 480])
@pytest.mark.parametrize("us", [0, 19_999, 20_000, 20_001, 100_000, 197_369])
def test_a_long_sleep_does_not_wrap_an_stm32s_systick(circuitpython, us, mhz):
    clock, delays = circuitpython
    clock.sleep_us(us)
    assert all(0 < delay * mhz < 2**24 for delay in delays)  # with 0 it would never end
    assert sum(delays) == us + len(delays)
    assert len(delays) == us // 20_000 + 1


def test_cpython(load):
    slept = []
    members = {"perf_counter": None, "monotonic_ns": lambda: 999_999_999, "sleep": slept.append}
    clock = load("clock", time=members)
    clock.sleep_us(50)
    assert (clock.ticks_ms(), slept) == (999, [50e-6])


@pytest.mark.parametrize("bits", [29, 30])
@pytest.mark.parametrize("ms", [0, 5, 2**29 - 1])
def test_time_goes_on_across_the_wrap(bits, ms):
    then = 2**bits - 2
    assert between(then, (then + ms) % 2**bits) == ms
