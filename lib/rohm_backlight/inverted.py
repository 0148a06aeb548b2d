"""Wires with an inverter in them."""

from micropython import const

from .hal.checks import wrong_kind
from .hal.digital import is_machine_pin
from .hal.pwm import is_pwm
from .hal.wiring import unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FULL = const(65535)


class Inverted:
    """A pin or a PWM as the chip sees it: levels and duties are the other way up.

    A driver works on ``inverts``, the object itself, as it must know how that one rounds.
    """

    def __init__(self, pin_or_pwm: "Any") -> None:
        pin = unwrap(pin_or_pwm)[0]
        digital = hasattr(pin, "switch_to_output") or hasattr(pin, "switch_to_input")
        if not (digital or is_machine_pin(pin) or is_pwm(pin)):
            raise wrong_kind("Inverted", "digital pin or a PWM", pin)
        self.inverts = pin_or_pwm

    def __getattr__(self, name: str) -> "Any":
        """``frequency``, ``deinit()`` and the like have no way up."""
        return getattr(self.inverts, {"on": "off", "off": "on"}.get(name, name))

    def switch_to_output(self, value: bool = False, **options: object) -> None:
        self.inverts.switch_to_output(not value, **options)

    @property
    def value(self) -> "Any":
        """A level on CircuitPython, and on MicroPython a method."""
        value = self.inverts.value
        return self._machine_value if callable(value) else not value

    @value.setter
    def value(self, value: bool) -> None:
        self.inverts.value = not value

    def _machine_value(self, *value: object) -> "int | None":
        if value:
            self.inverts.value(not value[0])
            return None
        return int(not self.inverts.value())

    @property
    def duty_cycle(self) -> int:
        return int(_FULL - self.inverts.duty_cycle)

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self.inverts.duty_cycle = _FULL - duty

    def duty_u16(self, *duty: int) -> "int | None":
        if duty:
            self.inverts.duty_u16(_FULL - duty[0])
            return None
        return int(_FULL - self.inverts.duty_u16())
