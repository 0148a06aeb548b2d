"""SAMD and i.MX RT under CircuitPython; those and nRF under MicroPython up to 1.24."""

from .timer import Timer


class NeverFull(Timer):
    """100 % leaves one low tick, or on an i.MX RT's X channel is refused."""

    reaches_full = False

    def slack(self, counts: float) -> float:
        return max(super().slack(counts), self.counts_per_us / 8)  # or two ticks of 16 MHz
