"""From level to drive."""

from micropython import const

from ..hal.checks import share, within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .dimmer import Dimmer

_FULL = const(65535)


class Curve:
    """``table`` has the drive at levels 0, 1024, 2048 and so on, and last at 65535."""

    def __init__(
        self, chip: str, dimmer: "Dimmer", shape: "str | float", minimum: float, maximum: float
    ) -> None:
        if not isinstance(shape, str):
            shape = within(chip + ": gamma", shape, 1, 4)
        elif shape not in ("cie", "linear"):
            raise ValueError('%s: curve %r is not "cie", "linear" or a gamma' % (chip, shape))
        self._chip, self._dimmer = chip, dimmer
        self.shape = shape
        self.maximum = share(chip + ": maximum", maximum, dimmer.low / dimmer.full)
        self.minimum = share(chip + ": minimum", minimum, 0, self.maximum)
        top = max(int(self.maximum * dimmer.full), dimmer.low)
        high = min(top, dimmer.high)
        low = min(max(int(self.minimum * dimmer.full + 0.99), dimmer.low), high)
        self.table = table = [dimmer.top if top >= dimmer.top else high] * 66
        for knot in range(65):
            table[knot] = min(low + int((high - low) * _light(shape, knot / 64)), high)
        while self.drive(1) > low:  # it is level 1 that must give the least
            table[0] -= 1

    def changed(self, change: "dict[str, Any]") -> "Curve":
        """This curve with some other arguments."""
        old: dict[str, Any] = {
            "shape": self.shape,
            "minimum": self.minimum,
            "maximum": self.maximum,
        }
        new = dict(old, **change)
        return self if new == old else Curve(self._chip, self._dimmer, **new)

    def drive(self, level: int) -> int:
        table = self.table
        if level == _FULL:
            return table[65]
        knot = level >> 10
        drive = table[knot]
        return level and drive + ((table[knot + 1] - drive) * (level & 1023) >> 10)


def _light(shape: "str | float", brightness: float) -> float:
    if not isinstance(shape, str):
        return float(brightness**shape)
    if shape == "linear":
        return brightness
    # CIE 1931 lightness
    return ((brightness + 0.16) / 1.16) ** 3 if brightness > 0.08 else brightness / 9.033


def ceiling(dimmer: "Dimmer", limit: float) -> int:
    """A legal drive that gives just under ``limit`` of full light; 0 if there is none."""
    if limit == 1:
        return dimmer.top
    drive = min(int(limit * dimmer.full), dimmer.high)
    step = (drive >> 10) + 1
    while drive > dimmer.low and dimmer.share(drive) > limit:  # a dimmer may round up
        drive = max(drive - step, dimmer.low)
        step *= 2
    return drive if drive >= dimmer.low else 0
