"""A capture as edges. Times are whole picoseconds, on the file's own axis."""

from __future__ import annotations

import tempfile
import weakref
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.int64]
Levels = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Span = tuple[int, int]

SECOND = 10**12
FOREVER = 1 << 62
LONGEST = 7 * 86_400 * SECOND  # no time lies further from zero
UNKNOWN = 2  # the level of a channel for which the file has no data

MOST_EDGES = 200_000_000
MOST_GAPS = 10_000
_IN_MEMORY = 16 << 20  # bytes of each trace; the rest goes to a temporary file
_SLICE = 1 << 17  # edges that are worked on at a time
_PAGE = 1 << 10  # edges between two entries of the index


class BadCapture(ValueError):
    """The capture is damaged, of an unknown kind or past a limit. The caller adds its name."""


class Trace:
    """One logic channel: its first level, and the times at which that flips.

    A reader calls `extend()` and then `finish()`. In a gap, where the file has no data, the
    trace keeps the level that it had.
    """

    def __init__(self) -> None:
        self.first = 0
        self.count = 0
        self.gaps: list[Span] = []
        self._store = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._store.close)
        self._pages: list[int] = []
        self._last: int | None = None
        self._gap_since: int | None = -FOREVER
        self._held = np.empty(0, np.int64), np.empty(0, np.uint8)

    @classmethod
    def of(cls, first: int, edges: Times | None = None) -> Trace:
        """A trace without gaps."""
        trace = cls()
        trace.first = first
        if edges is not None:
            trace.flip(edges)
        return trace

    def flip(self, edges: Times) -> None:
        """Add edges, for a reader that knows them to be such."""
        if self.count + len(edges) > MOST_EDGES:
            raise BadCapture(f"a channel has more than {MOST_EDGES:,} edges. Save a shorter part")
        self._pages += edges[-self.count % _PAGE :: _PAGE].tolist()
        self._store.seek(self.count * 8)
        self._store.write(np.ascontiguousarray(edges).data)
        self.count += len(edges)

    def extend(self, times: Times, levels: Levels) -> None:
        """Add levels in the order of time. Of several at one time, the last counts."""
        times = np.concatenate((self._held[0], times))
        levels = np.concatenate((self._held[1], levels))
        self._held = times[-1:], levels[-1:]
        final = times[:-1] != times[1:]
        self._take(times[:-1][final], levels[:-1][final])

    def finish(self, start: int, end: int) -> None:
        """Close the trace of a capture that runs from `start` to `end`."""
        self._take(*self._held)
        if self._gap_since is not None:
            self.gaps.append((self._gap_since, FOREVER))
        self.gaps = [(a, b) for a, b in self.gaps if b > start and a < end]

    def _take(self, times: Times, levels: Levels) -> None:
        unknown = levels == UNKNOWN
        for at in np.flatnonzero(np.diff(unknown, prepend=self._gap_since is not None)):
            if self._gap_since is None:
                self._gap_since = int(times[at])
            else:
                self.gaps.append((self._gap_since, int(times[at])))
                self._gap_since = None
            if len(self.gaps) > MOST_GAPS:
                raise BadCapture(f"a channel has more than {MOST_GAPS:,} gaps without data")
        times, levels = times[~unknown], levels[~unknown]
        if len(levels):
            if self._last is None:
                self.first = self._last = int(levels[0])
            self.flip(times[np.diff(levels, prepend=np.uint8(self._last)) != 0])
            self._last = int(levels[-1])

    def inverted(self) -> Trace:
        """The same wire, seen from the other side of an inverter."""
        other = Trace.of(1 - self.first)
        other.gaps = self.gaps
        for begin in range(0, self.count, _SLICE):
            other.flip(self.edges(begin, begin + _SLICE))
        return other

    def edges(self, begin: int = 0, stop: int = MOST_EDGES) -> Times:
        """The times of the edges from number `begin` up to `stop`."""
        begin = max(begin, 0)
        self._store.seek(begin * 8)
        return np.frombuffer(self._store.read(max(min(stop, self.count) - begin, 0) * 8), np.int64)

    def slices(self, margin: int) -> Iterator[tuple[int, Times, slice]]:
        """All edges, some at a time and with up to `margin` neighbours on each side.

        Gives the level after the first of them, their times, and which are not neighbours.
        """
        for begin in range(0, self.count, _SLICE):
            lead = min(margin, begin)
            times = self.edges(begin - lead, begin + _SLICE + margin)
            yield self.level_after(begin - lead + 1), times, slice(lead, lead + _SLICE)

    def count_to(self, time: int) -> int:
        """How many edges lie at or before this time."""
        begin = max(bisect_right(self._pages, time) - 1, 0) * _PAGE
        return begin + int(self.edges(begin, begin + _PAGE).searchsorted(time, "right"))

    def level_after(self, edges: int) -> int:
        return (self.first + edges) % 2

    def level_at(self, time: int) -> int:
        return self.level_after(self.count_to(time))

    def has_gap(self, start: int, end: int) -> bool:
        """Whether data is missing anywhere from `start` to `end`, both included."""
        before = bisect_right(self.gaps, (end, FOREVER))
        return before > 0 and self.gaps[before - 1][1] >= start


@dataclass(frozen=True)
class Capture:
    """Traces over one stretch of time."""

    traces: Mapping[str, Trace]
    start: int
    end: int
    sample: float  # picoseconds by which a length may be wrong
    rate_from: str = "file"  # or "option", "edges", or "digits" if the rate is not known
    rounding: float = 0.0  # the part of `sample` that comes from a text file's last digit
