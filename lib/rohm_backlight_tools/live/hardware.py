"""A board's pins as Blinka objects.

Each module is imported only when a pin needs it: on a desktop, and without a back end, some fail.
"""

from __future__ import annotations

import contextlib
import errno
import functools
import importlib
from collections.abc import Iterator
from typing import Any

from ..board import Board, Expander, Pin, Role
from ..errors import UserError
from .advice import NO_BUS, NO_EXPANDER, NO_HARDWARE, NO_I2C, NO_PIN, NO_PWM, advice
from .change import FULL
from .exports import exports, made_since
from .ledger import Ledger, new_ledger

_HEADER_BUS = 1
_PCA9685_RUNNING = 0xA0  # MODE1 as its library leaves it: restart, and auto-increment
_PACKAGES = {
    "adafruit_extended_bus": "adafruit-extended-bus",
    "adafruit_mcp4725": "adafruit-circuitpython-mcp4725",
    "adafruit_pca9685": "adafruit-circuitpython-pca9685",
}


def gpios_of(board: Board) -> list[int]:
    """The pins that no other board can share."""
    return [pin.gpio for pin in board.pins if pin.gpio is not None and pin.argument != "i2c"]


def require_blinka(board: Board) -> None:
    if board.target.firmware != "blinka":
        raise UserError(
            f"{board.path} describes a {board.target.board} under {board.target.firmware}, which "
            "runs its own program.\nPut the drivers on it with `rohm-backlight deploy`, "
            'add --sim, or write board = "raspberry-pi" under [target].'
        )


def find_pins(board: Board) -> None:
    """Refuse a board whose pins this computer lacks. This takes none of them over."""
    require_blinka(board)
    for pin in board.pins:
        if pin.gpio is not None:
            _place(pin.gpio)


@contextlib.contextmanager
def hardware(board: Board) -> Iterator[dict[str, Any]]:
    """The driver's pins, by argument. They are given back at the end."""
    find_pins(board)
    with contextlib.ExitStack() as stack:
        header = _Header(board, stack)
        yield {pin.argument: header.open(pin) for pin in board.pins}


def put_out(gpio: int, inverted: bool) -> bool:
    """Leave an output inactive. False if another program holds it."""
    with advice(NO_PIN, gpio=gpio):
        digitalio = importlib.import_module("digitalio")
        try:
            pin = digitalio.DigitalInOut(_place(gpio))
        except OSError as error:
            if error.errno == errno.EBUSY:
                return False
            raise
        if inverted:  # Blinka makes no high output without driving it low first
            pin.switch_to_input(digitalio.Pull.UP)
        else:
            pin.switch_to_output(False)
        pin.deinit()
    return True


class _Header:
    """Opens pins, notes them in a ledger, and leaves it to `stack` to close them."""

    def __init__(self, board: Board, stack: contextlib.ExitStack) -> None:
        self._board = board
        self._stack = stack
        self._pca9685s: dict[int, Any] = {}
        self._ledger: Ledger = stack.enter_context(new_ledger(board.path, gpios_of(board)))

    def open(self, pin: Pin) -> object:
        if pin.argument == "i2c":
            return self._bus
        if pin.expander:
            wire = self._on_expander(pin, pin.expander)
        else:
            assert pin.gpio is not None
            wire = self._on_gpio(pin, pin.gpio)
        self._ledger.save()
        return wire

    @functools.cached_property
    def _bus(self) -> Any:
        assert self._board.bus is not None
        number = self._board.target.i2c_unit(self._board.bus)
        if number == _HEADER_BUS:
            scl, sda = _place(3), _place(2)
            with advice(NO_I2C):
                bus = importlib.import_module("busio").I2C(scl, sda)
        else:
            with advice(NO_BUS, number=number):  # the overlay sets its frequency
                bus = _library("adafruit_extended_bus").ExtendedI2C(number, frequency=None)
        self._stack.callback(bus.deinit)
        return bus

    def _on_gpio(self, pin: Pin, gpio: int) -> Any:
        place, export = _place(gpio), None
        if pin.frequency:
            before = exports()
            with advice(NO_PWM, gpio=gpio):
                wire = importlib.import_module("pwmio").PWMOut(
                    place, frequency=pin.frequency, duty_cycle=FULL * pin.inverted
                )
            export = made_since(before, pin.frequency)
        else:
            with advice(NO_PIN, gpio=gpio):
                wire = importlib.import_module("digitalio").DigitalInOut(place)
        self._stack.callback(wire.deinit)
        if export:
            self._ledger.pwms.append(export)
        elif pin.role is not Role.FLAG:  # software PWM, too, stays as its thread left it
            self._ledger.outputs.append((gpio, pin.inverted))
        return wire

    def _on_expander(self, pin: Pin, expander: Expander) -> Any:
        # Neither chip is closed at the end: that would reset a PCA9685 that other lights share.
        bus, address = self._bus, expander.address
        with advice(NO_EXPANDER, kind=expander.kind.upper(), address=address):
            if expander.channel is None:
                return _library("adafruit_mcp4725").MCP4725(bus, address=address)
            if address not in self._pca9685s:
                chip = _library("adafruit_pca9685").PCA9685(bus, address=address)
                _tune(chip, pin.frequency)
                self._pca9685s[address] = chip
            return self._pca9685s[address].channels[expander.channel]


def _tune(pca9685: Any, hertz: Any) -> None:
    """Setting the frequency stops all 16 channels, and other lights may be on some of them."""
    if pca9685.prescale_reg == int(pca9685.reference_clock_speed / 4096 / hertz + 0.5) - 1:
        pca9685.mode1_reg = _PCA9685_RUNNING
    else:
        pca9685.frequency = hertz


def _place(gpio: int) -> object:
    with advice(NO_HARDWARE):
        header = importlib.import_module("board")
    if not hasattr(header, f"D{gpio}"):
        raise UserError(
            f"Blinka finds no GPIO{gpio} on this computer.\n"
            "Run this on the Raspberry Pi, mend [pins], or add --sim."
        )
    return getattr(header, f"D{gpio}")


def _library(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError:
        raise UserError(f"this board needs a library: pip install {_PACKAGES[module]}") from None
