"""The wanted state of a light, and the one way from there to the wires.

It is kept apart from the driver because a class with properties pays several times as much for
each attribute store.
"""

from micropython import const

from .dimming.curve import Curve, ceiling
from .dimming.fade import Fade
from .hal.checks import whole
from .power import Power

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .dimming.fade import Animation
    from .faults import Faults
    from .hal.pwm import Pwm
    from .hal.wiring import Wiring
    from .power import Signals

_FULL = const(65535)


class Closed(RuntimeError):
    """The light was used after its ``deinit()``."""


class Core:
    """Anyone may read its fields. Its methods run inside ``guard``, and in a poll do not wait."""

    care: "dict[object, Any] | None" = None  # what the parts in care/ share, once there are any
    _limits: "dict[object, float]" = {}  # by owner, where the user is None; never changed in place

    def __init__(
        self, wiring: "Wiring", signals: "Signals", faults: "Faults", curve: Curve
    ) -> None:
        self.wiring = wiring
        self.chip = wiring.chip
        self.guard = wiring.guard
        self.clock = wiring.clock
        self.ticks = wiring.clock.ticks_ms
        self.power = Power(wiring.chip, signals, wiring.clock)
        self.dimmer = signals.dimmer
        self.faults = faults
        self.curve = curve
        self.level = 0
        self.fresh = True  # its dark is nobody's choice: no level has been asked for yet
        self.animation: Animation | None = None
        self.enabled = True
        self.holds = 0  # the monitor's reasons to keep the light dark, a bit each
        self.limit = (1.0, self.dimmer.top)  # as a share, and as a drive
        self.shade = _FULL  # a ceiling on the level, for dimming that is not the user's
        self.closed = False
        self.settled = True  # the chip is as wanted
        # While it is lit and no sequence is owed, a level is one write. This holds what that takes:
        # the curve's table, the highest drive and the dimmer's write. Else it is None.
        self.lane: list[Any] | None = None
        self._lane: list[Any] = [curve.table, 0, self.dimmer.write]

    def drive(self, level: int) -> int:
        """The drive that a lit chip gets for a level."""
        return min(self.curve.drive(min(level, self.shade)), self.limit[1])

    def check(self) -> None:
        if self.closed:
            raise Closed("%s: used after deinit()" % self.chip)

    def plain(self, level: object) -> int:
        """A level as an int. Anything else is refused."""
        if type(level) is int and 0 <= level <= _FULL:  # without the heap that a name would take
            return level
        return whole(self.chip + ": level", level, 0, _FULL)

    def show(self, level: int) -> None:
        """Go to a level, and end any animation."""
        level = self.plain(level)
        try:
            self._settle(level)
        finally:
            if self.level == level:
                self.animation = None
                self.fresh = False

    def fade(self, level_and_ms: "tuple[int, int]") -> None:
        level, ms = level_and_ms
        running, now = self.animation, self.ticks()
        if isinstance(running, Fade):
            self.play(running.towards(level, now, ms))
        else:
            self.play(Fade(self.level, level, now, ms))

    def play(self, animation: "Animation | None") -> None:
        self.check()
        self.animation = animation
        self.fresh = False

    def step(self) -> bool:
        """Advance the animation and any sequence, and tell whether one is still under way."""
        animation = self.animation
        if animation is None:
            if not self.settled:
                self._settle(self.level)
            return not self.settled
        level = animation.level_at(self.ticks())
        if level < 0:
            self._settle(~level)
            self.animation = None
            return not self.settled
        lane = self.lane
        if not (lane and level):
            if level != self.level or not self.settled:
                self._settle(level)
        elif level != self.level:  # hot path, as in write_level()
            table, highest, write = lane
            drive = table[level >> 10]
            drive = ((table[(level >> 10) + 1] - drive) * (level & 1023) >> 10) + drive
            try:
                write(drive if drive < highest and level < _FULL else highest)
                self.level = level
            except BaseException:
                self.unsettle()
                raise
        return True

    def enable(self, enabled: bool) -> None:
        self._change("enabled", enabled)

    def set_limit(self, limit: float, owner: object = None) -> None:
        """Each owner has a limit of its own, and the lowest counts."""
        self.check()
        limits = self._limits.copy()
        limits[owner] = limit
        lowest = min(limits.values())
        try:
            if lowest != self.limit[0]:
                self._change("limit", (lowest, ceiling(self.dimmer, lowest)))
        finally:
            if lowest == self.limit[0]:  # unless it was taken back
                self._limits = limits

    def set_shade(self, level: int) -> None:
        self._change("shade", level)

    def reshape(self, change: "dict[str, Any]") -> None:
        self._change("curve", self.curve.changed(change))

    def hold(self, reason: int, dark: bool) -> None:
        """Keep the light dark for a reason, or drop that reason. The next step acts on it."""
        self.holds = self.holds | reason if dark else self.holds & ~reason
        self.unsettle()

    def owe_reset(self) -> None:
        """Have the next step reset the chip."""
        self.unsettle()
        self.power.owe_reset()

    def reset(self) -> None:
        self.owe_reset()
        self.refresh()

    def refresh(self) -> None:
        self._settle(self.level)

    def pause(self) -> None:
        """Stop the chip until the next step, for a setting that must not change in use."""
        self.unsettle()
        self.power.go(0, False)

    def adopt(self, level: int) -> None:
        """Carry on from a chip that is lit at about this level."""
        self.preset(level)
        self.power.adopt()
        self.fresh = False

    def preset(self, level: int) -> None:
        """Have the next step show a level. The light stays fresh."""
        self.unsettle()
        self.level = level

    def close(self) -> None:
        if not self.closed:
            if self.power.signals.resets_to_close:
                self.owe_reset()
            self.show(0)
            self.unsettle()
            self.power.close()
            self.closed = True
        self.guard.queue.clear()  # what was asked for meanwhile comes too late

    def unsettle(self) -> None:
        """Have the next call look at the whole state again."""
        self.check()
        self.lane = None
        self.settled = False

    def disturbed(self) -> "Pwm | None":
        """A PWM that no longer runs as it was left."""
        known = self.settled and self.power.lit
        return self.power.signals.disturbed(self.drive(self.level) if known else 0)

    def _change(self, field: str, value: object) -> None:
        """Set a field of the wanted state. If the chip cannot follow, take it back."""
        self.check()
        before = getattr(self, field)
        try:
            setattr(self, field, value)
            self.refresh()
        except BaseException:
            if self._wanted(self.level) or self.power.lit:  # unless the light did go out
                setattr(self, field, before)
            raise

    def _wanted(self, level: int) -> int:
        return self.drive(level) if self.enabled and not self.holds else 0

    def _settle(self, level: int) -> None:
        self.unsettle()
        drive = self._wanted(level)
        try:
            settled = self.power.go(drive, self.guard.hurried())
        except BaseException:
            if not (drive or self.power.lit):  # it did go out
                self.level = level
            raise
        self.level = level
        self.settled = settled
        if settled and drive:
            self._lane[0] = self.curve.table
            self._lane[1] = self.drive(_FULL)
            self.lane = self._lane


def write_level(core: Core, level: int) -> None:
    """``core.show(level)`` for the hot path, where a level is a single write.

    Asking for the type would cost a quarter more, so another type raises whatever it meets.
    After any error the caller must ``unsettle()`` the core.
    """
    lane = core.lane
    if not lane or not 0 < level <= _FULL:
        return core.show(level)
    table, highest, write = lane
    drive = table[level >> 10]  # as in Curve.drive()
    drive = ((table[(level >> 10) + 1] - drive) * (level & 1023) >> 10) + drive
    write(drive if drive < highest and level < _FULL else highest)
    core.level = +level  # of True, 1
    core.animation = None
    return None
