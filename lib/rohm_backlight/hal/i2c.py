"""The 8-bit registers of one I2C device. No transfer uses the heap, and no wait is endless."""

from micropython import const

from .checks import wrong_kind
from .clock import between
from .guard import Busy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .protocols import Patience, Registers

_EIO = const(5)
_ETIMEDOUT = const(110)
_PATIENCE_MS = const(200)  # ours: twice the frame of a small OLED at 100 kHz
_FEWEST_TRIES = const(4)  # so that a slow poll does not take two collisions for one long lock


class Locked(OSError):
    """Other code has kept the bus for too long. The transfer was not begun."""


class BusLock:
    """The lock of a busio.I2C."""

    def __init__(self, i2c: "Any", wiring: "Patience") -> None:
        self._i2c, self._wiring = i2c, wiring
        self._refusals = self._since = self._last = 0  # of the polls in a row that found it taken

    def take(self) -> None:
        """A setter waits for it, and a poll raises ``Busy``, until their patience has run out."""
        for waited_ms in range(_PATIENCE_MS + 1):
            if waited_ms:
                self._wiring.clock.sleep_us(1000)
            if self._i2c.try_lock():
                self._refusals = 0
                return
            if self._wiring.guard.hurried():
                self._give_way()
                break
        raise Locked(_ETIMEDOUT, self._wiring.chip + ": other code keeps the I2C bus locked")

    def _give_way(self) -> None:
        now = self._wiring.clock.ticks_ms()
        if not self._refusals:
            self._since, self._refusals = now, 1
        elif now != self._last:  # a poll that fails may try once more, to tidy up
            self._refusals = min(self._refusals + 1, _FEWEST_TRIES)
        self._last = now
        if self._refusals < _FEWEST_TRIES or between(self._since, now) < _PATIENCE_MS:
            raise Busy


class BusioRegisters(BusLock):
    def __init__(self, i2c: "Any", address: int, wiring: "Patience") -> None:
        super().__init__(i2c, wiring)
        self._address = address
        self._pair, self._byte = bytearray(2), bytearray(1)

    def write(self, register: int, value: int) -> None:
        i2c, pair = self._i2c, self._pair
        if self._refusals or not i2c.try_lock():  # hot path: a free bus costs no further call
            self.take()
        try:
            pair[0] = register
            pair[1] = value
            i2c.writeto(self._address, pair)
        finally:
            i2c.unlock()

    def read(self, register: int) -> int:
        i2c, byte = self._i2c, self._byte
        if self._refusals or not i2c.try_lock():
            self.take()
        try:
            byte[0] = register
            i2c.writeto_then_readfrom(self._address, byte, byte)
            return byte[0]
        finally:
            i2c.unlock()


class MachineRegisters:
    def __init__(self, i2c: "Any", address: int) -> None:
        self._i2c, self._address = i2c, address
        self._pair, self._byte = bytearray(2), bytearray(1)

    def write(self, register: int, value: int) -> None:
        pair = self._pair
        pair[0] = register
        pair[1] = value
        if self._i2c.writeto(self._address, pair) != 2:
            raise OSError(_EIO)  # SoftI2C shows a data NACK in the count alone

    def read(self, register: int) -> int:
        # Only this call keeps the repeated START on an ESP32. After a data NACK, SoftI2C
        # returns from it with the buffer untouched, which two different marks show.
        byte = self._byte
        for mark in 0xAA, 0x55:
            byte[0] = mark
            self._i2c.readfrom_mem_into(self._address, register, byte)
            if byte[0] != mark:
                return byte[0]
        raise OSError(_EIO)


def registers_of(i2c: object, address: int, wiring: "Patience") -> "Registers":
    if hasattr(i2c, "try_lock"):
        return BusioRegisters(i2c, address, wiring)
    if hasattr(i2c, "readfrom_mem_into"):
        return MachineRegisters(i2c, address)
    raise wrong_kind(wiring.chip + ": i2c", "busio.I2C or machine.I2C", i2c)
