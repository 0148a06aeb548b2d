"""The copper between a controller's pin and a chip's."""

from collections import namedtuple

from ._clock import NEVER
from ._host import record
from ._threads import LOCK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._host import Host

Sample = namedtuple("Sample", ("time", "level", "frequency"))


class Wire:
    """One signal and its history.

    `kind` is "digital", "pwm" or "analog". `level` is the mean, from 0 to 1: a logic level, a
    duty after the platform's rounding, or a share of a converter's full scale. Pulses are
    described by `period_ns` and `high_ns`, both 0 on a steady wire, and never played one by one.
    """

    def __init__(self, board: "Host", name: str, kind: str, level: float = 0) -> None:
        self.name = name
        self.kind = kind
        self.level = level
        self.period_ns = 0.0
        self.high_ns = 0.0
        self.history: list[Sample] = []
        self.board = board
        self._listeners: list[Callable[[], object]] = []
        self._record()

    @property
    def frequency(self) -> float:
        """The true frequency of the pulses in hertz, or 0 on a steady wire."""
        return 1e9 / self.period_ns if self.period_ns else 0.0

    def drive(self, level: float, period_ns: float = 0.0, high_ns: float = 0.0) -> None:
        """Put a signal on the wire at once, from outside the program: no time passes."""
        with LOCK:
            if level == self.level and period_ns == self.period_ns and high_ns == self.high_ns:
                return
            self.level, self.period_ns, self.high_ns = level, period_ns, high_ns
            self._record()
            for listener in self._listeners:
                listener()

    def watch(self, listener: "Callable[[], object]") -> None:
        """Call `listener()` after each change."""
        self._listeners.append(listener)

    def _record(self) -> None:
        board = self.board
        if board.history != 0:
            record(self.history, Sample(board.clock.now, self.level, self.frequency), board.history)


def invert(source: Wire, target: Wire) -> None:
    """Put an inverter between two wires."""

    def follow() -> None:
        target.drive(
            1 - source.level, source.period_ns, round(source.period_ns - source.high_ns, 6)
        )

    source.watch(follow)
    follow()


class Edges:
    """Follows a condition, to tell when it changes and how long it has lasted."""

    def __init__(self, high: bool = False) -> None:
        self.high = high
        self.since = -NEVER
        self.lasted = NEVER  # of the state before the last change
        self.rose = self.fell = False

    def see(self, high: bool, now: int) -> bool:
        """Note the condition at this time, and hand it back."""
        self.rose = high and not self.high
        self.fell = self.high and not high
        if high != self.high:
            self.high, self.lasted, self.since = high, now - self.since, now
        return high
