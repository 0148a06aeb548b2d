"""The 16-bit counters of SAMD, i.MX RT and nRF."""

from .buffered import Buffered


class Counter(Buffered):
    """Where it never reaches full, 100 % leaves one low tick, or on an X channel is refused."""

    def slack(self, counts: float) -> float:
        return max(super().slack(counts), self.counts_per_us / 8)  # or two ticks of 16 MHz
