"""Fake digital pins. Each has the attributes of the real class that it stands for."""

from ._platforms import find_platform
from ._terminal import Terminal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._wire import Wire


class Digital(Terminal):
    """What both shapes share.

    `driven_by_chip` marks the input for a flag, and `unstable` makes it read as noise.
    """

    def __init__(self, wire: "Wire") -> None:
        super().__init__(wire)
        self.driven_by_chip = False
        self.unstable = False
        self._output = False
        self._pulled_to = 0
        self._noise = 1

    def fit_pull_up(self) -> None:
        """Let the board hold the wire high, from the start, whenever nothing drives it."""
        self._pulled_to = 1
        if not self.wire.level:
            self.wire.history.clear()
            self.wire.drive(1)

    def _read(self) -> bool:
        if self.unstable:
            # A fixed pseudo-random run, so that a test gives the same result each time.
            self._noise = self._noise * 75 % 65537
            return bool(self._noise & 16)
        return self.wire.level >= 0.5

    def _drive(self, value: object) -> None:
        if self.driven_by_chip:
            raise RuntimeError("%s is an output of the chip: do not drive it" % self.wire.name)
        self._output = True
        self._write(1 if value else 0)

    def _release(self) -> None:
        driven, self._output = self._output, False
        if driven:
            self._write(self._pulled_to)


class DigitalInOut(Digital):
    """digitalio.DigitalInOut."""

    def switch_to_output(self, value: bool = False, drive_mode: object = None) -> None:
        if value and find_platform(self.wire.board.platform).blinka:
            self._drive(False)  # Blinka sets the direction, which drives low, and then the value
        self._drive(value)

    def switch_to_input(self, pull: object = None) -> None:
        self._release()

    def deinit(self) -> None:
        self._release()

    @property
    def direction(self) -> str:
        return "Direction.OUTPUT" if self._output else "Direction.INPUT"

    @property
    def value(self) -> bool:
        return self._read()

    @value.setter
    def value(self, value: bool) -> None:
        if not self._output:
            raise AttributeError("%s is an input: its value cannot be set" % self.wire.name)
        self._drive(value)


class Pin(Digital):
    """machine.Pin."""

    IN = 0
    OUT = 1
    PULL_UP = 1
    PULL_DOWN = 2
    IRQ_FALLING = 4
    IRQ_RISING = 8

    def __init__(self, wire: "Wire") -> None:
        super().__init__(wire)
        self._latch: object = 0
        self._handler: Callable[[Pin], object] | None = None
        self._trigger = 0
        wire.watch(self._edge)

    def init(self, mode: int = -1, pull: "int | None" = None, *, value: object = None) -> None:
        if value is not None:
            self._latch = value
        if mode == self.IN:
            self._release()
        elif mode == self.OUT or self._output:
            self._drive(self._latch)

    def value(self, value: object = None) -> "int | None":
        if value is None:
            return int(self._read())
        self.init(value=value)
        return None

    def __call__(self, value: object = None) -> "int | None":
        return self.value(value)

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def irq(
        self,
        handler: "Callable[[Pin], object] | None" = None,
        trigger: int = IRQ_FALLING | IRQ_RISING,
        hard: bool = False,
    ) -> None:
        self._handler, self._trigger = handler, trigger

    def _edge(self) -> None:
        edge = self.IRQ_RISING if self.wire.level else self.IRQ_FALLING
        if self._handler and self._trigger & edge:
            self._handler(self)


class Counter(Terminal):
    """countio.Counter on the wire of a fake digital pin. It counts falling edges by default."""

    def __init__(self, pin: Terminal, *, rising: bool = False) -> None:
        if not isinstance(pin, Digital):
            raise TypeError("a Counter needs a simulated digital pin, not %r" % (pin,))
        super().__init__(pin.wire)
        self.count = 0
        self._rising = rising
        self.wire.watch(self._edge)

    def reset(self) -> None:
        self.count = 0

    def _edge(self) -> None:
        if bool(self.wire.level) == self._rising:
            self.count += 1
