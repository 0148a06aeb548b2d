"""Show the brightness, the current and any faults. Changes nothing.

Exit status: 0 if nothing is known to be wrong; 1 for a fault, for a light that does not run as
the board file says, or if the state cannot be known.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator

from ..board import Board, load_board
from ..live.channel import Message
from ..live.light import add_common_arguments, percent
from ..live.reading import UnknownState, read
from ..live.settings import DIMMING, differences, settings_of
from ..terminal import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)


def run(args: argparse.Namespace) -> int:
    board = load_board(args.board)
    title = f"{printable(board.name)}: {board.chip.name}{', simulated' * args.sim}"
    try:
        report = read(board, args.sim)
    except UnknownState as reason:
        print(title, reason, sep="\n")
        return 1
    changed = differences(settings_of(board), report["settings"]) if "settings" in report else []
    print(title)
    for name, text in _rows(board, report, changed):
        print(f"  {name:<12}{text}")
    return int(report.get("state", "ok") != "ok" or bool(changed or report.get("unwanted")))


def _rows(board: Board, report: Message, changed: list[str]) -> Iterator[tuple[str, str]]:
    level, goal, ma = report["level"], report.get("goal"), report["current_ma"]
    fading = "" if goal is None else f", fading to {percent(goal)}"
    yield "brightness", f"{percent(level)} (level {level}){fading}"
    pins = board.values.get("leds.pins_per_string", 1)
    current = f", {ma * pins:.3g} mA a string" if ma else ""
    lit = f"{report['output'] * 100:.3g}% of full{current}"
    yield "commanded", lit if report["output"] else "dark"
    if "process" in report:
        yield "driven by", f"process {report['process']}"
    elif report.get("unwanted"):
        yield "registers", "differ from the board file; the next `set` writes them"
        for text in report["unwanted"]:
            yield "", text
    elif level:
        yield "registers", "as in the board file"
    if changed:
        remedy = "the next `set` applies it" if {*changed} <= {*DIMMING} else "restart that process"
        yield "board file", f"has changed in {', '.join(changed)}; {remedy}"
    if "state" in report:
        flags = ", ".join(report["watching"]) or "nothing: no flag is wired"
        yield "monitor", f"{report['state'].replace('_', ' ')}, watching {flags}"
        for event in report["events"]:
            yield "event", event
