"""BD9486, from datasheet revision 006."""

from ._clock import NEVER, to_ns
from ._faults import Fault
from ._model import Model
from ._rules import INFINITE, Rule
from ._wire import Edges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._circuit import Circuit
    from ._faults import Case

_CLAMP_VOLTS = 1.015  # 3.2.4
_RESETTING = ("brownout", "reg50_uvlo")  # 2.6: these clear a latch, and the UVLO pin does not
_RULES = {
    "pwm_frequency": Rule("PWM must run at 90 Hz to 2 kHz", "1.5", "pwm", "stb"),
    "adim_voltage": Rule(
        "it must be at least 0.2 V while STB is high", "1.5", "adim", "stb", order=("adim", "stb")
    ),
    # The discharge is a function that a design may do without.
    "vout_discharge": Rule(
        "PWM must go on until REG50 has sunk, to discharge VOUT", "3.2.2", "pwm", "stb", advice=True
    ),
}


def _table(clocks: float, cp: float, active_high: bool) -> "tuple[Fault, ...]":
    fail = ("fail",)
    return (
        Fault("fbmax", "3.5.6", flags=fail, latches=True, delay=clocks + cp, stops="all"),
        Fault("led_ocp", "3.5.7", flags=fail, latches=True, delay=clocks, stops="all"),
        Fault("rt_short", "2.6", flags=fail, stops="all"),  # the flag is RT itself, now at 0 V
        Fault("uvlo", "2.6", breaks="all"),
        Fault("reg50_uvlo", "2.6", breaks="all"),
        Fault("brownout", "2.6", breaks="all"),
        Fault("ovp", "3.5.5", flags=fail, latches=True, delay=clocks, breaks="all", stops="all"),
        Fault("ocp", "2.6"),
        Fault("ocp_latch", "2.6", flags=fail, latches=True, delay=clocks, stops="all"),
        Fault("tsd", "Operational Notes 14", breaks="all"),
        # The controller's pull-up then reads as a fault, if high means one.
        Fault("fail_open", "2.5, pin 9", flags=fail if active_high else ()),
    )


class BD9486(Model):
    """ADIM times PWM over the sense resistor. `fail` is RT, through the suggested transistor."""

    name = "BD9486"
    revision = "006"

    def __init__(self, circuit: "Circuit") -> None:
        super().__init__(circuit, _CLAMP_VOLTS * 1000 / circuit.part("r_isense", 3.33), _RULES)
        self._stb = circuit.output("stb", required=True)
        self._pwm = circuit.dimming("pwm", may_tie_high=True)
        self._adim, self._adim_volts = circuit.adim()
        self._fail = circuit.flag("fail")
        self._active_high = bool(circuit.arguments.get("fail_active_high", True))
        self.pinout.flags = {"fail": int(self._active_high)}
        self._watches = [self.judge.watch("pwm_frequency", self._pwm, "frequency", 90, 2000)]
        # Each time is a capacitor's swing over a current, at the ends of their ranges in 1.9.
        c_ss, c_cp = circuit.part("c_ss", 0.1e-6), circuit.part("c_cp", 0.47e-6)
        c_reg50 = circuit.part("c_reg50", 1e-6, told=False)
        self._soft_start_ns = to_ns(c_ss * 1e6 * circuit.corner(3.52 / 3.75, 3.7 / 3, 3.88 / 2.25))
        self._sink_ns = to_ns(c_reg50 * 1e6 * circuit.corner(2.35 / 7, 2.7 / 5, 3.05 / 3))
        cp = c_cp * 1e6 * circuit.corner(2.85 / 3.3, 1.0, 3.15 / 2.7)
        clocks = 4 / circuit.corner(157.5e3, 150e3, 142.5e3)  # RT at 100 kOhm
        self._clocks_ns = to_ns(clocks)
        self._discharges = "c_reg50" in circuit.arguments  # the function is the designer's choice
        self._enabled = Edges()
        self._dimming = Edges()
        self._started_at = NEVER
        self._power_up(_table(clocks, cp, self._active_high), self._stb, self._pwm, self._adim)

    def _step(self, now: int) -> float:
        on = self._enabled.see(self._stb.level > 0, now)
        self._dimming.see(self._pwm.level > 0, now)
        self.starts += self._enabled.rose
        if self._enabled.fell or self._protection.present(*_RESETTING):
            self._protection.reset()
        volts = self._adim.level * self._adim_volts
        self.judge.pulses(self._watches, on)
        self.judge.setting("adim_voltage", on, "ADIM is at %.4f V", volts, (0.2, INFINITE, "V"))
        self.state = self._sequence(now)
        if self._discharges and not on and self._dimming.fell:
            after = now - self._enabled.since
            self.judge.wait("vout_discharge", "PWM stopped %s after STB fell", after, self._sink_ns)
        if self.state not in ("starting", "on"):
            return 0.0
        return min(volts / 3 / _CLAMP_VOLTS, 1.0) * self._pwm.level

    def _sequence(self, now: int) -> str:
        """3.5.1 to 3.5.4."""
        if not self._enabled.high:
            self._started_at = NEVER
            return "stopping" if self._before(self._enabled.since + self._sink_ns) else "off"
        if self._protection.present("uvlo", *_RESETTING):
            self._started_at = NEVER
            return "off"
        if self._dimming.high:
            self._started_at = min(self._started_at, now)
        if self._started_at == NEVER:
            return "idle"
        return "starting" if self._before(self._started_at + self._soft_start_ns) else "on"

    def _rate(self, case: "Case") -> "float | None":
        if not self._enabled.high or self._protection.present(*_RESETTING):
            return None
        # 3.5.6: FBMAX needs one pulse of four clocks after the soft start. From then on CP
        # charges whatever PWM does.
        pwm = self._pwm
        seen = pwm.high_ns >= self._clocks_ns if pwm.period_ns else self._dimming.high
        if case.fault.name == "fbmax" and not (self.state == "on" and (seen or case.rate)):
            return None
        return 1

    def _show_flags(self) -> None:
        sunk = not self._enabled.high and self.state == "off"
        protection = self._protection
        rt_low = sunk or protection.flagged("fail") or protection.present("rt_short")
        self._show(self._fail, rt_low == self._active_high)
