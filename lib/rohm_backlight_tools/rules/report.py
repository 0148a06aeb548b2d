"""Runs every rule on a board."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from dataclasses import replace

from ..board.model import Board, Chip
from . import ratings
from .engine import Rule
from .rows import Row, judge
from .suggest import suggest
from .trial import DRIVER_ACCEPTS
from .wiring import wiring_rules


def chip_rules(chip: Chip) -> Sequence[Rule]:
    """The rules of the chip's datasheet."""
    rules: Sequence[Rule] = importlib.import_module(f".{chip.name.lower()}", __package__).RULES
    return rules


def judge_board(board: Board) -> list[Row]:
    """One row for each rule that applies to the board."""
    rows = list(judge(board, chip_rules(board.chip)))
    read = {key for row in rows for key in row.read}
    idle = [key for key in board.values if key.startswith("ratings.") and key not in read]
    return [*rows, *judge(board, [*map(ratings.idle, idle), *wiring_rules(board), DRIVER_ACCEPTS])]


def check_board(board: Board) -> list[Row]:
    """The same rows, with a suggestion for each failure that another value of its part mends."""
    rows = judge_board(board)
    parts = {row.rule.mend for row in rows if row.verdict == "fail"}
    advice = {part: suggest(board, part, rows) if part else None for part in parts}
    return [
        replace(row, suggestion=advice[row.rule.mend]) if row.verdict == "fail" else row
        for row in rows
    ]
