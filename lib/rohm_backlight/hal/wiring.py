"""What all the wires of one chip share."""

from . import THREADS
from . import clock as platform_clock
from .checks import number, within, wrong_kind
from .guard import Guard

if THREADS:
    from .threads import ThreadGuard

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, TypeVar

    from .protocols import Clock

    Access = TypeVar("Access", bound=Callable[..., Any])


class Wiring:
    """The chip's name for errors, its clock and its guard, and the checks of its parts."""

    def __init__(self, chip: str, clock: "Clock | None") -> None:
        if not (clock is None or (hasattr(clock, "ticks_ms") and hasattr(clock, "sleep_us"))):
            raise wrong_kind(chip + ": clock", "ticks_ms() and a sleep_us()", clock)
        self.chip = chip
        self.clock: Clock = clock or platform_clock
        self.guard = ThreadGuard() if THREADS else Guard()
        self.expanders = False  # reading a pin or a PWM may have to wait for a bus
        self._taken: list[object] = []

    def name(self, what: str) -> str:
        return "%s: %s" % (self.chip, what)

    def take(self, pin: "Any") -> "tuple[Any, bool]":
        """Refuse a pin that is in use. Return it bare, and whether it was ``Inverted``."""
        pin, inverted = unwrap(pin)
        if pin is not None and pin in self._taken:
            raise ValueError(self.name("%r is given for two pins" % pin))
        self._taken.append(pin)
        return pin, inverted

    def bounded(self, pin: object, access: "Access") -> "Access":
        """``access``, kept from hanging if ``pin`` belongs to a chip on a bus that is locked."""
        if not getattr(type(pin), "__module__", "").startswith("adafruit_"):
            return access
        from .ports.expanders import bounded

        waiting = bounded(pin, access, self)
        self.expanders = self.expanders or waiting is not access
        return waiting

    def ohms(self, what: str, value: object, low: float, high: float, default: float = 0) -> float:
        return default if value is None else within(self.name(what), value, low, high, " ohm")

    def farads(
        self, what: str, value: object, low: float, high: float, default: float = 0
    ) -> float:
        if value is None:
            return default
        value = number(self.name(what), value)
        # 470 * 1e-9 and 0.47e-6 differ in the last bit, and on a board's short floats by more.
        if low * 0.99999 < value < high * 1.00001:
            return value
        return within(self.name(what), value, low, high, " F")


def unwrap(pin: "Any") -> "tuple[Any, bool]":
    inverted = False
    while hasattr(pin, "inverts"):
        pin, inverted = pin.inverts, not inverted
    return pin, inverted
