"""A protection must leave the circuit room to work, and must not be set so far off as to be none.

The datasheets give only the first of the two limits. The second is ours, and their own circuits
keep to it.
"""

from __future__ import annotations

from ..board.values import AMPERE, VOLT
from .engine import Design, Figure, Finding, Range, Rule, within

MOST_VOLTS_TIMES_NEED = 2
MOST_AMPS_TIMES_NEED = 3
OURS = "our own limit"  # in place of a section


def current_limit(section: str, peak: Figure, trip: Range, part: str) -> Rule:
    def judge(d: Design) -> Finding:
        return within(peak(d), AMPERE, high=trip(d).low)

    return Rule("current-limit", "Coil peak against the limit", section, judge, part)


def limit_near_need(need: Figure, trip: Range, part: str | None, least: float = 0) -> Rule:
    """`least` is the lowest trip that the chip offers, which is never too high."""

    def judge(d: Design) -> Finding:
        return within(trip(d).low, AMPERE, high=max(least, MOST_AMPS_TIMES_NEED * need(d)))

    return Rule("limit-need", "Current limit against the need", OURS, judge, part)


def ovp_near_need(vout: Range, trip: Range, part: str | None, least: float = 0) -> Rule:
    def judge(d: Design) -> Finding:
        return within(trip(d).low, VOLT, high=max(least, MOST_VOLTS_TIMES_NEED * vout(d).high))

    return Rule("ovp-need", "OVP against the need", OURS, judge, part)


def fuse(section: str, need: Figure, most: Figure | None = None) -> Rule:
    def judge(d: Design) -> Finding:
        highest = most(d) if most else MOST_AMPS_TIMES_NEED * need(d)
        return within(d["ratings.fuse_current"], AMPERE, need(d), highest)

    return Rule("fuse_current", "Fuse", section, judge)
