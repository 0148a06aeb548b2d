"""Measures every single pulse against the limits that the model had in force at its time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .findings import Finding, Kind, Ledger, spell
from .spans import Spans
from .trace import FOREVER, SECOND, Capture, Mask, Times, Trace
from .trains import LONGEST_PERIOD

_Figures = NDArray[Any]

_RUN = 6  # edges: a dimming PWM has a frequency and a duty once they hold for three periods
_MEAN = 32  # periods that are averaged where a single one is too near its limit
_REGULAR = 0.1
_NEAR = "that is within a sample of the limit"
_COARSE = "the samples are too far apart for this signal"


@dataclass(frozen=True)
class Limit:
    """One of the model's watches, and what the replay has learnt about it."""

    rule: str
    pin: str
    measure: str  # "high" and "low" in picoseconds, "frequency" in hertz, "duty" from 0 to 1
    lowest: float
    highest: float
    margin: float
    kind: Kind  # of a breach
    clock: bool  # each period counts, as the signal has no reason to start, stop or change
    active: Spans
    doubtful: Spans  # where it is not known whether it was
    why_doubtful: str


def shortest(trace: Trace) -> tuple[float | None, float | None]:
    """The shortest whole high and low, in seconds."""
    least, gaps = [FOREVER, FOREVER], Spans(trace.gaps)
    for level, edges, _ in trace.slices(1):
        lengths = np.diff(edges)
        if trace.gaps:
            lengths[gaps.touch(edges[:-1], edges[1:])] = FOREVER
        for parity in 0, 1:
            least[level ^ parity] = lengths[parity::2].min(initial=least[level ^ parity])
    low, high = (None if each == FOREVER else int(each) / SECOND for each in least)
    return high, low


class Gauge:
    """Holds one trace against one limit."""

    def __init__(self, limit: Limit, capture: Capture, ledger: Ledger) -> None:
        self._limit = limit
        self._capture = capture
        self._ledger = ledger
        self._trace = capture.traces[limit.pin]
        self._gaps = Spans(self._trace.gaps)
        self._error = capture.sample + 1  # times are rounded to picoseconds
        self._name = limit.pin.upper()

    def judge(self) -> None:
        limit = self._limit
        if not limit.active.spans:
            return
        if limit.measure == "frequency":
            self._frequencies()
        elif limit.measure == "duty":
            self._duties()
        elif limit.lowest:
            self._widths()
        else:
            self._stays()

    def _widths(self) -> None:
        limit, error = self._limit, self._error
        seen = f"{self._name} is {limit.measure} for %s"
        for level, edges, own in self._trace.slices(2):
            first = own.start + (level != (limit.measure == "high"))
            ends = edges[first + 1 : own.stop + 1 : 2]
            starts = edges[first::2][: len(ends)]
            self._note_use(starts, ends)
            at = np.flatnonzero(ends - starts <= limit.lowest + error)
            starts, ends = starts[at], ends[at]
            short = ends - starts < limit.lowest - error
            figures = (ends - starts) / SECOND, limit.lowest / SECOND, "s"
            self._report(starts, ends, short, ~short, seen, *figures)
        if limit.rule in self._ledger.exercised and self._capture.sample > limit.lowest:
            hidden = f"{self._name} could be {limit.measure} too briefly between two samples"
            self._ledger.add(Finding(Kind.NEAR, limit.rule, hidden, self._name, why=_COARSE))

    def _stays(self) -> None:
        """A level that lasts too long. A part of it is proof enough."""
        limit, error = self._limit, self._error
        self._ledger.exercised.add(limit.rule)
        parts = [part for stay in self._long_stays() for part in limit.active.clip(*stay)]
        starts, ends = np.array(parts, np.int64).reshape(-1, 2).T
        long = ends - starts > limit.highest + error
        near = ~long & (ends - starts >= limit.highest - error)
        figures = (ends - starts) / SECOND, limit.highest / SECOND, "s"
        self._report(
            starts, ends, long, near, f"{self._name} stays {limit.measure} for %s", *figures
        )

    def _long_stays(self) -> Iterator[tuple[int, int]]:
        trace, capture, wanted = self._trace, self._capture, self._limit.measure == "high"
        if trace.first == wanted:
            yield capture.start, int(trace.edges(0, 1).min(initial=capture.end))
        for level, edges, own in trace.slices(2):
            edges = np.append(edges, capture.end)
            first = own.start + (level != wanted)
            ends = edges[first + 1 : own.stop + 1 : 2]
            starts = edges[first::2][: len(ends)]
            long = ends - starts >= self._limit.highest - self._error
            yield from zip(starts[long].tolist(), ends[long].tolist())

    def _frequencies(self) -> None:
        """Both edges give a period, since either may be the one that a new duty moves."""
        limit, error = self._limit, self._error
        least, most = SECOND / (limit.highest * limit.margin), SECOND * limit.margin / limit.lowest
        seen = f"{self._name} runs at %s"
        for level, edges, own in self._trace.slices(2 * _MEAN + _RUN + 2):
            starts, ends = edges[:-2], edges[2:]
            periods = ends - starts
            self._note_use(starts, ends)
            if not len(periods) or least + error < periods.min() <= periods.max() < most - error:
                continue
            rises = _rises(len(periods), level, own)
            for bound, sign, hz in (least, -1, limit.highest), (most, 1, limit.lowest):
                if (periods.max() if sign > 0 else periods.min()) * sign < bound * sign - error:
                    continue
                out, near = self._beyond(edges, periods, bound, sign)
                if limit.clock:
                    coarse = np.full(len(out), least < 4 * error)
                else:
                    coarse = (sign > 0) & _has_tiny_half(edges, error)
                    steady = (sign < 0) | (periods <= LONGEST_PERIOD) & _is_regular(periods)
                    held = _in_runs(out & steady)
                    out, near = held, _in_runs((out | near) & steady) & ~held
                at = rises[(out | near)[rises]]
                out, coarse = out[at], coarse[at]
                figures = SECOND / periods[at], hz, "Hz"
                sure = out & ~coarse
                self._report(starts[at], ends[at], sure, ~sure, seen, *figures, str(sign))

    def _beyond(self, edges: Times, periods: Times, bound: float, sign: int) -> tuple[Mask, Mask]:
        """Which periods are surely past the bound, and of which that cannot be told."""
        error = self._error
        excess = (periods - bound) * sign
        out, near = excess > error, np.abs(excess) <= error
        if near.any() and len(edges) > 2 * _MEAN:
            means = (edges[2 * _MEAN :] - edges[: -2 * _MEAN]) / _MEAN
            mean_excess = (means - bound) * sign
            for place in slice(len(means)), slice(2 * _MEAN - 2, None):  # ahead, and behind
                alike = np.abs(periods[place] - means) <= error
                told = near[place] & alike & (np.abs(mean_excess) > error / _MEAN)
                out[place] |= told & (mean_excess > 0)
                near[place] &= ~told
        return out, near

    def _duties(self) -> None:
        limit, seen = self._limit, f"{self._name} has a duty of %s"
        for level, edges, own in self._trace.slices(2 * _RUN):
            edges = edges[1 - level :]
            starts, ends = edges[:-2:2], edges[2::2]
            periods = ends - starts
            self._note_use(starts, ends)
            duties, errors = (edges[1::2][: len(ends)] - starts) / periods, self._error / periods
            mine = np.zeros(len(ends), bool)
            mine[own.start // 2 : own.stop // 2] = True
            for bound, sign in (limit.lowest, -1), (limit.highest, 1):
                excess = (duties - bound) * sign
                suspect = excess >= -errors
                if not suspect.any():
                    continue
                suspect &= (periods <= LONGEST_PERIOD) & _is_regular(periods, 1, 0.5)
                out = suspect & (excess > errors)
                if limit.clock:
                    out &= periods > 4 * self._error
                else:
                    out, suspect = _in_runs(out, _RUN // 2), _in_runs(suspect, _RUN // 2)
                out, near = out & mine, suspect & ~out & mine
                figures = duties * 100, bound * 100, "%"
                self._report(starts, ends, out, near, seen, *figures, str(sign))

    def _counts(self, starts: Times, ends: Times) -> Mask:
        counts = self._limit.active.contain(starts, ends)
        return counts & ~self._gaps.touch(starts, ends) if self._gaps.spans else counts

    def _note_use(self, starts: Times, ends: Times) -> None:
        if self._limit.rule not in self._ledger.exercised and self._counts(starts, ends).any():
            self._ledger.exercised.add(self._limit.rule)

    def _report(
        self,
        starts: Times,
        ends: Times,
        out: Mask,
        near: Mask,
        seen: str,
        figures: _Figures,
        bound: float,
        unit: str,
        subject: str = "",
    ) -> None:
        limit = self._limit
        if not (out.any() or near.any()):
            return
        counts = self._counts(starts, ends)
        doubt = limit.doubtful.touch(starts, ends) if limit.doubtful.spans else np.False_
        for kind, why, mask in (
            (limit.kind, "", out & ~doubt),
            (Kind.UNSEEN, limit.why_doubtful, out & doubt),
            (Kind.NEAR, _NEAR, near),
        ):
            at = np.flatnonzero(mask & counts)
            if len(at):
                found = figures[at]
                self._ledger.add(
                    Finding(
                        kind,
                        limit.rule,
                        seen % spell(found[0], unit),
                        self._name + subject + limit.measure,
                        time=int(starts[at[0]]) / SECOND,
                        figure=float(found[0]),
                        limit=bound,
                        unit=unit,
                        count=len(at),
                        last_time=int(starts[at[-1]]) / SECOND,
                        worst=float(found[np.abs(found - bound).argmax()]),
                        why=why,
                    )
                )


def _rises(count: int, level: int, own: slice) -> Times:
    return np.arange(own.start + 1 - level, min(own.stop, count), 2)


def _has_tiny_half(edges: Times, error: float) -> Mask:
    """Pulses of one sample come and go as the samples drift, which looks like a slower PWM."""
    tiny = np.diff(edges) <= error
    either: Mask = tiny[:-1] | tiny[1:]
    return either


def _is_regular(periods: Times, apart: int = 2, share: float = _REGULAR) -> Mask:
    """Whether each period is like the one before it or the one after it."""
    alike = np.abs(periods[apart:] - periods[:-apart]) <= share * periods[apart:]
    regular = np.zeros(len(periods), bool)
    regular[apart:] = alike
    regular[: len(alike)] |= alike
    return regular


def _in_runs(mask: Mask, length: int = _RUN) -> Mask:
    """The entries that stand in a run of so many."""
    count = max(len(mask) - length + 1, 0)
    whole = np.logical_and.reduce([mask[shift : shift + count] for shift in range(length)])
    runs = np.zeros(len(mask), bool)
    for shift in range(length):
        runs[shift : shift + count] |= whole
    return runs
