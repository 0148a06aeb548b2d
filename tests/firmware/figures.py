"""What the benchmark finds, and how it is held against its budget."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .rig import Pico


@dataclass(frozen=True)
class Figure:
    """``must`` and ``aim`` are multiples of the ``peer``, or without one in ``unit``."""

    work: str
    subject: str  # a circuit, or a peer
    pico: Pico | None  # None is MicroPython's Unix port
    value: float
    unit: str
    peer: Figure | None = None
    must: float | None = None
    aim: float | None = None
    floor: bool = False  # the budget is a minimum
    note: str = ""

    @property
    def amount(self) -> str:
        digits = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return digits + " " * self.unit[:1].isalpha() + self.unit

    @property
    def ratio(self) -> float | None:
        return self.peer and self.value / self.peer.value

    @property
    def missed(self) -> bool:
        return self.must is not None and not self._meets(self.must)

    @property
    def verdict(self) -> str:
        if self.must is None:
            return ""
        if self.missed:
            return "MISSED"
        return "met" if self.aim is None else "aim met" if self._meets(self.aim) else "must met"

    def _meets(self, budget: float) -> bool:
        found = self.ratio or self.value
        return found >= budget if self.floor else found <= budget


def markdown(rows: Sequence[Sequence[str]]) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *body))


def report(figures: Iterable[Figure]) -> str:
    """A table of every figure beside its budget, without the columns that stay empty."""
    rows = [
        [
            *(each.work, each.subject, str(each.pico or "Unix port"), each.amount),
            f"{each.ratio:.2f} x {each.peer.subject}" if each.peer else "",
            *("" if budget is None else f"{budget:g}" for budget in (each.must, each.aim)),
            *(each.verdict, each.note),
        ]
        for each in figures
    ]
    header = ["Work", "Of", "Firmware", "Found", "Ratio", "Must", "Aim", "Verdict", "Note"]
    used = [at for at in range(len(header)) if any(row[at] for row in rows)]
    return markdown([[row[at] for at in used] for row in (header, *rows)])
