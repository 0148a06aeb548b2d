"""A display panel that dims its own backlight."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._wire import Wire


class Panel:
    """Drives the chip's PWM input at `frequency`, with a `duty` from 0 to 1 that a test sets."""

    def __init__(self, wire: "Wire", frequency: float) -> None:
        if not 0 < frequency < float("inf"):
            raise ValueError("a panel's frequency must be above 0 and finite, not %r" % frequency)
        self.wire = wire
        self._frequency = frequency

    @property
    def frequency(self) -> float:
        return self._frequency

    @property
    def duty(self) -> float:
        return self.wire.level

    @duty.setter
    def duty(self, duty: float) -> None:
        if not 0 <= duty <= 1:
            raise ValueError("a panel's duty must be from 0 to 1, not %r" % duty)
        period_ns = 1e9 / self._frequency if 0 < duty < 1 else 0.0
        self.wire.drive(duty, period_ns, round(duty * period_ns, 6))
