"""Layer 3: watches a driver's fault flags and PWMs, resets the chip, and knows when to stop."""

from ..backlight import core_of
from ..hal.checks import switch, wrong_kind
from .log import Log
from .recovery import Recovery
from .supervisor import Supervisor
from .watch import Watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from ..backlight import Backlight
    from ..events import Event


class FaultMonitor:
    """Call ``update()`` in place of the light's. ``state`` and ``events`` tell what it saw."""

    def __init__(
        self,
        light: "Backlight",
        *,
        retries: "int | None" = 3,
        on_event: "Callable[[Event], object] | None" = None,
        ride_out: float = 0.1,
        pause: float = 0.25,
        keep_lit: bool = False,
        recover: bool = True,
        strict: bool = False,
        counter: "Any" = None,
    ) -> None:
        core = core_of(light, "FaultMonitor")
        name, flags = core.chip + ": ", core.faults.flags
        if not (on_event is None or callable(on_event)):
            raise wrong_kind(name + "on_event", "function", on_event)
        if not (counter is None or (flags and hasattr(counter, "count"))):
            raise wrong_kind(name + "counter", "countio.Counter, and a flag pin", counter)
        self._core = core
        self._log = log = Log(core, on_event)
        self._recovery = Recovery(core, log, retries, ride_out, pause, keep_lit, recover)
        self._watch = Watch(core, log, switch(name + "strict", strict), counter)
        self._supervisor = Supervisor(core, log, self._watch, self._recovery)
        self._bound_round = self._round  # once, as a poll must not use the heap
        self.watching = tuple(flag.name for flag in flags)
        self.events = log.events
        self._publish()
        if not flags:
            log.add("unwatched")

    def update(self) -> bool:
        """Advance the light and read its flags; ``True`` while a fade or a reset is under way."""
        try:
            quiet = self._supervisor.quiet()
        except Exception:  # the round will meet this error too, and log it
            quiet = False
        return False if quiet and self._core.animation is None else self._poll(quiet)

    def _poll(self, quiet: bool) -> bool:
        busy = self._core.guard.poll(self._bound_round, quiet)
        if self._log.untold:  # outside the guard, so that a callback can use the light as anyone
            self._log.tell()
        return busy

    def clear(self) -> None:
        """Forget the retries and leave the lock-out; reset the chip unless it looks well."""
        self._core.guard.call(FaultMonitor._clear, self)

    def _round(self, quiet: bool) -> bool:
        self._log.events = self.events  # which the program may have replaced
        try:
            return self._supervisor.round(quiet)
        finally:
            self._publish()

    def _clear(self) -> None:
        try:
            self._supervisor.clear()
        finally:
            self._publish()

    def _publish(self) -> None:
        state = self._recovery.state
        self.state = "fault" if self._supervisor.pwm_error and state == "ok" else state
        self.self_test = self._watch.self_test
