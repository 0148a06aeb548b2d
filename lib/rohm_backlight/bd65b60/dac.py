"""The BD65B60's own dimmer: 256 steps of steady current."""

from ..dimming.dimmer import Dimmer
from .registers import ILED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..hal.protocols import Registers


class Dac(Dimmer):
    """The drive is 65536 for each step. Code 0 is the first step, and is lit."""

    low = 1 << 16
    high = top = full = 1 << 24

    def __init__(self, bus: "Registers") -> None:
        super().__init__(self._write)
        self._bus = bus
        self.code = -1  # in the chip; negative while that is unknown

    def _write(self, drive: int) -> None:
        code = drive - 32768 >> 16
        if code != self.code:
            try:
                self._bus.write(ILED, code)
                self.code = code
            except BaseException:
                self.assume()
                raise

    def assume(self, code: int = -1) -> None:
        """Take the chip to hold this code, or an unknown one."""
        self.code = code

    def share(self, drive: int) -> float:
        return (drive + 32768 >> 16) / 256
