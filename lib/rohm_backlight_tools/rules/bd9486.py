"""The design rules of the BD9486's datasheet."""

from __future__ import annotations

import math

from ..board.values import AMPERE, FARAD, OHM, VOLT, format_quantity
from . import common, converter, protection, ranges, ratings, signals
from .engine import Design, Finding, Rule, Span, around, if_given, only_if, within
from .stage import Stage

_UVLO_DIVIDER = ("r_uvlo1", "r_uvlo2")


def _sense_volts(d: Design) -> Span:
    adim = signals.adim_volts(d)
    if adim is None or (adim > 3 and not d.board.pin("adim")):  # the clamp sets it
        return Span(0.989, 1.040)
    third = min(adim, 3.0) / 3  # the driver stops at 3 V
    return Span(third - 0.012, third + 0.012)  # the widest spread in the table


def _led_current(d: Design) -> Span:
    return d.part("r_isense").divide(1).times(*_sense_volts(d))


def _frequency(d: Design) -> Span:
    return d.part("r_rt").divide(15e9).times(0.95, 1.05)


def _threshold(d: Design, name: str) -> Span:
    """The voltage ahead of a divider at which its pin, which leaks 2 µA either way, is at 3 V."""
    ideal = common.divider(d, f"r_{name}1", f"r_{name}2").times(2.88, 3.12)
    leak = 2e-6 * d.part(f"r_{name}1").high
    return Span(ideal.low - leak, ideal.high + leak)


def _ovp(d: Design) -> Span:
    return _threshold(d, "ovp")


_STAGE = Stage(_led_current, _sense_volts, _frequency, _ovp)


def _typical(d: Design, name: str, **pin_volts: float) -> str:
    """The typical levels ahead of a divider, for those at its pin."""
    gain = 1 + d[f"parts.r_{name}1"] / d[f"parts.r_{name}2"]
    levels = (f"{verb} at {format_quantity(v * gain, VOLT)}" for verb, v in pin_volts.items())
    return "typically " + " and ".join(levels)


def _output(d: Design) -> Finding:
    note = _typical(d, "ovp", trips=3.0, releases=2.8)
    return within(_STAGE.vout(d).high, VOLT, high=_ovp(d).low, note=note)


def _has_uvlo(d: Design) -> bool:
    """With neither resistor the function is unused, and the pin is held high."""
    return sum(map(d.left_out, _UVLO_DIVIDER)) < len(_UVLO_DIVIDER)


def _dispensable(d: Design) -> list[str]:
    return ["r_vcc", *(() if _has_uvlo(d) else _UVLO_DIVIDER)]


def _uvlo(d: Design) -> Finding:
    note = _typical(d, "uvlo", stops=2.7, starts=3.0)
    return within(_threshold(d, "uvlo"), VOLT, high=d["supply.min"], note=note)


def _uvlo_near_need(d: Design) -> Finding:
    least = d["supply.min"] / protection.MOST_VOLTS_TIMES_NEED
    return within(_threshold(d, "uvlo").low, VOLT, least)


def _uvlo_volts(d: Design) -> float:
    return d["supply.max"] / common.divider(d, *_UVLO_DIVIDER).low


def _uvlo_pin(d: Design) -> Finding:
    return within(_uvlo_volts(d), VOLT, high=20)


def _own_current(d: Design) -> float:
    gate = d.part("c_iss").high * common.chip_supply(d).high * _frequency(d).high
    return 5.2e-3 + gate


def most_r_vcc(supply: float, amps: float) -> float:
    """The series resistor that leaves VCC its 9 V."""
    return (supply - 9) / amps


def _vcc_current(d: Design) -> float:
    return _own_current(d) + d["design.reg50_load"]


def _vcc_resistor(d: Design) -> Finding:
    most = most_r_vcc(common.chip_supply(d).low, _vcc_current(d))
    return within(d.part("r_vcc").high, OHM, high=most)


def _trip_current(d: Design) -> Span:
    return around(0.4, 0.1).times(*d.part("r_cs").divide(1))


def _highest_trip(d: Design) -> float:
    return _trip_current(d).high


def _coil(d: Design) -> converter.Coil:
    return converter.boost(_STAGE.hardest(d))


def sensed_peak(coil: converter.Coil, r_cs: float) -> float:
    """The highest voltage on the CS pin."""
    return coil.peak * r_cs


def _current_limit(d: Design) -> Finding:
    coil = _coil(d)
    peak, valley = (format_quantity(max(0, amps), AMPERE) for amps in (coil.peak, coil.valley))
    note = f"the coil carries {valley} to {peak}"
    return within(sensed_peak(coil, d.part("r_cs").high), VOLT, high=0.36, note=note)


def _ripple(d: Design) -> float:
    """The datasheet counts the ESR alone, which would pass any capacitance."""
    point = _STAGE.hardest(d)
    sag = converter.droop(point, converter.boost_duty(point), d.part("c_out").low)
    return sag + _coil(d).ripple * d.part("r_esr").high


def _crossover(d: Design) -> float:
    """A fifth of the right-half-plane zero, at the coil's highest value."""
    p = _STAGE.hardest(d)
    return p.vin**2 / p.vout / (2 * math.pi * d.part("l").high * p.iout) / 5


def _loop_gain(d: Design) -> Finding:
    p = _STAGE.hardest(d)
    pole = p.iout / (2 * math.pi * p.vout * d.part("c_out").low)
    most = _crossover(d) * d.part("r_cs").low * p.iout / (pole * 4e-4 * p.vin)
    note = "more answers faster, with a phase margin that must be measured"
    return within(d.part("r_fb1").high, OHM, high=most, note=note)


def _loop_zero(d: Design) -> Finding:
    least = 1 / (2 * math.pi * d.part("r_fb1").low * _crossover(d))
    return within(d.part("c_fb1").low, FARAD, least)


def _timer(key: str, section: str, part: str, volts: Span, amps: Span) -> Rule:
    """The time in which a current of `amps` moves a capacitor by `volts`."""

    def seconds(d: Design) -> Span:
        return d.part(part).times(*volts).times(*amps.divide(1))

    def typical(d: Design) -> float:
        return d[f"parts.{part}"] * sum(volts) / sum(amps)

    return common.duration(key, section, seconds, part, typical)


RULES = (
    common.supply_range("1.5", 9, 18),
    *if_given("parts.r_vcc", Rule("r_vcc", "r_vcc", "3.2.3", _vcc_resistor, "r_vcc")),
    common.ambient_range("1.4", -40, 85),
    common.string_count("1.1", 1),
    ranges.left_out("2.5, 3.2.3", _dispensable),
    signals.logic_level("stb-level", "STB level", "1.9", ["stb"], lambda d: Span(2, 18)),
    signals.logic_level("pwm-level", "PWM level", "1.9", ["pwm"], lambda d: Span(1.5, 18)),
    signals.pwm_range("pwm", "1.5", 90, 2000),
    *signals.adim_rules("1.4, 1.5", 0.2, 20),
    _STAGE.led_rating("3.2.4", "r_isense"),
    ranges.in_range("r_rt", "1.6", 15e3, 300e3),
    common.switching_range("3.2.5", _frequency, 50e3, 800e3),
    *only_if(
        _has_uvlo,
        Rule("uvlo", "UVLO release against the supply", "3.2.6", _uvlo, "r_uvlo1"),
        Rule("uvlo-need", "UVLO against the need", protection.OURS, _uvlo_near_need, "r_uvlo1"),
        Rule("uvlo-pin", "UVLO pin", "1.4", _uvlo_pin, "r_uvlo1"),
    ),
    _STAGE.above_supply("3.3.1"),
    Rule("vout-ovp", "Output against OVP", "3.2.7", _output, "r_ovp1"),
    protection.ovp_near_need(_STAGE.vout, _ovp, "r_ovp1"),
    _STAGE.duty("1.9", 90),
    Rule("current-limit", "CS peak against the limit", "3.3.1", _current_limit, "r_cs"),
    protection.limit_near_need(lambda d: _coil(d).peak, _trip_current, "r_cs"),
    *(
        ratings.required(f"{part}_current", "3.3.1", _highest_trip)
        for part in ("inductor", "diode", "fet")
    ),
    *if_given("ratings.diode_peak_current", ratings.diode_peak("3.3.1", _highest_trip)),
    *_STAGE.voltage_ratings("3.3.3 to 3.3.5", "diode", "fet", "c_out"),
    *ratings.optional("r_cs_power", lambda d: _STAGE.switch_sense_loss(d, "r_cs")),
    *ratings.optional("r_cs_voltage", lambda d: 0.44),
    *ratings.across(
        {
            "c_ss c_reg50 c_cp c_fb1": 5.075,  # REG50
            "r_isense": lambda d: _sense_volts(d).high,
            "r_rt": 2.4,
            "r_vcc": lambda d: _vcc_current(d) * d.part("r_vcc").high,
            "r_fb1": lambda d: 115e-6 * d.part("r_fb1").high,
            "r_ovp1": _STAGE.highest_volts,
            "r_ovp2": 3.12,
            "r_uvlo1": lambda d: d["supply.max"],
            "r_uvlo2": _uvlo_volts,
        }
    ),
    common.ripple("3.3.3", _ripple),
    Rule("r_fb1", "r_fb1 for the crossover", "3.4", _loop_gain, "r_fb1"),
    Rule("c_fb1", "c_fb1 for the crossover", "3.4", _loop_zero, "c_fb1"),
    ranges.in_range("c_iss", "1.6", None, 1e-9),
    ranges.in_range("c_ss", "1.6", 1e-9, 2.2e-6),
    ranges.in_range("c_reg50", "1.6", 0.5e-6, 10e-6),
    _timer("soft_start", "3.2.1", "c_ss", Span(3.52, 3.88), Span(2.25e-6, 3.75e-6)),
    _timer("latch_time", "3.2.8", "c_cp", Span(2.85, 3.15), Span(2.7e-6, 3.3e-6)),
    _timer("discharge_time", "3.2.2", "c_reg50", Span(2.35, 3.05), Span(3e-6, 7e-6)),
    *common.heat("1.4", lambda d: _own_current(d) * common.chip_supply(d).high, derating=5e-3),
)
