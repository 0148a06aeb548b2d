"""Turns edges into what a model understands: steady levels, and trains of like pulses.

The trains only tell the model the order of events and the mean light. Each single pulse is
measured apart from them, in `pulses`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .spans import spans_at
from .trace import SECOND, BadCapture, Capture, Trace

MOST_EVENTS = 500_000
LONGEST_PERIOD = SECOND // 10  # a level that lasts longer is steady, whatever surrounds it
_SLOWEST_PWM = SECOND // 89
_CELLS = 10_000  # the mean duty is taken at most this often in a capture
_LIKENESS = 0.002
_PERIODS = 1 << 16  # read at a time
_NO_NEIGHBOUR = np.full(4, 1 << 60)


class Step(NamedTuple):
    """From this time on. `period` and `high` are picoseconds, and 0 on a steady wire."""

    time: int
    level: float
    period: float = 0.0
    high: float = 0.0


def limit_events(count: int, what: str) -> None:
    if count > MOST_EVENTS:
        raise BadCapture(
            f"{what} more than {MOST_EVENTS:,} times. Check the channels, or save a shorter part"
        )


def level_steps(trace: Trace, name: str, start: int) -> list[Step]:
    """A step for the start, and one for each edge."""
    limit_events(trace.count, f"{name.upper()} changes")
    times = [start, *trace.edges().tolist()]
    return [Step(time, trace.level_after(count)) for count, time in enumerate(times)]


def train_steps(
    capture: Capture, name: str, *, running: bool, clock: bool, leaders: Sequence[Trace] = ()
) -> list[Step]:
    """The steps of a wire that may pulse, led by one for the start.

    running  pulses that come at once were there before the capture began
    clock    a train lasts until its next edge is overdue, and not only to its last
    leaders  pins that must be high before this one starts
    """
    trace = capture.traces[name]
    rests = _rests(trace, capture, name)
    for leader in leaders:
        rests |= _pauses_for(leader, trace, rests, capture)
    if not running:
        rests.add(0)
    steps = [Step(capture.start, trace.first)]
    # Span n lies ahead of edge n. Between two rests lie the edges of one train.
    bounds = sorted(rests | {0, trace.count})
    for first, stop in zip(bounds, bounds[1:]):
        if stop - first < 3:
            times = enumerate(trace.edges(first, stop).tolist(), first + 1)
            steps += [Step(time, trace.level_after(count)) for count, time in times]
            continue
        train = list(_train(trace, first, stop, capture))
        if first not in rests:
            steps[:] = [train.pop(0)._replace(time=capture.start)]
        steps += train
        if stop in rests:
            steps.append(_end_of_train(trace, stop, steps[-1].period, clock, capture))
    return steps


def _rests(trace: Trace, capture: Capture, name: str) -> set[int]:
    """The spans that last over twice as long as the periods around them."""
    rests: set[int] = set()
    done = 0
    for _, edges, own in trace.slices(6):
        # The two ends of the capture count as edges. Elsewhere these spans are not `own`.
        spans = np.diff(edges, prepend=capture.start, append=capture.end)
        if spans[own.start : own.stop + 1].max() > min(4 * spans.min(), _SLOWEST_PWM):
            padded = np.concatenate((_NO_NEIGHBOUR, spans, _NO_NEIGHBOUR))
            pairs = padded[:-1] + padded[1:]
            before, after = pairs[2:-5], pairs[5:-2]
            at = np.flatnonzero(spans > np.minimum(2 * np.minimum(before, after), LONGEST_PERIOD))
            at = at[(own.start <= at) & (at <= own.stop)]
            # A runt makes one period short, so the second shortest stands for them.
            around = np.sort([pairs[at], before[at], after[at], pairs[at + 7]], axis=0)
            long = (spans[at] > 2 * around[1]) | (spans[at] > _SLOWEST_PWM)
            # Noise is left to `pulses`: no chip rests for less than a few samples.
            long &= spans[at] > 16 * capture.sample
            rests.update((at[long] - own.start + done).tolist())
            limit_events(len(rests), f"{name.upper()} starts and stops")
        done += own.stop - own.start
    return rests


def _pauses_for(leader: Trace, trace: Trace, rests: set[int], capture: Capture) -> set[int]:
    """A restart can be shorter than a period. A train that has no pulse in it has paused for it.

    So has one with a single pulse that was still due from before: a PWM takes a new duty at the
    end of its period, so even its first pulse can come after the leader has fallen.
    """
    pauses = set()
    for fell, rose in spans_at(leader, 0, capture.start, capture.end):
        before, after = trace.count_to(fell), trace.count_to(rose - 1)
        pulses = (after - before + 1 - trace.level_after(before)) // 2
        soon = trace.count_to(fell + _SLOWEST_PWM) > before
        if pulses <= (fell > capture.start and (before not in rests or soon)):
            pauses.add(after)
    return pauses


def _train(trace: Trace, first: int, stop: int, capture: Capture) -> Iterator[Step]:
    """A step whenever the mean pulse has changed by more than the samples' own jitter."""
    cell = (capture.end - capture.start) // _CELLS + 1
    starts_high = trace.level_after(first + 1)
    last = None
    for begin in range(first, stop - 2, 2 * _PERIODS):
        edges = trace.edges(begin, min(begin + 2 * _PERIODS + 1, stop))
        starts = edges[::2]
        halves = edges[1::2][: len(starts) - 1] - starts[:-1]
        cells = np.flatnonzero(np.diff((starts[:-1] - starts[0]) // cell, prepend=-1))
        counts = np.diff(cells, append=len(halves))
        periods = (starts[cells + counts] - starts[cells]) / counts
        widths = np.add.reduceat(halves, cells) / counts
        highs = widths if starts_high else periods - widths
        for time, period, high in zip(starts[cells].tolist(), periods.tolist(), highs.tolist()):
            if last is None or (
                abs(high - last.high) > capture.sample + _LIKENESS * min(high, period - high)
                or abs(period - last.period) > capture.sample + _LIKENESS * period
            ):
                yield (last := Step(time, high / period, period, high))


def _end_of_train(trace: Trace, stop: int, period: float, clock: bool, capture: Capture) -> Step:
    last, *following = trace.edges(stop - 1, stop + 1).tolist()
    latest = following[0] - 1 if following else capture.end
    time = last + round(period + capture.sample) * clock
    # Pulses that run into a gap are not known to have stopped before its end.
    time = max([time, *(end for start, end in trace.gaps if last <= start <= last + 2 * period)])
    return Step(min(time, latest), trace.level_after(stop))
