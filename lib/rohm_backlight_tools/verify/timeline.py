"""A judged capture as notes in the order of time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .findings import spell
from .trace import SECOND
from .verdict import Verdict

_PLATEAU = 4  # times as long as the step before or after it
_BRIEF = 0.002  # seconds: a shorter step is no rest
_SHARE = 50  # a step that takes this part of the capture is shown anyway
_CHANGE = 0.01


class Note(NamedTuple):
    time: float
    source: str
    text: str


def timeline(verdict: Verdict) -> list[Note]:
    notes = [note for pin in verdict.steps for note in _wire(verdict, pin)]
    notes += _gaps(verdict)
    if verdict.bus:
        notes += [Note(each.time, "I2C", each.text) for each in verdict.bus.accesses()]
    notes += [Note(each.time, each.pin.upper(), each.seen) for each in verdict.alerts]
    notes += _light(verdict)
    for source, findings in ("VIOLATION", verdict.violations), ("advice", verdict.advice):
        notes += [Note(each.time or 0, source, f"{each.rule}: {each.seen}") for each in findings]
    return sorted(notes, key=lambda note: round(note.time, 8))


def _landmarks(
    times: Sequence[float], shapes: Sequence[object], values: Sequence[float], end: float
) -> Iterator[int]:
    """The steps at which the shape changes or the value comes to rest: a fade's get no line."""
    lengths = [after - time for time, after in zip(times, [*times[1:], end])]
    shown = 0
    for at, length in enumerate(lengths):
        if not length and at + 1 < len(times):
            continue
        if at and shapes[at] == shapes[shown] and shown:
            rests = length > max(_PLATEAU * min(lengths[max(at - 1, 0) : at + 2]), _BRIEF)
            rests = rests or length * _SHARE > end - times[0]
            if not rests or abs(values[at] - values[shown]) <= _CHANGE * values[at]:
                continue
        shown = at
        yield at


def _wire(verdict: Verdict, pin: str) -> Iterator[Note]:
    steps = verdict.steps[pin]
    shapes = ["pulses" if step.period else step.level for step in steps]
    # Near 100 % it is the pause that changes.
    values = [min(step.level, 1 - step.level) for step in steps]
    times = [step.time / SECOND for step in steps]
    for at in _landmarks(times, shapes, values, verdict.capture.end / SECOND):
        time, level, period, _ = steps[at]
        text = "high" if level else "low"
        if period:
            text = f"{level * 100:.4g} % at {spell(float(f'{SECOND / period:.4g}'), 'Hz')}"
        yield Note(time / SECOND, pin.upper(), text)


def _gaps(verdict: Verdict) -> Iterator[Note]:
    capture = verdict.capture
    for pin, trace in capture.traces.items():
        for start, end in trace.gaps:
            start, end = max(start, capture.start), min(end, capture.end)
            text = f"no data for {spell((end - start) / SECOND, 's')}"
            yield Note(start / SECOND, pin.upper(), text)


def _light(verdict: Verdict) -> Iterator[Note]:
    lights = verdict.lights
    times, values = [each.time for each in lights], [each.ma or 0 for each in lights]
    shapes = [(each.ma is None, each.strings) for each in lights]
    for at in _landmarks(times, shapes, values, verdict.capture.end / SECOND):
        time, ma, lit = lights[at]
        text = "not known" if ma is None else "dark"
        if lit:
            strings = f"string{'s' * (len(lit) > 1)} {', '.join(map(str, lit))}"
            text = "up to " * verdict.light_is_a_ceiling + f"{ma:.4g} mA in {strings}"
        yield Note(time, "LEDs", text)
