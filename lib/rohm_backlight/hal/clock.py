"""The default ``clock=``: millisecond ticks, and a sleep that is a true minimum."""

import time

from micropython import const

_TICKS = const(0x1FFFFFFF)  # every platform's ticks wrap at a multiple of 2 ** 29
_LONGEST_DELAY_US = const(20000)  # an STM32's delay wraps at 2 ** 24 clocks: 35 ms at 480 MHz

# The difference of two ticks is less than this far from the time between them.
TICK_ERROR_MS = 1

if hasattr(time, "ticks_ms"):  # MicroPython
    ticks_ms = time.ticks_ms

    def sleep_us(us: int) -> None:
        time.sleep_us(us + 10)  # type: ignore[attr-defined]  # ESP32 returns 5 us early

elif hasattr(time, "perf_counter"):  # CPython

    def ticks_ms() -> int:
        return time.monotonic_ns() // 1000000

    def sleep_us(us: int) -> None:
        time.sleep(us / 1000000)

else:  # CircuitPython, whose time.sleep() can return a whole millisecond early
    from microcontroller import delay_us
    from supervisor import ticks_ms  # type: ignore[no-redef]  # noqa: F401

    TICK_ERROR_MS = 2  # its milliseconds are rounded from a 1024 Hz count

    def sleep_us(us: int) -> None:
        while us >= 0:
            delay_us(min(us, _LONGEST_DELAY_US) + 1)
            us -= _LONGEST_DELAY_US


def between(then: int, now: int) -> int:
    """The milliseconds from one tick to a later one."""
    return (now - then) & _TICKS
