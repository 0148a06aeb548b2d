"""The order of the BD65B60's transfers and of its RESET pin. Datasheet rev. 001."""

from micropython import const

from ..power import Signals
from .registers import ILED, PON, SETTINGS, SFRST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..dimming.dimmer import Dimmer
    from ..hal.digital import Output
    from ..hal.protocols import Clock, Registers
    from .dac import Dac
    from .registers import Settings

_RESET_LOW_US = const(50)  # "Control Signal Input Timing"
RESET_RECOVERY_US = const(100)


class BusSignals(Signals):
    on_bus = True

    def __init__(
        self,
        bus: "Registers",
        reset_pin: "Output",
        settings: "Settings",
        dac: "Dac",
        dimmer: "Dimmer",
        clock: "Clock",
    ) -> None:
        self.bus, self.reset_pin, self.settings = bus, reset_pin, settings
        self.dac, self.dimmer = dac, dimmer
        self.resets_to_close = reset_pin.wired  # RESET darkens a chip that the bus cannot reach
        self._clock = clock
        self._wiped = False  # a reset has left the settings to be written again

    def claim(self) -> None:
        self.reset()
        try:
            self.release()
        except BaseException:
            self.reset_pin.low()
            raise

    def start(self, drive: int) -> None:
        # The chip may have lost power in standby, and would then light at full current.
        self._restore()
        self.dac.assume()
        self.dimmer.write(drive)
        self.bus.write(PON, 1)

    def cut(self) -> None:
        self.bus.write(PON, 0)

    def reset(self) -> None:
        """Clears the latch, and every register with it."""
        if self.reset_pin.wired:
            self.reset_pin.claim()
            self._clock.sleep_us(_RESET_LOW_US)
            try:
                self.reset_pin.high()
            finally:  # it may have risen even so
                self._clock.sleep_us(RESET_RECOVERY_US)
        else:
            self.bus.write(SFRST, 1)
        self.dac.assume()
        self._wiped = True

    def release(self) -> None:
        self.dimmer.release()
        if self._wiped:
            self._restore()

    def close(self) -> None:
        self.reset_pin.claim()

    def match(self, lit: bool) -> bool:
        """Read the registers back, and tell whether they are the wanted ones."""
        for register, _, _ in SETTINGS:
            if self.bus.read(register) != self.settings.bytes[register]:
                return False
        code = self.dac.code
        return self.bus.read(PON) == lit and (code < 0 or self.bus.read(ILED) == code)

    def _restore(self) -> None:
        for register, _, _ in SETTINGS:
            self.bus.write(register, self.settings.bytes[register])
        self._wiped = False
