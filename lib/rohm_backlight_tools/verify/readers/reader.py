"""What every reader offers, and what they all know of sample rates."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Protocol

import numpy as np

from ...terminal import quoted
from ..trace import SECOND, BadCapture, Capture, Trace

MOST_CHANNELS = 4096

_RATE = re.compile(r"([0-9]{1,13}(?:\.[0-9]{1,12})?) ?([kmg]?)(?:hz)?", re.I)
_POWERS = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_STEPS = (1, 1.2, 1.25, 1.5625, 1.6, 2, 2.4, 2.5, 3, 3.125, 3.2, 4, 4.8, 5, 6, 6.25, 8)
_USUAL_RATES = [step * 10**power for power in range(4, 9) for step in _STEPS]
_SURVEYED = 20_000  # edges of each channel, in search of the sample rate
_WITNESSES = 24


class Reader(Protocol):
    """An open capture, of which only the head has been read."""

    channels: list[str]

    def read(self, wanted: Mapping[str, int]) -> Capture:
        """Read these channels, given by their place in `channels`, under these names."""


def parse_rate(text: str) -> float:
    """A sample rate as sigrok writes it: "24 MHz", "1.5 kHz" or "500000"."""
    found = _RATE.fullmatch(text.strip())
    rate = float(found[1]) * _POWERS[found[2].lower()] if found else 0
    if not 1 <= rate <= SECOND:
        raise BadCapture(f"has the sample rate {quoted(text)}. Give the true one as --sample-rate")
    return rate


def timed(
    traces: Mapping[str, Trace],
    span: tuple[int, int],
    digit: float,
    given: float | None,
    stated: float | None = None,
) -> Capture:
    """The capture of a file that lists times, which are written to the nearest `digit`."""
    for trace in traces.values():
        trace.finish(*span)
    rate = given or stated or _rate_of_edges(traces, digit)
    if not rate:
        return Capture(traces, *span, digit, "digits")
    sample = SECOND / rate
    rounded = abs(sample / digit - round(sample / digit)) > 1e-6
    source = "option" if given else "file" if stated else "edges"
    error = max(sample + digit * rounded, digit)
    return Capture(traces, *span, error, source, error - sample)


def _rate_of_edges(traces: Mapping[str, Trace], digit: float) -> float | None:
    """The slowest usual rate on whose grid all edges lie, if they show that it is no accident.

    Round times lie on many grids. Sampled ones betray theirs: like pulses are now a step longer
    and now a step shorter, or many different lengths are an odd number of steps.
    """
    parts = [trace.edges(0, _SURVEYED) for trace in traces.values()]
    if sum(map(len, parts)) < 2:
        return None
    edges = np.unique(np.concatenate(parts))
    between = np.unique(np.diff(edges))
    lengths = np.concatenate([np.diff(part) for part in parts])
    for rate in _USUAL_RATES:
        step = SECOND / rate
        if step < 4 * digit:
            break
        if np.all(np.abs(between - np.rint(between / step) * step) <= digit):
            steps = np.rint(lengths / step)
            jitter = np.isin([-1, 1], steps[2:] - steps[:-2]).all()
            shown = jitter or np.count_nonzero(np.unique(steps) % 2) >= _WITNESSES
            return rate if shown else None
    return None
