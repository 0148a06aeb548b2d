"""Opens a board's light, on hardware or on the simulator."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import sys
import warnings
from collections.abc import Iterator
from typing import Any

from rohm_backlight.inverted import Inverted

from ..board import Board
from ..errors import UserError
from ..simulation.bench import refusals
from .adoption import ReadOnlyBus
from .channel import Channel
from .hardware import hardware
from .simulated import simulated


def add_common_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("board", metavar="BOARD", help="a board file")
    parser.add_argument("--sim", action="store_true", help="use the simulator, not the hardware")


def outlives(board: Board) -> bool:
    """Whether the light can stay on with no process: any GPIO or PWM needs an owner."""
    return all(pin.argument == "i2c" for pin in board.pins)


@contextlib.contextmanager
def open_light(
    board: Board, channel: Channel, sim: bool, *, read_only: bool = False
) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The driver and its wires. A light that cannot outlive this process is dark at the end."""
    stays = outlives(board)
    memory = channel.path.with_suffix(".json") if stays else None
    driver = getattr(importlib.import_module(board.chip.driver_module), board.chip.driver_class)
    arguments = {**board.driver_arguments(), **({"adopt": True} if stays else {})}
    try:
        with simulated(board, memory) if sim else hardware(board) as wires:
            if read_only:
                wires["i2c"] = ReadOnlyBus(wires["i2c"])
            wires.update(
                {pin.name: Inverted(wires[pin.name]) for pin in board.pins if pin.inverted}
            )
            with refusals(board), warnings.catch_warnings(record=True) as cautions:
                warnings.simplefilter("always")
                light = driver(**wires, **arguments)
            with contextlib.nullcontext() if stays else light:
                for caution in cautions:
                    print(f"Warning: {caution.message}", file=sys.stderr)
                yield light, wires
    except BrokenPipeError:
        raise
    except (OSError, RuntimeError) as error:
        said = str(getattr(error, "strerror", None) or error)
        if not said.startswith(board.chip.name):
            said = f"{board.chip.name}: {said}. Check its supply and its wires"
        raise UserError(said) from None


def percent(level: int) -> str:
    """A level in per cent. Only level 0 comes out as 0."""
    return f"{float(f'{level / 655.35:.3g}'):g}%"
