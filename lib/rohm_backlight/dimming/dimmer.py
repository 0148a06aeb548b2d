"""What turns a drive into signals."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from ..hal.pwm import Pwm

_FULL = const(65535)


def _nothing(drive: int) -> None:
    pass


class Dimmer:
    """The base of every dimmer. By itself it is a PWM input that the board ties high."""

    low = high = _FULL  # it dims between these
    top = _FULL  # its most light: above high where steady on follows the longest legal pulse
    full = _FULL  # the drive that is 100 %, at most 2 ** 24
    settle_us = 0  # from its first release() to the first start
    pwm: "Pwm | None" = None  # the one that makes the pulses

    def __init__(self, write: "Callable[[int], None]" = _nothing) -> None:
        self.write = write  # an attribute, so that the hot path can be a platform's own method

    def prepare(self, drive: int) -> None:
        """Set what must stand before the chip is enabled."""

    def release(self) -> None:
        """Go to standby."""

    def close(self) -> None:
        """Drop what stays up in standby."""

    def duty(self, drive: int) -> int:
        """The 16-bit duty that a drive puts on the wire."""
        return _FULL

    def share(self, drive: int) -> float:
        """The share of full current that a drive gives."""
        return self.duty(drive) / _FULL

    def disturbed(self, drive: int) -> "Pwm | None":
        """A PWM that does not run as ``write(drive)`` left it. With 0, only frequencies count."""
        return None


class PwmDimmer(Dimmer):
    """The drive is the duty."""

    def __init__(self, pwm: "Pwm") -> None:
        super().__init__(pwm.write)
        self.pwm: Pwm = pwm
        self.low, self.high, self.top = pwm.low, pwm.high, pwm.top

    def release(self) -> None:
        self.write(0)

    def duty(self, drive: int) -> int:
        return self.pwm.kept(drive)

    def disturbed(self, drive: int) -> "Pwm | None":
        return self.pwm if self.pwm.disturbed(drive) else None
