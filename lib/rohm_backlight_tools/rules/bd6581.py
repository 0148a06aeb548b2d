"""The design rules of the BD6581's datasheet."""

from __future__ import annotations

from ..board.model import Role
from ..board.values import AMPERE, FARAD, OHM, VOLT
from . import common, converter, protection, ranges, ratings, signals
from .engine import Design, Finding, Range, Rule, Span, if_given, within
from .stage import Stage

_TABLE = "Electrical Characteristic"
_COIL = "The Coil Selection"
_LIMIT = "Over Current Limit"
_SETTING = "LED Current Setting Range"
_PARTS = "Selection of External Parts"
_RSTB = "Restriction Resistance Input to RSTB"
# What RSTB draws, by the number of LED pins in use.
_RSTB_AMPS: dict[float, float] = {6: 124e-6, 5: 230e-6, 4: 330e-6, 3: 430e-6, 2: 530e-6, 1: 630e-6}
_C_OUT_FOR_COIL = ((4.7e-6, 2.2e-6), (6.8e-6, 4.4e-6), (10e-6, 6.6e-6))


def _setting(d: Design) -> Span:
    return d.part("r_iseth").divide(480)


_STAGE = Stage(
    pin_current=lambda d: _setting(d).times(0.97, 1.03),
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


def _input_levels(lowest: float) -> Range:
    """No control pin may be above 5 V or VBAT."""
    return lambda d: Span(lowest, min(common.chip_supply(d).low, 5.0))


def _rstb_volts(d: Design) -> float:
    return max(signals.high_level(pin) for pin in d.board.pins if pin.name == "rstb")


def _start_current(d: Design) -> Finding:
    return within(d.part("r_isetl").divide(0.6), AMPERE, 1e-6, 100e-6)


def _rstb_resistor(d: Design) -> Finding:
    amps, volts = _RSTB_AMPS.get(common.led_pins(d), 740e-6), min(2.9, _rstb_volts(d))
    note = f"RSTB must keep 2.1 V when the controller's pin gives {volts:g} V"
    return within(d.part("r_rstb").high, OHM, high=(volts - 2.1) / amps, note=note)


def _most_output(d: Design) -> Finding:
    return within(_STAGE.vout(d).high, VOLT, high=42.5)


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
    signals.logic_level("rstb-level", "RSTB level", _TABLE, ["rstb"], _input_levels(2.25)),
    signals.logic_level(
        "control-level",
        "Control pins against VBAT",
        _TABLE,
        ["pwmdrv", "pwmpow", "failsel"],
        _input_levels(1.4),
    ),
    common.ambient_range("Absolute Maximum Ratings", -30, 85),
    common.string_count("Features", 6),
    Rule("dimming-pin", "Pin that dims", "Brightness Control", _dimming),
    signals.pwm_range("pwmdrv", "Brightness Control", 100, 10e3),
    signals.pwm_range("pwmpow", "Brightness Control", 100, 1e3),
    Rule("latch", "Pin that dims, with the latch on", "FAILSEL pin", _latch),
    # ISETL left open turns the starting current off.
    ranges.left_out(_SETTING, lambda d: ("r_isetl", "r_rstb")),
    *if_given("parts.r_rstb", Rule("r_rstb", "r_rstb", _RSTB, _rstb_resistor, "r_rstb")),
    ranges.as_marked(common.current_setting(_SETTING, _setting, 10e-3, 25e-3, "r_iseth")),
    *if_given(
        "parts.r_isetl",
        Rule("start-current", "Starting current", _SETTING, _start_current, "r_isetl"),
    ),
    _STAGE.led_rating(_TABLE, "r_iseth"),
    _STAGE.above_supply("Description of Functions, 1"),
    Rule("vout", "Output against the chip's most", "General Description", _most_output),
    _STAGE.below_ovp(_TABLE),
    _STAGE.vf_spread("Operating of the Application Deficiency", 10.0),
    _STAGE.duty(_TABLE, 92.5),
    ranges.in_range("l", _COIL, 4.7e-6, nominal=True),
    ranges.coil_floor(_COIL, 3.3e-6),
    Rule("c_out", "c_out for this coil", _COIL, _c_out, "c_out"),
    protection.current_limit(_LIMIT, _peak, _trip_current, "r_sense"),
    protection.limit_near_need(_peak, _trip_current, "r_sense"),
    ratings.required("inductor_current", _LIMIT, _peak),
    ratings.required("fet_current", _LIMIT, lambda d: _trip_current(d).high),
    ratings.required("diode_current", _PARTS, _STAGE.iout),
    ratings.diode_peak(_LIMIT, lambda d: _trip_current(d).high),
    *_STAGE.voltage_ratings(_PARTS, "diode", "fet", "c_out"),
    *ratings.optional("r_sense_power", lambda d: _STAGE.switch_sense_loss(d, "r_sense")),
    *ratings.optional("r_sense_voltage", lambda d: 0.13),
    *ratings.across({"r_iseth r_isetl": 0.7, "r_rstb": _rstb_volts}),
    common.ripple(_COIL, _ripple),
    *common.heat("About Heat Loss", _power, derating=8.8e-3),
)
