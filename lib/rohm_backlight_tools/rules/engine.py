"""How a rule is written, and how it reads a board at worst-case tolerances."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Callable, NamedTuple

from ..board.model import Board
from ..board.values import Unit, format_quantity


class Span(NamedTuple):
    """The lowest and the highest that a quantity can be."""

    low: float
    high: float

    def times(self, low: float, high: float) -> Span:
        return Span(self.low * low, self.high * high)

    def divide(self, dividend: float) -> Span:
        """`dividend` over this span."""
        return Span(dividend / self.high, dividend / self.low)


def around(value: float, share: float) -> Span:
    return Span(value * (1 - share), value * (1 + share))


class Design:
    """One rule's view of a board.

    A value that the file lacks is noted in `missing` and reads as NaN, so the rule runs to its
    end and every input that it lacks can be named at once.
    """

    def __init__(self, board: Board) -> None:
        self.board = board
        self.missing: list[str] = []
        self.read: set[str] = set()  # the keys of the file that the rule has looked at
        self.dispensable: set[str] = set()  # the keys of parts that it could do without

    def __getitem__(self, key: str) -> float:
        return self.need(key, self.get(key))

    def need(self, key: str, value: float | None) -> float:
        if value is None and key not in self.missing:
            self.missing.append(key)
        return math.nan if value is None else value

    def get(self, key: str, default: Any = None) -> Any:
        if key in self.board.values:
            self.read.add(key)
        return self.board.values.get(key, default)

    def span(self, prefix: str) -> Span:
        """The pair of keys that end in min and max, such as "supply." or "leds.vf_"."""
        return Span(self[prefix + "min"], self[prefix + "max"])

    def part(self, name: str) -> Span:
        """A part over its tolerance. The output capacitor also loses to its DC bias."""
        value, (below, above) = self[f"parts.{name}"], self.board.tolerance(name)
        left = 1 - self.get(f"design.{name}_derating", 0)
        return Span(value * (1 - below) * left, value * (1 + above))

    def left_out(self, name: str) -> bool:
        """Whether the file says that a part is not fitted. Its silence does not."""
        self.dispensable.add(f"parts.{name}")
        return name in self.board.unfitted


Figure = Callable[[Design], float]
Range = Callable[[Design], Span]


@dataclass(frozen=True)
class Finding:
    """What a rule found. `ok` is None for a figure that has no limit to be judged by."""

    ok: bool | None
    value: str
    limit: str
    note: str = ""
    unit: str | None = None
    value_range: Span | None = None
    limit_range: tuple[float | None, float | None] | None = None


@dataclass(frozen=True)
class Rule:
    """One row of `check`. `judge` returns None where the rule does not apply to the board."""

    id: str
    title: str
    section: str
    judge: Callable[[Design], Finding | None]
    mend: str | None = None  # the part of which another value might mend a failure


def only_if(applies: Callable[[Design], object], *rules: Rule) -> list[Rule]:
    """The rules, for those boards alone of which `applies` is true."""

    def narrowed(rule: Rule) -> Rule:
        return replace(rule, judge=lambda d: rule.judge(d) if applies(d) else None)

    return [narrowed(rule) for rule in rules]


def if_given(key: str, *rules: Rule) -> list[Rule]:
    return only_if(lambda d: d.get(key) is not None, *rules)


def unless_left_out(part: str, *rules: Rule) -> list[Rule]:
    return only_if(lambda d: not d.left_out(part), *rules)


def within(
    value: float | Span,
    unit: Unit,
    low: float | None = None,
    high: float | None = None,
    note: str = "",
) -> Finding:
    """Judge a value, or both ends of a span, by the limits that are given."""
    span = value if isinstance(value, Span) else Span(value, value)
    shown = " to ".join(dict.fromkeys(format_quantity(end, unit) for end in span))
    if low is None and high is None:
        return Finding(None, shown, "none set", note, unit.symbol, span)
    ends = [format_quantity(end, unit) for end in (low, high) if end is not None]
    bound = "max " if low is None else "min " if high is None else ""
    limit = bound + " to ".join(dict.fromkeys(ends))
    ok = _in_order(low, span.low) and _in_order(span.high, high)
    return Finding(ok, shown, limit, note, unit.symbol, span, (low, high))


def _in_order(lower: float | None, upper: float | None) -> bool:
    # A value right on its limit must not fail by the last bit of a float.
    return lower is None or upper is None or lower <= upper or math.isclose(lower, upper)
