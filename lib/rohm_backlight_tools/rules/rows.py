"""The outcome of a rule on a board."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..board.fields import PART_KINDS
from ..board.model import Board
from ..board.values import format_quantity
from .engine import Design, Finding, Rule


@dataclass(frozen=True)
class Suggestion:
    """A standard value for a part."""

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
    dispensable: frozenset[str] = frozenset()  # missing parts that may be declared not fitted
    read: frozenset[str] = frozenset()  # the keys on which the outcome depends
    suggestion: Suggestion | None = None

    @property
    def verdict(self) -> str:
        if self.finding is None:
            return "unchecked"
        return {True: "pass", False: "fail", None: "info"}[self.finding.ok]


def judge(board: Board, rules: Iterable[Rule]) -> Iterator[Row]:
    """One row for each of the rules that applies to the board."""
    for rule in rules:
        design = Design(board)
        finding = rule.judge(design)
        read = frozenset(design.read)
        if design.missing:
            dispensable = frozenset(design.dispensable.intersection(design.missing))
            yield Row(rule, None, tuple(design.missing), dispensable, read)
        elif finding:
            yield Row(rule, finding, read=read)
