"""What is best found by trying it on the simulated target, so that no limit is written twice."""

from __future__ import annotations

import contextlib
import functools
import importlib
from typing import Any

import rohm_backlight_sim as sim

from ..board.model import Board, Pin, Role
from ..board.targets import Target
from .engine import Design, Finding, Rule


def frequency_made(target: Target, hertz: int) -> float:
    """The frequency that the target's PWM reads back when it is asked for `hertz`."""
    return _made(target.platform, hertz)


@functools.cache
def _made(platform: str, hertz: int) -> float:
    try:
        pwm: Any = sim.Board(platform).pwm("trial", hertz)
    except ValueError:  # beyond the target, which DRIVER_ACCEPTS reports
        return hertz
    return float(pwm.freq() if hasattr(pwm, "freq") else pwm.frequency)


def pin_frequency_made(board: Board, pin: Pin) -> float:
    """The frequency that a PWM pin reads back, on the controller or on its PCA9685."""
    return _made(pin.expander.kind if pin.expander else board.target.platform, pin.frequency or 0)


def _wire(controller: sim.Board, pin: Pin) -> object:
    if pin.frequency:
        return controller.pwm(pin.name, pin.frequency)
    if pin.role is Role.DAC:
        return controller.dac(pin.name)
    return controller.i2c if pin.argument == "i2c" else controller.pin(pin.name)


def _construct(board: Board) -> None:
    controller = sim.Board(board.target.platform)
    driver = getattr(importlib.import_module(board.chip.driver_module), board.chip.driver_class)
    wires = {pin.argument: _wire(controller, pin) for pin in board.pins}
    # No chip answers on this bus, but a driver judges its arguments before its first transfer.
    with contextlib.suppress(OSError):
        driver(**wires, **board.driver_arguments(), clock=controller.clock)


def _accepts(d: Design) -> Finding:
    try:
        _construct(d.board)
    except (ValueError, TypeError) as refusal:
        return Finding(False, "refused", "accepted", str(refusal))
    return Finding(True, "accepted", "accepted")


DRIVER_ACCEPTS = Rule("driver", "Arguments of the driver", "the driver's own limits", _accepts)
