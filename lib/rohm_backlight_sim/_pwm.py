"""Fake PWM outputs, and what can happen to one behind its owner's back."""

from ._terminal import Terminal, checked
from ._threads import LOCK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._platforms import Platform
    from ._wire import Wire

_FULL = 65535


class Modulator(Terminal):
    """What both shapes share. `rounding` tells a driver what a real one's type would.

    The three disturbances are the test's. They take no time and run no hook.
    """

    def __init__(self, wire: "Wire", frequency: float, platform: "Platform") -> None:
        super().__init__(wire)
        self.rounding = platform.rounding
        self._platform = platform
        self._timer = platform.timer(frequency)
        self._duty = 0
        self._frozen: int | None = None

    def deinit(self) -> None:
        self._write(0)

    def retune(self, frequency: float) -> None:
        """A neighbour on the same counter takes another frequency. The duty stays."""
        self._timer = self._platform.timer(frequency)
        self._land(self._duty)

    def freeze(self, high: bool) -> None:
        """The counter stops at this level, which reads back as the duty, until the next write."""
        with LOCK:
            self._frozen = _FULL if high else 0
            self.wire.drive(1 if high else 0)

    def overwrite(self, duty: int) -> None:
        """Other code writes a duty."""
        self._land(self._checked(duty))

    def _checked(self, duty: int) -> int:
        return checked(duty, self._timer.highest_duty, "the duty")

    def _read(self) -> int:
        return self._timer.duty_back(self._duty) if self._frozen is None else self._frozen

    def _tune(self, frequency: float) -> None:
        self._timer = self._platform.timer(frequency)
        self._write(self._duty)

    def _land(self, value: int) -> None:
        timer, wire = self._timer, self.wire
        signal = timer.signal(value)
        with LOCK:
            crosses_full = (value == _FULL) != (self._duty == _FULL)
            self._duty, self._frozen = value, None
            if timer.cut_ns and crosses_full:
                # The counter stops wherever it is. Take the worst place: one tick into a pulse.
                level, period_ns = (wire.level, wire.period_ns) if value == _FULL else signal[:2]
                if period_ns:
                    wire.drive(level, period_ns, timer.cut_ns)
            wire.drive(*signal)


class PWMOut(Modulator):
    """pwmio.PWMOut, or a PCA9685 channel."""

    @property
    def duty_cycle(self) -> int:
        return self._read()

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        self._write(self._checked(duty))

    @property
    def frequency(self) -> float:
        return self._timer.read_back

    @frequency.setter
    def frequency(self, frequency: float) -> None:
        if self.rounding == "pca9685":
            raise NotImplementedError("the frequency of a PCA9685 channel is read-only")
        self._tune(frequency)


class PWM(Modulator):
    """machine.PWM."""

    def duty_u16(self, duty: "int | None" = None) -> "int | None":
        if duty is None:
            return self._read()
        self._write(self._checked(duty))
        return None

    def freq(self, frequency: "float | None" = None) -> "float | None":
        if frequency is None:
            return self._timer.read_back
        self._tune(frequency)
        return None
