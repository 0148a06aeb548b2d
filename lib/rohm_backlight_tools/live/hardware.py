"""A board's pins as Blinka objects, and what to do when they cannot be had."""

from __future__ import annotations

import contextlib
import importlib
from collections.abc import Iterator
from typing import Any

from rohm_backlight.hal import clock

from ..board import Board, Pin, Role
from ..errors import UserError

_NO_HARDWARE = (
    "Blinka finds no GPIO pins on this computer ({error}).\n"
    "Run this on the Raspberry Pi, or add --sim to try it on the simulator."
)
_NO_PERMISSION = (
    "{error}.\nJoin the groups that own the pins, and log in again:\n"
    "  sudo usermod -aG gpio,i2c $USER"
)
_NO_I2C = (
    "there is no I2C bus on these pins ({error}).\n"
    "Turn I2C on, and use GPIO2 and GPIO3:\n  sudo raspi-config nonint do_i2c 0"
)
_NO_PWM = (
    "no PWM on GPIO{gpio} ({error}).\nInstall the back end with pip install 'rohm-backlight[pi]', "
    "turn hardware PWM on, and stop any other program that uses the pin."
)
_NO_PIN = "GPIO{gpio} cannot be used ({error}).\nStop any other program that holds it."


def find_pins(board: Board) -> dict[str, object]:
    """Blinka's name for each pin. This takes none of them over."""
    if board.target.firmware != "blinka":
        raise UserError(
            f"{board.path} describes a {board.target.board} under {board.target.firmware}, which "
            "runs its own program.\nPut the drivers on it with `rohm-backlight deploy`, "
            'add --sim, or write board = "raspberry-pi" under [target].'
        )
    with _advice(_NO_HARDWARE):
        header = importlib.import_module("board")
    return {pin.name: _place(header, pin) for pin in board.pins}


@contextlib.contextmanager
def hardware(board: Board) -> Iterator[dict[str, Any]]:
    """The driver's pins and clock, by argument. The pins are given back at the end."""
    places = find_pins(board)
    wires: dict[str, Any] = {"clock": clock}
    with contextlib.ExitStack() as stack:
        for pin in board.pins:
            if pin.argument not in wires:
                wires[pin.argument] = _open(pin, places)
                stack.callback(wires[pin.argument].deinit)
        yield wires


def _place(header: object, pin: Pin) -> object:
    if not hasattr(header, f"D{pin.gpio}"):
        raise UserError(
            f"pins.{pin.name}: Blinka finds no GPIO{pin.gpio} on this computer.\n"
            "Run this on the Raspberry Pi, mend the pin, or add --sim."
        )
    return getattr(header, f"D{pin.gpio}")


def _open(pin: Pin, places: dict[str, object]) -> object:
    # Each module is imported only when needed: pwmio fails without a back end.
    if pin.argument == "i2c":
        with _advice(_NO_I2C):
            return importlib.import_module("busio").I2C(places["scl"], places["sda"])
    if pin.role is Role.PWM:
        with _advice(_NO_PWM, gpio=pin.gpio):
            pwmio = importlib.import_module("pwmio")
            return pwmio.PWMOut(places[pin.name], frequency=pin.frequency, duty_cycle=0)
    with _advice(_NO_PIN, gpio=pin.gpio):
        return importlib.import_module("digitalio").DigitalInOut(places[pin.name])


@contextlib.contextmanager
def _advice(text: str, **details: object) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # each of Blinka's back ends has errors of its own
        said = " ".join(str(error).split()).partition(". ")[0].rstrip(".")
        hints = ("permission", "no access", "can not open gpiochip", "not running as root")
        if isinstance(error, PermissionError) or any(hint in said.lower() for hint in hints):
            text = _NO_PERMISSION
        elif "To install" in str(error):  # Blinka names the package that it lacks
            text, said = "{error}", str(error)
        raise UserError(text.format(error=said, **details)) from None
