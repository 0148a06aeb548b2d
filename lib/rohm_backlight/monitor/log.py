"""The monitor's time, and its record of events."""

from micropython import const

from ..events import Event
from ..hal.clock import between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from ..core import Core
    from ..faults import Flag

_KEPT = const(16)
_LAP = const(1 << 29)


class Log:
    def __init__(self, core: "Core", on_event: "Callable[[Event], object] | None") -> None:
        self.events: list[Event] = []
        self.untold: list[Event] = []  # those that on_event has yet to get
        self.now = core.ticks()  # of the last advance()
        self._core = core
        self._on_event = on_event
        self._laps = self._ms = 0  # the time since it was made, in two small integers

    def advance(self) -> int:
        """Read the clock, and return the milliseconds since the last time."""
        then, self.now = self.now, self._core.ticks()
        ms = between(then, self.now)
        self._ms += ms
        if self._ms >= _LAP:
            self._ms -= _LAP
            self._laps += 1
        return ms

    def add(self, kind: str, flag: "Flag | str | None" = None, resets: int = 0) -> None:
        core = self._core
        event = Event(core.chip, self._laps * _LAP + self._ms, kind, flag, resets, core.holds > 0)
        for events in self.events, self.untold:
            events.append(event)
            del events[:-_KEPT]

    def tell(self) -> None:
        while self.untold:
            try:
                event = self.untold.pop(0)
            except IndexError:  # another thread was quicker
                return
            if self._on_event:
                self._on_event(event)
