"""A fake I2C bus, in the shapes of busio.I2C and machine.I2C."""

from collections import namedtuple

from ._host import record
from ._threads import LOCK, has_company, real_seconds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from ._host import Host

    class Device(Protocol):
        """What the bus asks of a device."""

        def select(self) -> bool:
            """A transfer starts: whether the address is acknowledged."""

        def receive(self, data: bytes) -> int:
            """Take the bytes written, and say how many were acknowledged."""

        def send(self, count: int) -> bytes:
            """The bytes to be read."""


Transfer = namedtuple("Transfer", ("time", "address", "written", "read", "ok"))

_EIO = 5
_ENODEV = 19
_BYTE_NS = 22_500  # nine clocks at 400 kHz
_MOST_SPINS = 10_000
_PATIENCE_SECONDS = 10  # of real time, for another thread to let go


class Bus:
    """The test's side of the bus, which both shapes share."""

    def __init__(self, board: "Host") -> None:
        self.transfers: list[Transfer] = []
        self._board = board
        self._devices: dict[int, Device] = {}
        self._count = 0
        self._nacks: dict[int, int | None] = {}

    def attach(self, address: int, device: "Device") -> None:
        """Put a device on the bus."""
        if address in self._devices:
            raise ValueError("I2C address 0x%02x is taken" % address)
        self._devices[address] = device

    def detach(self, address: int) -> "Device":
        """Take a device off the bus. It keeps its state, and can be attached again."""
        if address not in self._devices:
            raise ValueError("no I2C device is at 0x%02x" % address)
        return self._devices.pop(address)

    def nack(self, nth: int = 1, *, after: "int | None" = None) -> None:
        """Fail the nth transfer from now: at its address, or `after` so many bytes written."""
        if nth < 1 or (after is not None and after < 0):
            raise ValueError("nth counts from 1 and after from 0, not %r and %r" % (nth, after))
        self._nacks[self._count + nth] = after

    def scan(self) -> "list[int]":
        """The addresses that answer."""
        return [address for address in sorted(self._devices) if self._devices[address].select()]

    def _transfer(self, address: int, data: bytes, wanted: int) -> "tuple[int, bytes]":
        """The count of bytes acknowledged, and the bytes read. Raises if nobody answers."""
        board = self._board
        if board.before_write:
            board.before_write("i2c")
        with LOCK:
            limit = self._acknowledged(len(data))
            started = board.clock.now
            device = self._devices.get(address)
            answers = limit is not None and device is not None and device.select()
        if device is None or not answers:
            board.clock.advance_ns(_BYTE_NS)
            self._finish(Transfer(started, address, b"", b"", False))
            raise OSError(_ENODEV, "no answer from I2C address 0x%02x" % address)
        board.clock.advance_ns(_BYTE_NS * (1 + len(data) + wanted))
        with LOCK:
            taken = device.receive(data[:limit]) if data else 0
            ok = taken == len(data)
            answer = device.send(wanted) if ok and wanted else b""
        self._finish(Transfer(started, address, data[:taken], answer, ok))
        return taken, answer

    def _acknowledged(self, length: int) -> "int | None":
        """How many bytes the next transfer may write; None if it fails at its address."""
        self._count += 1
        if self._count not in self._nacks:
            return length
        after = self._nacks.pop(self._count)
        # A transfer too short to be refused at that byte is refused at its address.
        return after if after is not None and after < length else None

    def _strict(self, address: int, data: bytes, wanted: int) -> bytes:
        taken, answer = self._transfer(address, data, wanted)
        if taken < len(data):
            raise OSError(_EIO, "I2C address 0x%02x refused byte %d" % (address, taken))
        return answer

    def _finish(self, transfer: Transfer) -> None:
        record(self.transfers, transfer, self._board.history)
        if self._board.after_write:
            self._board.after_write("i2c")


class BusioI2C(Bus):
    """busio.I2C. `locked` tells a test whether the lock is held."""

    def __init__(self, board: "Host") -> None:
        super().__init__(board)
        self.locked = False
        self._spins = 0
        self._spun_at_ns = 0
        self._spun_since = 0.0

    def try_lock(self) -> bool:
        with LOCK:
            if self.locked:
                self._count_spin()
                return False
            self.locked, self._spins = True, 0
            return True

    def _count_spin(self) -> None:
        """Fail a caller that would spin for ever. One that waits on the clock starts afresh."""
        now = self._board.clock.now_ns
        if not self._spins or now != self._spun_at_ns:
            self._spins, self._spun_at_ns, self._spun_since = 0, now, real_seconds()
        self._spins += 1
        if self._spins > _MOST_SPINS and (
            not has_company() or real_seconds() - self._spun_since > _PATIENCE_SECONDS
        ):
            self._spins = 0
            raise RuntimeError("the I2C bus was left locked")

    def unlock(self) -> None:
        self.locked = False

    def writeto(
        self, address: int, buffer: bytes, *, start: int = 0, end: "int | None" = None
    ) -> None:
        self.writeto_then_readfrom(address, buffer, bytearray(), out_start=start, out_end=end)

    def readfrom_into(
        self, address: int, buffer: bytearray, *, start: int = 0, end: "int | None" = None
    ) -> None:
        self.writeto_then_readfrom(address, b"", buffer, in_start=start, in_end=end)

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: bytes,
        in_buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: "int | None" = None,
        in_start: int = 0,
        in_end: "int | None" = None,
    ) -> None:
        if not self.locked:
            raise RuntimeError("an I2C transfer needs the bus's lock")
        data = bytes(out_buffer[out_start:out_end])
        in_buffer[in_start:in_end] = self._strict(address, data, len(in_buffer[in_start:in_end]))


class MachineI2C(Bus):
    """machine.I2C. With `soft` set it is a SoftI2C, which shows a data NACK only in its count."""

    soft = False

    def writeto(self, address: int, buffer: bytes, stop: bool = True) -> int:
        if self.soft:
            return self._transfer(address, bytes(buffer), 0)[0]
        self._strict(address, bytes(buffer), 0)
        return len(buffer)

    def readfrom_into(self, address: int, buffer: bytearray, stop: bool = True) -> None:
        buffer[:] = self._strict(address, b"", len(buffer))

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        if not self.soft:
            buffer[:] = self._strict(address, bytes((register,)), len(buffer))
            return
        taken, answer = self._transfer(address, bytes((register,)), len(buffer))
        if taken:
            buffer[:] = answer
