"""RP2040 and RP2350, under CircuitPython and MicroPython."""

import sys

from micropython import const

from .timer import Timer

_PLATFORM = sys.platform[:3]
if _PLATFORM == "rp2":
    from machine import mem32
elif _PLATFORM == "RP2":
    from microcontroller import cpu

_SLICE_BYTES = const(20)  # each slice's registers begin with CSR
_CSR_EN = const(1)


class Rp2040(Timer):
    reads_back = True

    def __init__(self, pwm: object, hz: float, real: bool) -> None:
        super().__init__(hz)
        self._csr = self._cpu_hz = 0
        if real and _PLATFORM == "rp2":
            # Releasing either channel stops the whole slice, which only its register shows.
            base = 0x400A8000 if "RP2350" in repr(sys.implementation) else 0x40050000
            words = repr(pwm).split()  # <PWM slice=0 channel=0 invert=0>
            if words[1].startswith("slice="):
                self._csr = base + _SLICE_BYTES * int(words[1][6:])
        elif real:
            self._cpu_hz = cpu.frequency  # CircuitPython works a PWM's frequency out only once

    def slack(self, counts: float) -> float:
        # 20 ns at high frequencies, and half a count. The first 8 are whole ticks at any divider.
        return self.counts_per_us / 50 + (0.5 if counts > 7 else 0)

    def clock_changed(self) -> bool:
        return self._cpu_hz > 0 and cpu.frequency != self._cpu_hz

    def stopped(self) -> bool:
        return self._csr > 0 and not mem32[self._csr] & _CSR_EN
