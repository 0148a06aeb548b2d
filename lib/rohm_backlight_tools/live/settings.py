"""What a light takes from its board file, to tell whether the file has changed since."""

from __future__ import annotations

import json
from dataclasses import astuple
from typing import Any

from ..board import Board, Pin
from .channel import Message

# The arguments that a running driver can change, with their defaults.
DIMMING: Message = {"curve": "cie", "minimum": 0.0, "maximum": 1.0}


def settings_of(board: Board) -> Message:
    """By name, and as they come out of a socket."""
    settings = {
        **DIMMING,
        **board.driver_arguments(),
        **{f"monitor.{name}": value for name, value in board.monitor_arguments().items()},
        **{f"pins.{pin.name}": _wiring(pin) for pin in board.pins if pin.argument != "i2c"},
        "i2c": board.bus and board.target.i2c_unit(board.bus),
    }
    return dict(json.loads(json.dumps(settings)))


def dimming_of(settings: Message) -> Message:
    return {name: settings[name] for name in DIMMING}


def differences(ours: Message, theirs: Message) -> list[str]:
    absent = object()
    names = sorted({*ours, *theirs})
    return [name for name in names if ours.get(name, absent) != theirs.get(name, absent)]


def apply_dimming(light: Any, dimming: Message) -> None:
    """Give the light all of DIMMING, or none if it refuses one."""
    before = {name: getattr(light, name) for name in DIMMING}
    try:
        _assign(light, dimming)
    except Exception:
        _assign(light, before)
        raise


def _wiring(pin: Pin) -> object:
    return pin.gpio, pin.frequency, pin.inverted, pin.expander and astuple(pin.expander)


def _assign(light: Any, dimming: Message) -> None:
    # The minimum may at no time lie above the maximum.
    rising = dimming["minimum"] > light.maximum
    for name in ("maximum", "minimum", "curve") if rising else ("minimum", "maximum", "curve"):
        setattr(light, name, dimming[name])
