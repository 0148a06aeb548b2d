"""Electrical values as people type them: 15000, "15k", "15 kΩ", "4k7", "4,7K", "2.2 µF"."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass

from ..terminal import quoted


class BadValue(ValueError):
    """One value cannot be understood. The loader adds the file and the key."""


class TypedFloat(float):
    """A TOML number that remembers its digits, since 47.500 says more than 47.5."""

    def __init__(self, typed: str) -> None:
        self.typed = typed


@dataclass(frozen=True)
class Unit:
    """A unit, and the span outside which a value is a slip of the pen and not a design."""

    symbol: str
    measures: str
    spellings: tuple[str, ...]
    lowest: float
    highest: float
    usual_prefix: str = ""
    takes_prefix: bool = True


OHM = Unit("Ω", "a resistance", ("ω", "ohm", "ohms", "r"), 1e-4, 1e9, "k")
FARAD = Unit("F", "a capacitance", ("f", "farad", "farads"), 1e-13, 5e-3, "µ")
HENRY = Unit("H", "an inductance", ("h", "henry"), 1e-9, 0.1, "µ")
VOLT = Unit("V", "a voltage", ("v", "volt", "volts", "vdc"), 1e-4, 2000, "m")
AMPERE = Unit("A", "a current", ("a", "amp", "amps"), 1e-9, 100, "m")
HERTZ = Unit("Hz", "a frequency", ("hz", "hertz"), 1, 1e8, "M")
SECOND = Unit("s", "a time", ("s", "sec", "second", "seconds"), 0, 3600, "m")
WATT = Unit("W", "a power", ("w", "watt", "watts"), 1e-4, 100, "m")
CELSIUS = Unit("°C", "a temperature", ("°c", "oc", "c", "degc"), -273, 500, takes_prefix=False)
THERMAL = Unit(
    "°C/W", "a thermal resistance", ("°c/w", "oc/w", "c/w", "k/w"), 0.1, 1000, takes_prefix=False
)
PERCENT = Unit("%", "a share", ("%",), 0, 100, takes_prefix=False)
NUMBER = Unit("", "a plain number", (), 0, 1e9, takes_prefix=False)
_UNITS = (OHM, FARAD, HENRY, VOLT, AMPERE, HERTZ, SECOND, WATT, CELSIUS, THERMAL, PERCENT)

_PREFIXES = {"p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
# Only m and M differ by case. Unicode normalisation has turned the micro sign into a Greek mu.
_TYPED_PREFIXES = {"P": "p", "N": "n", "u": "µ", "U": "µ", "μ": "µ", "K": "k"}

_LETTER_AS_POINT = re.compile(r"([0-9]*)([pnuμmkKMGRrVvPNU])([0-9]+) ?([^0-9]*)")
_NUMBER_THEN_UNIT = re.compile(r"([+-]?)([0-9.,][0-9.,_' ]*)(?:[eE]([+-]?[0-9]{1,3}))? ?(.*)")
_THOUSANDS = "[1-9][0-9]{0,2}(?:%s[0-9]{3})+"
_FRACTIONS = {"½": "1/2", "¼": "1/4", "¾": "3/4", "⅛": "1/8", "⅒": "1/10"}
_FRACTION_OF_A_WATT = re.compile(r"([1-9]) ?/ ?([1-9][0-9]?) ?(?:w|watts?)?", re.IGNORECASE)
_COUNT = r"([0-9]+(?:[.,][0-9]{1,2})?) ?"
# A bare m means minutes only after hours. Alone it is the prefix milli.
_HOURS_AND_MINUTES = re.compile(
    rf"(?=.*(?:h|min))(?:{_COUNT}(?:h|hrs?|hours?) ?)?(?:{_COUNT}(?:m|mins?|minutes?) ?)?"
    rf"(?:{_COUNT}(?:s|secs?|seconds?))?",
    re.IGNORECASE,
)


def parse_quantity(raw: object, unit: Unit) -> float:
    """The value of a TOML number or string in `unit`, or BadValue with the likely intent."""
    if isinstance(raw, bool) or not isinstance(raw, (int, float, str)):
        raise BadValue(f"{quoted(raw)} is not {unit.measures}")
    value = _from_text(raw, unit) if isinstance(raw, str) else raw
    if unit.lowest <= value <= unit.highest:  # false for NaN too
        return float(value)
    span = f"{format_plainly(unit.lowest, unit)} to {format_plainly(unit.highest, unit)}"
    raise BadValue(f"{quoted(raw)} is outside {span}{_other_prefix(raw, unit)}")


def parse_share(raw: object) -> float:
    """A share from 0 to 1, typed as 0.85 or "85 %"."""
    if isinstance(raw, str) and raw.strip().endswith(("%", "％")):
        return float(f"{parse_quantity(raw, PERCENT):.12f}e-2")
    value = parse_quantity(raw, NUMBER)
    if value > 1:
        raise BadValue(f'{quoted(raw)} is more than the whole. Did you mean "{value:g} %"?')
    return value


def format_quantity(value: float, unit: Unit, digits: int = 4) -> str:
    """The value with its SI prefix, such as "15 kΩ"."""
    value = float(f"{value:.{digits}g}")  # round first, so that 999.99 becomes 1 k
    prefix = ""
    if unit.takes_prefix and value and math.isfinite(value):
        fitting = [p for p, power in _PREFIXES.items() if abs(value) >= float(f"1e{power}")]
        prefix = fitting[-1] if fitting else "p"
    return f"{value / 10 ** _PREFIXES[prefix]:.12g} {prefix}{unit.symbol}".strip()


def format_plainly(value: float, unit: Unit) -> str:
    """The value in full, and as people say it: 10 min for 600 s, and 2200 µF for 2.2 mF."""
    if unit.symbol == FARAD.symbol and value >= 1e-3:
        return f"{value * 1e6:.9g} µF"
    if unit.symbol == SECOND.symbol and value >= 60:
        for symbol, seconds in (("h", 3600), ("min", 60)):
            if round(value, 6) % seconds == 0:
                return f"{value / seconds:.9g} {symbol}"
    return format_quantity(value, unit, 9)


def tidy(raw: str) -> str:
    """The text in plain signs and single spaces."""
    text = "".join(c for c in raw if unicodedata.category(c) != "Cf")  # invisible, from pasting
    text = re.sub(r"(?<![0-9])[½¼¾⅛⅒]", lambda found: _FRACTIONS[found[0]], text)
    # Normalising would turn "10³" into "103".
    if not any(unicodedata.category(c) == "No" for c in text):
        text = unicodedata.normalize("NFKC", text)
    return " ".join(text.split()).replace("−", "-").replace("–", "-").replace("’", "'")


def _from_text(raw: str, unit: Unit) -> float:
    text = tidy(raw)
    if len(raw) > 60 or any(unicodedata.category(c) == "No" for c in text):
        raise BadValue(f"{quoted(raw)} is not {unit.measures}")
    if unit.symbol == WATT.symbol and (fraction := _FRACTION_OF_A_WATT.fullmatch(text)):
        return int(fraction[1]) / int(fraction[2])
    if unit.symbol == SECOND.symbol and (clock := _HOURS_AND_MINUTES.fullmatch(text)):
        hours, minutes, seconds = (float(each.replace(",", ".")) for each in clock.groups("0"))
        return hours * 3600 + minutes * 60 + seconds
    if coded := _LETTER_AS_POINT.fullmatch(text):
        whole, letter, decimals, rest = coded.groups()
        return float(f"{whole or 0}.{decimals}e{_power(letter + rest, unit, raw)}")
    plain = _NUMBER_THEN_UNIT.fullmatch(text)
    if not plain:
        raise BadValue(f"{quoted(raw)} is not {unit.measures}: it does not start with a number")
    sign, digits, exponent, suffix = plain.groups()
    power = _power(suffix, unit, raw)
    # Ohms and hertz run into thousands, which much of the world writes as 47.500.
    dot_may_group = power == 0 and unit in (OHM, HERTZ)
    number = _plain_digits(digits.strip(), raw, dot_may_group)
    return float(f"{sign}{number}e{power + int(exponent or 0)}")


def _plain_digits(digits: str, raw: str, dot_may_group: bool) -> str:
    """Drop the thousands separators and make the decimal mark a point."""
    if re.fullmatch(rf"[1-9][0-9]{{0,2}}[,{'.' * dot_may_group}][0-9]{{3}}", digits):
        whole, decimals = digits[:-4], digits[-3:]
        small = f"{whole}.{decimals}".rstrip("0").rstrip(".")
        if decimals[-1] != "0":
            small += "0"  # a fourth decimal cannot be a group of thousands
        readings = [quoted(raw.replace(digits, one)) for one in (whole + decimals, small)]
        raise BadValue(f"{quoted(raw)} is ambiguous. Write {readings[0]} or {readings[1]}")
    if re.fullmatch(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+", digits):
        return digits.replace(",", ".")
    for separator in ",._' ":
        mark = "[.,]".replace(separator, "")
        if re.fullmatch(f"{_THOUSANDS % re.escape(separator)}(?:{mark}[0-9]+)?", digits):
            return digits.replace(separator, "").replace(",", ".")
    raise BadValue(f"{quoted(raw)} does not hold one number")


def _power(suffix: str, unit: Unit, raw: str) -> int:
    """The power of ten that a suffix such as "kΩ" stands for."""
    suffix = suffix.replace(" ", "")
    power = _power_in(suffix, unit)
    if power is not None:
        return power
    wanted = unit.measures + (f" in {unit.symbol}" if unit.symbol else "")
    for other in _UNITS:
        if other.symbol != unit.symbol and _power_in(suffix, other) is not None:
            raise BadValue(f"{quoted(raw)} is {other.measures}, but this key takes {wanted}")
    if suffix.endswith("%"):
        raise BadValue(f"{quoted(raw)} is not {wanted}. Only a part has a tolerance")
    raise BadValue(f"{quoted(raw)} has the unknown unit {quoted(suffix)}; this key takes {wanted}")


def _power_in(suffix: str, unit: Unit) -> int | None:
    spellings = ("", *unit.spellings)
    if suffix.lower() in spellings:
        return 0
    suffix = re.sub("(?i)^meg", "M", suffix)
    if unit.takes_prefix and suffix[1:].lower() in spellings:
        return _PREFIXES.get(_TYPED_PREFIXES.get(suffix[0], suffix[0]))
    return None


def _other_prefix(raw: object, unit: Unit) -> str:
    """A hint for a prefix that was left out (22 for 22 µH) or has the wrong case (1.1 mhz)."""
    typed = re.fullmatch(r'"? *([0-9.]+) *([mM]?)[^0-9]*', quoted(raw))
    if not typed or not unit.takes_prefix or not re.fullmatch(r"[0-9]*\.?[0-9]+", typed[1]):
        return ""
    if unit == FARAD and (code := re.fullmatch(r'"?([1-9][0-9])([1-7])"?', quoted(raw))):
        marked = format_quantity(float(f"{code[1]}e{int(code[2]) - 12}"), unit)
        return f'. As the code on a capacitor, it means "{marked}"'
    prefix = typed[2].swapcase() if typed[2] and unit != FARAD else unit.usual_prefix
    if unit.lowest < float(typed[1]) * 10.0 ** _PREFIXES[prefix] <= unit.highest:
        return f'. Did you mean "{typed[1]} {prefix}{unit.symbol}"?'
    return ""
