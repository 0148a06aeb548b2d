"""Holds every recording against the chips' models, by the code of `rohm-backlight verify`."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from rohm_backlight_tools.board import Board, load_board
from rohm_backlight_tools.verify import channels, trace
from rohm_backlight_tools.verify.report import Report
from rohm_backlight_tools.verify.verdict import Verdict, judge

from .capture import Capture, Transfer
from .circuits import board_text
from .probes import wiring
from .rig import Pico

_PS = 1e6  # in a microsecond
_BD65B60 = 0x64
# The emulator's bus has bytes and no edges. Those are drawn here, so these rules say nothing.
_DRAWN = ("i2c_frequency", "i2c_timing", "i2c_read_end")
# The probes' own signals, the flags that the rig drives, the bus, and the Pico's inner pins.
_NO_CHIP_INPUT = {wiring.BUZZER, wiring.FAULT, wiring.STOPWATCH, wiring.MARK, 23, 24, 25}
_NO_CHIP_INPUT |= {wiring.FAIL, wiring.FAIL2, wiring.SDA, wiring.SCL}


@dataclass(frozen=True)
class Ruling:
    """The verdict on one chip over one stretch of a recording. `str()` is the command's report."""

    stretch: Capture
    verdict: Verdict
    report: Report

    def __str__(self) -> str:
        return "\n".join(self.report.lines())

    @property
    def broken(self) -> dict[str, Any]:
        """The findings by rule. Our drivers must follow advice too."""
        return {each.rule: each for each in (*self.verdict.violations, *self.verdict.advice)}

    @property
    def kept(self) -> set[str]:
        """The rules that the stretch has tried, and surely kept."""
        verdict = self.verdict
        wired = {*verdict.capture.traces}
        rules = {name for name, rule in verdict.rules.items() if wired & {*rule.on}}
        return rules - {*_DRAWN, *(each.rule for each in verdict.findings)}


@dataclass(frozen=True, repr=False)
class Judged(Capture):
    rulings: Sequence[Ruling] = field(default=(), compare=False)

    def ruling(self, *names: object) -> Ruling:
        """That on the circuit which was wired at this mark; with no names, on the only one."""
        at = self.during(*names).start if names else None
        (found,) = (r for r in self.rulings if at is None or r.stretch.start <= at < r.stretch.end)
        return found


class JudgedPico(Pico):
    """A Pico whose every run fails if it breaks a rule, or drives a pin that no model has seen."""

    def run(
        self,
        script: str | None = None,
        *,
        boards: Iterable[str] = (),
        spoiled: Collection[str] | bool = (),
        **options: Any,
    ) -> Judged:
        """``boards`` are the board files of a whole run. A probe calls ``wired()`` instead.

        A test that breaks a rule on purpose names a mark of each circuit that is ``spoiled``, or
        gives True for the whole run, and checks those rulings itself.
        """
        capture = super().run(script, **options)
        run = Judged(**vars(capture), rulings=list(_rulings(capture, list(boards))))
        excused = run.rulings if spoiled is True else [run.ruling(name) for name in spoiled or ()]
        for ruling in run.rulings:
            if ruling.broken and not any(ruling is each for each in excused):
                raise AssertionError(f"on {self}, the wires break the datasheet:\n{ruling}")
        return run


def _rulings(capture: Capture, texts: list[str]) -> Iterator[Ruling]:
    wired = [(0.0, texts)]
    for us, (kind, *told) in capture.marks:
        if kind == "circuit":
            wired.append((us, [board_text(told[0], **told[1])] if told[0] else []))
    for (start, fitted), end in zip(wired, [*(us for us, _ in wired[1:]), capture.end]):
        stretch, boards = replace(capture, start=start, end=end), list(map(_load, fitted))
        _assert_covered(stretch, boards)
        for board in boards:
            yield rule_on(stretch, board)


def _assert_covered(stretch: Capture, boards: list[Board]) -> None:
    known = _NO_CHIP_INPUT | {pin.gpio for board in boards for pin in board.pins}
    stray = [f"GP{pin}" for pin in stretch.edges if pin not in known and stretch.rises(pin)]
    if not any(board.chip.name == "BD65B60" for board in boards):
        stray += {"a BD65B60" for each in stretch.transfers if each.address == _BD65B60}
    if stray:
        raise AssertionError(
            f"after {stretch.start:.0f} us the program drives {', '.join(stray)}, which no model "
            "would judge: give run() its `boards`, or call wired() in the probe"
        )


def rule_on(stretch: Capture, board: Board) -> Ruling:
    reader = _Reader(stretch)
    probes = channels.match(board, reader.channels, ())
    verdict = judge(board, channels.read(reader, probes))
    verdict = replace(verdict, findings=[f for f in verdict.findings if f.rule not in _DRAWN])
    return Ruling(stretch, verdict, Report(verdict, probes, (), (-math.inf, math.inf)))


def _load(text: str) -> Board:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "board.toml")
        path.write_text(text, encoding="utf-8")
        return load_board(str(path))


class _Reader:
    """A recording as `verify` reads a file, with a channel for each GPIO."""

    def __init__(self, stretch: Capture) -> None:
        self._stretch = stretch
        self._edges = list({**stretch.edges, **_bus_edges(stretch.transfers)}.items())
        self.channels = [f"GP{pin}" for pin, _ in self._edges]

    def read(self, wanted: Mapping[str, int]) -> trace.Capture:
        start, end = round(self._stretch.start * _PS), round(self._stretch.end * _PS)
        traces = {}
        for name, channel in wanted.items():
            times = np.rint(np.array(self._edges[channel][1]) * _PS).astype(np.int64)
            first, stop = times.searchsorted([start, end], "right")
            traces[name] = trace.Trace.of(int(first) % 2, times[first:stop])
        return trace.Capture(traces, start, end, sample=1)


def _bus_edges(transfers: Iterable[Transfer]) -> dict[int, list[float]]:
    """Each transfer, squeezed into the time that it took. One with no data got no answer."""
    edges: dict[int, list[float]] = {wiring.SDA: [-1.0], wiring.SCL: [-1.0]}
    for each in transfers:
        words = [byte << 1 for byte in (each.address << 1 | each.read, *each.data)]
        words[-1] |= each.read or not each.data  # not acknowledged
        levels = [(wiring.SDA, 0)]
        for bit in (*(word >> shift & 1 for word in words for shift in range(8, -1, -1)), 0):
            levels += [(wiring.SCL, 0), (wiring.SDA, bit), (wiring.SCL, 1)]
        levels.append((wiring.SDA, 1))
        start = max(each.us, edges[wiring.SDA][-1])
        step = max((each.end - start) / len(levels), 1e-4)
        for number, (pin, level) in enumerate(levels, 1):
            if len(edges[pin]) % 2 != level:
                edges[pin].append(start + number * step)
    return edges
