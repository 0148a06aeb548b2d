"""A BD65B60 that stays lit by itself: what a command finds in it, and what it carries over."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from typing import Any

_SETTINGS = (
    "channels",
    "ovp",
    "current_limit",
    "switching_frequency",
    "feedback_voltage",
    "pulse_skip",
    "slew_rate",
    "slew_cycle",
    "short_protection",
)


class ReadOnlyBus:
    """Passes reads on and drops writes, so that a driver can adopt a chip and leave no trace."""

    def __init__(self, bus: Any) -> None:
        self.try_lock, self.unlock = bus.try_lock, bus.unlock
        self.writeto_then_readfrom = bus.writeto_then_readfrom

    def writeto(self, *transfer: object, **span: object) -> None:
        """Nothing reaches the chip."""


def unwanted(light: Any, bus: ReadOnlyBus) -> list[str]:
    """Where a lit chip differs from `light`, which has adopted it through `bus`."""
    if not light.level or light.verify():  # a dark chip gets every setting at its next start
        return []
    chip = type(light)(bus, adopt=True, curve="linear")  # told nothing, it keeps what it finds
    found = [
        f"{name} is {getattr(chip, name)}, not {getattr(light, name)}"
        for name in (*_SETTINGS, "output")
        if getattr(chip, name) != getattr(light, name)
    ]
    return found or ["its use of the PWM input is not that of driver.cabc"]


class LevelNote:
    """The chip holds only a DAC code, and steps from a code's level would drift and miss off."""

    def __init__(self, place: Path) -> None:
        self._file = place.with_suffix(".level")

    def read(self, light: Any) -> float:
        """The level last asked for, if the chip still shows it; else the level of its code."""
        with contextlib.suppress(OSError, ValueError, TypeError):
            level, shown = json.loads(self._file.read_text(encoding="utf-8"))
            if shown == _shown(light):
                return float(level)
        return float(light.level)

    def write(self, light: Any, level: float) -> None:
        self._file.write_text(json.dumps([level, _shown(light)]), encoding="utf-8")


def _shown(light: Any) -> list[object]:
    return [light.output, light.curve, light.minimum, light.maximum]
