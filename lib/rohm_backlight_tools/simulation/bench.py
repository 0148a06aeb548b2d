"""From a board file to a simulated bench that is wired the same way."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

from rohm_backlight_sim import Bench

from ..board import Board, Pin, Role
from ..errors import UserError
from ..terminal import printable

# The bench takes a source and a frequency for each of these. Any other PWM is the one that dims.
_SOURCED = ("sync", "adim")
_MCP4725_BITS = 12


@contextlib.contextmanager
def refusals(board: Board) -> Iterator[None]:
    """Report what a driver or the simulator refuses as a fault of the board file."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise UserError(
            f"{printable(board.path)}: {error}\n`rohm-backlight check` lists what to mend."
        ) from None


def bench_for(board: Board, **options: Any) -> Bench:
    """The board's wires and model. `build()` adds the driver. `options` go to the Bench."""
    with refusals(board):
        return wired_bench(board, **options)


def wired_bench(board: Board, **options: Any) -> Bench:
    """As `bench_for`, but what the simulator refuses stays a ValueError or a TypeError."""
    told = board.driver_arguments()
    # The driver may get a part's worst case, for its waits. The model has the part itself.
    fitted = {
        name: board.values[f"parts.{name}"] for name in told if f"parts.{name}" in board.values
    }
    platform = options.setdefault("platform", board.target.platform)
    circuit = {**told, **fitted, **_wiring(board, platform), **options}
    bench = Bench(board.chip.name, driver=False, **circuit)
    # The model fits a reference part where the file gives none. The driver must not hear of it.
    wires = {pin.argument: bench.arguments[pin.argument] for pin in board.pins}
    bench.arguments = {**told, **wires, "clock": bench.clock}
    return bench


def dimming_pins(board: Board) -> list[Pin]:
    """The PWM that dims: one, or none on a board that dims over its bus."""
    return [pin for pin in board.pins if pin.role is Role.PWM and pin.name not in _SOURCED]


def _wiring(board: Board, platform: str) -> dict[str, Any]:
    pins = board.chip.pins
    wiring: dict[str, Any] = {
        name: board.pin(name) is not None
        for name, roles in pins.items()
        if roles[0] not in (Role.SDA, Role.SCL)
    }
    dimming = dimming_pins(board)
    choices = [name for name, roles in pins.items() if Role.PWM in roles and name not in _SOURCED]
    if len(choices) > 1:
        if len(dimming) != 1:
            raise ValueError(f"give a frequency to exactly one of {' and '.join(choices)}")
        wiring["dim"] = dimming[0].name
    for pin in board.pins:
        if pin in dimming:
            wiring["frequency"] = pin.frequency
        elif pin.role is Role.PWM:
            wiring.update({pin.name: "pwm", f"{pin.name}_frequency": pin.frequency})
        elif pin.expander:
            wiring.update({pin.name: "analog", f"{pin.name}_bits": _MCP4725_BITS})
        elif pin.role is Role.DAC:
            wiring[pin.name] = "dac" if platform.startswith("micropython") else "analog"
        elif pin.name in _SOURCED:
            wiring[pin.name] = "pin"
    wiring["inverted"] = [pin.name for pin in board.pins if pin.inverted]
    wiring["pca9685"] = [pin.name for pin in board.pins if pin.expander and pin.role is Role.PWM]
    return wiring
