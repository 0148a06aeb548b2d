"""The look of a timing diagram: lanes over one time axis. Importing this needs matplotlib."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

Window = tuple[float, float]

MOST_PERIODS = 150  # beyond this the pulses would run together, and the duty is drawn
LIGHT, WIRE, FAULT, GREY = "#d98500", "#1f5fa8", "#c62828", "#555555"
# A fixed salt and no date, so that the same run gives the same file.
_STYLE = {"font.size": 9, "svg.hashsalt": "rohm-backlight", "text.usetex": False}


@contextlib.contextmanager
def diagram(
    path: Path, heights: Sequence[float], window: Window, title: str, violations: int
) -> Iterator[list[Any]]:
    """Lanes of these heights to draw in. They are saved at the end."""
    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type,unused-ignore]
        warnings.filterwarnings("ignore", "Glyph")  # the font may lack the signs of a board's name
        figure = Figure(figsize=(9, 0.9 + 0.42 * sum(heights)), layout="constrained")
        figure.get_layout_engine().set(w_pad=0.12, h_pad=0.05)  # type: ignore[union-attr,call-arg]
        grid = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)
        lanes = list(grid[:, 0])
        for lane in lanes:
            lane.spines[["top", "right"]].set_visible(False)
            lane.spines[["left", "bottom"]].set_color("#bbbbbb")
            lane.tick_params(length=0, labelcolor=GREY)
            lane.grid(axis="x", color="#e6e6e6")
            lane.set_axisbelow(True)
        yield lanes
        lanes[-1].set_xlim(window)
        lanes[-1].xaxis.set_major_formatter(EngFormatter("s") if window[1] < 1 else "{x:.7g} s")
        lanes[0].set_title(title, loc="left", fontweight="bold", parse_math=False)
        colour = FAULT if violations else GREY
        lanes[0].set_title(f"violations: {violations}", loc="right", color=colour)
        figure.align_ylabels()
        figure.savefig(path, dpi=130, metadata={"Date": None})


def trace(lane: Any, steps: Sequence[tuple[float, Any]], window: Window, colour: str) -> None:
    times, values = zip(*steps, (window[1], steps[-1][1]))
    lane.fill_between(times, values, step="post", color=colour, alpha=0.18, linewidth=0)
    lane.step(times, values, where="post", color=colour, linewidth=1.2)


def label(lane: Any, text: str) -> None:
    lane.set_ylabel(text, rotation=0, ha="right", va="center")


def signal(
    lane: Any, name: str, steps: Sequence[tuple[float, Any]], window: Window, *, mean: bool
) -> None:
    """A wire's levels, or with `mean` its share of full scale."""
    trace(lane, steps, window, WIRE)
    label(lane, name)
    lane.set_yticks([0, 1], ["0", "100 %"] if mean else ["low", "high"], fontsize=7)
    lane.set_ylim(-0.15, 1.15)
    lane.spines["bottom"].set_visible(False)


def transfers(lane: Any, times: Mapping[str, Sequence[float]]) -> None:
    """A tick for each "failed", "read" and "write"."""
    rows = {"failed": FAULT, "read": GREY, "write": WIRE}
    ticks = [times[row] for row in rows]
    lane.eventplot(ticks, colors=list(rows.values()), linelengths=0.8, linewidths=1)
    lane.set_yticks(range(len(rows)), list(rows), fontsize=7)
    lane.set_ylim(-0.5, len(rows) - 0.5)
    label(lane, "I2C")
