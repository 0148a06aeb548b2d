"""BD83A44: four strings of up to 130 mA, boost. Datasheet rev. 003."""

from micropython import const

from .backlight import Backlight
from .dimming.dimmer import Dimmer, PwmDimmer
from .faults import Faults, Flag
from .hal.checks import switch, within
from .hal.digital import Input, Output
from .hal.pwm import Pwm, is_pwm
from .hal.wiring import Wiring
from .power import Signals
from .sync import SyncClock, SyncLevel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .hal.protocols import Clock

_PWM_MIN_HZ = const(100)  # "Recommended Operating Conditions"
_PWM_MAX_HZ = const(25000)
_SYNC_MIN_HZ = const(200000)
_SYNC_MAX_HZ = const(700000)
_R_ISET_MIN = const(10000)  # "External Constant Range"
_R_ISET_MAX = const(53000)
_R_RT_MIN = const(3800)
_R_RT_MAX = const(45000)
_MA_OHMS = const(1210000)  # 1.1 "How to Set LED Current"
_ADIM_MIN_MV = const(220)  # 1.2 "When Using Analog Voltage Dimming"
_ADIM_MAX_MV = const(1089)
_ADIM_MIN_MA = const(10)
_PULSE_NS = const(500)  # 1.3 "When Using PWM Dimming": on and off
_EN_LOW_US = const(10)  # "Protection Function", note 6
_SHORT_MS = const(5)  # row 7: 4.45 ms at most, counted in pulses of 20 us and more
_SHORT_PULSE_US = const(20)
_START_MS = const(28)  # 3 "Starting Sequence": self test 8.9 ms, first pulse 10, pre-boost 8.9
_SELF_TEST_MS = (2, 5)  # 3.1.3: it lasts 5.34 ms at least; the 2 ms for REG to rise are ours

_LATCHING = ("LED open", "LED short", "short to ground", "OVP pin open")  # "Protection Function"
_PASSING = ("overvoltage", "overheating", "input overcurrent", "ISET short")


class _Signals(Signals):
    gap_us = _EN_LOW_US

    def __init__(self, en: Output, dimmer: Dimmer, sync: "SyncClock | SyncLevel") -> None:
        self.en, self.dimmer, self.sync = en, dimmer, sync

    def claim(self) -> None:
        self.en.claim()
        self.sync.claim()

    def start(self, drive: int) -> None:
        self.sync.start()  # 2.7: the self test fixes the SYNC mode
        self.dimmer.prepare(drive)  # 3: ADIM is set no later than EN
        self.en.high()
        self.dimmer.write(drive)

    def cut(self) -> None:
        self.en.low()

    def release(self) -> None:
        self.dimmer.release()
        self.sync.stop()

    def disturbed(self, drive: int) -> "Pwm | None":
        return self.dimmer.disturbed(drive) or self.sync.disturbed(drive > 0)


class BD83A44(Backlight):
    """``sync`` is a PWM, as the switching clock, or a digital pin that picks spread spectrum."""

    def __init__(
        self,
        en: object,
        pwm: object,
        *,
        fail: object = None,
        sync: object = None,
        spread_spectrum: bool = False,
        adim: object = None,
        adim_volts: float = 3.3,
        r_iset: "float | None" = None,
        r_rt: "float | None" = None,
        curve: "str | float" = "cie",
        minimum: float = 0.0,
        maximum: float = 1.0,
        pwm_steps: "int | None" = None,
        clock: "Clock | None" = None,
    ) -> None:
        wiring = Wiring("BD83A44", clock)
        enable = Output(wiring, "EN", en, required=True)
        pulses = Pwm(wiring, "PWM", pwm, _PWM_MIN_HZ, _PWM_MAX_HZ, _PULSE_NS / 1000, pwm_steps)
        flag = Input(wiring, "FAIL", fail)
        faults = Faults(
            Flag("FAIL", flag, active=False, latching=_LATCHING, passing=_PASSING),
            blind_ms=_START_MS,
            self_test_ms=_SELF_TEST_MS,
            slowest_ms=_SHORT_MS,
            slowest_duty=pulses.counts(_SHORT_PULSE_US),
        )

        full_ma = _MA_OHMS / wiring.ohms("r_iset", r_iset, _R_ISET_MIN, _R_ISET_MAX, _R_ISET_MAX)
        floor = max(_ADIM_MIN_MV, _ADIM_MAX_MV * _ADIM_MIN_MA / full_ma) / 1000
        ceiling = _ADIM_MAX_MV / 1000
        dimmer: Dimmer = PwmDimmer(pulses)
        if adim is None:  # the board holds it at adim_volts
            lowest = round(floor, 3) if r_iset else _ADIM_MIN_MV / 1000
            full_ma *= min(within("BD83A44: adim_volts", adim_volts, lowest, 10, " V") / ceiling, 1)
        else:
            from .dimming.hybrid import Hybrid

            dimmer = Hybrid(wiring, dimmer, adim, adim_volts, floor, ceiling)

        signals = _Signals(enable, dimmer, _sync(wiring, sync, spread_spectrum, r_rt))
        known_ma = None if r_iset is None else full_ma
        super().__init__(wiring, signals, faults, known_ma, curve, minimum, maximum)
        self._core.power.claim()


def _sync(wiring: Wiring, sync: object, spread: object, r_rt: object) -> "SyncClock | SyncLevel":
    hz = _rt_frequency(wiring.ohms("r_rt", r_rt, _R_RT_MIN, _R_RT_MAX, _R_RT_MAX))
    spread = switch("BD83A44: spread_spectrum", spread)
    if not is_pwm(sync):
        return SyncLevel(Output(wiring, "SYNC", sync), spread)
    if spread:  # 2.7
        raise ValueError("BD83A44: spread_spectrum cannot be used with a SYNC clock")
    return SyncClock(wiring, sync, max(hz * 0.9, _SYNC_MIN_HZ), min(hz * 1.1, _SYNC_MAX_HZ), r_rt)


def _rt_frequency(ohms: float) -> float:
    """2.5: the correction factor is interpolated between the rows of its table."""
    last, last_factor = 10000, 944  # any less is too fast for SYNC
    for row, factor in (20000, 982), (33300, 1000), (_R_RT_MAX, 1008):
        if ohms <= row:
            break
        last, last_factor = row, factor
    return 1e7 / ohms * (last_factor + (factor - last_factor) * (ohms - last) / (row - last))
