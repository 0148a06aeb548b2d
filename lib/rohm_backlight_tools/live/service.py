"""A `set` that drives the chip itself, from taking its pins to giving them back."""

from __future__ import annotations

import contextlib

from rohm_backlight.events import Event
from rohm_backlight.monitor import FaultMonitor

from ..board import Board
from .adoption import LevelNote
from .channel import Channel, Message
from .light import open_light, outlives, percent
from .pace import Pace
from .recall import Recall
from .reclaim import reclaim
from .request import Request
from .server import serving
from .session import Session
from .settings import settings_of


def drive(board: Board, channel: Channel, request: Request, *, sim: bool, stay: bool) -> int:
    """Carry out the request, and return the exit status.

    A light that needs this process gets it until a signal comes, or without `stay` is left dark.
    """
    if not sim:
        reclaim(board)
    if outlives(board):
        return _once(board, channel, request, sim)
    with serving(channel.listener) as server, open_light(board, channel, sim) as (light, wires):
        if stay:
            monitor = FaultMonitor(light, on_event=_tell, **board.monitor_arguments())
            recall = Recall(light, channel.path.name)
            session = Session(light, monitor, Pace(board, wires), recall, settings_of(board))
            session.take(request)
            announce(board, session.report())
            _say("The light needs this process. Ctrl-C or SIGTERM turns it off.")
            session.run(server)
    _say(f"{board.chip.name}: off")
    return 0


def announce(board: Board, report: Message) -> None:
    level = report["level"] if report["goal"] is None else report["goal"]
    _say(f"{board.chip.name}: {percent(level)} (level {level})")


def _once(board: Board, channel: Channel, request: Request, sim: bool) -> int:
    note = LevelNote(channel.path)
    with serving(channel.listener) as server, open_light(board, channel, sim) as (light, wires):
        recall = Recall(light, channel.path.name)
        session = Session(light, None, Pace(board, wires), recall, settings_of(board))
        session.aim = note.read(light)
        light.level = round(session.aim)  # the code that the chip already has
        session.take(request)
        session.run(server)
        # A signal leaves a fade where it is.
        note.write(light, light.level if server.signals else session.aim)
        announce(board, {**session.report(), "goal": None})
    return 128 + server.signals[0] if server.signals else 0


def _tell(event: Event) -> None:
    _say(event)
    if event.kind == "locked_out":
        _say("From the command line, that is `rohm-backlight set BOARD --clear`.")


def _say(text: object) -> None:
    with contextlib.suppress(OSError):  # the light matters more than its log
        print(text, flush=True)  # under systemd the output is a pipe
