"""Finds the messages on an I2C bus, and the shortest of each of their times."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .trace import FOREVER, BadCapture, Levels, Times, Trace

LONGEST_MESSAGE = 1_000_000  # clocks
_STRIDE = 1 << 16  # edges of each wire that are decoded at a time
_WEIGHTS = 1 << np.arange(8, -1, -1)


class Message(NamedTuple):
    """From a START to the next START or STOP. It has at least its address."""

    start: int
    end: int  # the ninth clock of its last byte
    address: int
    read: bool
    answered: bool
    data: bytes
    acks: tuple[bool, ...]  # one for each byte of data
    whole: bool  # no START or STOP has cut a byte short
    closed: bool  # its end is in the capture


class Batch:
    """The messages of a stretch of the bus, as arrays with one entry for each.

    `starts` are their times, and `addresses` their addresses. `shortest` has an array for each
    time of the I2C specification, with FOREVER where a message does not show it.
    """

    def __init__(self, clock: Times, clock_high: int, data: Times, data_high: int) -> None:
        """The levels are those ahead of the first edges."""
        self._clock, self._data = clock, data
        self._rises, self._falls = clock[clock_high::2], clock[1 - clock_high :: 2]
        # SDA that moves within the sample of a clock edge is taken to move while SCL is low.
        before, after = clock.searchsorted(data, "left"), clock.searchsorted(data, "right")
        is_mark = (before == after) & ((before + clock_high) % 2 == 1)
        marks = data[is_mark]
        is_stop = (np.flatnonzero(is_mark) + data_high) % 2 == 0
        self._moves = data[~is_mark]
        self._bits = ((data.searchsorted(self._rises, "right") + data_high) % 2).astype(np.uint8)
        first = self._rises.searchsorted(marks)
        clocks = np.diff(first, append=len(self._rises))
        self.open_since = int(marks[-1]) if len(marks) and not is_stop[-1] else None
        self.open_clocks = 0 if self.open_since is None else int(clocks[-1])
        # The clock of the closing START or STOP is no bit.
        bits = clocks - (np.arange(len(marks)) < len(marks) - 1)
        self._marks, self._is_stop = marks, is_stop
        self._own = np.flatnonzero(~is_stop & (bits >= 9))
        self._first, self._count = first[self._own], bits[self._own]

    def drop_open(self) -> None:
        """Leave out the last message if it is still under way. The next batch will have it."""
        done = self._own < len(self._marks) - 1
        self._own, self._first, self._count = self._own[done], self._first[done], self._count[done]

    @property
    def starts(self) -> Times:
        starts: Times = self._marks[self._own]
        return starts

    @property
    def addresses(self) -> Times:
        return self._words(self._first) >> 2

    def messages(self, address: int | None = None) -> Iterator[Message]:
        """All messages, or those to one address."""
        chosen = np.flatnonzero((self.addresses == address) | (address is None))
        sizes = self._count[chosen] // 9
        offsets = np.cumsum(sizes) - sizes
        places = np.repeat(self._first[chosen] - offsets * 9, sizes) + np.arange(sizes.sum()) * 9
        words = self._words(places)
        values, acks = (words >> 1).astype(np.uint8).tobytes(), tuple((words % 2 == 0).tolist())
        ends = self._rises[self._first[chosen] + sizes * 9 - 1]
        closed = self._own[chosen] < len(self._marks) - 1
        whole = (self._count[chosen] % 9 == 0) | ~closed
        columns = self.starts[chosen], ends, offsets, offsets + sizes, whole, closed
        for start, end, at, stop, *ending in zip(*(column.tolist() for column in columns)):
            address, read = divmod(values[at], 2)
            body = slice(at + 1, stop)
            yield Message(
                start, end, address, bool(read), acks[at], values[body], acks[body], *ending
            )

    def shortest(self) -> dict[str, Times]:
        """By the names of the I2C specification. "period" is the mean over each byte's clocks."""
        rises, falls, starts = self._rises, self._falls, self.starts
        first, last = self._first, self._first + self._count - 1
        marks = np.concatenate(([-FOREVER // 2], self._marks, [FOREVER // 2]))
        stops = np.concatenate(([False], self._is_stop, [False]))
        ends, after_stop = marks[self._own + 2], stops[self._own]
        eighth = np.append(rises[8:] - rises[:-8], np.zeros(8, np.int64))
        return {
            "period": _least(eighth, first, last - 8) // 8,
            "tLOW": _least(_since(falls, rises), first, last),
            "tHIGH": _least(_until(rises, falls), first, last),
            "tSU;DAT": _least(_since(self._moves, rises), first, last),
            "tHD;STA": _until(starts, falls),
            "tSU;STA": np.where(after_stop, FOREVER, _since(rises, starts)),
            "tSU;STO": np.where(stops[self._own + 2], _since(rises, ends), FOREVER),
            "tBUF": np.where(after_stop, starts - marks[self._own], FOREVER),
        }

    def _words(self, places: Times) -> Times:
        """The nine bits from each of these places on."""
        bits: Levels = self._bits[places[:, None] + np.arange(9)]
        words: Times = bits @ _WEIGHTS
        return words


def _since(earlier: Times, times: Times) -> Times:
    """How long before each time the last of `earlier` came."""
    at = earlier.searchsorted(times, "right")
    return np.where(at > 0, times - np.append(0, earlier)[at], FOREVER)


def _until(times: Times, later: Times) -> Times:
    at = later.searchsorted(times)
    return np.where(at < len(later), np.append(later, 0)[at] - times, FOREVER)


def _least(values: Times, first: Times, last: Times) -> Times:
    """The least value of each range."""
    bounds = np.column_stack((first, last + 1)).ravel()
    least: Times = np.minimum.reduceat(np.append(values, FOREVER), bounds)[::2]
    return least


def decode(scl: Trace, sda: Trace) -> Iterator[Batch]:
    """What comes ahead of the first START is skipped, and so is what follows a gap."""
    since = -FOREVER
    for gap_start, gap_end in [*sorted(scl.gaps + sda.gaps), (FOREVER, FOREVER)]:
        if gap_start > since:
            yield from _stretch(scl, sda, since, gap_start - 1)
        since = max(since, gap_end)


def _stretch(scl: Trace, sda: Trace, since: int, end: int) -> Iterator[Batch]:
    """The edges after `since`, up to `end`."""
    stride = _STRIDE
    while True:
        begins = scl.count_to(since), sda.count_to(since)
        parts = [wire.edges(at, at + stride) for wire, at in zip((scl, sda), begins)]
        until = min([end, *(int(part[-1]) for part in parts if len(part) == stride)])
        clock, data = (part[: part.searchsorted(until, "right")] for part in parts)
        batch = Batch(clock, scl.level_after(begins[0]), data, sda.level_after(begins[1]))
        if until == end:
            yield batch
            return
        if batch.open_clocks > LONGEST_MESSAGE:
            raise BadCapture(f"an I2C message has more than {LONGEST_MESSAGE:,} clocks")
        # The next batch starts at the edge ahead of the open message, for its tBUF or tSU;STA.
        resume = until if batch.open_since is None else batch.open_since
        edges = np.concatenate((clock, data))
        resume = int(edges[edges < resume].max(initial=since)) - 1
        if resume <= since:
            stride *= 2
            continue
        batch.drop_open()
        yield batch
        since, stride = resume, _STRIDE
