"""Hold a logic analyser's capture against the datasheet: every pulse, gap, order and transfer.

It reads sigrok's .sr, VCD, and the CSV exports of Saleae Logic 1 and 2 and of PulseView.
Channels are matched to the chip's pins by name, or like this:

  --channel pwm=D4      PWM is on the channel D4
  --channel en=~D2      EN is the inverse of D2
  --channel en=high     EN was not probed, and was high throughout
  --channel adim=1.5V   ADIM was at this voltage

Exit status: 0 if no rule is broken, 1 if one is, 2 if a file cannot be understood.
What the capture does not show is listed as undecided, and is never counted as passed.
"""

from __future__ import annotations

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Callable

from ..board import load_board
from ..board.options import parse_seconds
from ..errors import UserError
from ..simulation.waves import Window
from ..terminal import printable, quoted
from ..verify import channels
from ..verify.readers import open_capture
from ..verify.readers.reader import parse_rate
from ..verify.report import Report
from ..verify.trace import LONGEST, SECOND, BadCapture
from ..verify.verdict import Verdict, judge


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("board", metavar="BOARD", help="a board file")
    add("capture", metavar="CAPTURE", type=Path, help="a .sr, .vcd or .csv file")
    add("--channel", action="append", default=[], metavar="PIN=CHANNEL", help="may be repeated")
    add("--sample-rate", metavar="RATE", help="such as 24MHz, for a file that does not state it")
    add("--json", action="store_true", help="print the result as JSON")
    add(
        "--strict",
        action="store_true",
        help="exit with 1 as well if it is incomplete, or leaves a demand in doubt",
    )
    add("--plot", type=Path, metavar="FILE", help="draw a timing diagram, as .png or .svg")
    add("--window", metavar="START+LENGTH", help="the part that timeline and diagram show")


def run(args: argparse.Namespace) -> int:
    board = load_board(args.board)
    window = _window(args.window) if args.window else (-math.inf, math.inf)
    draw = _painter(args.plot, [board.path, args.capture]) if args.plot else None
    with open_capture(args.capture, _rate(args.sample_rate)) as reader:
        probes = channels.match(board, reader.channels, args.channel)
        capture = channels.read(reader, probes)
        fixed = {pin: probe.level for pin, probe in probes.items() if probe.channel is None}
        verdict = judge(board, capture, fixed, probes["adim"].volts if "adim" in probes else None)
    start, end = capture.start / SECOND, capture.end / SECOND
    if args.window and not (window[0] < end and start < window[1]):
        raise UserError(f"--window lies outside the capture, which is from {start:g} to {end:g} s")
    if draw:  # first, so that a reader who leaves early does not lose it
        try:
            draw(verdict, args.plot, (max(start, window[0]), min(end, window[1])))
        except OSError as error:
            raise UserError(f"{args.plot}: cannot be written: {error.strerror}") from None
    for warning in board.warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr)
    report = Report(verdict, probes, reader.channels, window)
    print(json.dumps(report.json(), indent=2) if args.json else "\n".join(report.lines()))
    if args.strict:
        return int(not verdict.is_proof or bool(board.warnings))
    return int(verdict.result == "fail")


def _rate(text: str | None) -> float | None:
    if text is None:
        return None
    try:
        return parse_rate(text.strip().lower().removesuffix("/s").removesuffix("s"))
    except BadCapture:
        raise UserError(f"--sample-rate: {quoted(text)} is no rate such as 24MHz") from None


def _window(text: str) -> Window:
    """A capture's times may be negative, ahead of its trigger."""
    start, _, length = text.partition("+")
    if not length or not (seconds := parse_seconds("--window", length, LONGEST / SECOND)):
        raise UserError(f"--window: {quoted(text)} needs a start and a length, as in 1.5+20ms")
    begins = parse_seconds("--window", start.removeprefix("-"), LONGEST / SECOND)
    begins = -begins if start.startswith("-") else begins
    return begins, begins + seconds


def _painter(path: Path, inputs: list[Path]) -> Callable[[Verdict, Path, Window], None]:
    if path.suffix.lower() not in (".png", ".svg"):
        raise UserError(f"--plot: {path} must end in .png or .svg")
    if not path.parent.is_dir():
        raise UserError(f"{path}: there is no folder {path.parent}")
    if path.resolve() in [each.resolve() for each in inputs]:
        raise UserError(f"{path} is one of the inputs. Name another file")
    try:
        from ..verify.picture import draw
    except ImportError:
        raise UserError("--plot needs matplotlib: pip install matplotlib") from None
    return draw
