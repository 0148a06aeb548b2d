"""Puts the benchmark's figures into docs/performance.md, each section's between its two marks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .figures import Figure, markdown
from .probes.wiring import CIRCUITS
from .rig import ROOT
from .sections import FADE, FULLER, GAP, LEVEL, LONGEST, MEAN_POLL, PULSE, RAM, RATIO, START

PAGE = ROOT / "docs" / "performance.md"
_COLUMNS = {
    "speed": (LEVEL, FADE, MEAN_POLL),
    "life": (LONGEST, RAM),
    "start": (START,),
    "wire": (RATIO, PULSE, GAP),
    "scale": (LEVEL, RAM),
}


def refreshed(text: str, figures: Mapping[str, Sequence[Figure]]) -> str:
    for name in figures.keys() & _COLUMNS:
        block = _table(figures[name], _COLUMNS[name]) + _fuller(figures[name])
        marks = f"<!-- bench: {name} -->\n", "<!-- end -->\n"
        before, found, rest = text.partition(marks[0])
        if not found or marks[1] not in rest:
            raise ValueError(f"{PAGE.name} has no marks for {name}")
        text = f"{before}{marks[0]}{block}{rest[rest.index(marks[1]) :]}"
    return text


def _table(figures: Sequence[Figure], works: Sequence[str]) -> str:
    """A row for each subject, peers last. A cell has a figure for each firmware's newest image."""
    newest = list({each.pico.name: each.pico for each in figures if each.pico}.values())
    found = {(f.subject, f.work, f.pico): f for f in figures if f.work in works and f.pico}
    subjects = dict.fromkeys(subject for subject, _, _ in found)

    def cell(subject: str, work: str) -> str:
        pair = [found.get((subject, work, pico)) for pico in newest]
        return " / ".join(each.amount if each else "–" for each in pair) if any(pair) else ""

    order = sorted(subjects, key=lambda subject: subject not in CIRCUITS)
    rows = [[subject, *(cell(subject, work) for work in works)] for subject in order]
    caption = " / ".join(f"{pico.name} {pico.version}" for pico in newest)
    return f"\n{markdown([[caption, *works], *rows])}\n"


def _fuller(figures: Sequence[Figure]) -> str:
    found = {(each.subject, each.work, each.pico): each.value for each in figures}
    growths = [
        found[subject, work + FULLER, pico] / alone - 1
        for (subject, work, pico), alone in found.items()
        if (subject, work + FULLER, pico) in found
    ]
    if not growths:
        return ""
    span = f"{min(growths):+.0%} to {max(growths):+.0%}".replace("%", " %")
    return f"In a fuller program these times change by {span}.\n\n"
