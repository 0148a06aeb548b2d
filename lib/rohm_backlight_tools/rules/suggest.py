"""Finds the nearest standard value of a part that mends its failures and breaks nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..board import Board, load_board, reference_file
from ..board.fields import PART_KINDS
from .engine import Rule
from .rows import Row, Suggestion, judge
from .trial import DRIVER_ACCEPTS

# What is usually stocked, the commonest first.
_SERIES = {"r": ("E24", "E96"), "c": ("E6", "E12"), "l": ("E6", "E12")}
_SLIPS = (1e3, 1e-3, 1e6, 1e-6, 1e-9)  # a forgotten k, M for m, and their like


def suggest(board: Board, part: str, rows: Sequence[Row]) -> Suggestion | None:
    """A value that passes all the rules which `part` can mend, and fails none that held."""
    key = f"parts.{part}"
    failed = [row for row in rows if row.verdict == "fail"]
    own = [row for row in failed if row.rule.mend == part]
    if key not in board.values or any(_is_cause(row, own, key) for row in failed):
        return None
    touched = [row for row in rows if key in row.read or row.rule is DRIVER_ACCEPTS]
    held = [row.rule for row in touched if row.verdict == "pass"]
    # Ratings and heat have no part of their own to be mended by, but may suffer from this one.
    suffering = [row.rule for row in touched if row.verdict == "fail" and not row.rule.mend]
    rules = [*(row.rule for row in own), *held]
    values = list(_plausible_values(board, part))
    best = _nearest(board, values, [*rules, *suffering]) if suffering else None
    return best or _nearest(board, values, rules)


def _is_cause(other: Row, own: Sequence[Row], key: str) -> bool:
    """Whether another part is wrong by itself and feeds these failures: it must be mended first."""
    return key not in other.read and any(f"parts.{other.rule.mend}" in row.read for row in own)


def _nearest(
    board: Board, values: Sequence[Suggestion], rules: Sequence[Rule]
) -> Suggestion | None:
    in_order = sorted(rules, key=lambda rule: rule is DRIVER_ACCEPTS)  # by far the slowest

    def mends(candidate: Suggestion) -> bool:
        trial = replace(board, values={**board.values, f"parts.{candidate.part}": candidate.value})
        return all(row.verdict == "pass" for row in judge(trial, in_order))

    nearest = next(filter(mends, values), None)
    if nearest is None:
        return None
    # The same digits under another prefix are what was meant, if the search has led close to them.
    present = board.values[f"parts.{nearest.part}"]
    slips = (
        candidate
        for candidate in values
        if any(math.isclose(candidate.value, present * slip) for slip in _SLIPS)
        and _within_a_decade(candidate.value, nearest.value)
    )
    return next(filter(mends, slips), nearest)


def _plausible_values(board: Board, part: str) -> Iterator[Suggestion]:
    """Standard values, series by series, and in each the nearest first.

    A value that is far from both the file's and the reference circuit's is left out. If only such
    a one mends a rule, the mistake is in something else.
    """
    import eseries  # type: ignore[import-untyped]  # slow to import, and a sound board needs none

    unit, key = PART_KINDS[part[0]][0], f"parts.{part}"
    present = board.values[key]
    usual = load_board(reference_file(board.chip.name)).values.get(key, present)
    for name in _SERIES[part[0]]:
        values = eseries.erange(eseries.ESeries[name], unit.lowest, unit.highest)
        for value in sorted(values, key=lambda each: abs(math.log(each / present))):
            if _within_a_decade(value, present) or _within_a_decade(value, usual):
                yield Suggestion(part, float(f"{value:.3g}"), name)


def _within_a_decade(one: float, other: float) -> bool:
    return round(abs(math.log10(one / other)), 6) <= 1
