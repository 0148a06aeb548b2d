"""The rows of a protection table, and the timers and latches behind them."""

import math

from ._clock import NEVER, to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Fault:
    """One thing that can go wrong, as a test sees it.

    name          for `inject()` and `remove()`
    section       where the datasheet describes it
    flags         the pins that show it once it is detected
    latches       whether the protection holds after the cause is gone, until a reset
    flag_latches  whether a flag does
    delay         seconds to detection at this corner, at 100 % duty
    needs_pwm     whether that delay runs only while PWM is high
    effect        which strings are out once it is detected: "none", "string" (the one named),
                  "others" (all but that one) or "all"
    breaks        the part of that effect which the cause has at once, in the same words
    stops         the part which the protection has, after its delay
    per_string    whether `inject()` takes a string number
    """

    def __init__(
        self,
        name: str,
        section: str,
        *,
        flags: "tuple[str, ...]" = (),
        latches: bool = False,
        flag_latches: bool = False,
        delay: float = 0.0,
        needs_pwm: bool = False,
        breaks: str = "none",
        stops: str = "none",
    ) -> None:
        self.name = name
        self.section = section
        self.flags = flags
        self.latches = latches
        self.flag_latches = flag_latches or (latches and bool(flags))
        self.delay = delay
        self.needs_pwm = needs_pwm
        self.breaks = breaks
        self.stops = stops
        effects = {breaks, stops} - {"none"}
        self.per_string = bool(effects - {"all"})
        self.effect = "all" if len(effects) > 1 else effects.pop() if effects else "none"

    def __repr__(self) -> str:
        return "<Fault %s>" % self.name


class Case:
    """A fault that was injected, until both its cause and its latch are gone."""

    def __init__(self, fault: Fault, string: int) -> None:
        self.fault = fault
        self.string = string
        self.present = True
        self.tripped_at = self.seen_at = 0
        self.reset()

    def reset(self) -> None:
        """Forget the count, the detection and the latch."""
        self.tripped = self.latched = False
        self.counted = self.rate = 0.0

    def spares(self, string: int) -> bool:
        """Whether this string can still light."""
        harmless = ("none", "others" if string == self.string else "string")
        return (not self.present or self.fault.breaks in harmless) and (
            not self.tripped or self.fault.stops in harmless
        )


class Protection:
    """Detects the injected faults after their delays, and releases or latches them.

    `rate(case)` is the share of the time in which the chip counts towards that detection, or
    None while it does not look. `retry_ns` names the faults that are released only by a
    periodic retry.
    """

    def __init__(self, rate: "Callable[[Case], float | None]") -> None:
        self.cases: list[Case] = []
        self.retry_ns: dict[str, int] = {}
        self.due = NEVER
        self._rate = rate

    def present(self, *names: str) -> bool:
        """Whether the cause of any of these is there."""
        return bool(self.cases) and any(c.present and c.fault.name in names for c in self.cases)

    def tripped(self, *names: str) -> bool:
        """Whether the chip acts on any of these."""
        return bool(self.cases) and any(c.tripped and c.fault.name in names for c in self.cases)

    def flagged(self, flag: str) -> bool:
        """Whether a detected fault pulls this flag."""
        return bool(self.cases) and any(c.tripped and flag in c.fault.flags for c in self.cases)

    def latch(self, *names: str) -> None:
        """Latch those of these faults that are present, with no delay."""
        for case in self.cases:
            if case.present and case.fault.name in names:
                case.tripped = case.latched = True

    def reset(self) -> None:
        """Clear every latch and count."""
        for case in self.cases:
            case.reset()

    def run(self, now: int) -> bool:
        """Catch up to `now` and set `due`. True if a fault was detected or released."""
        self.due = NEVER
        changed = False
        for case in self.cases:
            if not case.latched:
                before = case.tripped
                self._count(case, now)
                changed = changed or case.tripped != before
        self.cases = [case for case in self.cases if case.present or case.tripped]
        return changed

    def _count(self, case: Case, now: int) -> None:
        rate = self._rate(case)
        if rate is None:
            case.reset()
        elif not case.present:
            period = self.retry_ns.get(case.fault.name)
            wait = (case.tripped_at - now) % period if period and case.tripped else 0
            if period and case.tripped and now == case.tripped_at:
                wait = period
            if wait:
                self.due = min(self.due, now + wait)
            else:
                case.reset()
        elif not case.tripped:
            case.counted += case.rate * (now - case.seen_at)
            case.rate, case.seen_at = rate, now
            left = to_ns(case.fault.delay) - case.counted
            if left < 1 and (rate or case.counted):
                case.tripped, case.tripped_at, case.latched = True, now, case.fault.latches
            elif rate:
                self.due = min(self.due, now + math.ceil(left / rate))
