"""A chip's power stage at worst-case tolerances, and the rules that follow from it alone."""

from __future__ import annotations

from dataclasses import dataclass

from ..board.values import AMPERE, PERCENT, VOLT, format_quantity
from . import common, converter, ratings
from .engine import Design, Finding, Range, Rule, Span, within


@dataclass(frozen=True)
class Stage:
    """The four figures in which the chips' converters differ."""

    pin_current: Range  # into one LED pin
    sink_volts: Range  # what the chip keeps below the string with the most Vf
    frequency: Range
    ovp: Range  # the output voltage at which it trips

    def vout(self, d: Design) -> Span:
        series, vf, sink = d["leds.series"], d.span("leds.vf_"), self.sink_volts(d)
        return Span(*(converter.output_volts(series, *ends) for ends in zip(vf, sink)))

    def led_current(self, d: Design) -> Span:
        """The current in one string."""
        pins = common.pins_per_string(d)
        return self.pin_current(d).times(pins, pins)

    def iout(self, d: Design) -> float:
        return self.led_current(d).high * d["leds.strings"]

    def hardest(self, d: Design) -> converter.Point:
        """The most load from the least supply, coil and frequency."""
        return converter.Point(
            d["supply.min"],
            self.vout(d).high,
            self.iout(d),
            d.part("l").low,
            self.frequency(d).low,
            d["design.efficiency"],
        )

    def sink_loss(self, d: Design) -> float:
        amps = self.led_current(d).high
        return converter.sink_loss(self.sink_volts(d).high, _spread(d), d["leds.strings"], amps)

    def led_rating(self, section: str, resistor: str) -> Rule:
        def judge(d: Design) -> Finding:
            amps, pins = self.led_current(d), common.pins_per_string(d)
            note = f"typically {format_quantity(sum(amps) / 2, AMPERE, 3)}, from {pins} LED pins"
            return within(amps, AMPERE, high=d["ratings.led_current"], note=note * (pins > 1))

        return Rule("led_current", "LED current against its rating", section, judge, resistor)

    def above_supply(self, section: str, margin: float = 0) -> Rule:
        def judge(d: Design) -> Finding:
            return within(self.vout(d), VOLT, low=d["supply.max"] + margin)

        return Rule("vout-supply", "Output against the supply", section, judge)

    def below_ovp(self, section: str, resistor: str | None = None) -> Rule:
        def judge(d: Design) -> Finding:
            return within(self.vout(d).high, VOLT, high=self.ovp(d).low)

        return Rule("vout-ovp", "Output against OVP", section, judge, resistor)

    def ovp_ceiling(self, section: str, volts: float, resistor: str) -> Rule:
        def judge(d: Design) -> Finding:
            return within(self.ovp(d), VOLT, high=volts)

        return Rule("ovp", "OVP against the chip's rating", section, judge, resistor)

    def vf_spread(self, section: str, short_volts: float) -> Rule:
        """A string of low Vf must not look shorted. `short_volts` is the lowest threshold."""

        def judge(d: Design) -> Finding | None:
            if d.get("leds.strings") == 1:
                return None
            return within(_spread(d), VOLT, high=short_volts - self.sink_volts(d).high)

        return Rule("vf-spread", "Vf spread against short detection", section, judge)

    def duty(self, section: str, most_percent: float) -> Rule:
        def judge(d: Design) -> Finding:
            # Losses lengthen the on time, as if the supply were lower.
            share = 1 - d["supply.min"] * d["design.efficiency"] / self.vout(d).high
            return within(100 * max(0, share), PERCENT, high=most_percent)

        return Rule("duty", "Switching duty", section, judge)

    def voltage_ratings(self, section: str, *parts: str) -> list[Rule]:
        """These parts see the output, which an open string drives up to OVP."""
        return [ratings.required(f"{p}_voltage", section, self.highest_volts) for p in parts]

    def highest_volts(self, d: Design) -> float:
        return self.ovp(d).high

    def switch_sense_loss(self, d: Design, part: str) -> float:
        """At most this heats a boost's sense resistor, which conducts only with the switch."""
        point = self.hardest(d)
        return converter.boost_peak(point) ** 2 * d.part(part).high * converter.boost_duty(point)


def _spread(d: Design) -> float:
    return d["leds.series"] * (d["leds.vf_max"] - d["leds.vf_min"])
