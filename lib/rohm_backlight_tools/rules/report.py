"""Runs every rule on a board, and looks for a standard part value that mends each failure."""

from __future__ import annotations

import importlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..board.fields import PART_KINDS
from ..board.model import Board, Chip
from ..board.values import format_quantity
from .engine import Design, Finding, Rule
from .trial import DRIVER_ACCEPTS
from .wiring import wiring_rules

# What is usually stocked, the commonest first.
_SERIES = {"r": ("E24", "E96"), "c": ("E6", "E12"), "l": ("E6", "E12")}


@dataclass(frozen=True)
class Suggestion:
    """A value with which the rule passes, and no rule fails that did not fail before."""

    part: str
    value: float
    series: str

    def __str__(self) -> str:
        value = format_quantity(self.value, PART_KINDS[self.part[0]][0])
        return f'{self.part} = "{value}" ({self.series})'


@dataclass(frozen=True)
class Row:
    """One rule's outcome. It has either a finding or the keys that are missing."""

    rule: Rule
    finding: Finding | None
    missing: tuple[str, ...] = ()
    suggestion: Suggestion | None = None

    @property
    def verdict(self) -> str:
        if self.finding is None:
            return "unchecked"
        return {True: "pass", False: "fail", None: "info"}[self.finding.ok]


def chip_rules(chip: Chip) -> Sequence[Rule]:
    """The rules of the chip's datasheet."""
    rules: Sequence[Rule] = importlib.import_module(f".{chip.name.lower()}", __package__).RULES
    return rules


def check_board(board: Board) -> list[Row]:
    """One row for each rule that applies to the board."""
    rows = list(_judge(board, [*chip_rules(board.chip), *wiring_rules(board), DRIVER_ACCEPTS]))
    return [
        replace(row, suggestion=_suggest(board, row.rule, rows)) if row.verdict == "fail" else row
        for row in rows
    ]


def _judge(board: Board, rules: Sequence[Rule]) -> Iterator[Row]:
    for rule in rules:
        design = Design(board)
        finding = rule.judge(design)
        if design.missing:
            yield Row(rule, None, tuple(design.missing))
        elif finding:
            yield Row(rule, finding)


def _suggest(board: Board, failed: Rule, rows: Sequence[Row]) -> Suggestion | None:
    part = failed.mend
    if part is None:
        return None
    sound = [row.rule for row in rows if row.verdict == "pass"]
    # One value for all the failures of a part is better advice than one for each.
    kin = [row.rule for row in rows if row.verdict == "fail" and row.rule.mend == part]
    for mended in (kin, [failed]) if len(kin) > 1 else (kin,):
        for candidate in _candidates(part, board.values[f"parts.{part}"]):
            trial = replace(board, values={**board.values, f"parts.{part}": candidate.value})
            if all(row.verdict == "pass" for row in _judge(trial, [*mended, *sound])):
                return candidate
    return None


def _candidates(part: str, present: float) -> Iterator[Suggestion]:
    """The same digits under another prefix; then standard values, the nearest first."""
    import eseries  # type: ignore[import-untyped]  # slow to import, and a sound board needs none

    unit = PART_KINDS[part[0]][0]
    for factor in (1e3, 1e-3, 1e-6, 1e-9, 1e6):  # a forgotten k; M for m
        value = float(f"{present * factor:.3g}")
        if unit.lowest <= value <= unit.highest:
            for name in _SERIES[part[0]]:
                if math.isclose(eseries.find_nearest(eseries.ESeries[name], value), value):
                    yield Suggestion(part, value, name)
                    break
    lowest, highest = max(unit.lowest, present / 1e3), min(unit.highest, present * 1e3)
    for name in _SERIES[part[0]]:
        values = eseries.erange(eseries.ESeries[name], lowest, highest)
        for value in sorted(values, key=lambda each: abs(math.log(each / present))):
            yield Suggestion(part, float(f"{value:.3g}"), name)
