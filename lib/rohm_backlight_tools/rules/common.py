"""Rules that have the same shape in several datasheets. A chip's module gives the figures."""

from __future__ import annotations

import math
from typing import Callable

from ..board.values import AMPERE, CELSIUS, HERTZ, NUMBER, SECOND, VOLT, WATT, format_quantity
from . import converter
from .engine import Design, Figure, Finding, Range, Rule, Span, within

_JUNCTION_CELSIUS = 150  # the most for all five chips


def chip_supply(d: Design) -> Span:
    """The chip's own supply, which is the coil's unless the file gives it apart."""
    apart = d.get("supply.chip_min") or d.get("supply.chip_max")
    return d.span("supply.chip_" if apart else "supply.")


def divider(d: Design, upper: str, lower: str) -> Span:
    """The voltage across two resistors, for each volt across the lower."""
    ratio = d.part(upper).times(*d.part(lower).divide(1))
    return Span(1 + ratio.low, 1 + ratio.high)


def pins_per_string(d: Design) -> int:
    return int(d.get("leds.pins_per_string", 1))


def led_pins(d: Design) -> float:
    """How many of the chip's LED pins are in use."""
    return d["leds.strings"] * pins_per_string(d)


def supply_range(section: str, low: float, high: float) -> Rule:
    return Rule("supply", "Supply", section, lambda d: within(chip_supply(d), VOLT, low, high))


def ambient_range(section: str, low: float, high: float) -> Rule:
    def judge(d: Design) -> Finding:
        return within(d["design.ambient"], CELSIUS, low, high)

    return Rule("ambient", "Ambient temperature", section, judge)


def string_count(section: str, most: int) -> Rule:
    def judge(d: Design) -> Finding:
        bundled = pins_per_string(d) > 1
        note = f"counted in LED pins, {pins_per_string(d)} to a string" if bundled else ""
        return within(led_pins(d), NUMBER, 1, most, note)

    return Rule("strings", "Strings", section, judge)


def current_setting(section: str, amps: Range, low: float | None, high: float, part: str) -> Rule:
    def judge(d: Design) -> Finding:
        return within(amps(d), AMPERE, low, high)

    return Rule("current-setting", "LED current setting", section, judge, part)


def switching_range(section: str, hertz: Range, low: float, high: float) -> Rule:
    def judge(d: Design) -> Finding:
        return within(hertz(d), HERTZ, low, high)

    return Rule("switching", "Switching frequency", section, judge, "r_rt")


def ripple(section: str, volts: Figure) -> Rule:
    def judge(d: Design) -> Finding:
        return within(volts(d), VOLT, high=d.get("limits.ripple"))

    return Rule("ripple", "Output ripple", section, judge, "c_out")


def duration(
    key: str,
    section: str,
    seconds: Callable[[Design], Span | None],
    part: str,
    typical: Figure | None = None,
) -> Rule:
    """A time for which only the file's [limits] can set a most."""

    def judge(d: Design) -> Finding | None:
        span = seconds(d)
        if span is None:
            return None
        note = f"typically {format_quantity(typical(d), SECOND)}" if typical else ""
        return within(span, SECOND, high=d.get(f"limits.{key}"), note=note)

    return Rule(key, key.replace("_", " ").capitalize(), section, judge, part)


def phase_lead(section: str) -> Rule:
    def judge(d: Design) -> Finding:
        zero = d.part("r_pc").times(*d.part("c_pc")).divide(1 / (2 * math.pi))
        return within(zero, HERTZ, 1e3, 10e3)

    return Rule("compensation", "Compensation zero", section, judge, "c_pc")


def heat(section: str, watts: Figure, derating: float | None = None) -> list[Rule]:
    """`derating`, in watts per degree above 25 °C, stands in where a datasheet has no θJA."""
    note = "an estimate: the datasheet gives no formula" if derating else ""

    def theta_ja(d: Design) -> float:
        return 1 / derating if derating else d["design.theta_ja"]

    def power(d: Design) -> Finding:
        ambient = max(25, d["design.ambient"]) if derating else d["design.ambient"]
        return within(watts(d), WATT, high=(_JUNCTION_CELSIUS - ambient) / theta_ja(d), note=note)

    def junction(d: Design) -> Finding:
        celsius = converter.junction_temperature(d["design.ambient"], watts(d), theta_ja(d))
        return within(celsius, CELSIUS, high=_JUNCTION_CELSIUS)

    return [
        Rule("power", "IC power", section, power),
        Rule("junction", "Junction temperature", section, junction),
    ]
