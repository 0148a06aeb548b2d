"""A counter that takes a new duty as its period ends, and may read back the old one until then."""

from ..clock import TICK_ERROR_MS, between
from .timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..protocols import Clock
    from .timer import Read, Write


class Buffered(Timer):
    reads_back = True

    def __init__(self, hz: float, reaches_full: bool) -> None:
        super().__init__(hz)
        self.reaches_full = reaches_full

    def accessors(self, read: "Read", write: "Write", clock: "Clock") -> "tuple[Read, Write]":
        lag_ms = 2000 // max(int(self.slowest_hz), 1) + 1 + TICK_ERROR_MS  # ours: two periods
        register = _Register(read, write, clock, lag_ms, int(self.counts_per_us / 4))
        return register.read, register.write


class _Register:
    """Reads as what was last written, unless it surely holds something else."""

    def __init__(
        self, read: "Read", write: "Write", clock: "Clock", lag_ms: int, blur: int
    ) -> None:
        self._read, self._write, self._ticks = read, write, clock.ticks_ms
        self._lag_ms = lag_ms
        self._blur = blur  # two ticks of 8 MHz, to which an ESP32's clock can be slowed unseen
        self._duty = self._at = 0  # of the last write

    def write(self, duty: int) -> None:
        self._write(duty)
        self._duty = duty
        self._at = self._ticks()

    def read(self) -> int:
        if between(self._at, self._ticks()) < self._lag_ms:
            return self._duty
        duty = self._read()
        return self._duty if abs(duty - self._duty) <= self._blur else duty
