"""The BD65B60's register map, and its fields in real units. Datasheet rev. 001, Register List."""

from micropython import const

from ..hal.checks import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ADDRESS = const(0x64)

# 04h, 06h and 09h to 0Dh are off limits, so no transfer is a burst.
SFRST = const(0x00)
_COMMON1 = const(0x01)
_COMMON2 = const(0x02)
LEDSEL = const(0x03)
ILED = const(0x05)
CONTROL = const(0x07)
_SLEW = const(0x08)
PON = const(0x0E)

PWMEN = const(0x20)  # in CONTROL
LPFEN = const(0x04)

# The registers of settings: the address, the initial value, and the bits that are not reserved.
SETTINGS = (
    (_COMMON1, 0x01, 0x19),
    (_COMMON2, 0x02, 0xF7),
    (LEDSEL, 0x05, 0x05),
    (CONTROL, 0x06, 0x26),
    (_SLEW, 0x00, 0x07),
)

_CYCLES = ((), (0.4, 1.0), (0.4, 0.8), (0.4, 0.6), (0.8, 1.0), (0.6, 0.8), (0.6, 0.8), (0.6, 0.8))

# "Register Map": the register, the lowest bit, and the meaning of each code.
_FIELDS: "dict[str, tuple[int, int, tuple[Any, ...]]]" = {
    "ovp": (_COMMON1, 3, (23.5, 28, 31, 23.5)),
    "current_limit": (_COMMON1, 0, (1.7, 1.0)),
    "switching_frequency": (_COMMON2, 2, (600000, 1100000)),
    "feedback_voltage": (_COMMON2, 0, (0.5, 0.4, 0.3, 0.2)),
    "pulse_skip": (_COMMON2, 6, ("all", "pulse_stop", "min_duty", "none")),
    "slew_rate": (_COMMON2, 4, (1.0, 0.8, 0.6, 0.4)),
    "slew_cycle": (_SLEW, 0, _CYCLES),
    "short_protection": (CONTROL, 1, (False, True)),
    "channels": (LEDSEL, 0, (None, (1,), None, None, (2,), (1, 2), None, None)),
}


class Settings:
    """What the registers of settings should hold. It touches no wire."""

    def __init__(self, full_ma: float) -> None:
        self.bytes = {register: initial for register, initial, _ in SETTINGS}
        # "Feedback Voltage Setting": 0.1 V less for each of these that the current stays under.
        code = sum(full_ma < ma for ma in (23, 15.3, 7.6))
        self.least_feedback: float = _FIELDS["feedback_voltage"][2][code]
        self.set("feedback_voltage", self.least_feedback)

    def get(self, name: str) -> "Any":
        register, bit, values = _FIELDS[name]
        return values[self.bytes[register] >> bit & len(values) - 1]

    def set(self, name: str, value: object) -> None:
        register, byte = self.encode(name, value)
        self.bytes[register] = byte

    def set_pwm_input(self, used: bool, filtered: bool) -> None:
        control = self.bytes[CONTROL]
        self.bytes[CONTROL] = (
            control & ~LPFEN | PWMEN | LPFEN * filtered if used else control & ~PWMEN
        )

    def encode(self, name: str, value: object) -> "tuple[int, int]":
        """The register of a setting, and what it holds with that setting at ``value``."""
        if name not in _FIELDS:
            raise TypeError("BD65B60: there is no argument %r" % name)
        register, bit, values = _FIELDS[name]
        value = _plain(value)
        if value is None or value not in values:
            legal = [v for i, v in enumerate(values) if v is not None and values.index(v) == i]
            raise ValueError("BD65B60: %s %r is not one of %r" % (name, value, legal))
        code = values.index(value)
        if name == "feedback_voltage" and values[code] < self.least_feedback:
            text = "BD65B60: feedback_voltage %s V is under the %s V that r_iset allows"
            raise ValueError(text % (value, self.least_feedback))
        return register, self.bytes[register] & ~(len(values) - 1 << bit) | code << bit


def _plain(value: object) -> object:
    if isinstance(value, (list, set, tuple)):
        return tuple(sorted([_plain(each) for each in value], key=str))
    if hasattr(value, "__round__") and not isinstance(value, (int, float)):  # numpy's, a Decimal
        return round(number("", value), 6)
    return value
