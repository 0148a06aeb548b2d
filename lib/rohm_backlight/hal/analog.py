"""A voltage source: a DAC, or PWM into an RC filter."""

from micropython import const

from .checks import wrong_kind
from .digital import is_machine_pin
from .ports.dacs import dac_of
from .pwm import Pwm, is_pwm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from .wiring import Wiring

_FILTERED_MIN_HZ = const(900)  # ours: no filter that is quick enough smooths a slower PWM
_FILTER_US = const(10000)  # ours: an RC filter of up to 2 ms has settled by then


class Analog:
    """Checks ``source`` without touching it. Values have 16 bits, whatever it keeps of them."""

    def __init__(self, wiring: "Wiring", label: str, source: "Any") -> None:
        self.pwm: Pwm | None = None
        self.write: Callable[[int], None]
        self.kept: Callable[[int], int]  # what reaches the wire of a value
        if is_pwm(source):
            self.pwm = pwm = Pwm(wiring, label, source, _FILTERED_MIN_HZ, 100000000)
            self.write, self.kept, self.settle_us = pwm.write, pwm.kept, _FILTER_US
            self.most = 65535 if pwm.timer.reaches_full else 65534
            self._step, self._error = 256, pwm.error
        elif _is_dac(source):
            dac = dac_of(wiring.take(source)[0])
            self.write, self.kept, self.settle_us = wiring.bounded(source, dac.write), dac.kept, 0
            self.most = 65535
            self._step, self._error = max(65536 >> dac.bits, 256), dac.error
        else:
            kinds = "DAC (AnalogOut, MCP4725, machine.DAC) or PWM"
            raise wrong_kind(wiring.name(label), kinds, source)

    def above(self, value: int) -> int:
        """A multiple of 256 that is above ``value`` on the wire too."""
        return min(((value + self._error) // self._step + 1) * self._step, 65536 - self._step)


def _is_dac(source: object) -> bool:
    if hasattr(source, "inverts") or hasattr(source, "switch_to_output") or is_machine_pin(source):
        return False
    if hasattr(source, "write"):
        return not hasattr(source, "read")
    # AnalogOut's value cannot be read, so ask the class first.
    return (hasattr(type(source), "value") or hasattr(source, "value")) and not hasattr(
        source, "init"
    )
