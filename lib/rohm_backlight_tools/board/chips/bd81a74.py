"""BD81A74: a four-string driver for boost, buck and buck-boost converters."""

from __future__ import annotations

from typing import Any

from ..fields import parts, quantity, whole, word
from ..model import Board, Chip, Role
from ..values import AMPERE, SECOND, THERMAL, VOLT
from . import circuit

OVP_PIN_VOLTS = (1.9, 2.1)  # "Electrical Characteristics"


def _implied_arguments(board: Board) -> dict[str, Any]:
    arguments: dict[str, Any] = circuit.slowest_parts(board, c_ss=470e-9, c_out=500e-6)
    if "c_ss" in board.unfitted:  # the shortest soft start that the driver knows
        arguments["c_ss"] = 47e-9
    if not board.pin("sync"):  # whose window the driver takes from the marked value
        arguments.update(circuit.slowest_parts(board, r_rt=41e3))
    if pins := circuit.led_pins(board):
        arguments["channels"] = pins
    # A restart after an open string starts from the OVP level, so that sets the discharge time.
    if {"parts.r_ovp1", "parts.r_ovp2"} <= board.values.keys():
        gain = 1 + circuit.highest(board, "r_ovp2") / circuit.lowest(board, "r_ovp1")
        arguments["vout"] = round(min(max(OVP_PIN_VOLTS) * gain, 40.0), 1)
    return arguments


CHIP = Chip(
    name="BD81A74",
    revision="007",
    packages=("EFV", "MUV"),
    pins={
        "en": (Role.OUTPUT,),
        "pwm": (Role.PWM,),
        "fail1": (Role.FLAG,),
        "fail2": (Role.FLAG,),
        "leden1": (Role.OUTPUT,),
        "leden2": (Role.OUTPUT,),
        "sync": (Role.PWM,),
    },
    required_pins=("en", "pwm"),
    fields={
        **circuit.FIELDS,
        **parts("r_iset", "r_rt", "r_cs", "r_ovp1", "r_ovp2", "r_pc", "r_esr"),
        **parts("c_ss", "c_pc", "c_in", "c_vreg", "c_sscg", "c_boot", "c_iss"),
        "ratings.fet_current": quantity(AMPERE),
        "ratings.fet_voltage": quantity(VOLT),
        "ratings.fuse_current": quantity(AMPERE),
        "design.topology": word("boost", "buck", "buck-boost"),
        "design.theta_ja": quantity(THERMAL),
        "limits.soft_start": quantity(SECOND),
        "limits.latch_time": quantity(SECOND),
        "limits.discharge_time": quantity(SECOND),
        "driver.channels": whole(1, 4),
    },
    driver_parts=("r_iset", "r_rt", "c_ss", "c_out"),
    implied_arguments=_implied_arguments,
    restless_flags="it is unstable while EN is low",
)
