"""BD9486: a one-string boost controller for large panels."""

from __future__ import annotations

from typing import Any

from ..fields import parts, quantity, switch
from ..model import Board, Chip, Role
from ..values import AMPERE, SECOND, VOLT
from . import circuit


def _implied_arguments(board: Board) -> dict[str, Any]:
    tied_high = {} if board.pin("pwm") else {"pwm": None}
    return {**tied_high, **circuit.slowest_parts(board, c_ss=2.2e-6, c_reg50=10e-6, c_cp=10e-6)}


CHIP = Chip(
    name="BD9486",
    revision="006",
    packages=("F",),
    pins={
        "stb": (Role.OUTPUT,),
        "pwm": (Role.PWM,),
        "adim": (Role.DAC, Role.PWM),
        "fail": (Role.FLAG,),
    },
    required_pins=("stb",),
    fields={
        **circuit.FIELDS,
        **parts("r_isense", "r_rt", "r_cs", "r_vcc", "r_fb1", "r_esr"),
        **parts("r_ovp1", "r_ovp2", "r_uvlo1", "r_uvlo2"),
        **parts("c_ss", "c_reg50", "c_cp", "c_fb1", "c_iss"),
        "supply.chip_min": quantity(VOLT),
        "supply.chip_max": quantity(VOLT),
        "ratings.fet_current": quantity(AMPERE),
        "ratings.fet_voltage": quantity(VOLT),
        "design.reg50_load": quantity(AMPERE, lowest=0),
        "limits.soft_start": quantity(SECOND),
        "limits.latch_time": quantity(SECOND),
        "limits.discharge_time": quantity(SECOND),
        "driver.adim_volts": quantity(VOLT),
        "driver.fail_active_high": switch,
    },
    driver_parts=("r_isense", "c_ss", "c_reg50", "c_cp"),
    implied_arguments=_implied_arguments,
    restless_flags="it changes only once REG50 has sunk after STB fell",
)
