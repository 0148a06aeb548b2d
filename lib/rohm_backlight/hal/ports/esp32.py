"""The LEDC of every ESP32, under CircuitPython and MicroPython."""

from micropython import const

from .buffered import Buffered

_STEPS = const(8192)  # 13 bits: what every ESP32 has under both firmwares
_CLOCK_HZ = const(40000000)  # the slowest by default; light sleep needs pwm_steps


class Esp32(Buffered):
    """CircuitPython, and MicroPython up to 1.25, leave one low tick in each period of 100 %."""

    def __init__(self, hz: float, reaches_full: bool) -> None:
        super().__init__(hz, reaches_full)
        self.steps = _STEPS
        while self.steps > 2 and self.steps * hz > _CLOCK_HZ:
            self.steps //= 2
