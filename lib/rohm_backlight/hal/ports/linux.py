"""Linux under Blinka: the kernel's PWM, a Raspberry Pi's, and PWM from a thread."""

from .cautions import warn
from .timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


class Kernel(Timer):
    """Any sysfs PWM. We take its clock for 10 MHz or more."""

    reads_back = True

    def slack(self, counts: float) -> float:
        return self.counts_per_us / 10


class RaspberryPi(Kernel):
    """Periods are whole ticks of a clock that the program cannot see: 10 or 50 MHz."""

    def __init__(self, hz: float) -> None:
        made = [1e9 / (max(int(1e9 / hz / ns + 0.5), 1) * ns) / hz for ns in (100, 20)]
        super().__init__(hz, min(1, *made), max(1, *made))


class RaspberryPi5(Kernel):
    """Blinka stops it mid-period on the way to 100 % and back, which can cut a pulse short."""

    reaches_full = False

    def __init__(self, hz: float) -> None:
        tick = 20e-9 * hz  # of the period. The counter may add one.
        super().__init__(hz, 1 / (1 + 1.5 * tick), 1 / (1 - min(tick / 2, 0.5)))


class Software(Timer):
    steps = 100
    reads_back = software = True

    def caution(self, name: str, low_hz: float, high_hz: float, pulse_us: float) -> None:
        if pulse_us:
            warn(
                "%s is software PWM: it dims in whole percent, and its pulse widths cannot be "
                "promised. Turn on hardware PWM and use GPIO 12, 13, 18 or 19" % name
            )


TIMERS: "dict[str, Callable[[float], Timer]]" = {
    "linux": Kernel,
    "pi": RaspberryPi,
    "pi5": RaspberryPi5,
    "software": Software,
}


def raspberry_pi_port(pwm: "Any") -> str:
    """Blinka 10 falls back on a thread in silence; only its private parts tell."""
    engine = getattr(getattr(pwm, "_pwm", pwm), "_engine", None)
    if type(engine).__name__ != "HardwarePWM":
        return "software"
    return "pi5" if getattr(getattr(engine, "route", None), "controller", "") == "rp1" else "pi"
