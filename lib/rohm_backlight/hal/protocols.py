"""Types for the checker alone. No board ever imports this."""

from typing import Protocol


class Clock(Protocol):
    """What ``clock=`` takes."""

    def ticks_ms(self) -> int:
        """Milliseconds, wrapping at a multiple of 2 ** 29."""

    def sleep_us(self, us: int) -> None:
        """Return no sooner than this."""


class Updated(Protocol):
    """What ``Background`` takes."""

    def update(self) -> object: ...
