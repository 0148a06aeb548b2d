"""What the head of a CSV file says of its columns. Three programs write it in three ways.

Saleae Logic 1   Time[s], Channel 0, Channel 1     or "Time[s], Data[Hex]"
Saleae Logic 2   Time [s],Channel 0,Channel 1
sigrok           ; Channels (2/8): scl, sda
                 ; Samplerate: 1 MHz
                 logic,logic                       or "microseconds,logic,logic", "Time,scl,sda"
"""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass

from ...terminal import quoted
from ..trace import BadCapture
from .reader import MOST_CHANNELS, parse_rate
from .text import Text, decoded

_MOST_LINES = 100
_UNITS = {
    **{"s": 1e12, "ms": 1e9, "us": 1e6, "µs": 1e6, "ns": 1e3},
    **{"milliseconds": 1e9, "microseconds": 1e6, "nanoseconds": 1e3, "picoseconds": 1.0},
}
_CLOCK = re.compile(r"time ?[\[(](m?s|[uµn]s)[\])]|([a-z]+seconds)|time|samples?")
_ROW = re.compile(r"""[\s"']*[-+−]?[.,]?[0-9]|[xX]\s*([,;\t]|$)""")
_BASES = {"data[hex]": 16, "data[dec]": 10, "data[bin]": 2}
_WORD_BITS = 16  # the most channels of a Saleae


@dataclass(frozen=True)
class Head:
    channels: list[str]
    delimiter: str
    columns: int
    clock: str  # the first column's label in lower case, or "" if each row is one sample
    unit: float | None  # picoseconds in one of that column, if the label tells
    rate: float | None
    by_sigrok: bool
    base: int | None  # of the one column that holds all channels as a number
    first_row: list[str]


def split(line: str, delimiter: str) -> list[str]:
    """A row's cells, without the empty ones that a spreadsheet adds at its end."""
    try:
        quotes = '"' in line
        cells = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if quotes else []
        )
    except csv.Error:
        cells = []
    cells = [cell.strip() for cell in cells or line.split(delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def read_head(text: Text) -> Head:
    """Read up to the first row of data."""
    labels: list[str] = []
    named: list[str] = []
    rate = None
    for _ in range(_MOST_LINES):
        block = text.block()
        first, _newline, rest = block.partition(b"\n")
        line = decoded(first).strip()
        if found := re.match(r'"?(?:[;#]|META) *Samplerate: *([^,;"\t]+)', line, re.I):
            rate = parse_rate(found[1])
        elif found := re.match(r'"?[;#] *Channels \([0-9/]+\):([^"]*)', line):
            named = split(found[1], ",")
        elif _is_labels(cells := split(line, _delimiter(line)), named) and not labels:
            labels = cells
        elif _ROW.match(line) and (labels or named):
            text.put_back(block)
            return _head(labels, named, rate, line)
        text.put_back(rest)
    if labels or named:
        raise BadCapture("holds no samples")
    raise BadCapture(
        'is no sigrok session or VCD file, and has no CSV header such as "Time [s],EN,PWM"'
    )


def _delimiter(line: str) -> str:
    # Each line has its own say: Logic 1 has put commas in the header and tabs in the rows.
    return next((sign for sign in "\t;|," if sign in line.strip("\t; ")), ",")


def _is_labels(cells: list[str], named: list[str]) -> bool:
    if len(cells) > 1 and _CLOCK.fullmatch(cells[0].lower()):
        return True
    return bool(cells) and (cells[0] == "logic" or cells[: len(named) or None] == named)


def _head(labels: list[str], named: list[str], rate: float | None, line: str) -> Head:
    delimiter = _delimiter(line)
    row = split(line, delimiter)
    if not labels:  # sigrok with its labels off
        labels = ["time"] * (len(row) > len(named)) + named
    clock = _CLOCK.fullmatch(labels[0].lower()) if labels[0] not in named else None
    channels = labels[1:] if clock else labels
    by_sigrok = bool(named) or "logic" in channels
    if "logic" in channels:
        channels = named or [f"D{number}" for number in range(channels.count("logic"))]
    elif any(re.fullmatch(r"time ?\[s\]", name.lower()) for name in channels):
        raise BadCapture("has analog data or several time columns. Export digital channels alone")
    base = _BASES.get(channels[0].lower()) if len(channels) == 1 else None
    if base:
        channels = [f"Channel {bit}" for bit in range(_WORD_BITS)]
    elif not any(cell in ("0", "1", "X", "x") for cell in row[bool(clock) :]):
        raise BadCapture(f"holds no logic levels in {quoted(line)}. Export the raw digital data")
    elif len(channels) > min(len(labels) - bool(clock), MOST_CHANNELS):
        raise BadCapture(f"names {len(channels)} channels, too many for its columns")
    unit = _UNITS.get(clock[1] or clock[2]) if clock else None
    label = clock[0] if clock else ""
    return Head(channels, delimiter, len(labels), label, unit, rate, by_sigrok, base, row)
