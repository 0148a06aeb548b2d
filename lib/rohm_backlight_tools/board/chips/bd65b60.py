"""BD65B60: a two-string boost driver with an I2C interface."""

from __future__ import annotations

from typing import Any

from ..fields import numbers, parts, quantity, step, switch, word
from ..model import Board, Chip, Role
from ..values import AMPERE, HERTZ, NUMBER, VOLT
from . import circuit

# The initial values of the settings on which the design rules rest. The driver is always told
# them, since an adopted chip would keep whatever it had.
_INITIAL = {
    "ovp": 23.5,
    "current_limit": 1.0,
    "switching_frequency": 600_000,
    "short_protection": True,
}


def _implied_arguments(board: Board) -> dict[str, Any]:
    arguments: dict[str, Any] = dict(_INITIAL)
    if not board.pin("pwm"):  # nothing else drives that input, unless the file says so
        arguments["cabc"] = False
    # As a count, one channel is whichever an adopted chip has.
    if channels := {1: 1, 2: (1, 2)}.get(circuit.led_pins(board)):
        arguments["channels"] = channels
    return arguments


CHIP = Chip(
    name="BD65B60",
    revision="001",
    packages=("GWL",),
    pins={"sda": (Role.SDA,), "scl": (Role.SCL,), "reset": (Role.OUTPUT,), "pwm": (Role.PWM,)},
    required_pins=("sda", "scl"),
    fields={
        **circuit.FIELDS,
        **parts("r_iset", "c_in"),
        "supply.chip_min": quantity(VOLT),
        "supply.chip_max": quantity(VOLT),
        "supply.vio": quantity(VOLT),
        "driver.channels": numbers((1,), (2,), (1, 2)),
        "driver.filtered": switch,
        "driver.cabc": switch,
        "driver.adopt": switch,
        "driver.ovp": step(VOLT, 23.5, 28, 31),
        "driver.current_limit": step(AMPERE, 1.0, 1.7),
        "driver.switching_frequency": step(HERTZ, 600_000, 1_100_000),
        "driver.feedback_voltage": step(VOLT, 0.5, 0.4, 0.3, 0.2),
        "driver.pulse_skip": word("all", "pulse_stop", "min_duty", "none"),
        "driver.slew_rate": step(NUMBER, 1.0, 0.8, 0.6, 0.4),
        "driver.slew_cycle": numbers(
            (), (0.4, 1.0), (0.4, 0.8), (0.4, 0.6), (0.8, 1.0), (0.6, 0.8)
        ),
        "driver.short_protection": switch,
    },
    driver_parts=("r_iset",),
    implied_arguments=_implied_arguments,
)
