"""The simulator in place of the hardware, in step with the wall clock."""

from __future__ import annotations

import contextlib
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rohm_backlight_sim import Bench

from ..board import Board
from ..simulation.bench import bench_for

_PLATFORM = "blinka-hardware"  # for a microcontroller's file too: this stands in for Blinka


class _WallClock:
    """The bench's clock, brought up to the wall clock whenever it is read."""

    def __init__(self, bench: Bench) -> None:
        self._clock = bench.clock
        self._began = time.monotonic() - bench.clock.now

    def ticks_ms(self) -> int:
        self._clock.advance(max(time.monotonic() - self._began - self._clock.now, 0))
        return self._clock.ticks_ms()

    def sleep_us(self, us: int) -> None:
        time.sleep(us / 1e6)
        self._clock.sleep_us(us)


@contextlib.contextmanager
def simulated(board: Board, memory: Path | None) -> Iterator[dict[str, Any]]:
    """The driver's pins and clock. The file `memory` holds the registers between commands."""
    platform = board.target.platform if board.target.firmware == "blinka" else _PLATFORM
    bench = bench_for(board, platform=platform, history=0)
    if memory:
        _restore(bench, memory)
    wires = {pin.argument: bench.arguments[pin.argument] for pin in board.pins}
    try:
        yield {**wires, "clock": _WallClock(bench)}
    finally:
        if memory:
            memory.write_text(json.dumps(sorted(bench.chip.registers.items())))  # type: ignore[attr-defined]


def _restore(bench: Bench, memory: Path) -> None:
    try:
        registers = [bytes(pair) for pair in json.loads(memory.read_text())]
    except (OSError, ValueError, TypeError):  # as if the chip had just got its supply
        return
    bus: Any = bench.i2c
    bus.try_lock()
    for pair in registers:
        bus.writeto(bus.scan()[0], pair)
    bus.unlock()
