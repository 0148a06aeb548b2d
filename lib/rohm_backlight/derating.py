"""The limit follows the temperature."""

from .care.automatic import Automatic
from .care.sensor import Sensor
from .hal.checks import share, within
from .hal.clock import between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from .backlight import Backlight
    from .care.automatic import OnError

_CREDIBLE = (-60, 200, " C")  # an open thermistor, or a DS18B20's -127, reads colder
# The most that the limit moves in a second. A slow return keeps a lagging sensor from hunting.
_FALL = 0.2
_RISE = 0.05


class Derating(Automatic):
    """Lowers ``light.limit`` in a line from 1 at ``start`` degrees Celsius to ``floor`` at ``end``.

    It calls ``read_celsius()`` now, and then every ``interval`` seconds. The way back up lies
    ``hysteresis`` degrees lower. A sensor that fails counts as hot. A limit that the
    program sets is kept beside this one, and the lower counts.
    """

    def __init__(
        self,
        light: "Backlight",
        read_celsius: "Callable[[], object]",
        *,
        start: float,
        end: float,
        floor: float = 0.25,
        hysteresis: float = 2,
        interval: float = 0.25,
        on_error: "OnError" = print,
    ) -> None:
        super().__init__("Derating", light, on_error, "the sensor fails, which counts as hot")
        self._sensor = Sensor("Derating", read_celsius, interval, _CREDIBLE, self._trouble)
        self._start = within("Derating: start", start, *_CREDIBLE)
        self._end = within("Derating: end", end, *_CREDIBLE)
        if self._end <= self._start:
            raise ValueError("Derating: end %s C must be above start %s C" % (end, start))
        self._floor = share("Derating: floor", floor)
        self._hysteresis = within("Derating: hysteresis", hysteresis, 0, 50, " C")
        self._held: float = _CREDIBLE[0]  # the temperature that counts
        self._sampled_at = self._core.ticks()
        self._sensor.sample(self._sampled_at)
        self._limit = self._wanted()
        self._applied = 1.0
        try:
            self._core.guard.call(Derating._begin, self)
        except OSError as error:  # update() tries again
            self._light_trouble.begin(error)

    @property
    def celsius(self) -> "float | None":
        """The last reading; ``None`` if it failed."""
        return self._sensor.value

    def _begin(self) -> None:
        core = self._core
        if not (core.fresh and core.level) or core.power.lit:
            self._act()
            return
        level = core.level  # restored but not shown, and a new limit would show it
        core.preset(0)
        try:
            self._act()
        finally:
            core.preset(level)

    def _prepare(self) -> None:
        now = self._core.ticks()
        if self._sensor.sample(now):
            seconds = between(self._sampled_at, now) / 1000
            self._sampled_at = now
            lowest, highest = self._limit - _FALL * seconds, self._limit + _RISE * seconds
            self._limit = min(max(self._wanted(), lowest), highest)

    def _wanted(self) -> float:
        celsius = self._sensor.value
        if celsius is None:
            return self._floor
        self._held = held = min(max(self._held, celsius), celsius + self._hysteresis)
        if held >= self._end:
            return self._floor
        return 1 - (1 - self._floor) * max(held - self._start, 0) / (self._end - self._start)

    def _act(self) -> bool:
        limit = self._limit
        if limit != self._applied:
            self._core.set_limit(limit, self)
            self._applied = limit
        return False

    def _release(self) -> None:
        self._core.set_limit(1.0, self)
