"""BD83A44, from datasheet revision 003."""

from ._automotive import AutomotiveModel
from ._clock import NEVER, to_ns
from ._faults import Fault
from ._rules import INFINITE, Rule

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._circuit import Circuit
    from ._faults import Case

_ISET_VOLTS = 1.089  # Function Descriptions 1.1
_RT_FACTORS = ((3800, 0.837), (10_000, 0.944), (20_000, 0.982), (33_300, 1.0), (45_000, 1.008))
_HALTING = ("tsd_led", "tsd_reg", "input_ocp")  # these end in a new self test

_OPERATING = "Recommended Operating Conditions"
_FUNCTIONS = "Function Descriptions "
_RULES = {
    "pwm_frequency": Rule("PWM must run at 100 Hz to 25 kHz", _OPERATING, "pwm", "en"),
    "pwm_on_time": Rule("a pulse must last 0.5 us", _FUNCTIONS + "1.3", "pwm", "en"),
    "pwm_off_time": Rule("a pause must last 0.5 us", _FUNCTIONS + "1.3", "pwm", "en"),
    "en_low_time": Rule("EN must stay low for 10 us", "protection table, note 6", "en"),
    "sync_change": Rule(
        "SYNC's mode is fixed while EN is high",
        _FUNCTIONS + "2.7",
        "sync",
        "en",
        order=("sync", "en"),
    ),
    "sync_duty": Rule("it must be 40 to 60 %", _OPERATING, "sync", "en"),
    "sync_frequency": Rule(
        "it must be within 10 % of the RT frequency and 200 to 700 kHz",
        _OPERATING,
        "sync",
        "en r_rt",
    ),
    "adim_voltage": Rule(
        "it must be 0.22 V to REG while EN is high",
        _FUNCTIONS + "1.2, 3",
        "adim",
        "en",
        order=("adim", "en"),
    ),
    "adim_current": Rule("the least is 10 mA", _FUNCTIONS + "1.2", "adim", "en r_iset"),
}


def _oscillator_hz(r_rt: float) -> float:
    """Function Descriptions 2.5, with straight lines between the table's factors."""
    low_r, low = _RT_FACTORS[0]
    for high_r, high in _RT_FACTORS[1:]:
        if r_rt <= high_r:
            return 1e10 / r_rt * (low + (high - low) * max(0, r_rt - low_r) / (high_r - low_r))
        low_r, low = high_r, high
    return 1e10 / r_rt * low


def _table(count: float) -> "tuple[Fault, ...]":
    fail, at = ("fail",), "Description of Blocks 16."
    return (
        Fault("brownout", at + "1", breaks="all"),
        Fault("tsd_led", at + "2", flags=fail, stops="all"),
        Fault("tsd_reg", at + "3", flags=fail, stops="all"),
        Fault("ocp", at + "4"),
        Fault("ovp", at + "5", flags=fail),
        Fault("led_open", at + "6", flags=fail, latches=True, breaks="string", stops="string"),
        Fault(
            "led_short",
            at + "7",
            flags=fail,
            latches=True,
            delay=count,
            needs_pwm=True,
            stops="string",
        ),
        Fault("scp", at + "8", flags=fail, latches=True, delay=count, breaks="all", stops="all"),
        Fault("input_ocp", at + "9", flags=fail, delay=10e-6, stops="all"),
        Fault("iset_short", at + "10", flags=fail, stops="all"),
        # The self test finds it. Later, SCP sees the same 0 V on the pin.
        Fault(
            "ovp_open",
            "Function Descriptions 3.1.5",
            flags=fail,
            latches=True,
            delay=count,
            stops="all",
        ),
        Fault("fail_open", "Function Descriptions 3.1.3"),
    )


class BD83A44(AutomotiveModel):
    """Dark through its self test and pre-boost, then ISET times ADIM times PWM."""

    name = "BD83A44"
    revision = "003"

    def __init__(self, circuit: "Circuit") -> None:
        hz = _oscillator_hz(circuit.part("r_rt", 33_000))
        sync = circuit.sync(hz, bool(circuit.arguments.get("spread_spectrum")))
        full_ma = _ISET_VOLTS / circuit.part("r_iset", 15_000) * 1e7 / 9
        super().__init__(circuit, full_ma, _RULES, sync)
        self._watch(25_000, 500, (max(200e3, hz * 0.9), min(700e3, hz * 1.1)))
        self._adim, self._adim_volts = circuit.adim()
        self._fail = circuit.flag("fail")
        self.pinout.flags = {"fail": 0}
        self.pinout.self_test_ns = (5_340_000, 8_900_000)  # Initial Check Time
        # One internal clock times everything, and the electrical table gives it 25 % each way.
        scale = circuit.corner(0.75, 1.0, 1.25)
        self._check_ns = to_ns(7.12e-3 * scale)  # the self test, and the pre-boost after it
        self._rest_ns = to_ns(circuit.corner(21.4e-3, 28.5e-3, 35.6e-3))
        self._protection.retry_ns["input_ocp"] = to_ns(56.96e-3 * scale)
        self._tested_at = self._boosted_at = NEVER
        self._testing = False
        self._power_up(_table(3.56e-3 * scale), self._en, self._pwm, sync, self._adim)

    def _step(self, now: int) -> float:
        self._follow_en(now, 10_000)
        on = self._enabled.high
        volts = self._adim.level * self._adim_volts
        analog = min(volts / _ISET_VOLTS, 1.0)
        ma = analog * self.full_ma
        self._judge_signals()
        setting = self.judge.setting
        setting("adim_voltage", on, "ADIM is at %.4f V", volts, (0.22, 5.0, "V"))
        setting("adim_current", on and volts >= 0.22, "ADIM sets %.3f mA", ma, (10, INFINITE, "mA"))
        self.state = self._sequence(now)
        return analog * self._pwm.level if self.state == "on" else 0.0

    def _sequence(self, now: int) -> str:
        """Function Descriptions 3 and 1.4."""
        protection = self._protection
        if (
            not self._enabled.high
            or protection.present("brownout")
            or protection.tripped(*_HALTING)
        ):
            self._tested_at = self._boosted_at = NEVER
            self._testing = False
            return "off"
        if self._tested_at == NEVER:
            self._tested_at, self._testing = now + self._check_ns, True
        if self._before(self._tested_at):
            return "starting"
        if self._testing:
            self._testing = False
            protection.latch("iset_short", "ovp_open")
        if self._pwm_rests(self._enabled.since, self._rest_ns):
            self._boosted_at = NEVER
        if self._boosted_at == NEVER:
            if not self._dimming.high:
                return "idle"
            self._boosted_at = now + self._check_ns
        return "starting" if self._before(self._boosted_at) else "on"

    def _rate(self, case: "Case") -> "float | None":
        name = case.fault.name
        if name in _HALTING:
            return 1 if self._enabled.high and not self._protection.present("brownout") else None
        if name in ("ovp", "iset_short"):
            return None if self.state == "off" or self._testing else 1
        if self.state != "on":
            return None
        if name == "led_short":
            # Note 2 of the protection table: it shows only beside a string that is in regulation.
            cases = [c for c in self._protection.cases if c.present or c.tripped]
            if len({c.string for c in cases if c.fault.per_string}) == self.strings:
                return None
            # Description of Blocks 16.7: pulses under 20 us hide it.
            return 0 if 0 < self._pwm.high_ns < 20_000 else self._pwm.level
        return 1

    def _show_flags(self) -> None:
        faulty = self._enabled.high and self._protection.flagged("fail")
        self._show(self._fail, not (faulty or self._testing))
