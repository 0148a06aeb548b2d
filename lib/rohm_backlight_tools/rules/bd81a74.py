"""The design rules of the BD81A74's datasheet."""

from __future__ import annotations

from ..board.chips.bd81a74 import OVP_PIN_VOLTS
from ..board.values import FARAD, HENRY, HERTZ, NUMBER, VOLT
from . import common, converter, protection, ranges, ratings, signals
from .engine import Design, Finding, Rule, Span, if_given, unless_left_out, within
from .stage import Stage

_OPERATING = "Recommended Operating Conditions"
_RANGES = "External Constant Range"
_TABLE = "Electrical Characteristics"
_STEP = "Selection of Components, {}".format
_INPUTS = ("en", "pwm", "sync", "leden1", "leden2")
_COILS = {"boost": converter.boost, "buck": converter.buck, "buck-boost": converter.buck_boost}
# How far the oscillator strays from its formula, at the two resistors of the electrical table.
_SLOWEST = ((3.9e3, 1800 / 2077), (27e3, 0.95))
_FASTEST = ((3.9e3, 2200 / 2077), (27e3, 1.05))


def _led_current(d: Design) -> Span:
    return d.part("r_iset").divide(5000).times(0.95, 1.05)


def _set_frequency(d: Design) -> Span:
    return d.part("r_rt").divide(8.1e9)


def _frequency(d: Design) -> Span:
    if d.board.pin("sync"):
        return signals.pin_frequency(d, "sync")
    slowest, fastest = (converter.interpolate(t, d["parts.r_rt"]) for t in (_SLOWEST, _FASTEST))
    return _set_frequency(d).times(slowest * (0.8 if d.get("parts.c_sscg") else 1), fastest)


def _ovp(d: Design) -> Span:
    return common.divider(d, "r_ovp2", "r_ovp1").times(*OVP_PIN_VOLTS)


_STAGE = Stage(_led_current, lambda d: Span(0.9, 1.1), _frequency, _ovp)


def _topology(d: Design) -> str:
    d.need("design.topology", d.get("design.topology"))
    return str(d.get("design.topology", "buck-boost"))


def _channels(d: Design) -> Finding:
    """A channel that is on without a string looks open, and a string on none stays dark."""
    return within(d["driver.channels"], NUMBER, common.led_pins(d), common.led_pins(d))


def _dispensable(d: Design) -> list[str]:
    return ["c_ss", "c_sscg", *(["c_boot"] if d.get("design.topology") == "boost" else [])]


def _coil(d: Design) -> converter.Coil:
    """At the end of the supply's range with the higher peak, which for a buck is the top."""
    point = _STAGE.hardest(d)
    coils = (_COILS[_topology(d)](point._replace(vin=vin)) for vin in d.span("supply."))
    return max(coils, key=lambda coil: coil.peak)


def _peak(d: Design) -> float:
    return _coil(d).peak


def _trip_current(d: Design) -> Span:
    return d.part("r_cs").divide(1).times(0.18, 0.22)


def _highest_trip(d: Design) -> float:
    return _trip_current(d).high


def _weakest_part(d: Design) -> float:
    """What carries the current of a shorted output, which a boost cannot switch off."""
    return min(d["ratings.inductor_current"], d["ratings.diode_current"])


def _output(d: Design) -> Finding | None:
    topology, vout, supply = _topology(d), _STAGE.vout(d), d.span("supply.")
    if topology == "boost":
        return within(vout, VOLT, low=supply.high)
    return within(vout, VOLT, high=supply.low if topology == "buck" else 40)


def _short_circuit(d: Design) -> Finding:
    """SCP counts from 0.57 V down and is released at 1 V, which the pre-boost also drives up to."""
    return within(_STAGE.vout(d).low / common.divider(d, "r_ovp2", "r_ovp1").high, VOLT, 1.0)


def _coil_range(d: Design) -> Finding:
    sensed = _STAGE.vout(d).times(*d.part("r_cs"))
    return within(d.part("l"), HENRY, sensed.high / (0.63 * _frequency(d).low), sensed.low / 5e4)


def _coil_at_low_supply(d: Design) -> Finding | None:
    if d["supply.min"] > 5:
        return None
    p = _STAGE.hardest(d)
    most = 12 * p.vin**2 * p.efficiency / (p.vout * p.iout * _frequency(d).high)
    return within(d.part("l").high, HENRY, high=most)


def _ripple(d: Design) -> float:
    p = _STAGE.hardest(d)
    sag = converter.droop(p, 20 / p.efficiency, d.part("c_out").low)
    return sag + _coil(d).ripple * d.part("r_esr").high


def _spreading(d: Design) -> Finding:
    return within(d.part("c_sscg").times(*d.part("r_rt")).divide(3 / 4), HERTZ, 400, 30e3)


def _boot(d: Design) -> Finding | None:
    return None if _topology(d) == "boost" else within(d["parts.c_boot"], FARAD, 1e-7, 1e-7)


def _soft_start(d: Design) -> Span:
    return d.part("c_ss").times(3.3 / 5e-6, 3.3 / 5e-6)


def _latch_time(d: Design) -> Span:
    return d.part("r_rt").times(0.07 / 27e3, 0.13 / 27e3)  # 70 to 130 ms with 27 kΩ


def _discharge_time(d: Design) -> Span | None:
    if _topology(d) == "boost":  # which cannot use the VDISC pin
        return None
    # The text gives one point, 76 mA for 20 V. The current is taken to fall below it, not to rise.
    volts = Span(*(max(20, each) for each in _STAGE.vout(d)))
    return volts.times(*d.part("c_out")).times(3 / (4 * 76e-3), 3 / (4 * 76e-3))


def ic_power(vcc: float, c_iss: float, vreg: float, frequency: float, sink_loss: float) -> float:
    """`c_iss` is the sum of the gates' capacitances."""
    return 10e-3 * vcc + converter.gate_loss(c_iss, vreg, frequency) + sink_loss


def _power(d: Design) -> float:
    c_iss = d.part("c_iss").high * (2 if _topology(d) == "buck-boost" else 1)
    return ic_power(d["supply.max"], c_iss, 5.5, _frequency(d).high, _STAGE.sink_loss(d))


def _blocked_volts(d: Design) -> float:
    """The most that a diode or FET blocks: the supply on the buck side, OVP on the boost side."""
    buck, boost = d["supply.max"], _ovp(d).high
    return {"buck": buck, "boost": boost}.get(_topology(d), max(buck, boost))


RULES = (
    common.supply_range(_OPERATING, 4.5, 35),
    common.ambient_range(_OPERATING, -40, 125),
    common.string_count("Current Driver", 4),
    *if_given(
        "driver.channels", Rule("channels", "Channels against strings", "Current Driver", _channels)
    ),
    signals.logic_level("control-level", "Logic levels", _TABLE, _INPUTS, lambda d: Span(2.1, 5)),
    signals.pwm_range("pwm", _TABLE, 100, 20e3),
    ranges.left_out("Description of Blocks, 3", _dispensable),
    ranges.as_marked(ranges.in_range("r_iset", _RANGES, 41e3, 250e3)),
    common.current_setting("Absolute Maximum Ratings", _led_current, None, 0.12, "r_iset"),
    _STAGE.led_rating(_TABLE, "r_iset"),
    ranges.in_range("r_rt", _RANGES, 3.6e3, 41e3),
    common.switching_range(_OPERATING, _set_frequency, 200e3, 2.2e6),
    *signals.sync_window(_OPERATING, _set_frequency, 0.2, 2.2e6),
    *if_given(
        "parts.c_sscg",
        ranges.as_marked(ranges.in_range("c_sscg", _RANGES, 4.7e-9, 47e-9)),
        Rule("spreading", "Spread spectrum rate", "Spread Spectrum Function", _spreading, "c_sscg"),
    ),
    Rule("vout-supply", "Output against the supply", "Application Examples", _output),
    _STAGE.below_ovp(_STEP(9), "r_ovp2"),
    _STAGE.ovp_ceiling("Absolute Maximum Ratings", 40, "r_ovp2"),
    protection.ovp_near_need(_STAGE.vout, _ovp, "r_ovp2"),
    Rule("scp", "OVP pin against SCP", "Protection Feature (5)", _short_circuit, "r_ovp2"),
    _STAGE.vf_spread("Number of LED in Series Connection", 4.2),
    protection.current_limit(_STEP(2), _peak, _trip_current, "r_cs"),
    protection.limit_near_need(_peak, _trip_current, "r_cs"),
    *if_given(
        "ratings.fuse_current",
        protection.fuse("Application Examples", _highest_trip, _weakest_part),
    ),
    Rule("l", "l", _STEP(3), _coil_range, "l"),
    Rule("l-low-supply", "l on 5 V or less", _STEP(3), _coil_at_low_supply, "l"),
    ratings.required("inductor_current", _STEP(4), _peak),
    ratings.required("diode_current", _STEP(4), _highest_trip),
    *if_given("ratings.diode_peak_current", ratings.diode_peak(_STEP(4), _highest_trip)),
    ratings.required("fet_current", _STEP(4), _highest_trip),
    ratings.required("r_cs_power", _STEP(4), lambda d: 0.22 * _trip_current(d).high),
    ratings.required("diode_voltage", _STEP(4), _blocked_volts),
    ratings.required("fet_voltage", _STEP(4), _blocked_volts),
    *_STAGE.voltage_ratings(_STEP(4), "c_out"),
    *ratings.optional("r_cs_voltage", lambda d: 0.22),
    *ratings.across(
        {
            "c_in": lambda d: d["supply.max"],
            "c_vreg c_boot c_ss c_sscg c_pc r_rt": 5.5,  # VREG
            "r_iset": 1.1,
            "r_ovp1": max(OVP_PIN_VOLTS),
            "r_ovp2": _STAGE.highest_volts,
            "r_pc": lambda d: 145e-6 * d.part("r_pc").high,
        }
    ),
    common.ripple(_STEP(5), _ripple),
    ranges.in_range("c_out", _STEP(5), None, 500e-6),
    ranges.in_range("c_in", _STEP(6), 10e-6, nominal=True),
    Rule("c_boot", "c_boot", _STEP(7), _boot, "c_boot"),
    ranges.as_marked(ranges.in_range("c_vreg", _RANGES, 1e-6, 4.7e-6)),
    common.phase_lead(_STEP(8)),
    *unless_left_out(
        "c_ss",
        ranges.as_marked(ranges.in_range("c_ss", _RANGES, 47e-9, 470e-9)),
        common.duration("soft_start", _STEP(10), _soft_start, "c_ss"),
    ),
    common.duration("latch_time", "Protection Feature", _latch_time, "r_rt"),
    common.duration("discharge_time", "Output Voltage Discharge Circuit", _discharge_time, "c_out"),
    *common.heat("Calculation Example of Power Consumption", _power),
)
