"""The PCA9685 and the MCP4725 for MicroPython, which comes with no drivers for them.

Its classes have the shapes and the rounding of Adafruit's.
"""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MODE1, _LED0, _PRE_SCALE = 0x00, 0x06, 0xFE
_RESTART, _AUTO_INCREMENT, _SLEEP = 0x80, 0x20, 0x10
_STEADY = 0x10  # in the high byte of ON or of OFF
_TICKS_HZ = 25_000_000 / 4096


class PCA9685:
    """Starts the chip at ``frequency``, which all its ``channels`` share."""

    def __init__(self, i2c: "Any", address: int, frequency: int) -> None:
        divider = int(_TICKS_HZ / frequency + 0.5)
        i2c.writeto(address, bytes((_MODE1, _AUTO_INCREMENT | _SLEEP)))
        i2c.writeto(address, bytes((_PRE_SCALE, divider - 1)))  # it takes this only in sleep
        i2c.writeto(address, bytes((_MODE1, _AUTO_INCREMENT)))
        time.sleep(0.002)  # for the oscillator
        i2c.writeto(address, bytes((_MODE1, _AUTO_INCREMENT | _RESTART)))
        self.channels = [PWMChannel(i2c, address, n, _TICKS_HZ / divider) for n in range(16)]


class PWMChannel:
    """The drivers know a PCA9685's rounding and its oscillator's spread by this name."""

    def __init__(self, i2c: "Any", address: int, number: int, frequency: float) -> None:
        self.frequency = frequency
        self._i2c, self._address = i2c, address
        self._frame = bytearray((_LED0 + 4 * number, 0, 0, 0, _STEADY))

    @property
    def duty_cycle(self) -> int:
        """As last written."""
        frame = self._frame
        return 0xFFFF if frame[2] else (frame[4] & 0x0F) << 12 | frame[3] << 4

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        frame = self._frame
        ticks = 0 if duty == 0xFFFF else duty >> 4
        frame[2] = _STEADY if duty == 0xFFFF else 0
        frame[3] = ticks & 0xFF
        frame[4] = _STEADY if duty < 16 else ticks >> 8
        self._i2c.writeto(self._address, frame)


class MCP4725:
    """Keeps the top 12 bits of a 16-bit ``value``."""

    def __init__(self, i2c: "Any", address: int) -> None:
        self._i2c, self._address = i2c, address
        self._frame = bytearray(2)  # a fast-mode write, which leaves the EEPROM alone

    @property
    def value(self) -> int:
        """As last written."""
        return self._frame[0] << 12 | self._frame[1] << 4

    @value.setter
    def value(self, value: int) -> None:
        self._frame[0] = value >> 12
        self._frame[1] = value >> 4 & 0xFF
        self._i2c.writeto(self._address, self._frame)
