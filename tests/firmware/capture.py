"""What a run printed and did on the wires. Times are emulated microseconds."""

from __future__ import annotations

import json
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .probes.wiring import MARK


@dataclass(frozen=True)
class Transfer:
    us: float
    address: int
    read: bool
    data: list[int]
    end: float  # of the last byte


@dataclass(frozen=True, repr=False)
class Capture:
    """Every query looks between ``start`` and ``end``, which ``during()`` narrows."""

    finished: bool  # the program ended before its time was up
    printed: str
    edges: dict[int, list[float]]  # each pin starts low, so the even entries are rises
    bus: list[Transfer]
    registers: list[int]  # the BD65B60's, at the end of the run
    end: float
    start: float = 0  # of the program
    typed: Sequence[float] = ()  # when each of the keys of ``then`` was sent

    @property
    def results(self) -> dict[str, Any]:
        """What the program passed to ``report()``."""
        return dict(json.loads(line) for line in self._lines("="))

    @property
    def marks(self) -> list[tuple[float, list[Any]]]:
        """The time and the arguments of each call of ``mark()``."""
        return list(zip(self.edges.get(MARK, ()), map(json.loads, self._lines("@"))))

    def during(self, *names: object) -> Capture:
        """The stretch under the calls of ``mark()`` whose arguments begin with ``names``."""
        found = [
            at for at, (_, mark) in enumerate(self.marks) if tuple(mark[: len(names)]) == names
        ]
        if not found:
            raise KeyError(f"the program made no mark {names}")
        times = [*self.edges[MARK], self.end]
        return replace(self, start=times[found[0]], end=times[found[-1] + 1])

    def is_high(self, pin: int) -> bool:
        """The level at the end."""
        return bisect_left(self.edges[pin], self.end) % 2 == 1

    def rises(self, pin: int) -> list[float]:
        return [us for us in self.edges[pin][::2] if self.start <= us < self.end]

    def falls(self, pin: int) -> list[float]:
        return [us for us in self.edges[pin][1::2] if self.start <= us < self.end]

    def highs(self, pin: int) -> list[float]:
        """The length of each complete pulse."""
        return self._spans(self.edges[pin])

    def lows(self, pin: int) -> list[float]:
        """The length of each complete pause."""
        return self._spans(self.edges[pin][1:])

    def duty(self, pin: int) -> float:
        """The share of the last period that the pin was high, or its level if that is steady."""
        rises = self.rises(pin)
        if len(rises) < 2 or self.end - rises[-1] > 1.5 * (rises[-1] - rises[-2]):
            return float(self.is_high(pin))
        high, low = self.highs(pin)[-1], self.lows(pin)[-1]
        return high / (high + low)

    @property
    def transfers(self) -> list[Transfer]:
        return [each for each in self.bus if self.start <= each.us < self.end]

    @property
    def writes(self) -> list[tuple[int, ...]]:
        """The register writes, without those that only set the pointer for a read."""
        return [tuple(each.data) for each in self.transfers if not each.read and len(each.data) > 1]

    def _spans(self, times: list[float]) -> list[float]:
        pairs = zip(times[::2], times[1::2])
        return [last - first for first, last in pairs if self.start <= first and last < self.end]

    def _lines(self, sign: str) -> list[str]:
        return [line[1:] for line in self.printed.splitlines() if line.startswith(sign + "[")]
