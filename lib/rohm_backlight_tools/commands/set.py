"""Set the brightness, through Blinka or on the simulator.

VALUE is 50%, a step such as +10% or 10%-, off, or without the % sign a level from 0 to 65535.

A chip with only I2C wired stays lit when the command ends. Any other needs a living process:
the command stays, supervises faults, takes the values of later `set` commands, and goes dark
on Ctrl-C or SIGTERM. `off` never stays, and also darkens what a killed `set` left lit.
"""

from __future__ import annotations

import argparse
import re
import sys
from dataclasses import replace
from pathlib import Path

from ..board import Board, load_board
from ..board.options import parse_seconds, spell_out
from ..errors import UserError
from ..live.change import LONGEST_FADE, parse_change
from ..live.channel import Channel, Message
from ..live.hardware import require_blinka
from ..live.light import add_common_arguments
from ..live.reclaim import reclaim_file
from ..live.request import Request
from ..live.service import announce, drive
from ..live.settings import DIMMING, differences, dimming_of, settings_of
from ..preflight import preflight


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    value = parser.add_argument("value", metavar="VALUE", help="such as 50%%, +10%%, 10%%- or off")
    value.required = False  # nargs="?" would no longer take it after an option
    parser.add_argument("--fade", default="0", metavar="TIME", help="such as 1.5, 300ms or 10min")
    parser.add_argument(
        "--clear", action="store_true", help="clear a lock-out or a latch; needs no VALUE"
    )
    parser.add_argument(
        "--restore",
        action="store_true",
        help="go to the last brightness above off; VALUE, or 50%%, is for the first time",
    )
    # argparse has no public way to say that -10% is a value and not an option.
    parser._negative_number_matcher = re.compile(r"-[0-9.,]")


def run(args: argparse.Namespace) -> int:
    request = _request(args)
    off = (args.value or "").strip().lower() == "off"
    if off and not args.sim:
        reclaim_file(Path(args.board))
    board = load_board(args.board)
    channel = Channel(board, args.sim)
    darkens = request.change and request.change.darkens
    if darkens and (answer := channel.ask(request.message())):  # however the file has changed
        return _conclude(board, answer)
    if not args.sim:
        require_blinka(board)
    for warning in preflight(board):
        print(warning, file=sys.stderr)
    while True:
        with channel.reach() as running:
            if not running:
                stay = request.change is not None and not off
                return drive(board, channel, request, sim=args.sim, stay=stay)
        if answer := channel.ask(_up_to_date(request, board, running).message()):
            return _conclude(board, answer)


def _request(args: argparse.Namespace) -> Request:
    seconds = parse_seconds("--fade", args.fade, LONGEST_FADE)
    if args.restore:
        first = parse_change(spell_out("50%" if args.value is None else args.value), seconds)
        if first.step or first.darkens:
            raise UserError("with --restore, VALUE is a brightness such as 80%, not a step or off")
        return Request(first, args.clear, restore=True)
    if args.value is not None:
        return Request(parse_change(spell_out(args.value), seconds), args.clear)
    if not args.clear:
        raise UserError("give a VALUE, such as 50%, or --restore or --clear")
    return Request(clear=True)


def _up_to_date(request: Request, board: Board, running: Message) -> Request:
    """The request, with what has changed in the board file since the running `set` read it."""
    settings = settings_of(board)
    if "settings" not in running:
        reason = "is of an earlier release"
    elif not (changed := differences(settings, running["settings"])):
        return request
    elif fixed := [name for name in changed if name not in DIMMING]:
        reason = f"started with another {', '.join(fixed)} than {board.path} has now"
    else:
        print(f"Applying {', '.join(changed)} from the changed board file.", file=sys.stderr)
        return replace(request, dimming=dimming_of(settings))
    raise UserError(
        f"the running `set` (process {running['process']}) {reason}.\n"
        "Nothing was changed. Restart it, and try again."
    )


def _conclude(board: Board, answer: Message) -> int:
    if "error" in answer:
        raise UserError(f"the {board.chip.name} did not take the value: {answer['error']}")
    announce(board, answer)
    if answer.get("state") == "locked_out":
        print("The monitor has locked out. Repair the board, then run `set` with --clear.")
        return 1
    return 0
