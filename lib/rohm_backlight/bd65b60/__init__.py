"""BD65B60: two strings of up to 25 mA, set up over I2C. Datasheet rev. 001."""

from micropython import const

from ..backlight import Backlight
from ..faults import Faults, Flag
from ..hal.checks import switch
from ..hal.digital import Output
from ..hal.i2c import Locked, registers_of
from ..hal.wiring import Wiring
from .dac import Dac
from .registers import ADDRESS, LEDSEL, Settings
from .signals import RESET_RECOVERY_US, BusSignals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..hal.protocols import Clock

_MA_OHMS = const(600000)  # "LED Current Setting": 5 to 25 mA
_R_ISET_MIN = const(24000)
_R_ISET_MAX = const(120000)
_POLL_MS = const(500)  # ours
_BOTH = (1, 2)

_LATCHING = ("loss of power", "reset")  # of registers that do not read back as written
_PASSING = ("bus noise",)


def _setting(name: str) -> "Any":
    """A register field as a property."""
    return property(lambda self: self._get(name), lambda self, value: self._set(name, value))


class BD65B60(Backlight):
    """Dims with its DAC, and with ``pwm`` as well, as pulses or ``filtered`` to a steady current.

    A setting that is left out keeps its initial value, or with ``adopt`` the one that it has.
    """

    ovp = _setting("ovp")
    current_limit = _setting("current_limit")
    switching_frequency = _setting("switching_frequency")
    feedback_voltage = _setting("feedback_voltage")
    pulse_skip = _setting("pulse_skip")
    slew_rate = _setting("slew_rate")
    slew_cycle = _setting("slew_cycle")
    short_protection = _setting("short_protection")
    channels = _setting("channels")

    def __init__(
        self,
        i2c: object,
        *,
        reset: object = None,
        pwm: object = None,
        filtered: bool = False,
        cabc: "bool | None" = None,
        r_iset: "float | None" = None,
        channels: "tuple[int, ...] | int" = _BOTH,
        adopt: bool = False,
        curve: "str | float" = "cie",
        minimum: float = 0.0,
        maximum: float = 1.0,
        pwm_steps: "int | None" = None,
        clock: "Clock | None" = None,
        **settings: object,
    ) -> None:
        wiring = Wiring("BD65B60", clock)
        bus = registers_of(i2c, ADDRESS, wiring)
        reset_pin = Output(wiring, "RESET", reset)
        full_ma = _MA_OHMS / wiring.ohms("r_iset", r_iset, _R_ISET_MIN, _R_ISET_MAX, _R_ISET_MIN)
        known_ma = None if r_iset is None else full_ma
        filtered, adopt = switch("BD65B60: filtered", filtered), switch("BD65B60: adopt", adopt)
        pwm_input = _pwm_input(pwm, filtered, cabc)
        one_string = channels == 1
        if channels is not _BOTH:
            settings["channels"] = (1,) if one_string else channels
        wanted = Settings(full_ma)

        def apply_arguments() -> None:
            if known_ma and wanted.get("feedback_voltage") < wanted.least_feedback:
                wanted.set("feedback_voltage", wanted.least_feedback)
            if pwm_input is not None:
                wanted.set_pwm_input(pwm_input, filtered)
            for name, value in settings.items():
                wanted.set(name, value)

        apply_arguments()
        dac, pulsed = Dac(bus), None
        if pwm is not None:
            from .pulsed import PulsedDac

            pulsed = PulsedDac(wiring, dac, pwm, filtered, pwm_steps)
        self._signals = signals = BusSignals(
            bus, reset_pin, wanted, dac, pulsed or dac, wiring.clock
        )
        flag = Flag("read-back", self._match, active=False, latching=_LATCHING, passing=_PASSING)
        faults = Faults(flag, poll_ms=_POLL_MS)
        super().__init__(wiring, signals, faults, known_ma, curve, minimum, maximum)

        try:
            if adopt:
                from .adoption import take_over

                if take_over(self._core, signals, pulsed, one_string, apply_arguments):
                    return
            self._core.power.claim()
        except Locked:
            raise
        except (OSError, RuntimeError) as error:  # the second from some of Blinka's buses
            text = "BD65B60: no answer at I2C address 0x64; check VBAT, VIO, RESET and the pull-ups"
            raise OSError(getattr(error, "errno", None), text)

    def verify(self) -> bool:
        """Read the registers back, and tell whether they are the wanted ones."""
        if self._guard.interrupting():
            raise RuntimeError("BD65B60: verify() cannot interrupt another call")
        return bool(self._guard.call(BD65B60._match, self))

    def _match(self) -> bool:
        core = self._core
        core.check()
        if core.power.owes_reset():  # one that was cut short may have only just raised RESET
            core.clock.sleep_us(RESET_RECOVERY_US)
        return self._signals.match(core.power.lit)

    def _get(self, name: str) -> object:
        return self._signals.settings.get(name)

    def _set(self, name: str, value: object) -> None:
        self._signals.settings.encode(name, value)  # so that a bad one is refused to its caller
        self._guard.call(self._change, (name, value))

    def _change(self, setting: "tuple[str, object]") -> None:
        core, settings = self._core, self._signals.settings
        core.check()
        if core.power.owes_reset():  # the chip may be held in reset
            core.refresh()
        register, byte = settings.encode(*setting)
        if byte != settings.bytes[register]:
            if register == LEDSEL:  # ignored while PON is set
                core.pause()
            self._write(register, byte)
        core.refresh()

    def _write(self, register: int, byte: int) -> None:
        bus, wanted = self._signals.bus, self._signals.settings.bytes
        try:
            bus.write(register, byte)
            wanted[register] = byte
        except Locked:
            raise
        except BaseException:  # the byte may have landed: take it back, or else owe a reset
            try:
                bus.write(register, wanted[register])
            except BaseException:
                self._core.owe_reset()
                raise
            raise


def _pwm_input(pwm: object, filtered: bool, cabc: object) -> "bool | None":
    """Whether the chip is to follow its PWM input; ``None`` leaves that as it is."""
    cabc = None if cabc is None else switch("BD65B60: cabc", cabc)
    if cabc and pwm is not None:
        raise ValueError("BD65B60: cabc=True leaves the PWM input to the panel, so give no pwm")
    if filtered and pwm is None and not cabc:
        raise ValueError("BD65B60: filtered=True needs a pwm, or cabc=True")
    return pwm is not None or cabc
