"""Digital pins, from digitalio or machine. A constructor checks its pin and does not touch it."""

from .checks import wrong_kind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from .wiring import Wiring


class Output:
    """A pin that the board ties off is ``None``, and its ``Output`` does nothing."""

    def __init__(self, wiring: "Wiring", label: str, pin: object, required: bool = False) -> None:
        self._pin, self._inverted = wiring.take(pin)
        self.wired = required or pin is not None
        if self.wired:
            _check(wiring.name(label), self._pin, "output")
        self._claim = wiring.bounded(self._pin, _claim)
        self._write = wiring.bounded(self._pin, _writer(self._pin))

    def claim(self, high: bool = False) -> None:
        """Make it an output."""
        self._claim(self._pin, high != self._inverted)

    def set(self, high: bool) -> None:
        self._write(high != self._inverted)

    def high(self) -> None:
        self._write(not self._inverted)

    def low(self) -> None:
        self._write(self._inverted)


def _claim(pin: "Any", high: bool) -> None:
    if hasattr(pin, "switch_to_output"):
        # Blinka's switch passes through low, which a pin that is an output already is spared.
        if not (high and str(getattr(pin, "direction", None)).endswith("OUTPUT")):
            pin.switch_to_output(high)
        pin.value = high  # Blinka sets the pin up once more after it has set the value
    elif hasattr(pin, "init"):
        pin.init(pin.OUT, value=high)
    elif pin is not None:  # a machine.Signal, whose pin is an output already
        pin.value(high)


def _writer(pin: "Any") -> "Callable[[bool], object]":
    if hasattr(pin, "switch_to_output"):
        return lambda high: setattr(pin, "value", high)
    return (lambda high: None) if pin is None else pin.value


class Input:
    """A pin that the chip drives."""

    def __init__(self, wiring: "Wiring", label: str, pin: object) -> None:
        self._wiring = wiring
        self._pin, self.inverted = wiring.take(pin)
        self.wired = pin is not None
        if self.wired:
            _check(wiring.name(label), self._pin, "input")

    def listen(self, high: bool, on_edge: "Callable[[object], None]") -> "Callable[[], int]":
        """Make it a pulled-up input, and return a function that reads the controller's side of it.

        Where the pin has interrupts, each edge to ``high`` on that side calls ``on_edge``.
        """
        pin = self._pin
        if hasattr(pin, "switch_to_input"):
            self._wiring.bounded(pin, _pull_up)(pin)
            return self._wiring.bounded(pin, lambda: pin.value)
        if hasattr(pin, "init"):
            pin.init(pin.IN, pin.PULL_UP)
        if hasattr(pin, "irq"):
            pin.irq(handler=on_edge, trigger=pin.IRQ_RISING if high else pin.IRQ_FALLING)
        return pin.value  # type: ignore[no-any-return]


def _pull_up(pin: "Any") -> None:
    try:
        from digitalio import Pull  # which only a platform with such a pin has

        pin.switch_to_input(Pull.UP)
    except Exception:  # Blinka has found no board, or an expander has no pull-ups
        pin.switch_to_input(None)


def is_machine_pin(pin: "Any") -> bool:
    """A machine.Pin or a machine.Signal. Blinka's bare board.D2 looks like one, but for HIGH."""
    return (
        (hasattr(pin, "init") or hasattr(pin, "on"))
        and callable(getattr(pin, "value", None))
        and not hasattr(pin, "HIGH")
    )


def _check(name: str, pin: object, way: str) -> None:
    if not (hasattr(pin, "switch_to_" + way) or is_machine_pin(pin)):
        raise wrong_kind(name, "digitalio.DigitalInOut(pin) or machine.Pin as an " + way, pin)
