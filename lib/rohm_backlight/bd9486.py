"""BD9486: one string behind an external boost stage. Datasheet rev. 006."""

from micropython import const

from .backlight import Backlight
from .dimming.dimmer import Dimmer, PwmDimmer
from .faults import Faults, Flag
from .hal.checks import switch, within
from .hal.digital import Input, Output
from .hal.pwm import Pwm
from .hal.wiring import Wiring
from .power import Signals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .hal.protocols import Clock

_PWM_MIN_HZ = const(90)  # 1.5 "Operating Ratings"
_PWM_MAX_HZ = const(2000)
_ADIM_MIN_MV = const(200)
_ADIM_MAX_MV = const(3000)
_CLAMP_MV = const(1015)  # 3.2.4: ISENSE is a third of ADIM, or this with ADIM tied high
_PULSE_US = const(10)  # ours, on and off: two switching periods at the usual 200 kHz
_STB_LOW_US = const(1000)  # ours: the datasheet gives no shortest reset
# The slowest that each capacitor's timer runs, from the limits in "Electrical Characteristics".
_SOFT_START_MS_PER_UF = const(1725)  # 3.2.1: 2.25 uA, up to 3.88 V
_SHUTDOWN_MS_PER_UF = const(1020)  # 3.2.2: 3 uA, from 5.05 V down to 2.0 V
_FBMAX_MS_PER_UF = const(1167)  # 3.2.8: 2.7 uA, up to 3.15 V
_FBMAX_PULSE_US = const(84)  # 3.5.6: it takes four clocks of PWM high, at the slowest
_BLIND_MAX_MS = const(1500)  # ours: RT is valid in soft start, so a long one need not hide a latch

_LATCHING = ("overvoltage", "overcurrent", "LED overcurrent", "over-boost (FBMAX)")  # 2.6
_PASSING = ("RT short", "loss of supply")


class _Signals(Signals):
    gap_us = _STB_LOW_US

    def __init__(self, stb: Output, dimmer: Dimmer, shutdown_ms: float) -> None:
        self.stb, self.dimmer = stb, dimmer
        # 3.2.2: the LEDs discharge VOUT, for as long as REG50 stands and PWM goes on.
        self.tail_us = int(shutdown_ms * 1000)

    def claim(self) -> None:
        self.stb.claim()

    def start(self, drive: int) -> None:
        self.dimmer.prepare(drive)
        self.stb.high()
        self.dimmer.write(drive)

    def cut(self) -> None:
        self.stb.low()


class BD9486(Backlight):
    """``fail`` is the RT pin behind a transistor, never RT itself. ``pwm=None`` is tied high."""

    def __init__(
        self,
        stb: object,
        pwm: object,
        *,
        adim: object = None,
        adim_volts: float = 3.3,
        fail: object = None,
        fail_active_high: bool = True,
        r_isense: "float | None" = None,
        c_ss: "float | None" = None,
        c_reg50: "float | None" = None,
        c_cp: "float | None" = None,
        curve: "str | float" = "cie",
        minimum: float = 0.0,
        maximum: float = 1.0,
        pwm_steps: "int | None" = None,
        clock: "Clock | None" = None,
    ) -> None:
        wiring = Wiring("BD9486", clock)
        enable = Output(wiring, "STB", stb, required=True)
        dimmer, period_us, fbmax_duty = Dimmer(), 0, 0
        if pwm is not None:
            pulses = Pwm(wiring, "PWM", pwm, _PWM_MIN_HZ, _PWM_MAX_HZ, _PULSE_US, pwm_steps)
            dimmer, period_us = PwmDimmer(pulses), pulses.period_us
            fbmax_duty = pulses.counts(_FBMAX_PULSE_US)

        floor, ceiling = _ADIM_MIN_MV / 1000, _ADIM_MAX_MV / 1000
        if adim is None:  # the board holds it at adim_volts
            volts = within("BD9486: adim_volts", adim_volts, floor, 20, " V")
            sense_mv = min(volts * 1000 / 3, _CLAMP_MV)
        else:
            from .dimming.hybrid import Hybrid

            dimmer = Hybrid(wiring, dimmer, adim, adim_volts, floor, ceiling)
            sense_mv = _ADIM_MAX_MV / 3
        ohms = wiring.ohms("r_isense", r_isense, 0.05, 1000)  # ours: 1 mA to 20 A
        full_ma = sense_mv / ohms if ohms else None

        soft_start = wiring.farads("c_ss", c_ss, 1e-9, 2.2e-6, 2.2e-6) * 1e6 * _SOFT_START_MS_PER_UF
        soft_start += period_us / 1000 + 5  # it begins at the first pulse, once REG50 is up
        fbmax = wiring.farads("c_cp", c_cp, 1e-10, 10e-6, 10e-6) * 1e6 * _FBMAX_MS_PER_UF
        shutdown = wiring.farads("c_reg50", c_reg50, 0.5e-6, 10e-6) * 1e6 * _SHUTDOWN_MS_PER_UF
        flag = Input(wiring, "fail", fail)
        active = switch("BD9486: fail_active_high", fail_active_high)
        faults = Faults(
            Flag("RT", flag, active=active, latching=_LATCHING, passing=_PASSING),
            blind_ms=min(int(soft_start), _BLIND_MAX_MS),
            latch_ms=int(soft_start + fbmax),
            slowest_ms=1,
            slowest_duty=fbmax_duty,
        )

        signals = _Signals(enable, dimmer, shutdown)
        super().__init__(wiring, signals, faults, full_ma, curve, minimum, maximum)
        self._core.power.claim()
