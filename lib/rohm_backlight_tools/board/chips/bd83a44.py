"""BD83A44: a four-string boost driver with its own switch."""

from __future__ import annotations

from ..fields import parts, quantity, switch
from ..model import Chip, Role
from ..values import AMPERE, THERMAL, VOLT
from . import circuit

CHIP = Chip(
    name="BD83A44",
    revision="003",
    packages=("EFV", "MUF"),
    pins={
        "en": (Role.OUTPUT,),
        "pwm": (Role.PWM,),
        "fail": (Role.FLAG,),
        "sync": (Role.OUTPUT, Role.PWM),
        "adim": (Role.DAC, Role.PWM),
    },
    required_pins=("en", "pwm"),
    fields={
        **circuit.FIELDS,
        **parts("r_iset", "r_rt", "r_csh", "r_ovp1", "r_ovp2", "r_pc", "r_esr", "r_led"),
        **parts("c_pc", "c_plset", "c_in", "c_vcc", "c_reg"),
        "ratings.fet_current": quantity(AMPERE),
        "ratings.fet_voltage": quantity(VOLT),
        "ratings.fuse_current": quantity(AMPERE),
        "design.diode_leakage": quantity(AMPERE),
        "design.theta_ja": quantity(THERMAL),
        "driver.spread_spectrum": switch,
        "driver.adim_volts": quantity(VOLT),
    },
    driver_parts=("r_iset", "r_rt"),
)
