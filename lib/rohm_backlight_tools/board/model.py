"""A loaded board, and what the tools need to know about its chip."""

from __future__ import annotations

import enum
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from .fields import PART_KINDS, Field
from .targets import Bus, Target


class Role(enum.Enum):
    """What the controller does with a pin."""

    OUTPUT = "output"
    FLAG = "flag"
    PWM = "pwm"
    DAC = "dac"
    SDA = "sda"
    SCL = "scl"


@dataclass(frozen=True)
class Expander:
    """An output of a part on the I2C bus."""

    kind: str  # "pca9685" or "mcp4725"
    address: int
    channel: int | None = None  # of a PCA9685

    def __str__(self) -> str:
        channel = "" if self.channel is None else f" channel {self.channel}"
        return f"{self.kind.upper()} {self.address:#04x}{channel}"


@dataclass(frozen=True)
class Pin:
    """One wire between the controller and the chip."""

    name: str  # the key under [pins]
    role: Role
    gpio: int | None  # None on an expander, and on a bus that Linux knows by its number
    frequency: int | None = None  # of a PWM, in hertz
    pull_up: float | None = None  # the voltage that a flag is pulled up to
    inverted: bool = False  # the wire has an inverter in it
    level: float | None = None  # the high level that a level shifter in the wire puts out
    expander: Expander | None = None

    @property
    def argument(self) -> str:
        """The driver's argument that takes this pin. SDA and SCL make one bus together."""
        return "i2c" if self.role in (Role.SDA, Role.SCL) else self.name


@dataclass(frozen=True)
class Chip:
    """One chip, as its module in `chips` describes it."""

    name: str
    revision: str  # of the datasheet
    packages: tuple[str, ...]  # the letters that follow the name in an order code
    # The roles that each pin can have. A frequency in the file selects PWM, none the first.
    pins: Mapping[str, tuple[Role, ...]]
    required_pins: tuple[str, ...]
    fields: Mapping[str, Field]  # by "table.key", on top of those that every chip has
    driver_parts: tuple[str, ...]  # the keys of [parts] that the driver takes
    # Driver arguments that follow from the rest of the file. [driver] overrides them.
    implied_arguments: Callable[[Board], dict[str, Any]] | None = None
    # Why a flag may be low although the enable pin is, as when the controller is in reset.
    restless_flags: str = ""

    @property
    def driver_module(self) -> str:
        return f"rohm_backlight.{self.name.lower()}"

    @property
    def driver_class(self) -> str:
        return self.name


@dataclass(frozen=True)
class Board:
    """A board file, understood. Numbers are in ohms, farads, henries, volts, hertz, seconds."""

    path: Path
    name: str  # free text from the file: escape it before it goes into code or onto a terminal
    chip: Chip
    target: Target
    pins: tuple[Pin, ...]
    values: Mapping[str, Any]  # what the file gives, by "table.key", such as "leds.strings"
    bus: Bus | None = None  # of the chip and of every expander
    unfitted: frozenset[str] = frozenset()  # the parts that the file says are left out
    warnings: tuple[str, ...] = ()  # one for each value that may mean something else

    def pin(self, name: str) -> Pin | None:
        """The pin of that name, if it is wired."""
        return next((pin for pin in self.pins if pin.name == name), None)

    def tolerance(self, part: str) -> tuple[float, float]:
        """The shares by which a part may lie below and above its value."""
        _, group, usual = PART_KINDS[part[0]]
        given = self.values.get(f"tolerances.{part}", self.values.get(f"tolerances.{group}", usual))
        return given if isinstance(given, tuple) else (given, given)

    def driver_arguments(self) -> dict[str, Any]:
        """The driver's keyword arguments, apart from its pins. Each repr() is a Python literal."""
        parts = self._table("parts")
        taken = {name: parts[name] for name in self.chip.driver_parts if name in parts}
        implied = self.chip.implied_arguments(self) if self.chip.implied_arguments else {}
        return {**taken, **implied, **self._table("driver")}

    def monitor_arguments(self) -> dict[str, Any]:
        """The keyword arguments of FaultMonitor. Each repr() is a Python literal."""
        return self._table("monitor")

    def _table(self, name: str) -> dict[str, Any]:
        prefix = name + "."
        return {k.removeprefix(prefix): v for k, v in self.values.items() if k.startswith(prefix)}
