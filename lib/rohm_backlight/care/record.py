"""Format 1 of a saved brightness: two slots, of which a save overwrites the older.

docs/automatic.md lays the bytes out. Every later release must read them.
"""

from micropython import const

from ..hal.checks import whole, wrong_kind
from ..hal.files import File, path_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_HEAD = b"RBL\x01"  # the mark, and the version
_SLOT = const(12)
_SIZE = const(24)
_FULL = const(65535)
_SERIALS = const(254)  # 1 to 254, so that the last byte of a blank slot is none


class Record:
    """A level and a shift, in 24 bytes of a buffer or a file."""

    def __init__(self, store: "Any", offset: int) -> None:
        self._start = whole("Memory: offset", offset, 0, 1 << 24)
        path = path_of(store)
        self._store = _buffer(store, self._start + _SIZE) if path is None else File(path)

    def read(self) -> "tuple[int, int] | None":
        slot = self._newest()[1]
        if not slot:
            return None
        return int.from_bytes(slot[4:6], "little"), int.from_bytes(slot[6:9], "little") - _FULL

    def write(self, level: int, shift: int) -> bool:
        """Tell whether the store had to be written."""
        if self.read() == (level, shift):
            return False
        place, newest = self._newest()
        serial = bytes((newest[-1] % _SERIALS + 1 if newest else 1,))
        body = _HEAD + level.to_bytes(2, "little") + (shift + _FULL).to_bytes(3, "little")
        start = self._start + (_SLOT if newest and not place else 0)
        # One write, as a flash may erase a sector for each. The serial comes last: until it has
        # landed the slot is still the older, even if its check should fit by chance.
        self._store[start : start + _SLOT] = body + _crc(body + serial) + serial
        if self.read() != (level, shift):
            raise OSError("the store does not keep what is written to it")
        return True

    def _newest(self) -> "tuple[int, bytes]":
        """The place of the slot that counts, and its bytes. They are empty if neither is sound."""
        both = bytes(self._store[self._start : self._start + _SIZE])
        first, second = _sound(both[:_SLOT]), _sound(both[_SLOT:])
        if second and (not first or second[-1] == first[-1] % _SERIALS + 1):
            return 1, second
        return 0, first


def _buffer(store: "Any", size: int) -> "Any":
    try:
        length = len(store)
        bytes(store[0:1])
    except (TypeError, KeyError):
        length = None
    if length is None or isinstance(store, (bytes, tuple)) or getattr(store, "readonly", False):
        raise wrong_kind("Memory: store", "path, or a byte buffer that can be written", type(store))
    if length < size:
        raise ValueError("Memory: store has %d bytes, and needs %d" % (length, size))
    return store


def _sound(slot: bytes) -> bytes:
    """The slot if it holds a whole record, else nothing."""
    framed = len(slot) == _SLOT and slot[:4] == _HEAD and 0 < slot[-1] <= _SERIALS
    return slot if framed and slot[9:11] == _crc(slot[:9] + slot[11:]) else b""


def _crc(data: bytes) -> bytes:
    """CRC-16 with the polynomial 0x1021, from 0xFFFF."""
    crc = 0xFFFF
    for byte in data:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ 0x1021 if crc & 0x8000 else crc << 1) & 0xFFFF
    return crc.to_bytes(2, "little")
