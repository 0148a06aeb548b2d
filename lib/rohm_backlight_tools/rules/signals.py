"""Rules for what the controller sends to the chip: levels and frequencies."""

from __future__ import annotations

from collections.abc import Collection

from ..board.model import Pin, Role
from ..board.targets import LOGIC_VOLTS
from ..board.values import HERTZ, VOLT
from . import trial
from .engine import Design, Finding, Range, Rule, Span, only_if, within


def is_pwm(d: Design, name: str) -> bool:
    return any(pin.name == name and pin.role is Role.PWM for pin in d.board.pins)


def pin_frequency(d: Design, name: str) -> Span:
    """A PWM's frequency as the file asks for it and as the target makes it."""
    pin = d.board.pin(name)
    assert pin and pin.frequency
    return Span(*sorted((pin.frequency, trial.pin_frequency_made(d.board, pin))))


def high_level(pin: Pin) -> float:
    """The voltage that reaches the chip while the pin is high."""
    return pin.level or LOGIC_VOLTS


def _level_key(pin: Pin) -> str:
    return "i2c.level" if pin.argument == "i2c" else f"pins.{pin.name}.level"


def logic_level(
    rule_id: str, title: str, section: str, names: Collection[str], accepted: Range
) -> Rule:
    """The high level of those of the named pins that are wired, against what the chip accepts."""

    def judge(d: Design) -> Finding | None:
        levels = {_level_key(pin): high_level(pin) for pin in d.board.pins if pin.name in names}
        if not levels:
            return None
        limits = accepted(d)
        wrong = [key for key, volts in levels.items() if not within(volts, VOLT, *limits).ok]
        note = f"fit a level shifter, and declare its output as {', '.join(wrong)}"
        span = Span(min(levels.values()), max(levels.values()))
        return within(span, VOLT, *limits, note=note if wrong else "")

    return Rule(rule_id, title, section, judge)


def pwm_range(pin: str, section: str, low: float, high: float) -> Rule:
    def judge(d: Design) -> Finding | None:
        if not is_pwm(d, pin):
            return None
        span = pin_frequency(d, pin)
        note = "the target cannot make the exact frequency" if span.low != span.high else ""
        return within(span, HERTZ, low, high, note)

    return Rule(f"{pin}-frequency", f"{pin.upper()} frequency", section, judge)


def adim_volts(d: Design) -> float | None:
    """ADIM with its pin at full scale, or its fixed voltage. None if it is tied high."""
    pin = d.board.pin("adim")
    volts: float | None = d.get("driver.adim_volts", LOGIC_VOLTS if pin else None)
    return volts


def adim_rules(section: str, low: float, high: float) -> list[Rule]:
    def in_range(d: Design) -> Finding | None:
        volts = adim_volts(d)
        return None if volts is None else within(volts, VOLT, low, high)

    def as_shifted(d: Design) -> Finding | None:
        pin, told = d.board.pin("adim"), adim_volts(d)
        if not (pin and pin.level and told):
            return None
        note = "the driver scales ADIM by driver.adim_volts, which must not be under the level"
        return within(pin.level, VOLT, high=told, note=note)

    return [
        Rule("adim", "ADIM at full scale", section, in_range),
        Rule("adim-level", "ADIM behind its level shifter", section, as_shifted),
    ]


def sync_window(section: str, set_hertz: Range, share: float, most: float) -> list[Rule]:
    def has_resistor(d: Design) -> Finding:
        # Not merely unchecked: the driver refuses a clock that it cannot hold against r_rt.
        given = d.get("parts.r_rt") is not None
        return Finding(given, "given" if given else "missing", "given")

    def window(d: Design) -> Finding:
        own = set_hertz(d)
        low, high = max(200e3, own.high * (1 - share)), min(most, own.low * (1 + share))
        return within(pin_frequency(d, "sync"), HERTZ, low, high)

    return only_if(
        lambda d: is_pwm(d, "sync"),
        Rule("sync-r_rt", "r_rt for a SYNC clock", section, has_resistor),
        Rule("sync", "SYNC frequency", section, window, "r_rt"),
    )
