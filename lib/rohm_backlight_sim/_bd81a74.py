"""BD81A74, from datasheet revision 007."""

from ._automotive import AutomotiveModel
from ._clock import NEVER, to_ns
from ._faults import Fault
from ._rules import Rule

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._circuit import Circuit
    from ._faults import Case

_EN_LOW_NS = 2_000_000
# Ours. The datasheet does not say how long VREG lasts after EN falls.
_VREG_HOLD_NS = 10_000_000

_ELECTRICAL = "Electrical Characteristics"
_OPERATING = "Recommended Operating Conditions"
_RATINGS = "Absolute Maximum Ratings"
_LEDEN = "leden1 leden2"
_RULES = {
    "pwm_frequency": Rule("PWM must run at 100 Hz to 20 kHz", _ELECTRICAL, "pwm", "en"),
    "pwm_on_time": Rule("a pulse must last 1 us", _ELECTRICAL, "pwm", "en"),
    # The datasheet limits the pulse. Holding the pause to the same is our choice.
    "pwm_off_time": Rule("the shortest pulse is 1 us", _ELECTRICAL, "pwm", "en", advice=True),
    "en_low_time": Rule("EN must stay low for 2 ms", "Timing Chart, Start-up and EN Restart", "en"),
    # The datasheet calls its formula a reference, to be checked on the board.
    "vout_discharge": Rule(
        "EN should stay low until VOUT has discharged",
        "Protection Feature (9)",
        "en",
        "c_out",
        advice=True,
    ),
    "sync_change": Rule(
        "the clock is fixed while EN is high",
        "Buck-Boost DC/DC Converter (5)",
        "sync",
        "en",
        order=("sync", "en"),
    ),
    "sync_duty": Rule("it must be 40 to 60 %", _OPERATING, "sync", "en"),
    "sync_frequency": Rule(
        "it must be within 20 % of the RT frequency and 200 kHz to 2.2 MHz",
        _OPERATING,
        "sync",
        "en r_rt",
    ),
    "leden_change": Rule(
        "LEDEN must not change in operation",
        "Current Driver",
        _LEDEN,
        "en pwm",
        order=(_LEDEN, "pwm"),
    ),
    "leden_early": Rule(
        "LEDEN is rated to VREG, which is off", _RATINGS, _LEDEN, "en", order=("en", _LEDEN)
    ),
    "leden_late": Rule(
        "LEDEN is rated to VREG, which has sunk", _RATINGS, _LEDEN, "en", advice=True
    ),
}


def _discharge_seconds(vout: float, c_out: float) -> float:
    """Protection Feature (9).

    The text gives one point of the current's curve: 76 mA for a VOUT of 20 V. The current is no
    more than that below it, and no more than in proportion above it, so this never asks too much.
    """
    return 3 * vout * c_out / (4 * 0.076 * max(1, vout / 20))


def _table(count: float) -> "tuple[Fault, ...]":
    at = "Protection Feature (%d)"
    fail1, fail2 = ("fail1",), ("fail2",)
    both = fail1 + fail2  # a string that draws nothing drives VOUT up into OVP as well
    return (
        Fault("brownout", at % 1, breaks="all"),
        Fault("tsd", at % 2, breaks="all"),
        Fault("ovp", at % 3, flags=fail1, flag_latches=True),
        Fault("ocp", at % 4, flags=fail1, flag_latches=True),
        Fault("scp", at % 5, flags=fail2, latches=True, delay=count, breaks="all", stops="all"),
        Fault("led_ground", at % 5, flags=both, latches=True, delay=count, stops="all"),
        Fault("led_open", at % 6, flags=both, latches=True, breaks="string", stops="string"),
        Fault(
            "led_short",
            at % 7,
            flags=fail2,
            latches=True,
            delay=count,
            needs_pwm=True,
            stops="string",
        ),
        Fault("iset_short", "Current Driver (1)", breaks="all"),
        Fault("fail1_open", "Protection Feature"),
        Fault("fail2_open", "Protection Feature"),
    )


class BD81A74(AutomotiveModel):
    """ISET times PWM, in the strings that LEDEN selects."""

    name = "BD81A74"
    revision = "007"
    _may_start_sync = True

    def __init__(self, circuit: "Circuit") -> None:
        r_rt = circuit.part("r_rt", 27_000)
        hz = 81e8 / r_rt
        super().__init__(circuit, 5e6 / circuit.part("r_iset", 100_000), _RULES, circuit.sync(hz))
        self._watch(20_000, 1000, (max(200e3, hz * 0.8), min(2200e3, hz * 1.2)))
        channels = circuit.arguments.get("channels", 4)
        # Table 1. A pin that the controller does not drive is strapped to VREG or left open.
        self._leden = (
            circuit.output("leden1", tied=int(channels in (3, 1))),
            circuit.output("leden2", tied=int(channels in (2, 1))),
        )
        self._driven = [wire for wire in self._leden if circuit.pins[wire.name]]
        self._raised = 0
        self._tails = [
            self.judge.watch("leden_late", wire, "high", 0, _VREG_HOLD_NS) for wire in self._driven
        ]
        self.pinout.flags = {"fail1": 0, "fail2": 0}
        self._fail1, self._fail2 = circuit.flag("fail1"), circuit.flag("fail2")
        self._soft_start_ns = to_ns(circuit.part("c_ss", 0.1e-6) * 3.3 / 5e-6)
        self._discharge_ns = to_ns(
            _discharge_seconds(circuit.part("vout", 20), circuit.part("c_out", 40e-6))
        )
        # 32770 clocks. The electrical table gives 70 to 130 ms for them at 27 kOhm.
        count = circuit.corner(0.070 * r_rt / 27_000, 32770 / hz, 0.130 * r_rt / 27_000)
        self._rest_ns = to_ns(count * 32768 / 32770)
        self._started_at = NEVER
        self._operating = self._fail1_low = False
        self._power_up(_table(count), self._en, self._pwm, self._sync, *self._leden)

    def _step(self, now: int) -> float:
        if self._follow_en(now, _EN_LOW_NS):
            self._fail1_low = False
        en = self._enabled
        if en.rose and en.lasted >= _EN_LOW_NS:
            seen = "EN was low for %%s of %.2f ms" % (self._discharge_ns / 1e6)
            self.judge.wait("vout_discharge", seen, en.lasted, self._discharge_ns)
        self._judge_signals()
        self._follow_leden()
        self.state = self._sequence(now)
        return self._pwm.level if self.state in ("starting", "on") else 0.0

    def _follow_leden(self) -> None:
        en = self._enabled
        count = 4 - (self._leden[0].level > 0) - 2 * (self._leden[1].level > 0)
        if self._operating and en.high:
            changed = count != len(self._used)
            self.judge.act("leden_change", changed, "LEDEN switched to %d strings", count)
        self._used = (1, 2, 3, 4)[:count]
        self._operating = en.high and (self._operating or self._dimming.high)
        raised = sum(wire.level > 0 for wire in self._driven)
        if raised > self._raised:
            self.judge.act("leden_early", not en.high, "LEDEN rose while EN was low")
        self.judge.pulses(self._tails, not en.high)
        left = raised and not en.high and en.since >= 0 and raised <= self._raised
        late = left and not self._before(en.since + _VREG_HOLD_NS)
        self.judge.state("leden_late", left, late, "LEDEN is still high 10 ms after EN fell")
        self._raised = raised

    def _sequence(self, now: int) -> str:
        if not self._enabled.high or self._protection.present("brownout", "tsd"):
            self._started_at = NEVER
            return "off"
        # Protection Feature (8). Taking the next pulse as a new soft start is our reading.
        if self._pwm_rests(self._enabled.since, self._rest_ns):
            self._started_at = NEVER
            return "idle"
        self._started_at = min(self._started_at, now)
        return "starting" if self._before(self._started_at + self._soft_start_ns) else "on"

    def _rate(self, case: "Case") -> "float | None":
        fault = case.fault
        if self.state in ("off", "idle") or (fault.per_string and case.string not in self._used):
            return None
        if fault.name in ("scp", "led_ground") and self.state == "starting":
            return None
        if fault.name == "led_open" and not self._dimming.high:
            return None
        if case.present and "fail1" in fault.flags:
            self._fail1_low = True
        return self._pwm.level if fault.needs_pwm else 1

    def _show_flags(self) -> None:
        unstable = not self._enabled.high or self._protection.present("brownout")
        self._show(self._fail1, not (unstable or self._fail1_low), unstable)
        # Looked up again, since FAIL1's interrupt handler may have moved EN.
        unstable = not self._enabled.high or self._protection.present("brownout")
        self._show(self._fail2, not (unstable or self._protection.flagged("fail2")), unstable)
