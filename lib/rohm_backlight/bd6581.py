"""BD6581: six strings of up to 25 mA, dimmed on PWMDRV or PWMPOW. Datasheet rev. 001."""

from micropython import const

from .backlight import Backlight
from .dimming.dimmer import PwmDimmer
from .faults import Faults
from .hal.checks import switch
from .hal.digital import Output
from .hal.pwm import Pwm, is_pwm
from .hal.wiring import Wiring
from .power import Signals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .hal.protocols import Clock

_PWM_MIN_HZ = const(100)  # "Brightness Control", 1) and 2)
_PWMDRV_MAX_HZ = const(10000)
_PWMPOW_MAX_HZ = const(1000)
_PULSE_US = const(50)  # on and off
_MA_OHMS = const(480000)  # "LED Current Setting Range": 10 to 25 mA
_R_ISETH_MIN = const(19200)
_R_ISETH_MAX = const(48000)
_RSTB_LOW_US = const(1000)  # ours: the datasheet gives no shortest reset


class _Signals(Signals):
    """``held`` is the PWM input that does not dim."""

    def __init__(self, rstb: Output, pwm: Pwm, held: Output, failsel: Output, latch: bool) -> None:
        self.rstb, self.held, self.failsel, self.latch = rstb, held, failsel, latch
        self.dimmer = PwmDimmer(pwm)
        # A PWM finishes its period before it stops, and RSTB must not rise into that last pulse.
        self.gap_us = _RSTB_LOW_US + pwm.period_us

    def claim(self) -> None:
        self.rstb.claim()
        self.dimmer.release()
        self.held.claim()
        self.failsel.claim(self.latch)

    def start(self, drive: int) -> None:
        self.held.high()
        self.rstb.high()
        self.dimmer.write(drive)

    def cut(self) -> None:
        self.rstb.low()  # "Soft start": only RSTB arms it for the next start

    def release(self) -> None:
        self.dimmer.release()
        self.held.low()

    def close(self) -> None:
        self.failsel.low()  # no pin may be above VBAT, which may go off next


class BD6581(Backlight):
    """Give one of ``pwmdrv`` and ``pwmpow`` a PWM; the other is a digital pin, or tied high."""

    def __init__(
        self,
        rstb: object,
        *,
        pwmdrv: object = None,
        pwmpow: object = None,
        failsel: object = None,
        latch: bool = False,
        r_iseth: "float | None" = None,
        curve: "str | float" = "cie",
        minimum: float = 0.0,
        maximum: float = 1.0,
        pwm_steps: "int | None" = None,
        clock: "Clock | None" = None,
    ) -> None:
        wiring = Wiring("BD6581", clock)
        enable = Output(wiring, "RSTB", rstb, required=True)
        latch = switch("BD6581: latch", latch)
        if pwmdrv is None and pwmpow is None:
            raise ValueError("BD6581: give pwmdrv or pwmpow a PWM to dim with")
        if is_pwm(pwmdrv) and is_pwm(pwmpow):
            raise ValueError("BD6581: dim on PWMDRV or on PWMPOW, not on both")
        if is_pwm(pwmdrv) or pwmpow is None:
            pwm = Pwm(wiring, "PWMDRV", pwmdrv, _PWM_MIN_HZ, _PWMDRV_MAX_HZ, _PULSE_US, pwm_steps)
            held = Output(wiring, "PWMPOW", pwmpow)
            if latch:  # "FAILSEL pin". On PWMPOW, 100 Hz keeps each pause within its 10 ms.
                raise ValueError("BD6581: latch=True cannot be used when dimming on PWMDRV")
        else:
            pwm = Pwm(wiring, "PWMPOW", pwmpow, _PWM_MIN_HZ, _PWMPOW_MAX_HZ, _PULSE_US, pwm_steps)
            held = Output(wiring, "PWMDRV", pwmdrv)
        ohms = wiring.ohms("r_iseth", r_iseth, _R_ISETH_MIN, _R_ISETH_MAX)
        full_ma = _MA_OHMS / ohms if ohms else None
        signals = _Signals(enable, pwm, held, Output(wiring, "FAILSEL", failsel), latch)
        super().__init__(wiring, signals, Faults(), full_ma, curve, minimum, maximum)
        self._core.power.claim()
