"""The design rules of the BD83A44's datasheet."""

from __future__ import annotations

from ..board.values import AMPERE, FARAD, HENRY, VOLT
from . import common, converter, protection, ranges, ratings, signals
from .engine import Design, Finding, Rule, Span, if_given, only_if, unless_left_out, within
from .stage import Stage

_OPERATING = "Recommended Operating Conditions"
_RANGES = "External Constant Range"
_TABLE = "Electrical Characteristics"
_FUNCTION = "Function Descriptions, {}".format
_STEP = "Selection of Components, {}".format
_RT_FACTOR = ((3.8e3, 0.837), (10e3, 0.944), (20e3, 0.982), (33.3e3, 1.0), (45e3, 1.008))
_SINK_VOLTS = ((10e3, 0.94), (15.1e3, 0.77), (30e3, 0.60), (53e3, 0.53))  # by r_iset
_ISET_VOLTS = 1.089  # with ADIM at this or above
_REG = Span(4.7, 5.3)
_INPUTS = ("en", "pwm", "sync")


def _setting(d: Design) -> Span:
    return d.part("r_iset").divide(1210)


def _under_adim(d: Design) -> Span:
    """The setting, less what ADIM takes from it at its highest."""
    share = min((signals.adim_volts(d) or _ISET_VOLTS) / _ISET_VOLTS, 1)
    return _setting(d).times(share, share)


def _led_current(d: Design) -> Span:
    return _under_adim(d).times(0.95, 1.05)


def _sink_volts(d: Design) -> Span:
    # The table spreads it by 0.1 V at 15.1 kΩ. The same is assumed for other resistors.
    typical = converter.interpolate(_SINK_VOLTS, d["parts.r_iset"])
    return Span(typical - 0.1, typical + 0.1)


def _set_frequency(d: Design) -> Span:
    ends = (1e10 / r * converter.interpolate(_RT_FACTOR, r) for r in reversed(d.part("r_rt")))
    return Span(*ends)


def _oscillator(d: Design) -> Span:
    return _set_frequency(d).times(0.9 * (0.92 if d.get("driver.spread_spectrum") else 1), 1.1)


def _frequency(d: Design) -> Span:
    return signals.pin_frequency(d, "sync") if signals.is_pwm(d, "sync") else _oscillator(d)


def _ovp(d: Design) -> Span:
    return common.divider(d, "r_ovp2", "r_ovp1").times(1.173, 1.247)


_STAGE = Stage(_led_current, _sink_volts, _frequency, _ovp)


def _spreading(d: Design) -> Finding | None:
    if not d.get("driver.spread_spectrum"):
        return None
    clocked = signals.is_pwm(d, "sync")
    return Finding(not clocked, "a clock" if clocked else "a level", "no clock")


def _spreads_by_pin(d: Design) -> bool:
    return bool(d.get("driver.spread_spectrum")) and not signals.is_pwm(d, "sync")


def _least_current(d: Design) -> Finding | None:
    if (signals.adim_volts(d) or _ISET_VOLTS) >= _ISET_VOLTS:
        return None
    return within(_under_adim(d), AMPERE, 10e-3)


def _has_unused_pins(d: Design) -> bool:
    return bool(d.get("leds.strings", 4) * common.pins_per_string(d) < 4)


def _dispensable(d: Design) -> list[str]:
    return ["r_csh", "c_plset", *([] if _has_unused_pins(d) else ["r_led"])]


def _has_fuse(d: Design) -> bool:
    return d.left_out("r_csh") or d.get("ratings.fuse_current") is not None


def _peak(d: Design) -> float:
    return converter.boost(_STAGE.hardest(d)).peak


def _surge(d: Design) -> float:
    """The coil current at start-up: the switch's limit, and the rise in its 150 ns delay."""
    return 4.06 + d["supply.max"] / d.part("l").low * 150e-9


def _input_trip(d: Design) -> Span:
    return d.part("r_csh").divide(1).times(0.08, 0.12)


def _input_limit(d: Design) -> Finding:
    return within(_input_trip(d).low, AMPERE, low=_surge(d))


def _coil(d: Design) -> Finding:
    least = max(0, _STAGE.vout(d).high - d["supply.min"]) * d.part("r_rt").high / 153.3e9
    return within(d.part("l").low, HENRY, least)


def _self_test(d: Design) -> Finding:
    """The output is at the supply then, and the chip pulls the OVP pin down with 1 MΩ."""
    ratio = common.divider(d, "r_ovp2", "r_ovp1").high + d.part("r_ovp2").high / 1e6
    return within(d["supply.min"] / ratio, VOLT, 0.15)  # the most of SCP's 0.1 V threshold


def _pulsed_current(d: Design) -> float:
    """The least current in an LED pin under PWM, which with ADIM dims only at that pin's floor."""
    floor = max(_setting(d).low * 0.22 / _ISET_VOLTS, 10e-3)
    return 0.95 * (floor if d.board.pin("adim") else _under_adim(d).low)


def _added_pulses(d: Design) -> Finding:
    """The pulses after PWM falls must make up for what leaks away and what the next rise takes."""
    iout = _pulsed_current(d) * common.led_pins(d)
    divider = d.part("r_ovp1").low + d.part("r_ovp2").low
    leak = _STAGE.vout(d).high / divider + d["design.diode_leakage"]
    charge = leak / signals.pin_frequency(d, "pwm").low + 2.5 / _frequency(d).low * iout
    return within(d.part("c_plset").low, FARAD, charge / iout * 65e-6 / 0.4)


def _ripple(d: Design) -> float:
    point, c_out = _STAGE.hardest(d), d.part("c_out").low
    c_plset = 0 if d.left_out("c_plset") else d.part("c_plset").high
    added = 0.6 * c_plset / 35e-6 * point.iout / c_out
    sag = converter.droop(point, converter.boost_duty(point), c_out)
    return added + sag + _peak(d) * d.part("r_esr").high


def _input_capacitance(d: Design) -> Finding:
    return within(d.part("c_in").low + d.part("c_vcc").low, FARAD, 10e-6)


def ic_power(point: converter.Point, frequency: float, sink_loss: float) -> float:
    """`frequency` is the oscillator's highest, where the point has its lowest."""
    edges = converter.boost(point).average * point.vout / 6 * 40e-9 * frequency
    gate = converter.gate_loss(100e-12, 5.3, frequency)
    return 10e-3 * point.vin + gate + sink_loss + converter.conduction_loss(point, 0.4) + edges


def _power(d: Design) -> float:
    """The datasheet takes the lowest supply, but the circuit current costs most at the highest."""
    points = (_STAGE.hardest(d)._replace(vin=vin) for vin in d.span("supply."))
    return max(ic_power(point, _frequency(d).high, _STAGE.sink_loss(d)) for point in points)


RULES = (
    common.supply_range(_OPERATING, 4.5, 48),
    common.ambient_range(_OPERATING, -40, 125),
    common.string_count(_FUNCTION(1.5), 4),
    *only_if(_has_unused_pins, ranges.in_range("r_led", _FUNCTION(1.5), 10e3, 10e3, nominal=True)),
    signals.logic_level("control-level", "Logic levels", _TABLE, _INPUTS, lambda d: Span(2.1, 7)),
    signals.pwm_range("pwm", _OPERATING, 100, 25e3),
    *signals.adim_rules(_OPERATING, 0.22, 5),
    Rule("adim-current", "LED current under ADIM", _FUNCTION(1.2), _least_current),
    ranges.left_out("Application Circuit Example", _dispensable),
    # Note 7 of the ranges wants each minimum kept over the part's tolerance.
    ranges.as_marked(ranges.in_range("r_iset", _RANGES, 10e3, 53e3), at_the_bottom=False),
    common.current_setting(_FUNCTION(1.1), _setting, 20e-3, 130e-3, "r_iset"),
    _STAGE.led_rating(_TABLE, "r_iset"),
    ranges.in_range("r_rt", _RANGES, 3.8e3, 45e3),
    common.switching_range(_FUNCTION(2.5), _oscillator, 200e3, 2420e3),
    *signals.sync_window(_FUNCTION(2.7), _set_frequency, 0.1, 700e3),
    Rule("spreading", "SYNC for spread spectrum", _FUNCTION(2.7), _spreading),
    *only_if(
        _spreads_by_pin,
        signals.logic_level("sync-level", "SYNC level", _FUNCTION(2.7), ["sync"], lambda d: _REG),
    ),
    _STAGE.above_supply(_FUNCTION(2.2)),
    _STAGE.below_ovp(_STEP(7), "r_ovp2"),
    _STAGE.ovp_ceiling("Absolute Maximum Ratings", 50, "r_ovp2"),
    protection.ovp_near_need(_STAGE.vout, _ovp, "r_ovp2"),
    Rule("self-test", "OVP pin in the self test", _FUNCTION("3.1.5"), _self_test, "r_ovp2"),
    _STAGE.vf_spread(_FUNCTION(2.3), 4.7),
    _STAGE.duty(_TABLE, 95),
    protection.current_limit(_STEP(1), _peak, lambda d: Span(3.14, 4.06), "l"),
    Rule("l", "l", _STEP(2), _coil, "l"),
    *unless_left_out(  # and with it the load switch
        "r_csh",
        Rule("input-limit", "Input current limit", _STEP(3), _input_limit, "r_csh"),
        protection.limit_near_need(_surge, _input_trip, "r_csh"),
        ratings.required("fet_current", _STEP(8), lambda d: _input_trip(d).high),
        ratings.required("fet_voltage", _STEP(8), lambda d: d["supply.max"]),
        ratings.required("r_csh_power", _STEP(8), lambda d: 0.12 * _input_trip(d).high),
        *ratings.optional("r_csh_voltage", lambda d: 0.12),
    ),
    *only_if(_has_fuse, protection.fuse("Application Circuit Example", _surge)),
    *unless_left_out(
        "c_plset",
        Rule("plset", "c_plset for the added pulses", _STEP(4), _added_pulses, "c_plset"),
        ranges.as_marked(ranges.in_range("c_plset", _RANGES, None, 10e-9)),
    ),
    common.ripple(_STEP(5), _ripple),
    ranges.in_range("c_out", _RANGES, 20e-6, 100e-6),
    Rule("c_in", "c_in with c_vcc", _RANGES, _input_capacitance, "c_in"),
    ranges.in_range("c_vcc", _RANGES, 1e-6),
    ranges.as_marked(ranges.in_range("c_reg", _RANGES, 1e-6, 4.7e-6), at_the_bottom=False),
    ratings.required("inductor_current", _STEP(8), _surge),
    ratings.required("diode_current", _STEP(8), _surge),
    *if_given("ratings.diode_peak_current", ratings.diode_peak(_STEP(8), _surge)),
    *_STAGE.voltage_ratings(_STEP(8), "diode", "c_out"),
    *ratings.across(
        {
            "c_in c_vcc": lambda d: d["supply.max"],
            "c_reg c_pc c_plset r_rt r_led": _REG.high,
            "r_iset r_ovp1": 1.247,
            "r_ovp2": _STAGE.highest_volts,
            "r_pc": lambda d: 290e-6 * d.part("r_pc").high,
        }
    ),
    common.phase_lead(_STEP(9)),
    *common.heat("Power Consumption Calculation Example", _power),
)
