"""The dimmer for a chip with an ADIM pin: analog down to its floor, PWM below that."""

from micropython import const

from ..hal.analog import Analog
from ..hal.checks import within
from .dimmer import Dimmer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..hal.pwm import Pwm
    from ..hal.wiring import Wiring

_FULL = const(65535)


class Hybrid(Dimmer):
    """The drive is the duty with ADIM at its floor, and goes on in proportion above 65535."""

    def __init__(
        self,
        wiring: "Wiring",
        pulses: Dimmer,
        adim: object,
        volts: float,
        floor: float,
        ceiling: float,
    ) -> None:
        super().__init__(self._write)
        self._pulses, self.pwm = pulses, pulses.pwm
        self._adim = analog = Analog(wiring, "ADIM", adim)
        volts = within(wiring.name("adim_volts"), volts, round(floor * 1.1, 2), 10, " V")
        self._floor = analog.above(int(floor / volts * 65536)) >> 8
        self._ceiling = ceiling / volts * 65536
        self.low = pulses.low
        self.full = int(self._ceiling * 256 / self._floor)
        self.top = self.high = min(self.full, analog.most * 256 // self._floor)
        self.settle_us = analog.settle_us
        self._set_adim, self._set_duty, self._longest = analog.write, pulses.write, pulses.high
        # Whether ADIM is known to be at its floor, and PWM at its top. Either may sit on a bus.
        self._resting = self._steady = False

    def _analog(self, drive: int) -> int:
        return max(drive, 65536) * self._floor >> 8

    def _duty(self, drive: int) -> int:
        return self._pulses.top if drive > _FULL else min(drive, self._longest)

    def prepare(self, drive: int) -> None:
        self._resting = self._steady = False
        self._set_adim(self._analog(drive))
        self._resting = drive <= _FULL

    def _write(self, drive: int) -> None:
        # Hot path: _analog() and _duty() are spelt out, as their calls would cost half as much
        # again. ADIM comes first, so that a jump across the joint never overshoots.
        if drive > _FULL:
            self._resting = False
            self._set_adim(drive * self._floor >> 8)
            if not self._steady:
                self._set_duty(self._pulses.top)
                self._steady = True
        else:
            if not self._resting:
                self.prepare(drive)
            longest = self._longest
            self._set_duty(drive if drive < longest else longest)

    def release(self) -> None:
        self._pulses.release()
        self.prepare(0)

    def close(self) -> None:
        self._resting = False
        self._set_adim(0)

    def duty(self, drive: int) -> int:
        return self._pulses.duty(self._duty(drive))

    def share(self, drive: int) -> float:
        analog = self._adim.kept(self._analog(drive)) / self._ceiling
        return min(analog, 1) * self.duty(drive) / _FULL

    def disturbed(self, drive: int) -> "Pwm | None":
        pwm = self._adim.pwm
        if pwm is not None and pwm.disturbed(drive and self._analog(drive)):
            return pwm
        return self._pulses.disturbed(self._duty(drive))
