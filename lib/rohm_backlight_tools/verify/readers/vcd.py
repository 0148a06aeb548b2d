"""Value Change Dump, IEEE 1364.

The changes are split and read with numpy, a block at a time. pyvcd's tokenizer takes 4 µs for each
word, which is 16 s for a million pulses.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from ...terminal import quoted
from ..trace import LONGEST, BadCapture, Capture, Mask, Times, Trace
from .reader import parse_rate, timed
from .text import LEVELS, NO_LEVEL, Text, decoded

_MOST_HEAD = 16 << 20
_LONGEST_CODE = 8
_MOST_DIGITS = 18
_UNITS = {"s": 1e12, "ms": 1e9, "us": 1e6, "ns": 1e3, "ps": 1, "fs": 1e-3}
_KEYWORDS = (b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff", b"$end")
_NOT_LOGIC = ("real", "realtime", "string", "event", "parameter")


class VcdReader:
    def __init__(self, text: Text, rate: float | None) -> None:
        self._text = text
        self._given = rate
        self._stated: float | None = None
        self._tick = 0.0
        self._codes: list[int] = []  # of the channels
        self._declared: set[int] = set()
        self._scopes: list[str] = []
        self._in_comment = False
        self.channels: list[str] = []
        self._read_head()
        if not self._tick:
            raise BadCapture("has no $timescale, so its times have no unit")
        if not self.channels:
            raise BadCapture("declares no signal of one bit")

    def read(self, wanted: Mapping[str, int]) -> Capture:
        traces = {name: Trace() for name in wanted}
        declared = np.array(sorted(self._declared), np.uint64)
        start: int | None = None
        now = 0
        while block := self._text.block():
            words = _Words(self._without_comments(block), self._text.line)
            stamps = words.stamps(self._tick, now)
            passed, codes, levels = words.changes(declared)
            if start is None and len(passed):  # values ahead of the first time hold from 0
                start = int(stamps[passed[0] - 1]) if passed[0] else now
            times = np.concatenate(([now], stamps))[passed]
            for name, index in wanted.items():
                own = codes == np.uint64(self._codes[index])
                traces[name].extend(times[own], levels[own])
            now = int(stamps[-1]) if len(stamps) else now
        if self._in_comment:
            raise BadCapture("ends within a $comment")
        if start is None:
            raise BadCapture("holds no values")
        return timed(traces, (start, now), max(self._tick, 1), self._given, self._stated)

    def _read_head(self) -> None:
        command: list[str] = []
        size = 0
        while (block := self._text.block()) and size < _MOST_HEAD:
            size += len(block)
            for found in re.finditer(rb"\S+", block):
                word = decoded(found[0])
                if word != "$end":
                    command += [word] * bool(command or word.startswith("$"))
                elif command[:1] == ["$enddefinitions"]:
                    self._text.put_back(block[found.end() :])
                    return
                elif command:
                    self._declare(command[0], command[1:])
                    command = []
        raise BadCapture(f"has no $enddefinitions in its first {_MOST_HEAD >> 20} MiB")

    def _declare(self, keyword: str, words: list[str]) -> None:
        if keyword == "$timescale":
            scale = re.fullmatch(r"([1-9][0-9]{0,5}(?:\.[0-9]+)?)([munpf]?s)", "".join(words))
            if not scale:
                raise BadCapture(f"has the unknown $timescale {quoted(' '.join(words))}")
            self._tick = float(scale[1]) * _UNITS[scale[2]]
        elif keyword == "$comment" and words[:2] == ["Acquisition", "with"]:
            if words[4:5] == ["at"] and not self._given:
                self._stated = parse_rate(" ".join(words[5:7]))
        elif keyword == "$scope":
            self._scopes.append("".join(words[1:2]))
        elif keyword == "$upscope":
            del self._scopes[-1:]
        elif keyword == "$var":
            if len(words) < 4 or len(words[2].encode()) > _LONGEST_CODE:
                raise BadCapture(f"has the bad declaration {quoted(' '.join([keyword, *words]))}")
            code = int.from_bytes(words[2].encode(), "big")
            self._declared.add(code)
            if words[1] == "1" and words[0] not in _NOT_LOGIC:
                self._codes.append(code)
                # The outermost scope is the same for all, and only makes the names long.
                self.channels.append(".".join([*self._scopes[1:][-8:], " ".join(words[3:])]))

    def _without_comments(self, block: bytes) -> bytes:
        if not self._in_comment and b"$comment" not in block:
            return block
        parts = re.split(rb"(?<!\S)(\$comment|\$end)(?!\S)", block)
        for index, part in enumerate(parts):
            self._in_comment |= part == b"$comment"
            if self._in_comment:
                parts[index] = b" " + b"\n" * part.count(b"\n")
                self._in_comment = part != b"$end"
        return b"".join(parts)


class _Words:
    """The words of a block of changes: "#100", "1!", "b1010 !", "r0.5 !" and "$dumpvars"."""

    def __init__(self, block: bytes, line: int) -> None:
        self._block, self._line = block, line
        self._bytes = np.frombuffer(block, np.uint8)
        bounds = np.flatnonzero(np.diff(self._bytes > ord(" "), prepend=False, append=False))
        self._starts, self._ends = bounds[::2], bounds[1::2]
        self._signs = self._bytes[self._starts]
        self._after_value = self._codes_that_stand_alone()
        self._is_stamp = (self._signs == ord("#")) & ~self._after_value

    def stamps(self, tick: float, now: int) -> Times:
        """The times, in picoseconds. None may be earlier than `now`."""
        words = np.flatnonzero(self._is_stamp)
        starts, ends = self._starts[words] + 1, self._ends[words]
        self._refuse(words[(ends == starts) | (ends - starts > _MOST_DIGITS)], "is no time")
        ticks = np.zeros(len(words), np.int64)
        for back in range(int((ends - starts).max(initial=0)), 0, -1):
            digits = (self._bytes[ends - back] - np.uint8(ord("0"))) * (ends - back >= starts)
            self._refuse(words[digits > 9], "is no time")
            ticks = ticks * 10 + digits
        self._refuse(words[ticks * tick > LONGEST], "is more than a week")
        times = ticks * int(tick) if tick % 1 == 0 else np.rint(ticks * tick).astype(np.int64)
        self._refuse(words[np.diff(times, prepend=now) < 0], "goes back in time")
        return times

    def changes(self, declared: NDArray[np.uint64]) -> tuple[Times, NDArray[np.uint64], Times]:
        """For each change, how many times came before it, its signal's code, and its level."""
        is_value = np.roll(self._after_value, -1)
        is_keyword = (self._signs == ord("$")) & ~self._after_value
        for word in np.flatnonzero(is_keyword):
            if self._block[self._starts[word] : self._ends[word]] not in _KEYWORDS:
                self._fail(int(word), "is no VCD keyword")
        words = np.flatnonzero(~(self._is_stamp | is_value | is_keyword))
        alone = self._after_value[words]
        # A signal of one bit may be written as a vector, "b1 !".
        signs = np.where(alone, self._bytes[self._ends[words - 1] - 1], self._signs[words])
        levels = LEVELS[signs]
        self._refuse(words[(levels == NO_LEVEL) & ~alone], "is no change of a signal")
        starts, ends = self._starts[words] + ~alone, self._ends[words]
        self._refuse(words[ends - starts > _LONGEST_CODE], "names no declared signal")
        codes = np.zeros(len(words), np.uint64)
        for back in range(int((ends - starts).max(initial=0)), 0, -1):
            codes = codes << np.uint64(8) | self._bytes[ends - back] * (ends - back >= starts)
        nearest = declared[declared.searchsorted(codes).clip(max=len(declared) - 1)]
        self._refuse(words[nearest != codes], "names no declared signal")
        return np.cumsum(self._is_stamp)[words], codes, np.minimum(levels, LEVELS[ord("x")])

    def _codes_that_stand_alone(self) -> Mask:
        """A code that follows a vector, real or string can look like anything, even like those."""
        lower = self._signs | np.uint8(0x20)
        like_value: Mask = (lower == ord("b")) | (lower == ord("r")) | (lower == ord("s"))
        if not like_value.any():
            return like_value
        places = np.arange(len(lower))
        in_row = places - np.maximum.accumulate(np.where(like_value, -1, places))
        is_value: Mask = in_row % 2 == 1
        self._refuse(places[-1:][is_value[-1:]], "names no signal")
        return np.roll(is_value, 1)

    def _refuse(self, words: Times, why: str) -> None:
        if len(words):
            self._fail(int(words[0]), why)

    def _fail(self, word: int, why: str) -> NoReturn:
        start, end = self._starts[word], self._ends[word]
        line = self._line + self._block.count(b"\n", 0, start)
        raise BadCapture(f"line {line}: {quoted(decoded(self._block[start:end]))} {why}")
