"""The brightness follows the room."""

from micropython import const

from .care.automatic import Automatic, shared
from .care.choice import UNKNOWN, Choice
from .care.room import MOST_LUX, Room, Table
from .care.sensor import Sensor
from .care.timer import LONGEST_S
from .hal.checks import milliseconds, within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Iterable  # noqa: UP035

    from .backlight import Backlight
    from .care.automatic import OnError

_FULL = const(65535)
_BLIND = const(32768)  # for a new light whose sensor has never answered

# From a dark room, by way of a living room and an office, to daylight.
_TABLE = ((0, 0.1), (10, 0.25), (50, 0.4), (200, 0.55), (500, 0.7), (2000, 0.9), (5000, 1))


class Ambient(Automatic):
    """Calls ``read_lux()`` every ``interval`` seconds, and fades to what ``table`` says.

    The lux must first have stayed more than ``hysteresis`` away for ``brighten_after`` or
    ``darken_after`` seconds. A brightness that the program sets shifts the whole table.
    """

    def __init__(
        self,
        light: "Backlight",
        read_lux: "Callable[[], object]",
        *,
        table: "Iterable[tuple[float, float]] | None" = None,
        hysteresis: float = 0.2,
        brighten_after: float = 4,
        darken_after: float = 8,
        fade: float = 1,
        interval: float = 0.25,
        on_error: "OnError" = print,
    ) -> None:
        super().__init__("Ambient", light, on_error, "the sensor fails, so the brightness stays")
        self._sensor = Sensor("Ambient", read_lux, interval, (0, MOST_LUX, " lux"), self._trouble)
        points = Table(_TABLE if table is None else table)
        self._lowest = points.lowest
        self._room = Room(points, hysteresis, brighten_after, darken_after)
        self._fade_ms = max(milliseconds("Ambient: fade", fade, 0, LONGEST_S), 1)
        self._sampled = False
        self._choice = shared(self._core, Choice)
        self._replace_earlier()
        self._core.guard.call(self._choice.follow, True)

    @property
    def lux(self) -> "float | None":
        """The last reading; ``None`` if it failed, or before the first."""
        return self._sensor.value

    @property
    def shift(self) -> float:
        """What the user's adjustment adds to the table's brightness. Set 0 to forget it."""
        return self._choice.shift / _FULL

    @shift.setter
    def shift(self, shift: float) -> None:
        self._check()
        levels = round(within("Ambient: shift", shift, -1, 1) * _FULL)
        self._core.guard.call(self._choice.set_shift, levels)

    def _prepare(self) -> None:
        now = self._core.ticks()
        if self._sensor.sample(now):
            self._room.take(self._sensor.value, now)
            self._sampled = True

    def _act(self) -> bool:
        choice = self._choice
        choice.look()
        if self._sampled:  # only then, as a fade takes heap
            self._sampled = False
            choice.see(self._room.level, self._room.unsure)
            level = self._wanted()
            if choice.level != 0 and level != choice.goal and not choice.moving():
                choice.steer(level, self._fade_ms)
        return False

    def _wanted(self) -> int:
        choice, room = self._choice, self._room.level
        chosen = choice.level > 0
        if room == UNKNOWN:
            return choice.goal if choice.goal > 0 else choice.level if chosen else _BLIND
        # A shift from a bright day must not put the light out at night.
        lowest = min(self._lowest, choice.level) if chosen else self._lowest
        return min(max(room + choice.shift, lowest), _FULL)

    def _release(self) -> None:
        self._choice.follow(False)
