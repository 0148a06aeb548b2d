"""What a driver tells the monitor about its chip."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from .hal.digital import Input


class Flag:
    """A fault output, or a function that reads the chip. It is at ``active`` during a fault.

    The causes that the chip holds until a reset are ``latching``, and the others ``passing``.
    """

    def __init__(
        self,
        name: str,
        source: "Input | Callable[[], bool]",
        *,
        active: bool,
        latching: "tuple[str, ...]" = (),
        passing: "tuple[str, ...]" = (),
    ) -> None:
        self.name = name
        self.source = source
        self.active = active
        self.latching = latching
        self.passing = passing


class Faults:
    """A chip's flags, and how long it takes to show something on them."""

    def __init__(
        self,
        *flags: Flag,
        poll_ms: int = 0,
        blind_ms: int = 0,
        self_test_ms: "tuple[int, int]" = (0, 0),
        latch_ms: int = 0,
        slowest_ms: int = 0,
        slowest_duty: int = 0,
    ) -> None:
        self.flags = [flag for flag in flags if callable(flag.source) or flag.source.wired]
        self.poll_ms = poll_ms  # between two readings, if they cost a transfer
        self.blind_ms = blind_ms  # after a start, the flags mean nothing for this long
        self.self_test_ms = self_test_ms  # after a start, a sound flag is active from and to
        self.latch_ms = latch_ms  # the longest that the chip takes to latch, whatever the duty
        # The slowest fault shows after this much PWM high, counted only above this duty.
        self.slowest_ms = slowest_ms
        self.slowest_duty = slowest_duty
