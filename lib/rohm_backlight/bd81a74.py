"""BD81A74: four strings of up to 120 mA, buck-boost. Datasheet rev. 007."""

from micropython import const

from .backlight import Backlight
from .dimming.dimmer import PwmDimmer
from .faults import Faults, Flag
from .hal.checks import whole, within
from .hal.digital import Input, Output
from .hal.pwm import Pwm
from .hal.wiring import Wiring
from .power import Signals
from .sync import SyncClock, SyncLevel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .hal.protocols import Clock

_PWM_MIN_HZ = const(100)  # "Electrical Characteristics"
_PWM_MAX_HZ = const(20000)
_SYNC_MIN_HZ = const(200000)  # "Recommended Operating Conditions"
_SYNC_MAX_HZ = const(2200000)
_R_ISET_MIN = const(41000)  # "External Constant Range"
_R_ISET_MAX = const(250000)
_R_RT_MIN = const(3600)
_R_RT_MAX = const(41000)
_PULSE_US = const(1)  # "Electrical Characteristics"; ours for the pause as well
_MA_OHMS = const(5000000)  # "Current Driver"
_COUNT_CLOCKS = const(32770)  # "Protection Feature", (5) and (7)
_EN_LOW_US = const(2000)  # "Start-up and EN Restart": a shorter gap may not reset the chip
_DISCHARGE_MA = const(76)  # "Protection Feature", (9)

# "Protection Feature". On FAIL1 the converter resumes by itself, though the flag stays.
_FAIL1_PASSING = ("overvoltage", "overcurrent")
_FAIL2_LATCHING = ("LED open", "LED short", "short to ground")
_FAIL2_PASSING = ("undervoltage",)


class _Signals(Signals):
    def __init__(
        self,
        en: Output,
        pwm: Pwm,
        leden: "tuple[Output, Output]",
        channels: int,
        sync: "SyncClock | SyncLevel",
        discharge_us: int,
    ) -> None:
        self.en, self.leden, self.channels, self.sync = en, leden, channels, sync
        self.dimmer = PwmDimmer(pwm)
        # A PWM finishes its period before it stops, and LEDEN must not move under that pulse.
        self.gap_us = max(_EN_LOW_US, discharge_us, pwm.period_us + 200)

    def claim(self) -> None:
        self.en.claim()
        for pin in self.leden:
            pin.claim()

    def start(self, drive: int) -> None:
        self.sync.start()  # the clock source must not change once the converter runs
        self.en.high()
        self._select(4 - self.channels)  # rated to VREG, which is off while EN is low
        self.dimmer.write(drive)

    def cut(self) -> None:
        self.en.low()

    def abort(self) -> None:
        self.cut()
        self._select(0)

    def release(self) -> None:
        self._select(0)
        self.dimmer.release()
        self.sync.stop()

    def disturbed(self, drive: int) -> "Pwm | None":
        return self.dimmer.disturbed(drive) or self.sync.disturbed(drive > 0)

    def _select(self, unused: int) -> None:
        self.leden[0].set(unused & 1 > 0)
        self.leden[1].set(unused > 1)


class BD81A74(Backlight):
    """``c_out`` and ``vout`` set the restart gap; without them it is 0.2 s."""

    def __init__(
        self,
        en: object,
        pwm: object,
        *,
        fail1: object = None,
        fail2: object = None,
        leden1: object = None,
        leden2: object = None,
        channels: int = 4,
        sync: object = None,
        r_iset: "float | None" = None,
        r_rt: "float | None" = None,
        c_ss: "float | None" = None,
        c_out: "float | None" = None,
        vout: "float | None" = None,
        curve: "str | float" = "cie",
        minimum: float = 0.0,
        maximum: float = 1.0,
        pwm_steps: "int | None" = None,
        clock: "Clock | None" = None,
    ) -> None:
        wiring = Wiring("BD81A74", clock)
        enable = Output(wiring, "EN", en, required=True)
        leden = (Output(wiring, "LEDEN1", leden1), Output(wiring, "LEDEN2", leden2))
        channels = whole("BD81A74: channels", channels, 1, 4)
        pulses = Pwm(wiring, "PWM", pwm, _PWM_MIN_HZ, _PWM_MAX_HZ, _PULSE_US, pwm_steps)
        ohms = wiring.ohms("r_iset", r_iset, _R_ISET_MIN, _R_ISET_MAX)
        full_ma = _MA_OHMS / ohms if ohms else None

        hz = 8.1e9 / wiring.ohms("r_rt", r_rt, _R_RT_MIN, _R_RT_MAX, _R_RT_MAX)
        source: SyncClock | SyncLevel = SyncLevel(Output(wiring, "SYNC", None))
        if sync is not None:
            low, high = max(hz * 0.8, _SYNC_MIN_HZ), min(hz * 1.2, _SYNC_MAX_HZ)
            source = SyncClock(wiring, sync, low, high, r_rt)

        first, second = Input(wiring, "FAIL1", fail1), Input(wiring, "FAIL2", fail2)
        latch_ms = int(_COUNT_CLOCKS * 1300 / hz)  # the electrical table allows 30 % more
        faults = Faults(
            Flag("FAIL1", first, active=False, passing=_FAIL1_PASSING),
            Flag("FAIL2", second, active=False, latching=_FAIL2_LATCHING, passing=_FAIL2_PASSING),
            # "Setting of Soft Start Time" is 0.66 s per uF, typically; half as much again is ours.
            blind_ms=int(wiring.farads("c_ss", c_ss, 0.047e-6, 0.47e-6, 0.47e-6) * 1e9),
            latch_ms=latch_ms,
            slowest_ms=latch_ms,
        )

        discharge_us = _discharge_us(wiring, c_out, vout)
        self._signals = _Signals(enable, pulses, leden, channels, source, discharge_us)
        super().__init__(wiring, self._signals, faults, full_ma, curve, minimum, maximum)
        self._core.power.claim()

    @property
    def channels(self) -> int:
        """The strings in use, 1 to 4. Changing it restarts the chip."""
        return self._signals.channels

    @channels.setter
    def channels(self, channels: int) -> None:
        channels = whole("BD81A74: channels", channels, 1, 4)
        moved = (4 - channels) ^ (4 - self.channels)
        for bit, pin in enumerate(self._signals.leden):
            if moved >> bit & 1 and not pin.wired:
                raise ValueError("BD81A74: %d channels need leden%d on a pin" % (channels, bit + 1))
        self._guard.call(self._select, channels)

    def _select(self, channels: int) -> None:
        if channels != self.channels:
            self._core.pause()  # "Current Driver": LEDEN must not change in operation
            self._signals.channels = channels
        self._core.refresh()


def _discharge_us(wiring: Wiring, c_out: object, vout: object) -> int:
    """How long VOUT takes to sink to a quarter."""
    volts = 40 if vout is None else within("BD81A74: vout", vout, 1, 40, " V")
    # The current is given for 20 V; a lower VOUT draws less.
    charge = wiring.farads("c_out", c_out, 1e-6, 500e-6, 500e-6) * max(volts, 20)
    return int(charge * 0.75e9 / _DISCHARGE_MA) + 1
