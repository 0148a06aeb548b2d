"""BD6581: a six-string boost driver with an external switch."""

from __future__ import annotations

from ..fields import parts, quantity, switch
from ..model import Chip, Role
from ..values import AMPERE, VOLT
from . import circuit

CHIP = Chip(
    name="BD6581",
    revision="001",
    packages=("GU",),
    pins={
        "rstb": (Role.OUTPUT,),
        "pwmdrv": (Role.OUTPUT, Role.PWM),
        "pwmpow": (Role.OUTPUT, Role.PWM),
        "failsel": (Role.OUTPUT,),
    },
    required_pins=("rstb",),
    fields={
        **circuit.FIELDS,
        **parts("r_iseth", "r_isetl", "r_sense", "r_rstb"),
        "supply.chip_min": quantity(VOLT),
        "supply.chip_max": quantity(VOLT),
        "ratings.fet_current": quantity(AMPERE),
        "ratings.fet_voltage": quantity(VOLT),
        "driver.latch": switch,
    },
    driver_parts=("r_iseth",),
)
