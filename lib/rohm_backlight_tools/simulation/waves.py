"""Turns what the simulator keeps, a duty or a transfer, into the edges that a probe would see."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any, Optional

Window = tuple[float, float]
Edge = tuple[float, Optional[int]]  # time and level; None where the pulses are not drawn

_BIT = 2.5e-6  # seconds, at the simulator's 400 kHz
_START_HOLD = 0.3e-6  # more for a START, after which SCL must stay high for 0.6 µs


def within(steps: Sequence[tuple[float, Any]], window: Window) -> list[tuple[float, Any]]:
    """The steps inside the window, led by the value that holds at its start."""
    times = [time for time, _ in steps]
    first, last = (bisect_right(times, edge) for edge in window)
    return [(window[0], value) for _, value in steps[:first][-1:]] + list(steps[first:last])


def periods(wire: Any, window: Window) -> float:
    """How many PWM periods the wire runs through in the window."""
    steps = within([(sample.time, sample.frequency) for sample in wire.history], window)
    ends = [time for time, _ in steps[1:]] + [window[1]]
    return float(sum((end - time) * hz for (time, hz), end in zip(steps, ends)))


def edges(wire: Any, window: Window, most: float = float("inf")) -> list[Edge]:
    """The wire's levels in the window, with at most `most` periods after each start."""
    return within(list(_pulses(wire.history, window, most)), window)


def _pulses(history: Sequence[Any], window: Window, most: float) -> Iterator[Edge]:
    # As in real hardware, a period runs to its end with the duty that it began with.
    times = [sample.time for sample in history] + [float("inf")]
    now, drawn = 0.0, 0
    while now <= window[1]:
        index = max(bisect_right(times, now) - 1, 0)
        _, level, hz = history[index]
        changes = times[index + 1]
        if not hz:
            yield now, round(level)
            now, drawn = changes, 0
        elif now + 2 / hz < window[0]:
            now += max(int((min(changes, window[0]) - now) * hz) - 1, 1) / hz
        elif drawn < most:
            yield now, 1
            yield now + level / hz, 0
            now, drawn = now + 1 / hz, drawn + 1
        else:
            yield now, None
            now = changes


def bus_edges(transfers: Sequence[Any]) -> tuple[list[Edge], list[Edge]]:
    """SCL and SDA. The simulator gives start and stop no time, so a burst can end a little late."""
    scl: list[Edge] = [(0.0, 1)]
    sda: list[Edge] = [(0.0, 1)]
    now = 0.0
    for transfer in transfers:
        now = max(now, transfer.time)
        # In each clock period, SDA takes one level while SCL is low and one while it is high.
        for index, (early, late) in enumerate(_symbols(transfer)):
            if index:
                scl += [(now, 0), (now + _BIT * 0.55, 1)]
            sda += [(now + _BIT * 0.25, early), (now + _BIT * 0.84, late)]
            now += _BIT + (_START_HOLD if early > late else 0)
    return scl, sda


def _symbols(transfer: Any) -> Iterator[tuple[int, int]]:
    start, stop = (1, 0), (0, 1)
    yield start
    yield from _bytes([transfer.address << 1, *transfer.written], transfer.ok)
    if transfer.read:
        yield start
        yield from _bytes([transfer.address << 1 | 1, *transfer.read], False)
    yield stop


def _bytes(data: Sequence[int], last_acknowledged: bool) -> Iterator[tuple[int, int]]:
    for count, byte in enumerate(data, 1):
        nack = int(count == len(data) and not last_acknowledged)
        for bit in (*(byte >> shift & 1 for shift in reversed(range(8))), nack):
            yield bit, bit
