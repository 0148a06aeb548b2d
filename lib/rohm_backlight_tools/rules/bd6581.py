"""BD6581: a six-string boost driver with an external switch."""

from __future__ import annotations

from ..board.fields import parts, quantity, switch
from ..board.model import Chip, Role
from ..board.targets import LOGIC_VOLTS
from ..board.values import AMPERE, FARAD, OHM, VOLT
from . import common, converter
from .engine import Design, Finding, Rule, Span, within
from .stage import Stage

_TABLE = "Electrical Characteristic"
_COIL = "The Coil Selection"
_LIMIT = "Over Current Limit"
_RSTB = "Restriction Resistance Input to RSTB"
# What RSTB draws, by the number of strings.
_RSTB_AMPS: dict[float, float] = {6: 124e-6, 5: 230e-6, 4: 330e-6, 3: 430e-6, 2: 530e-6, 1: 630e-6}
_C_OUT_FOR_COIL = ((4.7e-6, 2.2e-6), (6.8e-6, 4.4e-6), (10e-6, 6.6e-6))


def _setting(d: Design) -> Span:
    return d.part("r_iseth").divide(480)


_STAGE = Stage(
    led_current=lambda d: _setting(d).times(0.97, 1.03),
    sink_volts=lambda d: Span(0.4, 0.6),
    frequency=lambda d: Span(0.8e6, 1.2e6),
    ovp=lambda d: Span(43.0, 46.4),
)


def _dimming_pins(d: Design) -> list[str]:
    return [pin.name for pin in d.board.pins if pin.role is Role.PWM]


def _dimming(d: Design) -> Finding:
    names = _dimming_pins(d)
    note = "give a frequency to one of pwmdrv and pwmpow" if len(names) != 1 else ""
    return Finding(len(names) == 1, " and ".join(names) or "none", "exactly one", note)


def _latch(d: Design) -> Finding | None:
    if not d.get("driver.latch"):
        return None
    names = _dimming_pins(d)
    return Finding("pwmdrv" not in names, " and ".join(names) or "none", "not pwmdrv")


def _control_level(d: Design) -> Finding:
    return within(LOGIC_VOLTS, VOLT, high=common.chip_supply(d).low)


def _start_current(d: Design) -> Finding | None:
    if d.get("parts.r_isetl") is None:  # ISETL left open turns the starting current off
        return None
    return within(d.part("r_isetl").divide(0.6), AMPERE, 1e-6, 100e-6)


def _rstb_resistor(d: Design) -> Finding | None:
    if d.get("parts.r_rstb") is None:
        return None
    amps = _RSTB_AMPS.get(d["leds.strings"], 740e-6)
    note = "RSTB must keep 2.1 V when the controller's pin gives 2.9 V"
    return within(d.part("r_rstb").high, OHM, high=(2.9 - 2.1) / amps, note=note)


def _peak(d: Design) -> float:
    return converter.boost_peak(_STAGE.hardest(d))


def _trip_current(d: Design) -> Span:
    return d.part("r_sense").divide(1).times(0.07, 0.13)


def _c_out(d: Design) -> Finding:
    least = converter.interpolate(_C_OUT_FOR_COIL, d["parts.l"])
    return within(d["parts.c_out"], FARAD, least, note="nominal values")


def _ripple(d: Design) -> float:
    point = _STAGE.hardest(d)
    return converter.droop(point, converter.boost_duty(point), d.part("c_out").low)


def _power(d: Design) -> float:
    return 5.1e-3 * common.chip_supply(d).high + _STAGE.sink_loss(d)


RULES = (
    common.supply_range("Recommended Operating Rating", 2.7, 22),
    Rule("control-level", "Control pins against VBAT", _TABLE, _control_level),
    common.ambient_range("Absolute Maximum Ratings", -30, 85),
    common.string_count("Features", 6),
    Rule("dimming-pin", "Pin that dims", "Brightness Control", _dimming),
    common.pwm_range("pwmdrv", "Brightness Control", 100, 10e3),
    common.pwm_range("pwmpow", "Brightness Control", 100, 1e3),
    Rule("latch", "Pin that dims, with the latch on", "FAILSEL pin", _latch),
    Rule("r_rstb", "r_rstb", _RSTB, _rstb_resistor, "r_rstb"),
    common.current_setting("LED Current Setting Range", _setting, 10e-3, 25e-3, "r_iseth"),
    Rule(
        "start-current", "Starting current", "LED Current Setting Range", _start_current, "r_isetl"
    ),
    _STAGE.led_rating(_TABLE, "r_iseth"),
    _STAGE.above_supply("Description of Functions, 1"),
    _STAGE.below_ovp(_TABLE),
    _STAGE.vf_spread("Operating of the Application Deficiency", 10.0),
    _STAGE.duty(_TABLE, 92.5),
    common.part_range("l", _COIL, 4.7e-6, nominal=True),
    common.coil_floor(_COIL, 3.3e-6),
    Rule("c_out", "c_out for this coil", _COIL, _c_out, "c_out"),
    common.current_limit(_LIMIT, _peak, _trip_current, "r_sense"),
    common.rating("inductor_current", _LIMIT, _peak),
    common.rating("fet_current", _LIMIT, lambda d: _trip_current(d).high),
    common.rating("diode_current", "Selection of External Parts", _STAGE.iout),
    *_STAGE.voltage_ratings("Selection of External Parts", "diode", "fet", "c_out"),
    common.ripple(_COIL, _ripple),
    *common.heat("About Heat Loss", _power, derating=8.8e-3),
)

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
        **parts("r_iseth", "r_isetl", "r_sense", "r_rstb"),
        "supply.chip_min": quantity(VOLT),
        "supply.chip_max": quantity(VOLT),
        "ratings.fet_current": quantity(AMPERE),
        "ratings.fet_voltage": quantity(VOLT),
        "driver.latch": switch,
    },
    driver_parts=("r_iseth",),
)
