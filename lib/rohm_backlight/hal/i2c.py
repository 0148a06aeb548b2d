"""The 8-bit registers of one I2C device. No transfer uses the heap, and no wait is endless."""

from micropython import const

from .checks import wrong_kind
from .clock import between
from .guard import Busy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .guard import Guard
    from .protocols import Clock

_EIO = const(5)
_ETIMEDOUT = const(110)
_PATIENCE_MS = const(200)  # ours: twice the frame of a small OLED at 100 kHz
_FEWEST_TRIES = const(4)  # so that a slow poll does not take two collisions for one long lock


class Locked(OSError):
    """Other code has kept the bus for too long. The transfer was not begun."""


class BusLock:
    """The lock of a busio.I2C."""

    def __init__(self, i2c: "Any", chip: str, clock: "Clock", guard: "Guard") -> None:
        self._i2c, self._chip, self._clock, self._guard = i2c, chip, clock, guard
        self._refusals = self._since = 0  # of the polls that found it taken, in a row

    def take(self) -> None:
        """A setter waits for it, and a poll raises ``Busy``, until their patience has run out."""
        if not self._i2c.try_lock():
            if self._guard.hurried:
                self._give_way()
            self._wait()
        self._refusals = 0

    def _give_way(self) -> None:
        now = self._clock.ticks_ms()
        if not self._refusals:
            self._since = now
        self._refusals = min(self._refusals + 1, _FEWEST_TRIES)
        if self._refusals < _FEWEST_TRIES or between(self._since, now) < _PATIENCE_MS:
            raise Busy
        raise self._locked()

    def _wait(self) -> None:
        for _ in range(_PATIENCE_MS):
            self._clock.sleep_us(1000)
            if self._i2c.try_lock():
                return
        raise self._locked()

    def _locked(self) -> Locked:
        return Locked(_ETIMEDOUT, self._chip + ": other code keeps the I2C bus locked")


class Registers:
    def __init__(self, i2c: "Any", address: int, chip: str, clock: "Clock", guard: "Guard") -> None:
        if not (hasattr(i2c, "try_lock") or hasattr(i2c, "readfrom_mem_into")):
            raise wrong_kind(chip + ": i2c", "busio.I2C or machine.I2C", i2c)
        self._i2c = i2c
        self._address = address
        self._lock = BusLock(i2c, chip, clock, guard) if hasattr(i2c, "try_lock") else None
        self._pair = bytearray(2)
        self._byte = bytearray(1)

    def write(self, register: int, value: int) -> None:
        i2c, lock, pair = self._i2c, self._lock, self._pair
        if lock:
            lock.take()
        try:
            pair[0] = register
            pair[1] = value
            taken = i2c.writeto(self._address, pair)
        finally:
            if lock:
                i2c.unlock()
        if not lock and taken != 2:  # SoftI2C shows a data NACK in the count alone
            raise OSError(_EIO)

    def read(self, register: int) -> int:
        i2c, byte = self._i2c, self._byte
        if self._lock:
            self._lock.take()
            try:
                byte[0] = register
                i2c.writeto_then_readfrom(self._address, byte, byte)
            finally:
                i2c.unlock()
            return byte[0]
        # Only this call keeps the repeated START on an ESP32. After a data NACK, SoftI2C
        # returns from it with the buffer untouched, which two different marks show.
        for mark in 0xAA, 0x55:
            byte[0] = mark
            i2c.readfrom_mem_into(self._address, register, byte)
            if byte[0] != mark:
                return byte[0]
        raise OSError(_EIO)
