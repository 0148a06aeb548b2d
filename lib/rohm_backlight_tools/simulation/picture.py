"""A run as a timing diagram. Importing this needs matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import lanes
from ..terminal import printable
from .scenario import Run
from .waves import Window, edges, within

_STATES = {"ok": "#cfe8cf", "fault": "#f3a5a5", "recovering": "#ffe29a", "locked_out": "#c9c9c9"}


def draw(run: Run, path: Path, window: Window) -> None:
    bench = run.bench
    heights = [4.0, *[1.0] * (len(bench.wires) + bool(bench.i2c.transfers)), 0.8]
    title = f"{printable(run.board.name)[:70]}, simulated"
    with lanes.diagram(path, heights, window, title, len(bench.violations)) as rows:
        _current(rows[0], run, window)
        for lane, wire in zip(rows[1:], bench.wires.values()):
            _wire(lane, wire, window)
        if bench.i2c.transfers:
            _bus(rows[-2], bench.i2c.transfers)
        _monitor(rows[-1], run, window)


def _current(lane: Any, run: Run, window: Window) -> None:
    steps = within(run.total_current(), window)
    top = max(ma for _, ma in steps) or 1
    lanes.trace(lane, steps, window, lanes.LIGHT)
    lanes.label(lane, "Mean LED\ncurrent, all\nstrings (mA)")
    lane.set_ylim(-0.03 * top, 1.35 * top)
    for index, fault in enumerate(run.injections):
        start = max(fault.at, window[0])
        end = window[1] if fault.seconds is None else min(fault.at + fault.seconds, window[1])
        if start <= end and fault.at <= run.stopped_at:
            height = top * (1.08 + index % 2 * 0.13)
            lane.plot([start, end], [height] * 2, "|-", color=lanes.FAULT, linewidth=1.5)
            late = start > window[0] + 0.85 * (window[1] - window[0])
            lane.annotate(
                str(fault),
                (end if late else start, height),
                (0, 3),
                textcoords="offset points",
                ha="right" if late else "left",
                va="bottom",
                color=lanes.FAULT,
            )
    for violation in run.bench.violations:
        lane.axvline(violation.time, color=lanes.FAULT, linestyle=":")


def _wire(lane: Any, wire: Any, window: Window) -> None:
    name = wire.name.upper()
    hz = max(sample.frequency for sample in wire.history)
    if wire.kind == "analog" or hz * (window[1] - window[0]) > lanes.MOST_PERIODS:
        means = within([sample[:2] for sample in wire.history], window)
        title = name if wire.kind == "analog" else f"{name} duty"
        lanes.signal(lane, title, means, window, mean=True)
    else:
        lanes.signal(lane, name, edges(wire, window), window, mean=False)


def _bus(lane: Any, transfers: Sequence[Any]) -> None:
    times = {
        "failed": [each.time for each in transfers if not each.ok],
        "read": [each.time for each in transfers if each.ok and each.read],
        "write": [each.time for each in transfers if each.ok and not each.read],
    }
    lanes.transfers(lane, times)


def _monitor(lane: Any, run: Run, window: Window) -> None:
    steps = within(run.states, window)
    ends = [time for time, _ in steps[1:]] + [window[1]]
    for (start, state), end in zip(steps, ends):
        text = state.replace("_", " ") if run.monitor.watching else "no flag to watch"
        lane.axvspan(start, end, color=_STATES[state], linewidth=0)
        if end - start > len(text) * 0.008 * (window[1] - window[0]):  # where it has room
            lane.text((start + end) / 2, 0.45, text, ha="center", va="center", fontsize=8)
    lane.set_yticks([])
    lanes.label(lane, "Monitor")
