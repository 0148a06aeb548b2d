"""The parts from which a driver works out its waits, at the end of their tolerance."""

from __future__ import annotations

from ..board.model import Board
from .engine import Design


def slowest_parts(board: Board, **most: float) -> dict[str, float]:
    """The highest value of each part named, but no more than the `most` that the driver accepts.

    A part whose marked value is above that keeps it, for the driver to refuse.
    """
    design, slowest = Design(board), {}
    for name, limit in most.items():
        if marked := design.get(f"parts.{name}"):
            slowest[name] = max(marked, min(float(f"{design.part(name).high:.6g}"), limit))
    return slowest
