"""The CSV exports of Saleae Logic 1 and 2, PulseView and sigrok-cli."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...terminal import quoted
from ..trace import LONGEST, SECOND, BadCapture, Capture, Levels, Times, Trace
from .csv_head import Head, read_head, split
from .reader import timed
from .text import LEVELS, NO_LEVEL, Text, decoded

_LONGEST_TIME = 48  # characters
_SALEAE_DIGIT = 1000  # picoseconds: Logic 2 writes nine decimals
_DATE = re.compile(rb"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)([.,]\d+)?(Z|[-+]\d\d:\d\d)?")
_LEVEL_OF = {sign: int(LEVELS[ord(sign)]) for sign in "01xX"}


@dataclass(frozen=True)
class _Rows:
    """The rows of a block in which a level changes, and its first and last."""

    count: int  # of all its rows
    places: Times  # among those
    lines: Times  # from the block's first
    stamps: NDArray[np.bytes_]
    levels: Levels  # a column for each wanted channel


class CsvReader:
    def __init__(self, text: Text, rate: float | None) -> None:
        self._text = text
        self._head = read_head(text)
        self._given = rate
        self._clock = _Clock(self._head, rate or self._head.rate)
        self.channels = self._head.channels

    def read(self, wanted: Mapping[str, int]) -> Capture:
        traces = {name: Trace() for name in wanted}
        indices = list(wanted.values())
        start, now, done = None, -LONGEST, 0
        while block := self._text.block():
            rows = self._regular_rows(block, indices) or self._any_rows(block, indices)
            if not rows.count:
                continue
            lines = rows.lines + self._text.line
            times = self._clock.times(rows.stamps, rows.places + done, lines)
            back = np.flatnonzero(np.diff(times, prepend=now) < 0)
            if len(back):
                raise BadCapture(f"line {lines[back[0]]} goes back in time")
            for trace, levels in zip(traces.values(), rows.levels.T):
                trace.extend(times, levels)
            start = int(times[0]) if start is None else start
            now, done = int(times[-1]), done + rows.count
        if start is None:
            raise BadCapture("holds no samples")
        return timed(traces, (start, now), self._clock.digit, self._given, self._head.rate)

    def _regular_rows(self, block: bytes, indices: Sequence[int]) -> _Rows | None:
        """The quick way, for rows as the programs write them: all end in levels at fixed places.

        Those ends are compared as they stand, so that a row with no change is never parsed.
        """
        head, timed_rows = self._head, bool(self._head.clock)
        gap = re.escape(head.delimiter.encode()) + b" ?"
        shape = rb"(%s[01xX](?:%s[01xX]){%d}\r?\n)" % (
            gap * timed_rows,
            gap,
            head.columns - timed_rows - 1,
        )
        found = re.match(rb"[-+.:,0-9TZeE]*?" * timed_rows + shape, block)
        if head.base or not found:
            return None
        data, pattern = np.frombuffer(block, np.uint8), np.frombuffer(found[1], np.uint8)
        width = len(pattern)
        if timed_rows:
            ends = np.flatnonzero(data == ord("\n")) + 1
            sizes = np.diff(ends, prepend=0) - width
            if sizes.min() < 1 or sizes.max() > _LONGEST_TIME:
                return None
            whole = np.ndarray(len(data) - width + 1, f"V{width}", block, strides=(1,))
            tails = whole[ends - width].view(np.uint8)
        elif len(data) % width:
            return None
        else:
            tails = data
        changed = np.zeros(len(tails) // width, bool)
        changed[np.flatnonzero(tails[width:] != tails[:-width]) // width + 1] = True
        changed[[0, -1]] = True
        places = np.flatnonzero(changed)
        kept = tails.reshape(-1, width)[places]
        is_level = LEVELS[pattern] != NO_LEVEL
        cells = kept[:, is_level]
        sound = (cells | 1 == ord("1")) | (cells | 0x20 == ord("x"))
        if not sound.all() or np.any(kept[:, ~is_level] != pattern[~is_level]):
            return None
        stamps = np.empty(0, np.bytes_)
        if timed_rows:
            stamps = _strings(data, (ends - width - sizes)[places], sizes[places])
            if np.any(stamps.view(np.uint8) == ord(head.delimiter)):
                return None
        return _Rows(len(changed), places, places, stamps, LEVELS[cells[:, indices]])

    def _any_rows(self, block: bytes, indices: Sequence[int]) -> _Rows:
        """The slow way, which also finds what is wrong with a row."""
        head = self._head
        lines, stamps, levels = [], [], []
        for number, line in enumerate(decoded(block).split("\n")):
            cells = split(line, head.delimiter)
            if not cells or line.startswith((";", "#")):
                continue
            try:
                if len(cells) != head.columns:
                    raise ValueError(f"has {len(cells)} cells, and the header {head.columns}")
                levels.append(self._levels(cells, indices))
            except ValueError as error:
                where = f"line {self._text.line + number}"
                raise BadCapture(f"{where}: {quoted(line.strip())} {error}") from None
            lines.append(number)
            stamps.append(cells[0].replace("−", "-").encode()[: _LONGEST_TIME + 1])
        table = np.array(levels, np.uint8).reshape(len(lines), len(indices))
        return _Rows(len(lines), np.arange(len(lines)), np.array(lines), np.array(stamps), table)

    def _levels(self, cells: list[str], indices: Sequence[int]) -> list[int]:
        head = self._head
        try:
            if head.base:
                word = int(cells[-1].replace(" ", ""), head.base)
                return [word >> index & 1 for index in indices]
            return [_LEVEL_OF[cells[index + bool(head.clock)]] for index in indices]
        except (KeyError, ValueError):
            raise ValueError("has a level that is not 0, 1 or X") from None


def _strings(data: Levels, starts: Times, sizes: Times) -> NDArray[np.bytes_]:
    width = int(sizes.max())
    padded = np.concatenate((data, np.zeros(width, np.uint8)))
    table = sliding_window_view(padded, width)[starts] * (np.arange(width) < sizes[:, None])
    return table.view(f"S{width}").ravel()


class _Clock:
    """Turns the first column, or the rows' places if there is none, into picoseconds."""

    def __init__(self, head: Head, rate: float | None) -> None:
        self._head = head
        self._epoch: datetime | None = None
        self._origin = 0.0
        self._is_date = bool(head.clock and _DATE.fullmatch(head.first_row[0].encode()))
        if not rate and not head.unit:
            what = "the unit of its times" if head.clock == "time" else "its sample rate"
            raise BadCapture(f"does not state {what}. Give the rate as --sample-rate")
        self._sample = SECOND / rate if rate else 0.0
        self._counts_samples = bool(rate) and (head.by_sigrok or not head.unit)
        if head.clock == "time" and not head.by_sigrok:
            raise BadCapture('does not state the unit of its times. Write "Time [s]" in its header')
        self.digit = 1.0 if self._counts_samples else _SALEAE_DIGIT
        if head.by_sigrok and head.unit and not rate:
            self.digit = head.unit

    def times(self, stamps: NDArray[np.bytes_], places: Times, lines: Times) -> Times:
        head = self._head
        if not head.clock:
            times = places * self._sample
        elif self._counts_samples:
            times = self._samples(self._numbers(stamps, lines)) * self._sample
        else:
            times = self._numbers(stamps, lines) * (head.unit or 0)
        far = np.flatnonzero(np.abs(times) > LONGEST)
        if len(far):
            raise BadCapture(f"line {lines[far[0]]}: the time is more than a week")
        whole: Times = np.rint(times).astype(np.int64)
        return whole

    def _samples(self, numbers: NDArray[np.float64]) -> NDArray[np.float64]:
        """sigrok's time column counts in the largest of s, ms, µs and ns that holds a sample."""
        if not self._head.by_sigrok or self._head.clock.startswith("sample"):
            return numbers
        step = self._sample / (self._head.unit or 1000 ** int(math.log(self._sample, 1000) + 1e-9))
        if self._head.first_row[0] == "0":
            return np.ceil(numbers / step - 1e-6)
        # libsigrok 0.5 starts at one step, and cuts the step to a whole number: 41 ns at 24 MHz.
        return np.rint(numbers / max(int(step + 1e-9), 1)) - 1

    def _numbers(self, stamps: NDArray[np.bytes_], lines: Times) -> NDArray[np.float64]:
        try:
            numbers = stamps.astype(np.float64)
        except ValueError:
            numbers = np.array([self._number(stamp) for stamp in stamps.tolist()])
        bad = np.flatnonzero(~(np.abs(numbers) < 1e20))
        if len(bad):
            raise BadCapture(f"line {lines[bad[0]]}: {quoted(decoded(stamps[bad[0]]))} is no time")
        return numbers

    def _number(self, stamp: bytes) -> float:
        """A number with a decimal comma, or a date as seconds after the first row's."""
        try:
            if not (self._is_date and (date := _DATE.fullmatch(stamp))):
                return float(stamp.replace(b",", b"."))
            zone = (date[3] or b"Z").replace(b"Z", b"+00:00")
            moment = datetime.fromisoformat((date[1] + zone).decode())
        except ValueError:
            return math.nan
        part = float(b"0." + (date[2] or b".0")[1:])
        if self._epoch is None:
            self._epoch, self._origin = moment, part
        return (moment - self._epoch).total_seconds() + part - self._origin
