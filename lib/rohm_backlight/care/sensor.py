"""A sensor that is a plain function, and may fail in any way."""

from ..hal.checks import milliseconds, within, wrong_kind
from .timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from .automatic import Trouble


class Sensor:
    def __init__(
        self,
        name: str,
        read: "Callable[[], object]",
        interval: float,
        credible: "tuple[float, float, str]",
        trouble: "Trouble",
    ) -> None:
        """``credible`` is the least and the most that a reading can be, and their unit."""
        if not callable(read):
            raise wrong_kind(name, "function that reads the sensor", read)
        self._read, self._credible, self._trouble = read, credible, trouble
        self._ms = milliseconds(name + ": interval", interval, 0.001, 3600)
        self._timer = Timer()
        self.value: float | None = None  # of the last sample; None if that failed

    def sample(self, now: int) -> bool:
        """Take a sample if one is due, and tell whether it was."""
        if not self._timer.over(now):
            return False
        self._timer.start(now, self._ms)
        try:
            reading = self._read()
            if isinstance(reading, bool):
                raise TypeError("the reading must be a number, not %r" % reading)
            self.value = float(within("the reading", reading, *self._credible))
            self._trouble.end()
        except Exception as error:
            self.value = None
            self._trouble.begin(error)
        return True
