"""Times and brightnesses on the command line."""

from __future__ import annotations

import sys
from dataclasses import replace

from ..errors import UserError
from .doubts import doubt
from .values import SECOND, BadValue, parse_quantity, parse_share

_WORDS = {"off": "0%", "half": "50%", "on": "100%", "full": "100%", "max": "100%"}


def parse_seconds(option: str, text: str, longest: float = SECOND.highest) -> float:
    """A time such as 1.5, 50ms, 10min or 1h. One with a second reading warns on stderr."""
    try:
        seconds = parse_quantity(text, replace(SECOND, highest=longest))
    except BadValue as error:
        raise UserError(f"{option}: {error}") from None
    if warning := doubt(option, text, seconds, SECOND):
        print(f"Warning: {warning}", file=sys.stderr)
    return seconds


def spell_out(text: str) -> str:
    """A word for a brightness, such as off, as a percentage. Anything else stays as it is."""
    return _WORDS.get(text.strip().lower(), text)


def parse_brightness(option: str, text: str) -> float:
    """A brightness from 0 to 1, typed as 0.5, 50% or a word."""
    try:
        return parse_share(spell_out(text))
    except BadValue as error:
        raise UserError(f"{option}: {error}") from None
