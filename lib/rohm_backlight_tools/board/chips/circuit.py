"""Figures that follow from a board file, and that a driver is told."""

from __future__ import annotations

from ..fields import Field, quantity, whole
from ..model import Board
from ..values import AMPERE

# Keys of every chip that only the design rules and these figures read.
FIELDS: dict[str, Field] = {
    "leds.pins_per_string": whole(1, 100),
    "ratings.diode_peak_current": quantity(AMPERE),
}


def led_pins(board: Board) -> int:
    """How many of the chip's LED pins are in use, or 0 if the file does not say."""
    return int(board.values.get("leds.strings", 0) * board.values.get("leds.pins_per_string", 1))


def lowest(board: Board, part: str) -> float:
    return float(board.values[f"parts.{part}"] * (1 - board.tolerance(part)[0]))


def highest(board: Board, part: str) -> float:
    return float(board.values[f"parts.{part}"] * (1 + board.tolerance(part)[1]))


def slowest_parts(board: Board, **most: float) -> dict[str, float]:
    """The highest value of each part named, but no more than the `most` that the driver accepts.

    A part whose marked value is above that keeps it, for the driver to refuse.
    """
    return {
        part: max(marked, min(float(f"{highest(board, part):.6g}"), limit))
        for part, limit in most.items()
        if (marked := board.values.get(f"parts.{part}"))
    }
