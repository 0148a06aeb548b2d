"""The platforms: each is a shape of pins and a kind of PWM."""

from . import _timers as timers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_MHZ = 1_000_000


class Platform:
    """One firmware on one kind of controller.

    `rounding` names the drivers' port. `timer` gets a frequency in `span`, and then `figures`.
    """

    def __init__(
        self,
        name: str,
        rounding: str,
        span: "tuple[int, int]",
        timer: "Callable[..., timers.Timer]",
        *figures: int,
        dac_bits: int = 8,
    ) -> None:
        self.name = name
        self.rounding = rounding
        self.lowest, self.highest = span
        self.dac_bits = dac_bits
        self.machine = name.startswith("micropython")
        self.blinka = name.startswith("blinka")
        self._timer = timer
        self._figures = figures

    def timer(self, hz: float) -> timers.Timer:
        """The counter's setting for a wanted frequency."""
        if not self.lowest <= hz <= self.highest:
            raise ValueError(
                "%s: a PWM of %s Hz is outside %d to %d Hz"
                % (self.name, hz, self.lowest, self.highest)
            )
        return self._timer(round(hz), *self._figures)


def pca9685_with(oscillator: float) -> Platform:
    """A PCA9685 whose oscillator runs at this frequency."""
    if not 23e6 <= oscillator <= 27e6:
        raise ValueError("a PCA9685's oscillator runs at 23e6 to 27e6 Hz, not %r" % oscillator)
    return Platform("pca9685", "pca9685", (24, 1526), timers.PCA9685, round(oscillator))


def _rp2(chip: str, lowest: int, clock: int) -> "tuple[Platform, ...]":
    span = lowest, clock // 2
    return (
        Platform("circuitpython-" + chip, "rp2040", span, timers.CircuitPythonRP2, clock),
        Platform("micropython-" + chip, "rp2040", span, timers.MicroPythonRP2, clock),
    )


def _esp32(chip: str, width: int, *clocks: int) -> "tuple[Platform, ...]":
    """`width` is the counter's in bits, and `clocks` are those that CircuitPython ends up with."""
    span = 10, clocks[-1] // 2
    return (
        Platform("circuitpython-" + chip, "esp32-gap", span, timers.CircuitPythonESP32, *clocks),
        Platform("micropython-" + chip, "esp32", (10, 40 * _MHZ), timers.MicroPythonESP32, width),
    )


_ALL = (
    _rp2("rp2040", 8, 125 * _MHZ)
    + _esp32("esp32", 20, _MHZ, 80 * _MHZ)
    + (
        Platform(
            "micropython-1.25-esp32", "esp32-gap", (10, 40 * _MHZ), timers.OldMicroPythonESP32
        ),
        Platform("blinka-hardware", "linux", (1, 25 * _MHZ), timers.Linux, 1),
        Platform("blinka-software", "software", (1, 10_000), timers.Software),
        pca9685_with(25e6),
    )
    + _rp2("rp2350", 9, 150 * _MHZ)
    + _esp32("esp32-s2", 14, _MHZ, 80 * _MHZ)
    + _esp32("esp32-s3", 14, 80 * _MHZ)
    + _esp32("esp32-c3", 14, 80 * _MHZ)
    + _esp32("esp32-c6", 20, 40 * _MHZ)
    + (
        Platform("circuitpython-samd21", "samd", (1, 24 * _MHZ), timers.CircuitPythonSAMD21),
        Platform(
            "micropython-1.24-samd21",
            "samd",
            (1, 24 * _MHZ),
            timers.OldMicroPythonSAMD21,
            dac_bits=10,
        ),
        Platform("circuitpython-mimxrt", "mimxrt", (15, 62 * _MHZ), timers.CircuitPythonMIMXRT),
        Platform("blinka-pi3", "pi", (1, 5 * _MHZ), timers.Linux, 100),
        Platform("blinka-pi5", "pi5", (1, 25 * _MHZ), timers.Pi5),
    )
)
PLATFORMS = tuple(platform.name for platform in _ALL)


def find_platform(name: str) -> Platform:
    """The platform of this name."""
    if name not in PLATFORMS:
        raise ValueError("unknown platform %r: choose from %s" % (name, ", ".join(PLATFORMS)))
    return _ALL[PLATFORMS.index(name)]
