"""Virtual time. It jumps from one alarm to the next, so an hour costs no more than a second."""

from ._threads import LOCK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

NEVER = 1 << 61  # nanoseconds: 73 years, and still a small integer on a 64-bit MicroPython


def to_ns(seconds: float) -> int:
    """Whole nanoseconds, which add up without drift."""
    if not 0 <= seconds < NEVER / 1e9:
        raise ValueError("a time must be finite and not negative, not %r s" % seconds)
    return round(seconds * 1e9)


class Clock:
    """The time source that a driver takes as `clock=`.

    `ticks_ms()` starts at `start_ms` and wraps at 2**`bits`. A negative start lies that far
    before the wrap. `now` counts from zero and never wraps.
    """

    def __init__(self, start_ms: int = 0, bits: int = 29) -> None:
        if not isinstance(start_ms, int):
            raise TypeError("start_ms must be an integer, not %r" % (start_ms,))
        self.now_ns = 0
        self.slept_us = 0
        self._start_ms = start_ms
        self._mask = (1 << bits) - 1
        self._agenda = _Agenda()

    @property
    def now(self) -> float:
        """Seconds since the clock was made."""
        return self.now_ns / 1e9

    @property
    def now_us(self) -> int:
        """Whole microseconds since the clock was made."""
        return self.now_ns // 1000

    def ticks_ms(self) -> int:
        """The wrapping millisecond counter that firmware sees."""
        return (self._start_ms + self.now_ns // 1_000_000) & self._mask

    def sleep_us(self, us: int) -> None:
        """Wait as firmware does. The time is added to `slept_us`."""
        if not isinstance(us, int):
            raise TypeError("sleep_us takes an integer, not %r" % (us,))
        if us < 0:
            raise ValueError("sleep_us cannot sleep for %d us" % us)
        with LOCK:
            self.slept_us += us
        self.advance_ns(us * 1000)

    def advance(self, seconds: float) -> None:
        """Let time pass while the program does nothing."""
        self.advance_ns(to_ns(seconds))

    def advance_ns(self, ns: int) -> None:
        """`advance()` in whole nanoseconds."""
        if ns < 0:
            raise ValueError("time cannot go back by %d ns" % -ns)
        with LOCK:
            end = self.now_ns + ns
            if end < self._agenda.next_ns:
                self.now_ns = end
                return
        while True:
            with LOCK:
                action = self._run_until(end)
            if action is None:
                return
            action()

    def call_later(self, seconds: float, action: "Callable[[], object]") -> None:
        """Call `action()` once, after `seconds`, even in the middle of a blocking call."""
        with LOCK:
            Alarm(self._agenda, action, may_block=True).set(self.now_ns + to_ns(seconds))

    def alarm(self, action: "Callable[[], object]") -> "Alarm":
        """A call for a model to time with `set(at_ns)`. Other threads wait while it runs."""
        return Alarm(self._agenda, action, may_block=False)

    def _run_until(self, end: int) -> "Callable[[], object] | None":
        """Move on to `end`, or to an action that must run without the lock, and hand that back."""
        agenda = self._agenda
        while agenda.next_ns <= end:
            self.now_ns = max(self.now_ns, agenda.next_ns)
            alarm = agenda.first()
            alarm.set(NEVER)
            if alarm.may_block:
                return alarm.action
            alarm.action()
        # An action that wrote to a wire, or another thread, may have taken the clock past the end.
        self.now_ns = max(self.now_ns, end)
        return None


class Alarm:
    """One call at a time that can be moved."""

    def __init__(self, agenda: "_Agenda", action: "Callable[[], object]", may_block: bool) -> None:
        self.action = action
        self.may_block = may_block
        self.at_ns = NEVER
        self.order = agenda.ticket()
        self._agenda = agenda

    def set(self, at_ns: int) -> None:
        """Ring at this time in place of the last one. NEVER cancels."""
        if at_ns != self.at_ns:
            with LOCK:
                self.at_ns = at_ns
                self._agenda.moved(self)


class _Agenda:
    """The alarms that are set. Of two that are due together, the older rings first."""

    def __init__(self) -> None:
        self.next_ns = NEVER
        self._alarms: set[Alarm] = set()
        self._tickets = 0

    def ticket(self) -> int:
        self._tickets += 1
        return self._tickets

    def moved(self, alarm: Alarm) -> None:
        if alarm.at_ns == NEVER:
            self._alarms.discard(alarm)
        else:
            self._alarms.add(alarm)
        self.next_ns = min([each.at_ns for each in self._alarms]) if self._alarms else NEVER

    def first(self) -> Alarm:
        return min(self._alarms, key=lambda alarm: (alarm.at_ns, alarm.order))
