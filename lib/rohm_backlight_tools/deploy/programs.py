"""The programs that the firmware starts: a starter, and MicroPython's guard for a soft reset."""

from __future__ import annotations

from ..board import Board, Pin, Role
from .wiring import HEADER, MODULE

GUARD = "backlight_guard"
_ENABLES = ("en", "rstb", "stb", "reset")

STARTER = f'''\
"""Fades the backlight in and watches it for faults. This file is yours: deploy leaves it alone."""

import time

from {MODULE} import lights, monitors

try:
    for light in lights:
        light.fade_to(0.5, 1.0)
    while True:
        for monitor in monitors:
            monitor.update()
        time.sleep(0.001)
finally:  # dark again on Ctrl-C or an error
    for light in lights:
        light.deinit()
'''

BOOT = f"import {GUARD}  # puts the backlight out after a soft reset\n"


def guard_source(*boards: Board) -> str:
    """A soft reset keeps each output as it is, and stops a PWM at whichever level it has."""
    pins = [pin for board in boards for pin in board.pins if _guarded(board, pin)]
    pins.sort(key=lambda pin: pin.name not in _ENABLES)  # a chip is off before its inputs change
    lines = [f"Pin({pin.gpio}, Pin.OUT, value={pin.inverted:d})  # {pin.name}" for pin in pins]
    return "\n".join([HEADER, "", "from machine import Pin", "", *lines, ""])


def _guarded(board: Board, pin: Pin) -> bool:
    if pin.name == "reset" and board.driver_arguments().get("adopt"):
        return False  # it would wipe the settings that are to be adopted
    return pin.gpio is not None and pin.role in (Role.OUTPUT, Role.PWM)
