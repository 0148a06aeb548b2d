"""Linux under Blinka: the kernel's PWM, a Raspberry Pi's, and PWM from a thread."""

from .cautions import warn
from .timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .timer import Read


class Kernel(Timer):
    """Any sysfs PWM. We take its clock for 10 MHz or more."""

    reads_back = True

    def slack(self, counts: float) -> float:
        return self.counts_per_us / 10


class Exported(Kernel):
    """On a Pi, Blinka reads back its last write. Only the channel's files show other writers."""

    def __init__(self, engine: "Any", hz: float, slow: float, fast: float) -> None:
        super().__init__(hz, slow, fast)
        self._engine = engine  # None for a stand-in, which has no files

    def reader(self, read: "Read") -> "Read":
        return self._duty if self._engine else read

    def clock_changed(self) -> bool:
        return bool(self._engine) and int(self._file("period")) != self._engine.period_ns

    def stopped(self) -> bool:
        return bool(self._engine) and self._file("enable") + self._file("polarity") != "1normal"

    def _duty(self) -> int:
        return round(int(self._file("duty_cycle")) * 65535 / int(self._engine.period_ns))

    def _file(self, name: str) -> str:
        with open("%s/%s" % (self._engine.route.path, name)) as file:
            return file.read().strip()


class RaspberryPi(Exported):
    """Periods are whole ticks of a clock that the program cannot see: 10 or 50 MHz."""

    def __init__(self, hz: float, engine: "Any" = None) -> None:
        made = [1e9 / (max(int(1e9 / hz / ns + 0.5), 1) * ns) / hz for ns in (100, 20)]
        super().__init__(engine, hz, min(1, *made), max(1, *made))


class RaspberryPi5(Exported):
    """Blinka stops it mid-period on the way to 100 % and back, which can cut a pulse short."""

    reaches_full = False

    def __init__(self, hz: float, engine: "Any" = None) -> None:
        tick = 20e-9 * hz  # of the period. The counter may add one.
        super().__init__(engine, hz, 1 / (1 + 1.5 * tick), 1 / (1 - min(tick / 2, 0.5)))


class Software(Timer):
    steps = 100
    reads_back = software = True

    def caution(self, name: str, low_hz: float, high_hz: float, pulse_us: float) -> None:
        if pulse_us:
            warn(
                "%s is software PWM: it dims in whole percent, and its pulse widths cannot be "
                "promised. Turn on hardware PWM and use GPIO 12, 13, 18 or 19" % name
            )


def linux_timer(pwm: "Any", hz: float, port: str) -> Timer:
    if port == "pi":
        return RaspberryPi(hz, _hardware_of(pwm))
    if port == "pi5":
        return RaspberryPi5(hz, _hardware_of(pwm))
    return Software(hz) if port == "software" else Kernel(hz)


def raspberry_pi_port(pwm: "Any") -> str:
    engine = _hardware_of(pwm)
    if engine is None:
        return "software"
    return "pi5" if engine.route.controller == "rp1" else "pi"


def _hardware_of(pwm: "Any") -> "Any":
    """Blinka 10 falls back on a thread in silence; only its private parts tell."""
    engine = getattr(getattr(pwm, "_pwm", pwm), "_engine", None)
    return engine if type(engine).__name__ == "HardwarePWM" else None
