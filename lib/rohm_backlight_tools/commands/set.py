"""Set the brightness, through Blinka or on the simulator.

VALUE is 50%, a step such as +10% or 10%-, or without the % sign a level from 0 to 65535.

A chip with only I2C wired stays lit when the command ends. Any other needs a living process:
the command stays, supervises faults, takes the values of later `set` commands, and goes dark
on Ctrl-C or SIGTERM.
"""

from __future__ import annotations

import argparse
import re
import sys
import time
from dataclasses import asdict

from rohm_backlight.monitor import FaultMonitor

from ..board import Board, load_board
from ..board.options import parse_seconds
from ..errors import UserError
from ..live.change import Change, parse_change
from ..live.channel import Channel, Message
from ..live.light import add_common_arguments, open_light, outlives, percent
from ..live.session import Session, stop_signals
from ..preflight import preflight


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("value", metavar="VALUE", help="such as 50%%, +10%%, 10%%- or -10%%")
    parser.add_argument("--fade", default="0", metavar="TIME", help="such as 1.5 or 300ms")
    # argparse has no public way to say that -10% is a value and not an option.
    parser._negative_number_matcher = re.compile(r"-[0-9.,]")


def run(args: argparse.Namespace) -> int:
    board = load_board(args.board)
    change = parse_change(args.value, parse_seconds("--fade", args.fade))
    channel = Channel(board, args.sim)
    while not (answer := channel.ask(asdict(change))):
        with channel.claim() as claimed:
            if claimed:
                return _drive(board, channel, args.sim, change)
        time.sleep(0.02)  # its owner is starting or stopping
    if "error" in answer:
        raise UserError(f"the {board.chip.name} did not take the value: {answer['error']}")
    _print(board, answer)
    if answer.get("state") == "locked_out":
        print("The monitor has locked out. Repair the board, then restart the `set` that runs it.")
        return 1
    return 0


def _drive(board: Board, channel: Channel, sim: bool, change: Change) -> int:
    if board.target.firmware == "blinka" and not outlives(board):
        for warning in preflight(board):
            print(warning, file=sys.stderr)
    with stop_signals() as signals, open_light(board, channel, sim) as (light, clock):
        if outlives(board):
            session = Session(light, clock, None)
            session.begin(change)
            session.run(channel, signals)
            _print(board, {**session.report(), "goal": None})  # a signal leaves a fade where it is
            return 128 + signals[0] if signals else 0
        monitor = FaultMonitor(light, on_event=_say, **board.monitor_arguments())
        session = Session(light, clock, monitor)
        session.begin(change)
        _print(board, session.report())
        _say("The light needs this process. Ctrl-C or SIGTERM turns it off.")
        session.run(channel, signals)
    _say(f"{board.chip.name}: off")
    return 0


def _print(board: Board, report: Message) -> None:
    level = report["level"] if report["goal"] is None else report["goal"]
    _say(f"{board.chip.name}: {percent(level)} (level {level})")


def _say(text: object) -> None:
    print(text, flush=True)  # under systemd the output is a pipe
