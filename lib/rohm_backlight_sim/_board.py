"""The simulated controller."""

from ._clock import Clock
from ._converters import DAC, AnalogOut
from ._i2c import BusioI2C, MachineI2C
from ._pins import DigitalInOut, Pin
from ._platforms import PLATFORMS, find_platform, pca9685_with
from ._pwm import PWM, PWMOut
from ._wire import Wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Board:
    """A controller with a clock and an I2C bus, which hands out pins in its platform's shape.

    `before_write` and `after_write` take a function of the wire's name ("i2c" for the bus).
    It runs around every write and transfer, and may raise or let time pass.
    No history grows past `history` entries: 0 keeps none, and None keeps all.
    """

    def __init__(
        self, platform: str = PLATFORMS[0], *, start_ms: int = 0, history: "int | None" = 100_000
    ) -> None:
        if history is not None and (not isinstance(history, int) or history < 0):
            raise ValueError("history must be a count of entries or None, not %r" % (history,))
        self._platform = find_platform(platform)
        self.history = history
        self.platform = platform
        self.clock = Clock(start_ms, 30 if self._platform.machine else 29)
        self.i2c = MachineI2C(self) if self._platform.machine else BusioI2C(self)
        self.before_write: Callable[[str], object] | None = None
        self.after_write: Callable[[str], object] | None = None

    def pin(self, name: str) -> "Pin | DigitalInOut":
        """A digital pin, pulled down until it is driven."""
        wire = Wire(self, name, "digital")
        return Pin(wire) if self._platform.machine else DigitalInOut(wire)

    def pwm(self, name: str, frequency: float) -> "PWM | PWMOut":
        """A PWM output at 0 %."""
        wire = Wire(self, name, "pwm")
        shape = PWM if self._platform.machine else PWMOut
        return shape(wire, frequency, self._platform)

    def pca9685(self, name: str, frequency: float, oscillator: float = 25e6) -> PWMOut:
        """A PCA9685's channel at 0 %. Its `frequency` assumes 25 MHz, whatever `oscillator` is."""
        return PWMOut(Wire(self, name, "pwm"), frequency, pca9685_with(oscillator))

    def analog(self, name: str, bits: int = 16) -> AnalogOut:
        """A converter that keeps the top `bits` of a 16-bit `value`."""
        return AnalogOut(Wire(self, name, "analog"), bits)

    def dac(self, name: str, bits: "int | None" = None) -> DAC:
        """A converter whose `write()` takes `bits`, by default as many as the platform's."""
        return DAC(Wire(self, name, "analog"), self._platform.dac_bits if bits is None else bits)
