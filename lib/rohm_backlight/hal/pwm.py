"""A PWM output, and the duties that are still legal once the platform has rounded them."""

from micropython import const

from .checks import within, wrong_kind
from .ports import timer_of
from .wiring import unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from .wiring import Wiring

_FULL = const(65535)
_MOST_STEPS = const(16384)  # up to here, ticks times 65536 is a small integer


def is_pwm(pin: object) -> bool:
    pin = unwrap(pin)[0]
    return (
        hasattr(pin, "duty_u16") or hasattr(type(pin), "duty_cycle") or hasattr(pin, "duty_cycle")
    )


class Pwm:
    """Checks ``pwm`` without touching it. A duty has 16 bits, and is the chip's view of the wire.

    No duty from ``low`` to ``high``, nor ``top``, gives a pulse or a pause under ``pulse_us``.
    """

    def __init__(
        self,
        wiring: "Wiring",
        label: str,
        pwm: "Any",
        low_hz: float,
        high_hz: float,
        pulse_us: float = 0,
        steps: "float | None" = None,
    ) -> None:
        name = wiring.name(label)
        if not is_pwm(pwm):
            raise wrong_kind(name, "pwmio.PWMOut(pin) or machine.PWM", pwm)
        pwm, self._inverted = wiring.take(pwm)
        frequency, read, write = _accessors(pwm)
        self._frequency = wiring.bounded(pwm, frequency)
        self.label = label
        self.hz = within(name, self._frequency(), low_hz, high_hz, " Hz")
        self.timer = timer = timer_of(pwm, self.hz)
        self._read, write = timer.reader(wiring.bounded(pwm, read)), wiring.bounded(pwm, write)
        self._read_back, self._write = timer.accessors(self._read, write, wiring.clock)
        self.period_us = int(1000000 / timer.slowest_hz)
        if steps is not None:
            steps = within(name + " pwm_steps", steps, 2, 1 << 29)
        self._set_limits(pulse_us, int(steps or timer.steps))
        if pulse_us:
            self._suit_timer(name)
        try:
            self._reads_back = timer.reads_back and self._read() is not None
        except (AttributeError, TypeError):  # a wrapper whose duty can only be written
            self._reads_back = False
        timer.caution(name, low_hz, high_hz, pulse_us)
        # Hot path: where nothing needs converting, this is the platform's own method.
        self.write = self._convert if self._steps or self._inverted else self._write

    def _set_limits(self, pulse_us: float, steps: int) -> None:
        """Also sets ``error``: the most that rounding takes from a duty, or adds to it."""
        pulse = pulse_us * self.timer.counts_per_us
        # With few ticks only whole ones are written, so that it is no matter which way they round.
        self._steps = steps if steps <= _MOST_STEPS else 0
        if self._steps:
            ticks = int(pulse * steps / 65536) + 1
            self.error = self._duty_of(1)
            self.low = self._duty_of(ticks)
            self.high = min(self._duty_of(steps - ticks + 1), _FULL) - 1
        else:
            slack = 65536 / steps if steps else self.timer.slack(pulse)
            self.error = int(slack if steps else self.timer.slack(_FULL) + 0.5) + 1
            self.low = int(pulse + slack) + 1
            self.high = _FULL - self.low
        self.top = _FULL
        if self.low > self.high:  # the period has no room for both a pulse and a pause
            self.low = self.high = _FULL

    def _suit_timer(self, name: str) -> None:
        if not self.timer.reaches_full:
            if self._inverted:
                raise ValueError("%s cannot be Inverted: this PWM never stays high" % name)
            if self.high == _FULL:
                raise ValueError("%s has no legal duty at %s Hz: lower it" % (name, self.hz))
            self.top = self.high

    def _duty_of(self, ticks: int) -> int:
        return (ticks * 65536 + self._steps - 1) // self._steps

    def _convert(self, duty: int) -> None:
        steps = self._steps
        if steps and 0 < duty < _FULL:
            ticks = duty * steps >> 16
            duty = min(self._duty_of(steps - ticks if self._inverted else ticks), _FULL)
        elif self._inverted:
            duty = _FULL - duty
        self._write(duty)

    def kept(self, duty: int) -> int:
        """What reaches the wire of a duty."""
        return self._duty_of(duty * self._steps >> 16) if self._steps and duty < _FULL else duty

    def read(self) -> int:
        return _FULL - self._read() if self._inverted else self._read()

    def counts(self, us: float) -> int:
        """A duty above which each pulse surely lasts ``us``."""
        return int(us * self.timer.counts_per_us) + self.error

    def disturbed(self, duty: int) -> bool:
        """Whether its frequency has changed, or it has left ``duty``, if that is above 0."""
        timer = self.timer
        try:
            if self._frequency() != self.hz or timer.clock_changed():
                return True
            return duty > 0 and (timer.stopped() or self.left(duty))
        except (RuntimeError, ValueError):  # as after its deinit(), or a foreign write to sysfs
            return True

    def left(self, duty: int) -> bool:
        """Whether it reads back another duty, where it can be read."""
        if not self._reads_back:
            return False
        if not duty:  # any pulse counts, even our own last one. Only 100 % reads back rounded.
            return self.read() > (2 * self.error if self._inverted else 0)
        written = _FULL - duty if self._inverted else duty
        return abs(self._read_back() - written) > 2 * self.error


def _accessors(
    pwm: "Any",
) -> "tuple[Callable[[], float], Callable[[], int], Callable[[int], None]]":
    """Functions that read the frequency, read the duty and write the duty."""
    if hasattr(pwm, "duty_u16"):
        return pwm.freq, pwm.duty_u16, pwm.duty_u16

    def write(duty: int) -> None:
        pwm.duty_cycle = duty

    return lambda: pwm.frequency, lambda: pwm.duty_cycle, write
