"""The design rules of the BD65B60's datasheet."""

from __future__ import annotations

from typing import Any

from ..board.values import AMPERE, FARAD, HENRY, HERTZ, NUMBER, VOLT, format_quantity
from . import common, converter, protection, ranges, ratings, signals
from .engine import Design, Finding, Rule, Span, around, only_if, within
from .stage import Stage

_TABLE = "Electrical Characteristics"
_OVP = {23.5: Span(22.5, 24.7), 28: Span(27, 29.5), 31: Span(29.5, 33)}
_MOST_FOR_FEEDBACK = {0.4: 23e-3, 0.3: 15.3e-3, 0.2: 7.6e-3}  # 0.5 V suits any current


def _chosen(d: Design, setting: str) -> Any:
    """A register's setting as the driver is told it, so that the two cannot differ."""
    return d.board.driver_arguments()[setting]


def _setting(d: Design) -> Span:
    return d.part("r_iset").divide(600)


def _led_current(d: Design) -> Span:
    return _setting(d).times(0.97, 1.03)


def _sink_volts(d: Design) -> Span:
    # Left to itself, the driver takes one of the four settings. Only 0.5 V has a stated spread.
    chosen = d.get("driver.feedback_voltage")
    return Span(0.1, 0.6) if chosen is None else Span(chosen - 0.1, chosen + 0.1)


def _frequency(d: Design) -> Span:
    return around(_chosen(d, "switching_frequency"), 0.2)


def _ovp(d: Design) -> Span:
    return _OVP[_chosen(d, "ovp")]


_STAGE = Stage(_led_current, _sink_volts, _frequency, _ovp)


def _vio(d: Design) -> Finding:
    return within(d["supply.vio"], VOLT, 1.65, min(3.3, common.chip_supply(d).low))


def _bus_levels(d: Design) -> Span:
    return Span(0.75 * d["supply.vio"], d["supply.vio"] + 0.3)


def _channels(d: Design) -> Finding | None:
    """A channel that is on without a string boosts the output up to OVP."""
    chosen = d.get("driver.channels")
    if chosen is None and (d.get("leds.strings") != 1 or common.pins_per_string(d) != 1):
        return None  # only a single string could be on either pin
    pins = common.led_pins(d)
    return within(d.need("driver.channels", chosen and len(chosen)), NUMBER, pins, pins)


def _pwm_frequency(d: Design) -> Finding | None:
    if not d.board.pin("pwm"):
        return None
    # Unfiltered, a period must hold 5 µs on and 5 µs off. The 100 Hz, against flicker, is ours.
    lowest = 20e3 if d.get("driver.filtered") else 100
    return within(signals.pin_frequency(d, "pwm"), HERTZ, lowest, 100e3)


def _pwm_source(d: Design) -> str | None:
    return "a pwm pin" if d.board.pin("pwm") else "cabc" if d.get("driver.cabc") else None


def _filter(d: Design) -> Finding | None:
    if not d.get("driver.filtered"):
        return None
    source = _pwm_source(d)
    return Finding(bool(source), source or "no pulses", "a pwm pin, or cabc")


def _feedback(d: Design) -> Finding | None:
    chosen = d.get("driver.feedback_voltage")
    if chosen not in _MOST_FOR_FEEDBACK:
        return None
    return within(_setting(d).high, AMPERE, high=_MOST_FOR_FEEDBACK[chosen])


def _output(d: Design) -> Finding:
    return within(_STAGE.vout(d).high, VOLT, high=_ovp(d).low - 1, note="driver.ovp less 1 V")


def _peak(d: Design) -> float:
    return converter.boost_peak(_STAGE.hardest(d))


def _trip_current(d: Design) -> Span:
    return around(_chosen(d, "current_limit"), 0.2)


def _current_limit(d: Design) -> Finding:
    edge = format_quantity(converter.boost_boundary(_STAGE.hardest(d)), HENRY)
    note = f"continuous above {edge}; the limit is only typical, so 20 % is kept spare"
    if _peak(d) > _trip_current(d).low and _chosen(d, "current_limit") == 1:
        note += "; driver.current_limit can be 1.7 A"
    return within(_peak(d), AMPERE, high=_trip_current(d).low, note=note)


def ripples(point: converter.Point, c_out: float) -> tuple[float, float]:
    """The ripple by the datasheet, which has 1 - D, and by the usual formula, which has D."""
    duty = converter.boost_duty(point)
    return converter.droop(point, 1 - duty, c_out), converter.droop(point, duty, c_out)


def _ripple(d: Design) -> Finding:
    both = ripples(_STAGE.hardest(d), d.part("c_out").low)
    stated, usual = (format_quantity(each, VOLT) for each in both)
    note = f"the larger of {stated} by the datasheet (1 - D) and {usual} by the usual formula (D)"
    return within(max(both), VOLT, high=min(0.05, d.get("limits.ripple", 0.05)), note=note)


def _c_out(d: Design) -> Finding:
    pulsed = _pwm_source(d) and not d.get("driver.filtered")
    note = f"nominal value, for {'pulsed' if pulsed else 'steady'} current"
    return within(d["parts.c_out"], FARAD, 2.2e-6 if pulsed else 1e-6, note=note)


def _power(d: Design) -> float:
    switch_loss = converter.conduction_loss(_STAGE.hardest(d), 0.3)
    return 0.85e-3 * common.chip_supply(d).high + switch_loss + _STAGE.sink_loss(d)


RULES = (
    common.supply_range("Recommended Operating Ratings", 2.7, 5.5),
    Rule("vio", "VIO", "Recommended Operating Ratings", _vio),
    signals.logic_level(
        "bus-level", "SDA and SCL against VIO", _TABLE, ["sda", "scl"], _bus_levels
    ),
    signals.logic_level(
        "control-level", "RESET and PWM levels", _TABLE, ["reset", "pwm"], lambda d: Span(1.4, 7)
    ),
    common.ambient_range("Absolute Maximum Ratings", -40, 85),
    common.string_count("Key Specifications", 2),
    Rule("channels", "Channels against strings", "Register Map, 03h", _channels),
    Rule("pwm-frequency", "PWM frequency", "Brightness Control", _pwm_frequency),
    Rule("pwm-filter", "PWM filter", "Brightness Control", _filter),
    ranges.left_out("Selection of External Parts", lambda d: ()),
    ranges.as_marked(
        common.current_setting("LED Current Setting", _setting, 5e-3, 25e-3, "r_iset")
    ),
    _STAGE.led_rating(_TABLE, "r_iset"),
    Rule("feedback", "Current for the feedback voltage", "Feedback Voltage Setting", _feedback),
    _STAGE.above_supply(_TABLE, margin=1),
    Rule("vout-ovp", "Output against OVP", "LED Selection", _output),
    protection.ovp_near_need(_STAGE.vout, _ovp, None, least=_OVP[23.5].low),
    *only_if(lambda d: _chosen(d, "short_protection"), _STAGE.vf_spread("Protection", 4.5)),
    _STAGE.duty(_TABLE, 90),
    ranges.in_range("l", "Selection of External Parts", 4.7e-6, 10e-6, nominal=True),
    ranges.coil_floor("Coil Selection", 2.2e-6),
    Rule("current-limit", "Coil peak against the limit", "Coil Selection", _current_limit, "l"),
    protection.limit_near_need(_peak, _trip_current, None, least=0.8),
    ratings.required("inductor_current", "Coil Selection", _peak),
    Rule("ripple", "Output ripple", "OUTPUT Capacitor Selection", _ripple, "c_out"),
    Rule("c_out", "c_out for this dimming", "Pin Descriptions", _c_out, "c_out"),
    ranges.in_range("c_in", "INPUT Capacitor Selection", 1e-6, nominal=True),
    ratings.required("diode_current", "Schottky Diode Selection", _STAGE.iout),
    ratings.diode_peak("Schottky Diode Selection", lambda d: _chosen(d, "current_limit")),
    *_STAGE.voltage_ratings("Register Map, 01h", "diode", "c_out"),
    *ratings.across(
        {"c_in": lambda d: d["supply.max"], "r_iset": lambda d: common.chip_supply(d).high}
    ),
    *common.heat("About Heat Loss", _power, derating=5.2e-3),
)
