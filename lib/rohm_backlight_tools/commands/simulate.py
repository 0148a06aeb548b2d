"""Run the real driver and monitor against the chip's model, and print the timeline.

A fade or a fault is written WHAT@START+LENGTH, in seconds or with a unit:

  --fade 80%+1s --fade off@3+500ms  up in 1 s, and from 3 s on down again
  --fault led_open:2@1.5            string 2 opens at 1.5 s, and stays open
  --fault ovp@1.5+60ms              an overvoltage that lasts 60 ms

Exit status: 0, or 1 if the model saw a datasheet rule broken.
"""

from __future__ import annotations

import argparse
import sys
import textwrap
from pathlib import Path
from typing import Callable, Optional

from ..board import load_board
from ..board.options import parse_seconds
from ..board.values import SECOND, format_quantity
from ..errors import UserError
from ..simulation.cues import parse_fades, parse_fault, parse_panel, parse_window
from ..simulation.scenario import Run
from ..simulation.timeline import timeline
from ..simulation.vcd_file import write_vcd
from ..simulation.waves import Window
from ..terminal import printable

_Writer = Callable[[Run, Path, Window], Optional[list[str]]]  # may return remarks

_DEFAULT_FADE = "100%+500ms"
_EFFECTS = {
    "none": "no string",
    "string": "that string",
    "others": "the other strings",
    "all": "all strings",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("board", metavar="BOARD", help="a board file")
    default = _DEFAULT_FADE.replace("%", "%%")
    add("--fade", action="append", metavar="CUE", help=f"may be repeated; default: {default}")
    add("--fault", action="append", default=[], metavar="CUE", help="may be repeated")
    add("--panel", action="append", default=[], metavar="DUTY@START", help="with cabc = true")
    add("--list-faults", action="store_true", help="list this chip's faults, and run nothing")
    add("--duration", metavar="TIME", help="default: until all has settled")
    add("--corner", choices=("min", "typ", "max"), default="typ", help="of the chip's delays")
    add("--vcd", type=Path, metavar="FILE", help="write the wires as a VCD file")
    add("--plot", type=Path, metavar="FILE", help="draw a timing diagram, as .png or .svg")
    add("--window", metavar="START+LENGTH", help="the part of the run that these two show")


def run(args: argparse.Namespace) -> int:
    board = load_board(args.board)
    for warning in board.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    played = Run(board, args.corner)
    if args.list_faults:
        _list_faults(played)
        return 0
    fades = parse_fades(args.fade or [_DEFAULT_FADE])
    faults = [parse_fault(text, played, fades) for text in args.fault]
    panel = [parse_panel(text, played, fades) for text in args.panel]
    starts = [cue.at for cue in fades] + [cue.at for cue in faults] + [cue.at for cue in panel]
    seconds = None if args.duration is None else parse_seconds("--duration", args.duration)
    if seconds is not None and max(starts) > seconds:
        raise UserError("--duration ends before the last --fade, --fault or --panel begins")
    start, end = parse_window(args.window) if args.window else (0.0, float("inf"))
    outputs: list[tuple[Path, _Writer]] = [(args.vcd, write_vcd)] if args.vcd else []
    if args.plot:
        outputs.append((args.plot, _painter(args.plot)))
    for path, _ in outputs:
        if not path.parent.is_dir():
            raise UserError(f"{path}: there is no folder {path.parent}")
        if path.resolve() == board.path.resolve():
            raise UserError(f"{path} is the board file. Name another file")

    played.play(fades, faults, seconds, panel)
    if start >= played.end:
        raise UserError(f"--window starts after the run's end, at {played.end:.3f} s")
    # The files come first, so that a reader of the timeline who leaves early does not lose them.
    reports = [_write(played, *output, (start, min(end, played.end))) for output in outputs]
    _print_timeline(played)
    for report in reports:
        print(report)
    return int(bool(played.bench.violations))


def _painter(path: Path) -> _Writer:
    if path.suffix.lower() not in (".png", ".svg"):
        raise UserError(f"--plot: {path} must end in .png or .svg")
    try:
        from ..simulation.picture import draw
    except ImportError:
        raise UserError("--plot needs matplotlib: pip install matplotlib") from None
    return draw


def _write(played: Run, path: Path, write: _Writer, window: Window) -> str:
    try:
        remarks = write(played, path, window) or []
    except OSError as error:
        raise UserError(f"{path}: cannot be written: {error.strerror}") from None
    lines = [f"  {remark}; a short --window shows all" for remark in remarks]
    return "\n".join([f"Wrote {printable(path)}", *lines])


def _print_timeline(played: Run) -> None:
    board, chip = played.board, played.bench.chip
    print(f"{printable(board.name)}: {chip.name} on {played.bench.board.platform}\n")
    for note in timeline(played):
        head = f"{note.time * 1000:11.3f} ms  {note.source:<9} "
        print(textwrap.fill(note.text, 79, initial_indent=head, subsequent_indent=" " * len(head)))
    state = [state for time, state in played.states if time <= played.stopped_at][-1]
    print(f"\nStarts: {chip.starts}. Monitor: {state}. Violations: {len(chip.violations)}.")


def _list_faults(played: Run) -> None:
    print(f"{'Fault':<18}{'Flags':<13}{'Latches':<9}{'Seen after':<19}Puts out")
    for fault in played.bench.chip.faults.values():
        name = fault.name + ":N" * fault.per_string
        flags = " ".join(fault.flags).upper() or "-"
        delay = format_quantity(fault.delay, SECOND) + " PWM high" * fault.needs_pwm
        latches = "yes" if fault.latches else "no"
        print(f"{name:<18}{flags:<13}{latches:<9}{delay:<19}{_EFFECTS[fault.effect]}")
