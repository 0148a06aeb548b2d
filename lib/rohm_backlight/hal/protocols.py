"""Types for the checker alone. No board ever imports this."""

from typing import Protocol

from .guard import Guard


class Clock(Protocol):
    """What ``clock=`` takes."""

    def ticks_ms(self) -> int:
        """Milliseconds, wrapping at a multiple of 2 ** 29."""

    def sleep_us(self, us: int) -> None:
        """Return no sooner than this."""


class Patience(Protocol):
    """What a wait for the bus needs of a chip's ``Wiring``."""

    chip: str
    clock: Clock
    guard: Guard


class Registers(Protocol):
    """The 8-bit registers of one I2C device."""

    def write(self, register: int, value: int) -> None: ...

    def read(self, register: int) -> int: ...


class Updated(Protocol):
    """What ``Background`` takes."""

    def update(self) -> object: ...
