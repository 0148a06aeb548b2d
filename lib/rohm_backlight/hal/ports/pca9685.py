"""A channel of a PCA9685."""

from .cautions import warn
from .timer import Timer


class Pca9685(Timer):
    """Its library takes the oscillator for 25 MHz, and real ones run at 23 to 27."""

    steps = 4096
    reads_back = True

    def __init__(self, hz: float) -> None:
        super().__init__(hz, 23 / 25, 27 / 25)

    def caution(self, name: str, low_hz: float, high_hz: float, pulse_us: float) -> None:
        if pulse_us and not low_hz <= self.slowest_hz <= self.fastest_hz <= high_hz:
            text = "%s may run at %d to %d Hz on a real PCA9685: keep that within %d to %d Hz"
            warn(text % (name, self.slowest_hz, self.fastest_hz, low_hz, high_hz))
