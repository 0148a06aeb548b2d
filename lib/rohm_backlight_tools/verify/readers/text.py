"""A text file as blocks of whole lines, whatever its encoding and line ends."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ..trace import UNKNOWN, BadCapture, Levels

MOST_BYTES = 10_000_000_000
LONGEST_LINE = 1 << 20
NO_LEVEL = 255

# The level that each byte stands for. VHDL simulators write L, H, U, W and -.
LEVELS: Levels = np.full(256, NO_LEVEL, np.uint8)
for _signs, _level in (b"0lL", 0), (b"1hH", 1), (b"xXzZuUwW-", UNKNOWN):
    LEVELS[list(_signs)] = _level

_BLOCK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decoded(data: bytes) -> str:
    """Only channel names can be other than ASCII, and Windows writes those in its code page."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


class Text:
    """`block()` gives the next lines, and `line` is the number of the first of them."""

    def __init__(self, file: BinaryIO) -> None:
        if file.seek(0, io.SEEK_END) > MOST_BYTES:
            raise BadCapture(f"is larger than {MOST_BYTES:,} bytes. Save a shorter part")
        file.seek(0)
        self.line = self._next_line = 1
        self._blocks = self._lines(self._bytes(file))
        self._ahead = next(self._blocks, b"").removeprefix(codecs.BOM_UTF8)
        if b"\0" in self._ahead:
            raise BadCapture("is no sigrok session, VCD or CSV file")
        if not self._ahead.strip():
            raise BadCapture("is empty")

    def is_vcd(self) -> bool:
        # sigrok-cli leads with a line of its own when it converts a file.
        return bool(re.match(rb"\s*(META .*\s+)*\$", self._ahead))

    def block(self) -> bytes:
        """Some lines, each with its newline. Empty at the end of the file."""
        block, self._ahead = self._ahead or next(self._blocks, b""), b""
        self.line = self._next_line
        self._next_line += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
        return block

    def put_back(self, rest: bytes) -> None:
        """Have the next `block()` give this end of the last one."""
        self._ahead = rest
        self._next_line -= rest.count(b"\n")

    @staticmethod
    def _bytes(file: BinaryIO) -> Iterator[bytes]:
        data = file.read(_BLOCK)
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
        if not encoding and re.match(rb"(?:[^\0]\0){8}|(?:\0[^\0]){8}", data):
            encoding = "utf-16-le" if data[0] else "utf-16-be"
        decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
        only_returns = b"\n" not in data
        while data:
            if decoder:
                data = decoder.decode(data).encode()
            yield data.replace(b"\r", b"\n") if only_returns else data
            data = file.read(_BLOCK)

    def _lines(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        rest = b""
        for piece in pieces:
            cut = piece.rfind(b"\n") + 1
            if len(rest) + (piece.find(b"\n") if cut else len(piece)) > LONGEST_LINE:
                raise BadCapture(f"has a line of more than {LONGEST_LINE:,} bytes")
            if cut:
                yield rest + piece[:cut]
            rest = piece[cut:] if cut else rest + piece
        if rest.strip(b"\x1a"):  # the end-of-file mark of DOS
            yield rest + b"\n"
