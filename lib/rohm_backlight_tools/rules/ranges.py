"""Rules for one part alone: its range, and whether it may be left out."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Callable

from ..board.fields import PART_KINDS
from ..board.values import HENRY
from .engine import Design, Finding, Rule, within


def in_range(
    name: str, section: str, low: float | None, high: float | None = None, *, nominal: bool = False
) -> Rule:
    """`nominal` is for a limit that the datasheet's own parts meet only by their marked value."""

    def judge(d: Design) -> Finding:
        value = d[f"parts.{name}"] if nominal else d.part(name)
        return within(value, PART_KINDS[name[0]][0], low, high, "nominal value" if nominal else "")

    return Rule(name, name, section, judge, name)


def as_marked(rule: Rule, *, at_the_bottom: bool = True) -> Rule:
    """For a range whose ends are values that the datasheet offers for the rule's part.

    A part of the usual tolerance, or a closer one, passes by its marked value.
    """
    name = str(rule.mend)

    def judge(d: Design) -> Finding | None:
        worst = rule.judge(d)
        if not worst or worst.ok or max(d.board.tolerance(name)) > PART_KINDS[name[0]][2]:
            return worst
        if not at_the_bottom and _too_low(worst):
            return worst
        exact = replace(d.board, values={**d.board.values, f"tolerances.{name}": 0.0})
        marked = rule.judge(Design(exact))
        return replace(marked, note="nominal value") if marked and marked.ok else worst

    return replace(rule, judge=judge)


def _too_low(finding: Finding) -> bool:
    least = finding.limit_range and finding.limit_range[0]
    return bool(least and finding.value_range and finding.value_range.low < least)


def coil_floor(section: str, henries: float) -> Rule:
    def judge(d: Design) -> Finding:
        return within(d.part("l").low, HENRY, henries)

    return Rule("l-stable", "l against subharmonic oscillation", section, judge, "l")


def left_out(section: str, dispensable: Callable[[Design], Collection[str]]) -> Rule:
    """The parts that the file declares not fitted, against those that the datasheet can spare."""

    def judge(d: Design) -> Finding | None:
        if not d.board.unfitted:
            return None
        spared = dispensable(d)
        needed = sorted(d.board.unfitted.difference(spared))
        note = f"this circuit needs {', '.join(needed)}" if needed else ""
        shown = ", ".join(needed or sorted(d.board.unfitted))
        return Finding(not needed, shown, ", ".join(spared) or "none", note)

    return Rule("not-fitted", "Parts not fitted", section, judge)
