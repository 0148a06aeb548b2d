"""The DACs that we know of. Each takes 16-bit values, and says what it keeps of them."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class AnalogOut:
    """Anything with a 16-bit ``value``, of which it drops all but the top ``bits``."""

    error = 0  # what rounding can take from a whole step

    def __init__(self, source: "Any", bits: int) -> None:
        self._source = source
        self.bits = bits
        self._shift = 16 - bits

    def write(self, value: int) -> None:
        self._source.value = value

    def kept(self, value: int) -> int:
        return value >> self._shift << self._shift


class Esp32AnalogOut(AnalogOut):
    """CircuitPython scales to 8 bits, of which 255 is full."""

    error = 256

    def kept(self, value: int) -> int:
        return value // 257 * 257


class MachineDac(AnalogOut):
    """machine.DAC, which takes its own codes."""

    def write(self, value: int) -> None:
        self._source.write(value >> self._shift)

    def kept(self, value: int) -> int:
        return (value >> self._shift) * 65535 // ((1 << self.bits) - 1)


def dac_of(source: "Any") -> AnalogOut:
    """A source may state its width in ``bits``."""
    kind, platform = type(source), getattr(sys, "platform", "")
    if hasattr(source, "write"):
        bits = 8
        if platform == "samd":
            bits = 10 if "SAMD21" in repr(sys.implementation) else 12
        return MachineDac(source, getattr(source, "bits", bits))
    if platform == "Espressif" and kind.__name__ == "AnalogOut":
        return Esp32AnalogOut(source, 8)
    bits = 5 if "mcp2221" in getattr(kind, "__module__", "") else 16
    return AnalogOut(source, getattr(source, "bits", bits))
