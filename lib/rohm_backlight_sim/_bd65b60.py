"""BD65B60, from datasheet revision 001."""

from ._faults import Fault
from ._model import Model
from ._wire import Edges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._circuit import Circuit
    from ._faults import Case

_ADDRESS = 0b1100100
_SFRST, _COMMON1, _COMMON2, _CHANNELS, _ILED, _CONTROL, _SLEW, _ENABLE = 0, 1, 2, 3, 5, 7, 8, 14
# Table 3: each register's initial value and the bits that it has. The rest are for ROHM's tests.
_REGISTERS = {
    _SFRST: (0x00, 0b00000001),
    _COMMON1: (0x01, 0b00011001),
    _COMMON2: (0x02, 0b11110111),
    _CHANNELS: (0x05, 0b00000101),
    _ILED: (0xFF, 0b11111111),
    _CONTROL: (0x06, 0b00100110),
    _SLEW: (0x00, 0b00000111),
    _ENABLE: (0x00, 0b00000001),
}
_PWMEN, _LPFEN, _SHORT = 0x20, 0x04, 0x02
_FEEDBACK = ((0.5, float("inf")), (0.4, 23.0), (0.3, 15.3), (0.2, 7.6))  # volts, and under what mA
_SLEW_CYCLES = ((), (0.4, 1.0), (0.4, 0.8), (0.4, 0.6), (0.8, 1.0), (0.6, 0.8))
_SOFT_START_NS = 1_800_000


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


class _Port:
    """The chip as the bus sees it: Serial Interface (4) to (7)."""

    def __init__(
        self,
        select: "Callable[[], bool]",
        awake: "Callable[[], bool]",
        read: "Callable[[int], int]",
        write: "Callable[[int, int], None]",
        violate: "Callable[[str, str], None]",
    ) -> None:
        self.select = select
        self._awake = awake
        self._read = read
        self._write = write
        self._violate = violate
        self._pointer = 0

    def receive(self, data: bytes) -> int:
        if data[:1] > bytes((_ENABLE,)):
            self._violate("register_access", "register %02Xh was addressed" % data[0])
            return 0
        for index, byte in enumerate(data):
            if not self._awake():
                return index
            if index:
                self._write(self._next(), byte)
            else:
                self._pointer = byte
        return len(data)

    def send(self, count: int) -> bytes:
        return bytes([self._read(self._next()) for _ in range(count)])

    def _next(self) -> int:
        register, self._pointer = self._pointer, (self._pointer + 1) % (_ENABLE + 1)
        return register


class BD65B60(Model):
    """ISET times the DAC, times PWM where that is enabled."""

    name = "BD65B60"
    revision = "001"
    strings = 2
    rules = {
        "reset_low_time": "RESET must stay low for 50 us (Table 1, t4)",
        "reset_to_i2c": "the bus must wait for 100 us (Table 1, t3)",
        "register_access": "test and undefined registers are prohibited (Register List)",
        "write_only": "it can only be written (Register List)",
        "reserved_bits": "unused bits must be written as 0 (Register List)",
        "channel_select": "the chip ignores that while PON is 1 (Register Map, 03h)",
        "iled_unset": "ILED starts at full current (Register Map, 05h)",
        "feedback_voltage": "that is too low for this current (Feedback Voltage Setting)",
        "pwm_on_time": "a pulse must last 5 us (Brightness Control (2))",
        "pwm_off_time": "a pause must last 5 us (Brightness Control (2))",
        "filtered_duty": "the range is 10 to 100 % (Brightness Control (3))",
        "filtered_frequency": "the filter is meant for 20 to 100 kHz (Brightness Control (3))",
    }

    def __init__(self, circuit: "Circuit") -> None:
        super().__init__(circuit, 600_000 / circuit.part("r_iset", 30_000))
        self._reset = circuit.output("reset", tied=1)
        hz = 25_000 if circuit.arguments.get("filtered") else 200
        self._pwm = circuit.shared_dimming("pwm", hz)  # unconnected, its pull-down holds it low
        self._released = Edges(self._reset.level > 0)
        self._enabled = Edges()
        self._guarded = Edges(True)
        self._initialise()
        self._power_up(_table(True), self._reset, self._pwm)
        port = _Port(
            self._answers, lambda: self._released.high, self._read, self._write, self._violate
        )
        circuit.board.i2c.attach(_ADDRESS, port)
        circuit.arguments["i2c"] = circuit.board.i2c

    @property
    def registers(self) -> "dict[int, int]":
        """A copy of the registers, by address."""
        return dict(self._registers)

    @property
    def settings(self) -> "dict[str, object]":
        """The register fields in real units, under the names of the driver's properties."""
        common1, common2 = self._registers[_COMMON1], self._registers[_COMMON2]
        return {
            "ovp": (23.5, 28, 31, 23.5)[common1 >> 3],
            "current_limit": (1.7, 1.0)[common1 & 1],
            "pulse_skip": ("all", "pulse_stop", "min_duty", "none")[common2 >> 6],
            "slew_rate": (1.0, 0.8, 0.6, 0.4)[common2 >> 4 & 3],
            "switching_frequency": (600_000, 1_100_000)[common2 >> 2 & 1],
            "feedback_voltage": _FEEDBACK[common2 & 3][0],
            "channels": self._used,
            "short_protection": bool(self._registers[_CONTROL] & _SHORT),
            "slew_cycle": _SLEW_CYCLES[min(self._registers[_SLEW], 5)],
        }

    def _initialise(self) -> None:
        self._registers = {address: entry[0] for address, entry in _REGISTERS.items()}
        self._iled_set = False
        self._protection.reset()

    def _answers(self) -> bool:
        if not self._released.high or self._protection.present("brownout"):
            return False
        waited = self._board.clock.now_ns - self._released.since
        if waited < 100_000:
            self._violate("reset_to_i2c", "a transfer came %.1f us after RESET" % (waited / 1000))
        return True

    def _read(self, register: int) -> int:
        if register not in _REGISTERS:
            self._violate("register_access", "register %02Xh was read" % register)
        elif register == _SFRST:
            self._violate("write_only", "register 00h was read")
        return self._registers.get(register, 0)

    def _write(self, register: int, value: int) -> None:
        if register not in _REGISTERS:
            self._violate("register_access", "register %02Xh was written" % register)
            return
        bits = _REGISTERS[register][1]
        if value & ~bits:
            self._violate("reserved_bits", "register %02Xh was set to %02Xh" % (register, value))
        value &= bits
        if register == _SFRST:
            if value:
                self._initialise()
        elif register == _CHANNELS and self._enabled.high:
            if value != self._registers[register]:
                self._violate("channel_select", "the channels were set to %02Xh" % value)
        else:
            self._registers[register] = value
            self._iled_set = self._iled_set or register == _ILED
        self._update()

    def _step(self, now: int) -> float:
        released = self._released
        released.see(self._reset.level > 0, now)
        if released.rose and released.lasted < 50_000:
            self._violate("reset_low_time", "RESET was low for %.1f us" % (released.lasted / 1000))
        if not released.high or self._protection.present("brownout"):
            self._initialise()
        registers = self._registers
        on = self._enabled.see(registers[_ENABLE] == 1, now)
        if self._enabled.rose:
            self.starts += 1
            if not self._iled_set:
                self._violate("iled_unset", "PON was set before ILED")
        channels, control = registers[_CHANNELS], registers[_CONTROL]
        self._used = (1,) * (channels & 1) + (2,) * (channels >> 2)
        guarded = self._guarded.see(len(self._used) == 2 and control & _SHORT > 0, now)
        if self._guarded.rose or self._guarded.fell:
            self._list_faults(_table(guarded))
        self._judge_settings(on, control)
        if not on:
            self.state = "off"
            return 0.0
        self.state = "starting" if self._before(self._enabled.since + _SOFT_START_NS) else "on"
        return (registers[_ILED] + 1) / 256 * (self._pwm.level if control & _PWMEN else 1)

    def _judge_settings(self, on: bool, control: int) -> None:
        volts, most = _FEEDBACK[self._registers[_COMMON2] & 3]
        starved = on and self.full_ma >= most
        self._judge("feedback_voltage", starved, "%.1f V feeds %.1f mA", volts, self.full_ma)
        pwm, mode = self._pwm, control & (_PWMEN | _LPFEN)
        filtered = on and mode == _PWMEN | _LPFEN
        self._judge_pulses(pwm, on and mode == _PWMEN, 5000)
        self._judge_frequency("filtered_frequency", pwm, filtered, 20_000, 100_000)
        faint = filtered and 0 < pwm.level < 0.1
        self._judge("filtered_duty", faint, "the filtered duty is %.2f %%", pwm.level * 100)

    def _rate(self, case: "Case") -> "float | None":
        return 1 if self.state == "on" else None
