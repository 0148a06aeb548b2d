"""BD65B60, from datasheet revision 001."""

from ._bd65b60_port import CHANNELS, COMMON1, COMMON2, CONTROL, ENABLE, ILED, SLEW, Port
from ._faults import Fault
from ._model import Model
from ._rules import Rule
from ._wire import Edges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._circuit import Circuit
    from ._faults import Case

_PWMEN, _LPFEN, _SHORT = 0x20, 0x04, 0x02
_FEEDBACK = ((0.5, float("inf")), (0.4, 23.0), (0.3, 15.3), (0.2, 7.6))  # volts, and under what mA
_SLEW_CYCLES = ((), (0.4, 1.0), (0.4, 0.8), (0.4, 0.6), (0.8, 1.0), (0.6, 0.8))
_SOFT_START_NS = 1_800_000

_BUS = "sda scl"
_DIMMING = "sda scl 07h 0Eh"
_PULSED, _FILTERED = "Brightness Control (2)", "Brightness Control (3)"
_RULES = {
    "reset_low_time": Rule("RESET must stay low for 50 us", "Table 1, t4", "reset"),
    "reset_to_i2c": Rule("the bus must wait for 100 us", "Table 1, t3", "reset", _BUS),
    "register_access": Rule("test and undefined registers are prohibited", "Register List", _BUS),
    # Serial Interface (6) describes a read that wraps round to it, and forbids nothing.
    "write_only": Rule("it can only be written", "Register List", _BUS, advice=True),
    "reserved_bits": Rule("unused bits must be written as 0", "Register List", _BUS),
    "channel_select": Rule(
        "the chip ignores that while PON is 1", "Register Map, 03h", _BUS, "03h 0Eh"
    ),
    "iled_unset": Rule(
        "ILED starts at full current", "Register Map, 05h", _BUS, "05h", advice=True
    ),
    "feedback_voltage": Rule(
        "that is too low for this current",
        "Feedback Voltage Setting",
        _BUS,
        "02h 0Eh r_iset",
        advice=True,
    ),
    "pwm_on_time": Rule("a pulse must last 5 us", _PULSED, "pwm", _DIMMING),
    "pwm_off_time": Rule("a pause must last 5 us", _PULSED, "pwm", _DIMMING),
    "filtered_duty": Rule("the range is 10 to 100 %", _FILTERED, "pwm", _DIMMING),
    # The datasheet gives these frequencies as typical ones.
    "filtered_frequency": Rule(
        "the filter is meant for 20 to 100 kHz", _FILTERED, "pwm", _DIMMING, advice=True
    ),
}


def _table(guarded: bool) -> "tuple[Fault, ...]":
    """The short protection acts only while it is enabled and both strings are in use."""
    row = "Protection Table, row %s"
    short = Fault("led_short", row % "1, 4", latches=guarded, stops="string" if guarded else "none")
    short.per_string = True
    return (
        short,
        Fault("both_short", row % 2),
        Fault("both_short_mild", row % 3),
        Fault("led_short_mild", row % 5),
        Fault("led_open", row % 6, breaks="string"),
        # VOUT rises so far that the sound string looks shorted, and that one is latched off.
        Fault(
            "led_open_latch",
            row % 7,
            latches=guarded,
            breaks="string",
            stops="others" if guarded else "none",
        ),
        Fault("both_open", row % 8, breaks="all"),
        Fault("output_short", row % 9, breaks="all"),
        Fault("ovp", row % 10, breaks="all"),
        Fault("ocp", row % 11),
        Fault("tsd", row % 12, breaks="all"),
        Fault("sbd_open", "Application Deficiency Operation (3)", breaks="all"),
        Fault("iset_short", "Electrical Characteristics, LED Current Limit", breaks="all"),
        Fault("brownout", "Protection, UVLO", breaks="all"),
    )


class BD65B60(Model):
    """ISET times the DAC, times PWM where that is enabled."""

    name = "BD65B60"
    revision = "001"
    strings = 2

    def __init__(self, circuit: "Circuit") -> None:
        super().__init__(circuit, 600_000 / circuit.part("r_iset", 30_000), _RULES)
        self._reset = circuit.output("reset", tied=1)
        hz = 25_000 if circuit.arguments.get("filtered") else 200
        self._pwm = circuit.shared_dimming("pwm", hz)  # unconnected, its pull-down holds it low
        self._pulsed = self._watch_widths(self._pwm, 5000)
        self._filtered = [
            self.judge.watch("filtered_frequency", self._pwm, "frequency", 20_000, 100_000),
            self.judge.watch("filtered_duty", self._pwm, "duty", 0.1),
        ]
        self._released = Edges(self._reset.level > 0)
        self._enabled = Edges()
        self._guarded = Edges(True)
        self._port = self.pinout.port = Port(
            self.judge,
            self._answers,
            lambda: self._released.high,
            self._update,
            self._protection.reset,
        )
        self._power_up(_table(True), self._reset, self._pwm)
        circuit.board.i2c.attach(Port.address, self._port)
        circuit.arguments["i2c"] = circuit.board.i2c

    @property
    def registers(self) -> "dict[int, int]":
        """A copy of the registers, by address."""
        return dict(self._port.values)

    @property
    def settings(self) -> "dict[str, object]":
        """The register fields in real units, under the names of the driver's properties."""
        common1, common2 = self._port.values[COMMON1], self._port.values[COMMON2]
        return {
            "ovp": (23.5, 28, 31, 23.5)[common1 >> 3],
            "current_limit": (1.7, 1.0)[common1 & 1],
            "pulse_skip": ("all", "pulse_stop", "min_duty", "none")[common2 >> 6],
            "slew_rate": (1.0, 0.8, 0.6, 0.4)[common2 >> 4 & 3],
            "switching_frequency": (600_000, 1_100_000)[common2 >> 2 & 1],
            "feedback_voltage": _FEEDBACK[common2 & 3][0],
            "channels": self._used,
            "short_protection": bool(self._port.values[CONTROL] & _SHORT),
            "slew_cycle": _SLEW_CYCLES[min(self._port.values[SLEW], 5)],
        }

    def _answers(self) -> bool:
        if not self._released.high or self._protection.present("brownout"):
            return False
        waited = self._board.clock.now_ns - self._released.since
        self.judge.wait("reset_to_i2c", "a transfer came %s after RESET", waited, 100_000)
        return True

    def _step(self, now: int) -> float:
        released = self._released
        released.see(self._reset.level > 0, now)
        if released.rose:
            self.judge.wait("reset_low_time", "RESET was low for %s", released.lasted, 50_000)
        if not released.high or self._protection.present("brownout"):
            self._port.initialise()
        registers = self._port.values
        on = self._enabled.see(registers[ENABLE] == 1, now)
        if self._enabled.rose:
            self.starts += 1
            self.judge.act("iled_unset", not self._port.iled_set, "PON was set before ILED")
        channels, control = registers[CHANNELS], registers[CONTROL]
        self._used = (1,) * (channels & 1) + (2,) * (channels >> 2)
        guarded = self._guarded.see(len(self._used) == 2 and control & _SHORT > 0, now)
        if self._guarded.rose or self._guarded.fell:
            self._list_faults(_table(guarded))
        self._judge_settings(on, control)
        if not on:
            self.state = "off"
            return 0.0
        self.state = "starting" if self._before(self._enabled.since + _SOFT_START_NS) else "on"
        return (registers[ILED] + 1) / 256 * (self._pwm.level if control & _PWMEN else 1)

    def _judge_settings(self, on: bool, control: int) -> None:
        volts, most = _FEEDBACK[self._port.values[COMMON2] & 3]
        judge, ma = self.judge, self.full_ma
        judge.state("feedback_voltage", on, ma >= most, "%.1f V feeds %.1f mA", volts, ma)
        mode = control & (_PWMEN | _LPFEN)
        judge.pulses(self._pulsed, on and mode == _PWMEN)
        judge.pulses(self._filtered, on and mode == _PWMEN | _LPFEN)

    def _rate(self, case: "Case") -> "float | None":
        return 1 if self.state == "on" else None
