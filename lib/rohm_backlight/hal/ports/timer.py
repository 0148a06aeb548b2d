"""What a port says of a PWM."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from ..protocols import Clock

    Read = Callable[[], int]
    Write = Callable[[int], None]


class Timer:
    """The hardware behind a PWM object. These defaults are what we assume of an unknown one."""

    steps = 0  # the ticks in a period, if they are known and few
    reaches_full = True  # 100 % is a steady level, and is entered and left without a runt
    reads_back = False  # the duty can be read through accessors()
    software = False

    def __init__(self, hz: float, slow: float = 1, fast: float = 1) -> None:
        """The true frequency is between ``slow`` and ``fast`` times the one that reads back."""
        self.slowest_hz = hz * slow
        self.fastest_hz = hz * fast
        # Counts of a 16-bit duty. The frequency may have read back truncated.
        self.counts_per_us = (self.fastest_hz + 1) * 0.065536

    def reader(self, read: "Read") -> "Read":
        """A function that reads the hardware's duty, given the platform's own."""
        return read

    def accessors(self, read: "Read", write: "Write", clock: "Clock") -> "tuple[Read, Write]":
        """The platform's functions for the duty, made so that a write reads back at once."""
        return read, write

    def slack(self, counts: float) -> float:
        """The most that rounding takes from a pulse of so many counts."""
        return 256

    def clock_changed(self) -> bool:
        """Whether the frequency has changed though it reads back as before."""
        return False

    def stopped(self) -> bool:
        return False

    def caution(self, name: str, low_hz: float, high_hz: float, pulse_us: float) -> None:
        """Warn of what cannot be promised of this PWM, between these limits."""
