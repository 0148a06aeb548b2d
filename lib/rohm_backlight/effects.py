"""Blink and pulse. Each returns at once, runs in ``update()``, and ends at a direct write."""

from micropython import const

from .backlight import core_of, level_of
from .dimming.fade import Animation, Fade
from .hal.checks import milliseconds, share, whole
from .hal.clock import between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .backlight import Backlight
    from .core import Core

_TICKS = const(0x1FFFFFFF)


def blink(
    light: "Backlight",
    on: float = 0.5,
    off: float = 0.5,
    *,
    high: float = 1.0,
    low: float = 0.0,
    count: "int | None" = None,
) -> None:
    """Show ``high`` for ``on`` seconds and ``low`` for ``off``, ``count`` times or for ever."""
    core = core_of(light, "blink")
    top, bottom = _level(core, high), _level(core, low)
    _play(core, (top, top, _ms(core, "on", on)), (bottom, bottom, _ms(core, "off", off)), count)


def pulse(
    light: "Backlight",
    rise: float = 1.0,
    fall: float = 1.0,
    *,
    high: float = 1.0,
    low: float = 0.0,
    count: "int | None" = None,
) -> None:
    """Fade from ``low`` to ``high`` and back, ``count`` times or for ever."""
    core = core_of(light, "pulse")
    top, bottom = _level(core, high), _level(core, low)
    up, down = (bottom, top, _ms(core, "rise", rise)), (top, bottom, _ms(core, "fall", fall))
    _play(core, up, down, count)


class _Cycle(Animation):
    """Two lines, each a first level, a last level and milliseconds, played over and over."""

    def __init__(
        self,
        first: "tuple[int, int, int]",
        second: "tuple[int, int, int]",
        count: "int | None",
        now: int,
    ) -> None:
        self.request = (first, second, count)
        self._turn, self._period = first[2], first[2] + second[2]
        self._first = Fade(first[0], first[1], 0, first[2])
        self._second = Fade(second[0], second[1], self._turn, second[2])
        self._began, self._left = now, count

    def level_at(self, now: int) -> int:
        ms = between(self._began, now)
        done = ms // self._period  # by the clock, so that late calls cause no drift
        self._began = (self._began + done * self._period) & _TICKS
        if self._left is not None:
            self._left = max(self._left - done, 0)
            if not self._left:
                return ~self._second.end
        ms %= self._period
        return (self._first if ms < self._turn else self._second).level_at(ms)


def _play(
    core: "Core", first: "tuple[int, int, int]", second: "tuple[int, int, int]", count: object
) -> None:
    times = None if count is None else whole(core.chip + ": count", count, 1, _TICKS)

    def play(cycle: _Cycle) -> None:
        running = core.animation
        if not (isinstance(running, _Cycle) and running.request == cycle.request):
            core.play(cycle)

    core.guard.call(play, _Cycle(first, second, times, core.ticks()))


def _level(core: "Core", brightness: float) -> int:
    return level_of(share(core.chip + ": brightness", brightness))


def _ms(core: "Core", name: str, seconds: float) -> int:
    return milliseconds("%s: %s" % (core.chip, name), seconds, 0.001, 86400)
