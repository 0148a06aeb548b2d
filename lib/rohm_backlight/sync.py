"""What drives a SYNC pin: a switching clock, a steady level, or the board."""

from micropython import const

from .hal.checks import within
from .hal.pwm import Pwm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .hal.digital import Output
    from .hal.wiring import Wiring

_HALF = const(32768)
_LEAD_US = const(50)  # ours: ten periods of the slowest clock


class SyncLevel:
    """SYNC as a digital pin, which may be tied off. It is at ``high`` while the chip runs."""

    def __init__(self, pin: "Output", high: bool = False) -> None:
        self._pin = pin
        self._high = high

    def claim(self) -> None:
        self._pin.claim()

    def start(self) -> None:
        self._pin.set(self._high)

    def stop(self) -> None:
        self._pin.low()

    def disturbed(self, running: bool) -> "Pwm | None":
        return None


class SyncClock:
    """Checks ``sync`` against the window around the RT frequency."""

    def __init__(
        self, wiring: "Wiring", sync: object, low_hz: float, high_hz: float, r_rt: object
    ) -> None:
        self._pwm = pwm = Pwm(wiring, "SYNC", sync, 0, 1 << 29)
        self._clock = wiring.clock
        name, timer = wiring.name("SYNC"), pwm.timer
        if timer.software:
            raise ValueError(name + " needs hardware PWM, not software PWM")
        if r_rt is None:
            raise ValueError(wiring.name("a SYNC clock needs r_rt, which sets its allowed range"))
        if low_hz > high_hz:
            raise ValueError(wiring.name("r_rt sets a frequency too high for SYNC"))
        low_hz, high_hz = round(low_hz), round(high_hz)
        within(name, pwm.hz, low_hz, high_hz, " Hz")
        for made in timer.slowest_hz, timer.fastest_hz:
            rounded = "%s of %s Hz can come out rounded, and" % (name, pwm.hz)
            within(rounded, round(made), low_hz, high_hz, " Hz")

    def claim(self) -> None:
        pass

    def start(self) -> None:
        self._pwm.write(_HALF)
        self._clock.sleep_us(_LEAD_US)

    def stop(self) -> None:
        self._pwm.write(0)

    def disturbed(self, running: bool) -> "Pwm | None":
        return self._pwm if self._pwm.disturbed(_HALF if running else 0) else None
