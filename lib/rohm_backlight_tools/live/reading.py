"""What `get` and `status` can know of a light without changing it."""

from __future__ import annotations

from ..board import Board
from .adoption import LevelNote, unwanted
from .channel import Channel, Message
from .hardware import find_pins
from .light import open_light, outlives
from .reclaim import abandoned_by
from .session import describe

_UNKNOWN = (
    "No `rohm-backlight set` of this user drives the light, and its pins cannot be read\n"
    "without taking them over. It is dark, unless another program or user drives it."
)
_ABANDONED = (
    "Process {process} died while it drove the light, which may still be lit, with no monitor.\n"
    "The next `rohm-backlight set` takes its pins back, and the value `off` leaves it dark."
)


class UnknownState(Exception):
    """Neither a running `set` nor the chip can tell."""


def read(board: Board, sim: bool) -> Message:
    """The light as a running `set` or the chip itself tells it."""
    channel = Channel(board, sim)
    with channel.reach() as report:  # so that no `set` writes between two of the reads
        if report:
            return report
        if outlives(board):
            with open_light(board, channel, sim, read_only=True) as (light, wires):
                level = round(LevelNote(channel.path).read(light))
                return {
                    **describe(light),
                    "level": level,
                    "unwanted": unwanted(light, wires["i2c"]),
                }
    if sim:  # nothing else can drive a simulated chip
        return {"level": 0, "output": 0.0, "current_ma": None}
    find_pins(board)  # to say so if this computer has none
    process = abandoned_by(board)
    raise UnknownState(_ABANDONED.format(process=process) if process else _UNKNOWN)
