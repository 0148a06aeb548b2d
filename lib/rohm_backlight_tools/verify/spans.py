"""Stretches of time, asked about many pulses at once."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .trace import FOREVER, Mask, Span, Times, Trace


class Spans:
    """Spans include both their ends. Those that overlap become one."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self.spans: list[Span] = []
        for start, end in sorted(spans):
            if self.spans and start <= self.spans[-1][1]:
                self.spans[-1] = self.spans[-1][0], max(end, self.spans[-1][1])
            else:
                self.spans.append((start, end))
        self._starts = np.array([start for start, _ in self.spans], np.int64)
        self._ends = np.array([-FOREVER, *(end for _, end in self.spans)], np.int64)

    def contain(self, starts: Times, ends: Times) -> Mask:
        inside: Mask = self._ends[self._starts.searchsorted(starts, "right")] >= ends
        return inside

    def touch(self, starts: Times, ends: Times) -> Mask:
        return self.contain(ends, starts)

    def clip(self, start: int, end: int) -> list[Span]:
        """The parts of the spans that lie from `start` to `end`."""
        first, stop = self._ends[1:].searchsorted(start, "right"), self._starts.searchsorted(end)
        return [(max(a, start), min(b, end)) for a, b in self.spans[first:stop]]


def spans_at(trace: Trace, level: int, start: int, end: int) -> list[Span]:
    """When a trace with few edges is at this level."""
    times = [start, *trace.edges().tolist(), end]
    first = int(trace.first != level)
    return list(zip(times[first::2], times[first + 1 :: 2]))
