"""The BD65B60's registers, as the I2C bus sees them: Serial Interface and Register List."""

from ._rules import FREQUENCY_MARGIN, Rule

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._rules import Judge

SFRST, COMMON1, COMMON2, CHANNELS, ILED, CONTROL, SLEW, ENABLE = 0, 1, 2, 3, 5, 7, 8, 14
# Table 3: each register's initial value and the bits that it has. The rest are for ROHM's tests.
_REGISTERS = {
    SFRST: (0x00, 0b00000001),
    COMMON1: (0x01, 0b00011001),
    COMMON2: (0x02, 0b11110111),
    CHANNELS: (0x05, 0b00000101),
    ILED: (0xFF, 0b11111111),
    CONTROL: (0x06, 0b00100110),
    SLEW: (0x00, 0b00000111),
    ENABLE: (0x00, 0b00000001),
}


class Port:
    """The registers and their pointer.

    It asks its chip whether it `answers` a transfer and is still `awake` during one, and tells it
    when a register has `changed` and when all were `cleared`.

    The simulated bus has no edges, so only a capture is held against `rules`, `highest_hz` and
    `least_ns`.
    """

    address = 0b1100100
    rules = {
        "i2c_frequency": Rule("SCL may run at up to 400 kHz", "Table 2", "sda scl"),
        "i2c_timing": Rule("the bus must keep the times of fast mode", "Table 2", "sda scl"),
        "i2c_read_end": Rule("a read must end with a NACK", "Serial Interface (7)", "sda scl"),
    }
    highest_hz = 400_000
    margin = FREQUENCY_MARGIN
    least_ns = {
        "tLOW": 1300,
        "tHIGH": 600,
        "tHD;STA": 600,
        "tSU;STA": 600,
        "tSU;DAT": 100,
        "tSU;STO": 600,
        "tBUF": 1300,
    }

    def __init__(
        self,
        judge: "Judge",
        answers: "Callable[[], bool]",
        awake: "Callable[[], bool]",
        changed: "Callable[[], None]",
        cleared: "Callable[[], None]",
    ) -> None:
        self.select = answers
        self.pointer: int | None = 0
        self.values: dict[int, int] = {}
        self.iled_set = False
        self._judge = judge
        self._awake = awake
        self._changed = changed
        self._cleared = cleared
        self._unseen: set[int] = set()
        self.initialise()

    def initialise(self) -> None:
        self.values = {address: entry[0] for address, entry in _REGISTERS.items()}
        self.iled_set = False
        self._unseen.clear()
        self._cleared()

    def receive(self, data: bytes) -> int:
        if data and data[0] > ENABLE:
            self._exists(data[0], "addressed")
            return 0
        for index, byte in enumerate(data):
            if not self._awake():
                return index
            if index:
                self._write(self._next(), byte)
            else:
                self.pointer = byte
        return len(data)

    def send(self, count: int) -> bytes:
        return bytes([self._read(self._next()) for _ in range(count)])

    # Listening in on a real chip.

    @property
    def unseen(self) -> "list[str]":
        """The registers that hold their initial value here only for want of knowing better."""
        return ["%02Xh" % register for register in sorted(self._unseen)]

    @property
    def power_is_known(self) -> bool:
        return ENABLE not in self._unseen

    def forget(self) -> None:
        """Know nothing of the registers until they are written, read or reset."""
        self.initialise()
        self._unseen.update(set(_REGISTERS) - {SFRST})
        self._changed()

    def overhear(self, data: bytes) -> "list[tuple[int, int]]":
        """Take what the chip sent. Gives each register and value that came as a surprise."""
        surprises = []
        for byte in data if self.pointer is not None else b"":
            register = self._next()
            expected = self._read(register)
            if register == SFRST or register not in _REGISTERS:
                continue
            value = byte & _REGISTERS[register][1]
            if register not in self._unseen and value != expected:
                surprises.append((register, byte))
                self.forget()
            if register in self._unseen:
                # A chip that is found on was switched on out of our sight.
                self.iled_set = self.iled_set or (register == ENABLE and value == 1)
                self._set(register, value)
        return surprises

    def _next(self) -> int:
        register = self.pointer or 0
        self.pointer = (register + 1) % (ENABLE + 1)
        return register

    def _exists(self, register: int, access: str) -> bool:
        known = register in _REGISTERS
        self._judge.act("register_access", not known, "register %02Xh was %s", register, access)
        return known

    def _read(self, register: int) -> int:
        if self._exists(register, "read"):
            self._judge.act("write_only", register == SFRST, "register 00h was read")
        return self.values.get(register, 0)

    def _write(self, register: int, byte: int) -> None:
        if not self._exists(register, "written"):
            return
        value, act = byte & _REGISTERS[register][1], self._judge.act
        act("reserved_bits", value != byte, "register %02Xh was set to %02Xh", register, byte)
        if register == CHANNELS:
            on = self.values[ENABLE]
            lost = on and value != self.values[CHANNELS]
            act("channel_select", lost, "the channels were set to %02Xh", value)
            if on:
                return
        if register != SFRST:
            self.iled_set = self.iled_set or register == ILED
            self._set(register, value)
        elif value:
            self.initialise()
            self._changed()

    def _set(self, register: int, value: int) -> None:
        self.values[register] = value
        self._unseen.discard(register)
        self._changed()
