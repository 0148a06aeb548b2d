"""The dimmer for the BD65B60's DAC times its PWM input. Datasheet rev. 001, Brightness Control."""

from micropython import const

from ..dimming.dimmer import Dimmer
from ..hal.pwm import Pwm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..hal.wiring import Wiring
    from .dac import Dac

_FULL = const(65535)
_PWM_MIN_HZ = const(100)  # ours: slower pulses flicker
_PWM_MAX_HZ = const(100000)
_PULSE_US = const(5)  # (2): on and off
_FILTERED_MIN_HZ = const(20000)  # (3). From here up, 5 us is the 10 % duty that it demands.


class PulsedDac(Dimmer):
    """The drive is DAC steps times duty, made from the fewest steps and so the longest pulses."""

    full = 256 * _FULL

    def __init__(
        self, wiring: "Wiring", dac: "Dac", pwm: object, filtered: bool, steps: "int | None"
    ) -> None:
        super().__init__(self._write)
        low_hz = _FILTERED_MIN_HZ if filtered else _PWM_MIN_HZ
        self._dac = dac
        self.pwm: Pwm = Pwm(wiring, "PWM", pwm, low_hz, _PWM_MAX_HZ, _PULSE_US, steps)
        self.low = self.pwm.low
        self.high = self.top = 256 * self.pwm.top
        self._duty = 0  # on the wire

    def _steps(self, drive: int) -> int:
        steps = (drive - 1) // self.pwm.high + 1
        # Past the longest legal pulse at full current, the DAC goes on alone.
        return steps if steps <= 256 else (drive - 1) // _FULL + 1

    def _pulses(self, drive: int, steps: int) -> int:
        high = self.pwm.high
        if drive > 256 * high:
            return _FULL
        if steps <= 1:
            return drive
        # Rounded up, or the first level of a step could fall under the last of the one before.
        duty = drive // steps + 2 * self.pwm.error
        return high if duty > high else duty if duty > self.low else self.low

    def _write(self, drive: int) -> None:
        """The duty falls first and rises last, so the light is never above both its ends."""
        steps, before = self._steps(drive), self._duty
        duty = self._pulses(drive, steps)
        if duty >= before:
            self._dac.write(steps << 16)
            self._set_duty(duty)
            return
        self._set_duty(duty)
        try:
            self._dac.write(steps << 16)
        except OSError:
            self._set_duty(before)
            raise

    def _set_duty(self, duty: int) -> None:
        self.pwm.write(duty)
        self._duty = duty

    def pulse(self, drive: int) -> None:
        """Write the duty alone."""
        self._set_duty(self._pulses(drive, self._steps(drive)))

    def adopt(self) -> int:
        """Carry on from the duty that the PWM has, and return that."""
        self._duty = self.pwm.read()
        return self._duty

    def release(self) -> None:
        self._set_duty(0)

    def duty(self, drive: int) -> int:
        return self.pwm.kept(self._pulses(drive, self._steps(drive)))

    def share(self, drive: int) -> float:
        return self._steps(drive) * self.duty(drive) / self.full

    def disturbed(self, drive: int) -> "Pwm | None":
        return self.pwm if self.pwm.disturbed(self.duty(drive)) else None
