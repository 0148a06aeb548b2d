"""Fades, faults and windows as the command line writes them: WHAT@START+LENGTH."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..board.fields import did_you_mean
from ..board.options import parse_brightness, parse_seconds
from ..errors import UserError
from ..terminal import quoted
from .scenario import Fade, Injection, PanelDuty, Run

_FIRST = 0.01  # seconds of darkness before the first fade, so that its edges can be seen
_HOLD = 0.25  # from the end of one fade to the next cue, where that names no start


def parse_fades(texts: Sequence[str]) -> list[Fade]:
    fades: list[Fade] = []
    for text in texts:
        what, at, seconds = _split("--fade", text, "80%@0.5+1s")
        try:
            brightness = parse_brightness("--fade", what)
        except UserError as error:
            raise UserError(f"{error}. A fade reads like 100%+1s") from None
        fades.append(Fade(brightness, _after(fades[-1:]) if at is None else at, seconds or 0))
    return fades


def parse_fault(text: str, run: Run, fades: Sequence[Fade]) -> Injection:
    what, at, seconds = _split("--fault", text, "led_open:2@1.5+50ms")
    chip = run.bench.chip
    typed, colon, string = what.partition(":")
    name = typed.strip().lower().replace("-", "_")
    if name not in chip.faults:
        advice = did_you_mean(name, chip.faults)
        raise UserError(f"--fault: the {chip.name} has no fault {quoted(typed)}. {advice}")
    if colon and not chip.faults[name].per_string:
        raise UserError(f"--fault: {name} does not belong to one string")
    if colon and string not in [str(number + 1) for number in range(chip.strings)]:
        raise UserError(f"--fault: string {quoted(string)} is outside 1 to {chip.strings}")
    start = _after(fades[:1]) if at is None else at
    return Injection(name, start, seconds, int(string) if colon else None)


def parse_panel(text: str, run: Run, fades: Sequence[Fade]) -> PanelDuty:
    if run.bench.panel is None:
        raise UserError("--panel: no panel dims this board. A BD65B60's file says so: cabc = true")
    what, at, seconds = _split("--panel", text, "40%@1.5")
    if seconds is not None:
        raise UserError(f"--panel: {quoted(text)} has a length, but a duty stays until the next")
    return PanelDuty(parse_brightness("--panel", what), _after(fades[:1]) if at is None else at)


def parse_window(text: str) -> tuple[float, float]:
    """The start and the end of START+LENGTH."""
    start, _, length = text.partition("+")
    if not length or not (seconds := parse_seconds("--window", length)) >= 1e-6:
        raise UserError(f"--window: {quoted(text)} needs a start and a length, as in 1.5+20ms")
    begins = parse_seconds("--window", start)
    return begins, begins + seconds


def _split(option: str, text: str, example: str) -> tuple[str, float | None, float | None]:
    found = re.fullmatch(r"([^@+]+)(?:@([^@+]+))?(?:\+([^@+]+))?", text)
    if not found:
        raise UserError(f"{option}: {quoted(text)} is not WHAT@START+LENGTH, as in {example}")
    at, seconds = (parse_seconds(option, part) if part else None for part in found.groups()[1:])
    return found[1], at, seconds


def _after(fades: Sequence[Fade]) -> float:
    return fades[0].at + fades[0].seconds + _HOLD if fades else _FIRST
