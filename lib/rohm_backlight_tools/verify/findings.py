"""What was found against each rule, with repeats grouped."""

from __future__ import annotations

import enum
from dataclasses import dataclass, replace

from ..board.values import HERTZ, format_quantity
from ..board.values import SECOND as SECONDS

_MOST_SUBJECTS = 8  # of one rule; further ones count as repeats


class Kind(enum.Enum):
    VIOLATION = "violation"
    ADVICE = "advice"
    NEAR = "near_limit"  # the sample rate cannot tell
    UNSEEN = "no_data"  # a channel, a stretch of one or a register's value is missing
    IDLE = "not_exercised"


@dataclass(frozen=True)
class Finding:
    """`time`, `seen` and `figure` are those of the first of `count` cases. Times are in seconds."""

    kind: Kind
    rule: str
    seen: str
    subject: str = ""  # findings of one kind, rule and subject are repeats
    time: float | None = None
    figure: float | None = None
    limit: float | None = None
    unit: str = ""
    count: int = 1
    last_time: float | None = None
    worst: float | None = None
    why: str = ""  # it is undecided


class Ledger:
    def __init__(self) -> None:
        self.exercised: set[str] = set()
        self._groups: dict[tuple[Kind, str], dict[str, Finding]] = {}

    def add(self, new: Finding) -> None:
        """Cases of one subject must come in the order of time."""
        group = self._groups.setdefault((new.kind, new.rule), {})
        subject = new.subject
        if subject not in group and len(group) >= _MOST_SUBJECTS:
            subject = next(reversed(group))
        last_time = new.time if new.last_time is None else new.last_time
        worst = new.figure if new.worst is None else new.worst
        old = group.get(subject)
        if old is None:
            group[subject] = replace(new, last_time=last_time, worst=worst)
            return
        if old.worst is not None and old.limit is not None and worst is not None:
            worst = max(old.worst, worst, key=lambda figure: abs(figure - (old.limit or 0)))
        group[subject] = replace(old, count=old.count + new.count, last_time=last_time, worst=worst)

    def findings(self) -> list[Finding]:
        """In the order of time. Those without one come last."""
        found = [finding for group in self._groups.values() for finding in group.values()]
        return sorted(found, key=lambda each: (each.time is None, each.time or 0))


def spell(figure: float, unit: str) -> str:
    if unit in ("s", "Hz"):
        return format_quantity(figure, SECONDS if unit == "s" else HERTZ, 5)
    return f"{figure:.4g} {unit}"
