"""A finished run as notes in the order of time."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ..board.values import HERTZ, format_quantity
from .scenario import Note, Run

_LAG = 0.0025  # seconds after a fade's end by which the next poll has made its last step


def timeline(run: Run) -> list[Note]:
    bench = run.bench
    cues = [note for note in run.notes if note.source in ("program", "panel", "fault")]
    rests = [fade.at + fade.seconds + _LAG for fade in run.fades]
    rests = sorted(rests + [note.time + _LAG for note in cues if note.source == "panel"])
    notes = [
        *cues,  # first, as the sort keeps the order of notes with the same time
        *(note for wire in bench.wires.values() for note in _wire(wire, rests)),
        *_bus(bench.i2c.transfers, [note.time for note in cues]),
        *(note for note in run.notes if note not in cues),
        *_light(bench.chip.history, rests),
        *(Note(each.time, "VIOLATION", each.message) for each in bench.violations),
    ]
    return sorted(notes, key=lambda note: note.time)


def _landmarks(history: list[Any], shapes: list[object], rests: list[float]) -> list[Any]:
    """The samples at which the shape changes or a fade comes to rest: its steps get no line."""
    times = [sample.time for sample in history]
    resting = {bisect_right(times, time) - 1 for time in rests}
    changes = range(1, len(history))
    return [history[i] for i in changes if shapes[i] != shapes[i - 1] or i in resting]


def _wire(wire: Any, rests: list[float]) -> Iterator[Note]:
    shapes: list[object] = [(sample.level > 0, sample.frequency) for sample in wire.history]
    for time, level, frequency in _landmarks(wire.history, shapes, rests):
        if frequency:
            text = f"{level * 100:.4g} % at {format_quantity(frequency, HERTZ)}"
        elif wire.kind == "analog":
            text = f"{level * 100:.4g} % of full scale"
        else:
            text = "high" if level else "low"
        yield Note(time, wire.name.upper(), text)


def _light(history: list[Any], rests: list[float]) -> Iterator[Note]:
    for time, ma, lit in _landmarks(history, [sample.lit for sample in history], rests):
        strings = f"string{'s' * (len(lit) > 1)} {', '.join(map(str, lit))}"
        yield Note(time, "LEDs", f"{ma:.4g} mA in {strings}" if lit else "dark")


def _bus(transfers: list[Any], cues: list[float]) -> Iterator[Note]:
    """Writes and failures, with a run of the same kind on one line. Sound reads are left out."""

    def kind(transfer: Any) -> tuple[int | None, int]:
        return transfer.written[0] if transfer.ok else None, bisect_right(cues, transfer.time)

    shown = (each for each in transfers if not (each.ok and each.read))
    for (register, _), group in groupby(shown, kind):
        first, *rest = group
        if register is None:
            text = "no answer" + (f", {len(rest) + 1} times" if rest else "")
        else:
            text = f"{register:02X}h = {first.written[1]:02X}h"
            if rest:
                text += f" to {rest[-1].written[1]:02X}h in {len(rest) + 1} writes"
        yield Note(first.time, "I2C", text)
