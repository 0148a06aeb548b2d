"""From samples of lux to the level that a room calls for."""

from ..backlight import level_of
from ..hal.checks import milliseconds, share, within, wrong_kind
from .choice import UNKNOWN
from .timer import LONGEST_S, Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MOST_LUX = 1000000  # several times the noon sun
_DARK_LUX = 1  # the dead band is never narrower, as a sensor's last bit flickers in the dark


class Table:
    """Straight lines between points of lux and level, and flat beyond the ends."""

    def __init__(self, pairs: "Any") -> None:
        try:
            pairs = [(lux, brightness) for lux, brightness in pairs]
        except (TypeError, ValueError):
            raise wrong_kind("Ambient: table", "list of (lux, brightness) pairs", pairs)
        if len(pairs) < 2:
            raise ValueError("Ambient: table needs two (lux, brightness) pairs or more")
        self._points: list[tuple[float, int]] = []
        for lux, brightness in pairs:
            lux = within("Ambient: table's lux", lux, 0, MOST_LUX)
            if self._points and lux <= self._points[-1][0]:
                raise ValueError("Ambient: table's lux must rise, and %s does not" % lux)
            level = level_of(share("Ambient: table's brightness", brightness))
            self._points.append((lux, max(level, 1)))  # off is for the user to choose
        self.lowest = min(level for _, level in self._points)

    def level_at(self, lux: float) -> int:
        left, start = self._points[0]
        for right, end in self._points:
            if left < lux <= right:
                return start + round((end - start) * ((lux - left) / (right - left)))
            if lux > right:
                left, start = right, end
        return start


class Room:
    """Believes a change of lux once every sample for a while has lain beyond the dead band."""

    def __init__(
        self, table: Table, hysteresis: float, brighten_after: float, darken_after: float
    ) -> None:
        self._table = table
        self._ratio = 1 + within("Ambient: hysteresis", hysteresis, 0, 10)
        self._brighten_ms = milliseconds("Ambient: brighten_after", brighten_after, 0, LONGEST_S)
        self._darken_ms = milliseconds("Ambient: darken_after", darken_after, 0, LONGEST_S)
        self.level = UNKNOWN
        self.unsure = True  # the last sample failed, or lay beyond the dead band
        self._lux = self._next = 0.0  # what is believed, and what will be if the change lasts
        self._side = 0  # of the dead band: 1 above, -1 below
        self._half, self._whole = Timer(), Timer()

    def take(self, lux: "float | None", now: int) -> None:
        if lux is None:
            self._side, self.unsure = 0, True
        elif self.level == UNKNOWN:
            self._believe(lux)
        else:
            self._weigh(lux, now)

    def _weigh(self, lux: float, now: int) -> None:
        side = self._above(lux, self._lux) - self._above(self._lux, lux)
        begins = side != self._side
        self._side, self.unsure = side, side != 0
        if not side:
            return
        if begins:
            ms = self._brighten_ms if side > 0 else self._darken_ms
            self._half.start(now, ms // 2)
            self._whole.start(now, ms)
        # The mildest sample of the wait's second half: neither a spike, nor the way there.
        if begins or not self._half.over(now) or (lux - self._next) * side < 0:
            self._next = lux
        if self._whole.over(now):
            self._believe(self._next)

    def _above(self, lux: float, other: float) -> int:
        return int(lux > max(other * self._ratio, other + _DARK_LUX))

    def _believe(self, lux: float) -> None:
        self._lux, self.level = lux, self._table.level_at(lux)
        self._side, self.unsure = 0, False
