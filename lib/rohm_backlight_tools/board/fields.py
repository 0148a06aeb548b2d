"""The kinds of value that a key can take, and the keys that every chip has."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Callable

from ..terminal import quoted
from .markings import rating_keys
from .values import (
    AMPERE,
    CELSIUS,
    FARAD,
    HENRY,
    NUMBER,
    OHM,
    SECOND,
    VOLT,
    WATT,
    BadValue,
    Unit,
    format_quantity,
    parse_quantity,
    parse_share,
    tidy,
)

Field = Callable[[object], Any]  # takes what TOML read; returns the value or raises BadValue

# A part's first letter gives its unit, its key in [tolerances] and the tolerance if none is given.
PART_KINDS = {
    "r": (OHM, "resistors", 0.01),
    "c": (FARAD, "capacitors", 0.10),
    "l": (HENRY, "inductors", 0.20),
}
_RATING_UNITS = {"voltage": VOLT, "current": AMPERE, "power": WATT}


@dataclass(frozen=True)
class Quantity:
    """A field that takes a value in a unit."""

    unit: Unit
    integer: bool = False

    def __call__(self, raw: object) -> float:
        value = parse_quantity(raw, self.unit)
        if self.integer and not value.is_integer():
            raise BadValue(f"{quoted(raw)} is not a whole number")
        return int(value) if self.integer else value


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of `known`, or else all of them."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(typed.lower()[:60], by_lower, n=1)
    if close:
        return f"Did you mean {by_lower[close[0]]}?"
    return "Choose from: " + ", ".join(by_lower.values())


def quantity(unit: Unit, lowest: float | None = None, highest: float | None = None) -> Field:
    """A value in `unit`, within a narrower span than the unit's own if one is given."""
    narrowed = replace(
        unit,
        lowest=unit.lowest if lowest is None else lowest,
        highest=unit.highest if highest is None else highest,
    )
    return Quantity(narrowed)


def whole(lowest: int, highest: int) -> Field:
    return Quantity(replace(NUMBER, lowest=lowest, highest=highest), integer=True)


def step(unit: Unit, *steps: float) -> Field:
    """One of the few values that a register offers."""

    def parse(raw: object) -> float:
        value = parse_quantity(raw, unit)
        if value not in steps:
            offered = ", ".join(format_quantity(each, unit) for each in steps)
            raise BadValue(f"{quoted(raw)} is not one of {offered}")
        return steps[steps.index(value)]

    return parse


def word(*words: str, **aliases: str) -> Field:
    """One of `words`, whatever its case, spaces and dashes."""

    def bare(text: str) -> str:
        return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", text)).lower()

    meanings = {**{bare(each): each for each in words}, **aliases}

    def parse(raw: object) -> str:
        typed = raw if isinstance(raw, str) else ""
        if bare(typed) not in meanings:
            raise BadValue(f"{quoted(raw)} is not known. {did_you_mean(typed, words)}")
        return meanings[bare(typed)]

    return parse


def numbers(*offered: tuple[float, ...]) -> Field:
    """One of a few lists of numbers, in any order."""

    def parse(raw: object) -> tuple[float, ...]:
        if isinstance(raw, list):
            typed = tuple(sorted(parse_quantity(each, NUMBER) for each in raw))
            if typed in offered:
                return offered[offered.index(typed)]
        raise BadValue(f"{quoted(raw)} is not one of {', '.join(str([*o]) for o in offered)}")

    return parse


def switch(raw: object) -> bool:
    if not isinstance(raw, bool):
        raise BadValue(f"{quoted(raw)} is neither true nor false, which take no quotes")
    return raw


def text(raw: object) -> str:
    if not isinstance(raw, str) or len(raw) > 200:
        raise BadValue(f"{quoted(raw)} is not text in quotes, of up to 200 characters")
    return raw


def parts(*names: str) -> dict[str, Field]:
    """The keys for these parts: each has a value, and may have a tolerance and ratings."""
    values = {f"parts.{name}": quantity(PART_KINDS[name[0]][0]) for name in names}
    tolerances = {f"tolerances.{name}": _tolerance for name in names}
    ratings = {
        key: quantity(_RATING_UNITS[kind])
        for name in names
        for kind, key in rating_keys(name).items()
    }
    return {**values, **tolerances, **ratings}


def _tolerance(raw: object) -> float | tuple[float, float]:
    """A share either way, or for "+80/-20 %" the shares below and above."""
    side = r"([+-]) ?([0-9.,]+) ?"
    found = re.fullmatch(f"{side}%? ?/? ?{side}%", tidy(raw)) if isinstance(raw, str) else None
    if not found or found[1] == found[3]:
        return _percentage(raw)
    sides = {found[1]: found[2] + "%", found[3]: found[4] + "%"}
    return _percentage(sides["-"]), parse_share(sides["+"])


def _percentage(raw: object) -> float:
    share = parse_share(re.sub(r"^\s*(±|\+/?-)", "", raw) if isinstance(raw, str) else raw)
    # A bare 0.5 is as likely to mean 0.5 % as a half.
    if share > 0.9 or (share and "%" not in str(raw)):
        raise BadValue(f'{quoted(raw)} is not a tolerance from "0 %" to "90 %", with its % sign')
    return share


def _efficiency(raw: object) -> float:
    share = parse_share(raw)
    if share < 0.1:
        raise BadValue(f'{quoted(raw)} is under 10 %. A usual figure is "85 %"')
    return share


def _curve(raw: object) -> str | float:
    if isinstance(raw, str) and not raw.strip()[:1].isdigit():
        return str(word("cie", "linear")(raw))
    return float(quantity(NUMBER, 1, 4)(raw))


def _retries(raw: object) -> int | None:
    if isinstance(raw, str) and raw.strip()[:1].isalpha():
        word("forever")(raw)
        return None
    return int(whole(0, 1000)(raw))


COMMON_FIELDS: dict[str, Field] = {
    "target.serial_console": switch,
    "supply.min": quantity(VOLT),
    "supply.max": quantity(VOLT),
    "leds.series": whole(1, 1000),
    "leds.strings": whole(1, 100),
    "leds.vf_min": quantity(VOLT),
    "leds.vf_max": quantity(VOLT),
    **parts("l", "c_out"),
    **{f"tolerances.{group}": _tolerance for _, group, _ in PART_KINDS.values()},
    "ratings.led_current": quantity(AMPERE, highest=4),
    "ratings.diode_current": quantity(AMPERE),
    "ratings.diode_voltage": quantity(VOLT),
    "design.ambient": quantity(CELSIUS),
    "design.efficiency": _efficiency,
    "design.c_out_derating": _percentage,
    "limits.ripple": quantity(VOLT),
    "driver.curve": _curve,
    "driver.minimum": parse_share,
    "driver.maximum": parse_share,
    "driver.pwm_steps": whole(2, 2**29),
    "monitor.retries": _retries,
    "monitor.ride_out": quantity(SECOND),
    "monitor.pause": quantity(SECOND, highest=60),
    "monitor.keep_lit": switch,
    "monitor.recover": switch,
    "monitor.strict": switch,
}
