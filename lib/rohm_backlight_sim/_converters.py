"""Fake digital-to-analog converters. `bits` tells a driver what a real one's type would."""

from ._terminal import Terminal, checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._wire import Wire


class AnalogOut(Terminal):
    """analogio.AnalogOut. With 12 bits it is an MCP4725, and with 5 an MCP2221."""

    def __init__(self, wire: "Wire", bits: int) -> None:
        super().__init__(wire)
        self.bits = checked(bits, 16, "a converter's bits", 1)
        self._value = 0

    @property
    def value(self) -> int:
        return self._value

    @value.setter
    def value(self, value: int) -> None:
        self._write(checked(value, 65535, "the value"))

    def _land(self, value: int) -> None:
        dropped = 16 - self.bits
        self._value = value >> dropped << dropped
        # A narrow converter ends one step short of its reference.
        self.wire.drive(self._value / (65536 if dropped else 65535))


class DAC(Terminal):
    """machine.DAC: 8 bits on an ESP32, 10 on a SAMD21 and 12 on a SAMD51."""

    def __init__(self, wire: "Wire", bits: int) -> None:
        super().__init__(wire)
        self.bits = checked(bits, 16, "a converter's bits", 1)
        self._top = (1 << bits) - 1

    def write(self, value: int) -> None:
        self._write(checked(value, self._top, "the value"))

    def _land(self, value: int) -> None:
        self.wire.drive(value / self._top)
