"""BD6581, from datasheet revision 001."""

from ._clock import NEVER
from ._faults import Fault
from ._model import Model
from ._rules import Rule
from ._wire import Edges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._circuit import Circuit
    from ._faults import Case

_SOFT_START_NS = 1_000_000  # also the time for which FAILSEL is masked
_REST_NS = 10_000_000  # FAILSEL's limit, and the period of the slowest PWM


def _rules(dims: str, held: str) -> "dict[str, Rule]":
    brightness, failsel = "Brightness Control", "Description of Functions 3"
    start = "Start to Use PWMPOW Terminal, Start to Use PWMDRV Terminal"
    return {
        # The datasheet gives these frequencies as typical ones.
        "pwm_frequency": Rule(
            "the range is 100 Hz to 10 kHz on PWMDRV and to 1 kHz on PWMPOW",
            brightness,
            dims,
            "rstb",
            advice=True,
        ),
        "pwm_on_time": Rule("a pulse must last 50 us", brightness, dims, "rstb"),
        "pwm_off_time": Rule("a pause must last 50 us", brightness, dims, "rstb"),
        "pwm_order": Rule(
            "PWM starts after RSTB and the other dimming pin are high",
            start,
            dims,
            "rstb " + held,
            order=("rstb " + held, dims),
        ),
        "soft_start": Rule(
            "only turning off with RSTB brings the soft start back",
            start,
            dims,
            "rstb " + held,
            advice=True,
        ),
        "failsel_pwmdrv": Rule("FAILSEL cannot be used then", failsel, "failsel", "rstb " + dims),
        "failsel_pwmpow": Rule(
            "with FAILSEL high the limit is 10 ms", failsel, "failsel", "rstb pwmpow"
        ),
    }


def _table(latching: bool) -> "list[Fault]":
    functions, deficiency = "Description of Functions %d", "Application Deficiency %d"
    protected = (
        ("ovp", functions % 4, "all"),
        ("sbd_open", functions % 4, "all"),
        ("tsd", functions % 5, "all"),
        ("ocp", functions % 6, "none"),
        ("led_open", deficiency % 1, "string"),
        ("led_short", deficiency % 2, "others"),
        ("sense_open", deficiency % 4, "all"),
    )
    stops = "all" if latching else "none"
    return [Fault("brownout", "Electrical Characteristic", breaks="all")] + [
        Fault(name, section, latches=latching, breaks=breaks, stops=stops)
        for name, section, breaks in protected
    ]


class BD6581(Model):
    """ISETH times the dimming pin's duty. The protection table follows FAILSEL."""

    name = "BD6581"
    revision = "001"
    strings = 6

    def __init__(self, circuit: "Circuit") -> None:
        dims = circuit.choice("dim", "pwmdrv", "pwmpow")
        held = "pwmpow" if dims == "pwmdrv" else "pwmdrv"
        super().__init__(circuit, 20 * 24_000 / circuit.part("r_iseth", 24_000), _rules(dims, held))
        self._rstb = circuit.output("rstb", required=True)
        self._pwm = circuit.dimming(dims)
        self._held = circuit.output(held, tied=1)
        self._pwmpow = self._pwm if dims == "pwmpow" else self._held
        self._failsel = circuit.output("failsel", tied=1 if circuit.arguments.get("latch") else 0)
        watch, highest = self.judge.watch, 1000 if dims == "pwmpow" else 10_000
        self._watches = [watch("pwm_frequency", self._pwm, "frequency", 100, highest)]
        self._watches += self._watch_widths(self._pwm, 50_000)
        self._watches += self._watch_widths(self._held, 50_000)
        self._rests = [watch("failsel_pwmpow", self._pwmpow, "low", 0, _REST_NS)]
        self._enabled = Edges()
        self._powered = Edges()
        self._gate = Edges()
        self._latching = Edges()
        self._lit_at = NEVER
        self._power_up(_table(False), self._rstb, self._pwm, self._held, self._failsel)

    def _step(self, now: int) -> float:
        on = self._enabled.see(self._rstb.level > 0, now)
        self.starts += self._enabled.rose
        latching = self._latching.see(self._failsel.level > 0, now)
        if self._latching.rose or self._latching.fell:
            self._list_faults(_table(latching))
        output = self._pwm.level * self._held.level
        self._powered.see(self._pwmpow.level > 0, now)
        self._gate.see(output > 0, now)
        if not on or self._protection.present("brownout"):
            self._protection.reset()
            self._lit_at = NEVER
            self.state = "off"
        elif not output:
            self.state = "idle"
        else:
            if self._lit_at != NEVER and self._gate.rose:
                seen = "the light came back after %s dark"
                self.judge.wait("soft_start", seen, self._gate.lasted, 0, _REST_NS)
            self._lit_at = min(self._lit_at, now)
            self.state = "starting" if self._before(self._lit_at + _SOFT_START_NS) else "on"
        self._judge_dimming(on, latching)
        return output if self.state in ("starting", "on") else 0.0

    def _judge_dimming(self, on: bool, latching: bool) -> None:
        judge, pwm, name = self.judge, self._pwm, self._pwm.name.upper()
        judge.pulses(self._watches, on)
        pulsing = on and pwm.period_ns
        early = self._enabled.rose or not self._held.level
        judge.state("pwm_order", pulsing, early, "%s is already pulsing", name)
        judge.state(
            "failsel_pwmdrv", pulsing, latching and pwm is not self._pwmpow, "%s dims", name
        )
        guarded, powered = latching and self._lit_at != NEVER, self._powered
        judge.pulses(self._rests, guarded)
        rests = guarded and not (powered.high or self._before(powered.since + _REST_NS + 1))
        judge.state("failsel_pwmpow", guarded, rests, "PWMPOW rests low for longer")

    def _rate(self, case: "Case") -> "float | None":
        return 1 if self.state == "on" else None
