"""The values of `set`, after brightnessctl: 50%, +10%, 10%-, or levels without the % sign."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..errors import UserError
from ..terminal import quoted

FULL = 65535
LONGEST_FADE = 259200.0  # seconds: the most that a driver takes


@dataclass(frozen=True)
class Change:
    """Go to a level, or by a step of so many levels, in so many seconds.

    Levels keep their fractions here, so that a hundred steps of 1 % make exactly the whole.
    """

    amount: float
    step: bool
    seconds: float

    def __post_init__(self) -> None:
        numbers = all(type(each) in (int, float) for each in (self.amount, self.seconds))
        if not (numbers and isinstance(self.step, bool)):
            raise TypeError("amount and seconds must be numbers, and step true or false")
        if not -FULL * self.step <= self.amount <= FULL:  # true of NaN too
            raise ValueError(f"amount is outside {-FULL * self.step} to {FULL}")
        if not 0 <= self.seconds <= LONGEST_FADE:
            raise ValueError(f"seconds is outside 0 to {LONGEST_FADE:g}")

    @property
    def darkens(self) -> bool:
        return not (self.amount or self.step)

    def target(self, level: float) -> float:
        return min(max(level * self.step + self.amount, 0), FULL)


def parse_change(text: str, seconds: float) -> Change:
    found = re.fullmatch(r"([+-]?)([0-9]{1,9}|[0-9]{0,9}[.,][0-9]{1,9}) ?(%?)([+-]?)", text.strip())
    if not found or (found[1] and found[4]):
        raise UserError(f"{quoted(text)} is not a value such as 50%, +10%, 10%-, 32768 or off")
    sign, number = found[1] + found[4], float(found[2].replace(",", "."))
    if not found[3] and not found[2].isdigit():
        meant = f"{sign}{number * 100 if number <= 1 else number:g}%"
        raise UserError(f"{quoted(text)} is not a whole level. Did you mean {meant}?")
    levels = number * FULL / 100 if found[3] else number
    if levels > FULL and not sign:
        raise UserError(f"{quoted(text)} is more than the most, which is 100% or {FULL}")
    amount = min(max(levels, float(levels > 0)), FULL)  # however little, it is not nothing
    return Change(-amount if sign == "-" else amount, bool(sign), seconds)
