"""Rules that hold what a part must bear against its entry in [ratings]."""

from __future__ import annotations

from collections.abc import Mapping

from ..board.values import AMPERE, VOLT, WATT
from .engine import Design, Figure, Finding, Rule, if_given, only_if, within

_UNITS = {"current": AMPERE, "voltage": VOLT, "power": WATT}
_LABELS = {"inductor": "Inductor", "diode": "Diode", "fet": "FET"}
_CIRCUIT = "the circuit"  # in place of a section, for a rating that the datasheet does not ask for


def required(key: str, section: str, stress: Figure) -> Rule:
    """A rating such as "diode_voltage". Without it the rule is unchecked."""
    part, _, kind = key.rpartition("_")

    def judge(d: Design) -> Finding:
        return within(stress(d), _UNITS[kind], high=d[f"ratings.{key}"])

    return Rule(key, f"{_LABELS.get(part, part)} {kind} against its rating", section, judge)


def optional(key: str, stress: Figure) -> list[Rule]:
    """A rating that is judged if the file gives it."""
    return if_given(f"ratings.{key}", required(key, _CIRCUIT, stress))


def across(volts: Mapping[str, float | Figure]) -> list[Rule]:
    """The optional ratings that follow from the voltage on each part, or on each of several."""
    rules = []
    for names, most in volts.items():
        for name in names.split():
            rules += _voltage_and_power(name, most)
    return rules


def _voltage_and_power(name: str, most: float | Figure) -> list[Rule]:
    def volts(d: Design) -> float:
        return most(d) if callable(most) else most

    def watts(d: Design) -> float:
        return volts(d) ** 2 / d.part(name).low

    power = optional(f"{name}_power", watts) if name.startswith("r") else []
    rules = (*optional(f"{name}_voltage", volts), *power)
    return only_if(lambda d: name not in d.board.unfitted, *rules)


def diode_peak(section: str, amps: Figure) -> Rule:
    """A diode whose average rating covers the peak needs no peak rating in the file."""

    def judge(d: Design) -> Finding:
        peak, average = amps(d), d.get("ratings.diode_current", 0)
        if d.get("ratings.diode_peak_current") is None and peak <= average:
            return within(peak, AMPERE, high=average, note="even its average rating covers it")
        return within(peak, AMPERE, high=d["ratings.diode_peak_current"])

    return Rule("diode_peak_current", "Diode peak against its rating", section, judge)


def idle(key: str) -> Rule:
    """The row of a rating that no rule has read, so that it is not taken for judged."""
    name = key.removeprefix("ratings.")
    finding = Finding(None, "not judged", "none", "this circuit has no such part")
    return Rule(name, key, _CIRCUIT, lambda d: finding)
