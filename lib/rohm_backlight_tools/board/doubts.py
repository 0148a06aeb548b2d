"""Values that have one meaning here, but may have had another for the one who typed them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from ..terminal import quoted
from .values import (
    FARAD,
    HERTZ,
    NUMBER,
    OHM,
    SECOND,
    TypedFloat,
    Unit,
    format_plainly,
    tidy,
)

# From this size on, a number without a unit has more likely lost a prefix. By the end of the key.
_LOST_PREFIX = {
    "limits.ripple": (2, 1e-3),
    "limits.soft_start": (5, 1e-3),
    "limits.latch_time": (10, 1e-3),
    "limits.discharge_time": (10, 1e-3),
    "monitor.ride_out": (10, 1e-3),
    "monitor.pause": (20, 1e-3),
    "design.diode_leakage": (0.5, 1e-6),
    "design.reg50_load": (0.5, 1e-3),
    "ratings.diode_current": (30, 1e-3),
    "ratings.inductor_current": (30, 1e-3),
    "ratings.fuse_current": (30, 1e-3),
    "parts.r_esr": (5, 1e-3),
    "_power": (10, 1e-3),
    "--fade": (100, 1e-3),
}
_THREE_DECIMALS = r"([1-9][0-9]{0,2}\.[0-9]{3})(?![0-9])"


def doubt(key: str, raw: object, value: float, unit: Unit) -> str | None:
    """A sentence with both readings, if `raw`, which was read as `value`, has a likely other."""
    text = raw.typed if isinstance(raw, TypedFloat) else tidy(str(raw))
    # 90m may mean minutes even where that would be too long.
    highest = math.inf if unit.symbol == SECOND.symbol else unit.highest
    for other in _other_readings(key, text, value, unit):
        if other != value and unit.lowest <= other <= highest:
            taken, meant = (_beyond_doubt(each, unit) for each in (value, other))
            return (
                f"{key}: {quoted(raw) if isinstance(raw, str) else text} is read as {taken}, "
                f'but may mean {meant}. Write "{taken}" or "{meant}"'
            )
    return None


def _other_readings(key: str, text: str, value: float, unit: Unit) -> Iterator[float]:
    if dotted := re.fullmatch(_THREE_DECIMALS + r" ?([^0-9]*)", text):  # 6.800 pF
        prefixed = float(dotted[1]) != value
        counts = unit.symbol == NUMBER.symbol and value.is_integer()
        rated_volts = key.startswith("ratings.") and key.endswith("_voltage")
        if prefixed or counts or rated_volts or unit.symbol in (OHM.symbol, HERTZ.symbol):
            yield value * 1000
    if unit.symbol == OHM.symbol:
        coded = re.fullmatch(r"([0-9]+)([Ee])([0-9]{1,2}) ?(?i:ω|ohms?)?", text)  # 4E7, like 4R7
        if coded and (coded[2] == "E" or value > 1e7):
            yield float(f"{coded[1]}.{coded[3]}")
        if re.search(r"M[0-9]* ?OHMS?$", text):  # where all is in capitals, so is milli
            yield value / 1e9
    if unit.symbol == FARAD.symbol and re.search(r"[0-9] ?m[Ff]$", text):  # µF on older parts
        yield value / 1000
    if unit.symbol == SECOND.symbol:
        if re.fullmatch(r"[^hH]*[0-9] ?m", text):
            yield value * 60_000
        if clock := re.fullmatch(r"([0-9]+)m([0-9]{1,2}) ?s?", text):
            yield int(clock[1]) * 60 + int(clock[2])
    if re.fullmatch(r"[0-9.,_]+", text):
        for ending, (least, prefix) in _LOST_PREFIX.items():
            if key.endswith(ending) and value >= least:
                yield value * prefix


def _beyond_doubt(value: float, unit: Unit) -> str:
    # A fourth decimal cannot be a group of thousands.
    return re.sub(f"^{_THREE_DECIMALS}", r"\g<1>0", format_plainly(value, unit))
