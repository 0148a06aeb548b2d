"""A judged capture as a timing diagram. Importing this needs matplotlib."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np

from .. import lanes
from ..lanes import Window
from ..simulation.waves import within
from ..terminal import printable
from .trace import SECOND
from .verdict import Verdict

_MOST_TICKS = 2000  # of each kind of transfer; more would hide each other
_COLUMNS = 1000  # of a wire that has too many edges, and no duty


def draw(verdict: Verdict, path: Path, window: Window) -> None:
    window = window[0], max(window[1], window[0] + verdict.capture.sample / SECOND)
    pins = [pin for pin in verdict.capture.traces if pin not in ("sda", "scl")]
    heights = [4.0, *[1.0] * (len(pins) + bool(verdict.bus))]
    title = f"{printable(verdict.board.name)[:70]}, captured"
    count = sum(finding.count for finding in verdict.violations)
    with lanes.diagram(path, heights, window, title, count) as rows:
        _current(rows[0], verdict, window)
        for lane, pin in zip(rows[1:], pins):
            _wire(lane, verdict, pin, window)
        if verdict.bus:
            times = {kind: _thinned(each, window) for kind, each in verdict.bus.times.items()}
            lanes.transfers(rows[-1], times)
        _findings(rows, verdict, window)


def _current(lane: Any, verdict: Verdict, window: Window) -> None:
    lights = [(at, math.nan if ma is None else ma * len(lit)) for at, ma, lit in verdict.lights]
    steps = within(lights, window)
    top = max((ma for _, ma in steps if ma > 0), default=1)
    lanes.trace(lane, steps, window, lanes.LIGHT)
    kind = "Most" if verdict.light_is_a_ceiling else "Mean"
    lanes.label(lane, f"{kind} LED\ncurrent, all\nstrings (mA)")
    lane.set_ylim(-0.03 * top, 1.35 * top)


def _wire(lane: Any, verdict: Verdict, pin: str, window: Window) -> None:
    trace, name = verdict.capture.traces[pin], pin.upper()
    first, stop = (trace.count_to(round(time * SECOND)) for time in window)
    steps = verdict.steps.get(pin, ())
    if stop - first > 2 * lanes.MOST_PERIODS and any(step.period for step in steps):
        duties = within([(step.time / SECOND, step.level) for step in steps], window)
        lanes.signal(lane, f"{name} duty", duties, window, mean=True)
    else:
        edges = trace.edges(first, stop) / SECOND
        # Leaving out pairs of edges keeps the levels right.
        skip = len(edges) // _COLUMNS // 2 * 2 + 1
        levels = [
            (time, trace.level_after(first + n)) for n, time in enumerate([window[0], *edges])
        ]
        lanes.signal(lane, name, [*levels[::skip], levels[-1]], window, mean=False)
    for start, end in trace.gaps[:_COLUMNS]:
        span = max(start / SECOND, window[0]), min(end / SECOND, window[1])
        if span[0] < span[1]:
            lane.axvspan(*span, color="#dddddd", zorder=3, linewidth=0)


def _findings(rows: list[Any], verdict: Verdict, window: Window) -> None:
    marks = [(each, lanes.FAULT) for each in verdict.violations]
    marks += [(each, lanes.GREY) for each in verdict.advice]
    for index, (finding, colour) in enumerate(marks):
        times = {finding.time or 0.0, finding.last_time or 0.0}
        shown = sorted(time for time in times if window[0] <= time <= window[1])
        for lane in rows:
            for time in shown:
                lane.axvline(time, color=colour, linestyle=":", linewidth=1)
        if shown:
            late = shown[0] > window[0] + 0.8 * (window[1] - window[0])
            rows[0].annotate(
                finding.rule + f" ({finding.count:,} times)" * (finding.count > 1),
                (shown[0], 0.97 - index % 3 * 0.075),
                (-3 if late else 3, 0),
                xycoords=("data", "axes fraction"),
                textcoords="offset points",
                ha="right" if late else "left",
                va="top",
                color=colour,
            )


def _thinned(times: list[float], window: Window) -> list[float]:
    inside = np.array([time for time in times if window[0] <= time <= window[1]])
    columns = np.floor((inside - window[0]) / (window[1] - window[0]) * _MOST_TICKS)
    return list(inside[np.unique(columns, return_index=True)[1]])
