"""Reads a chip's flags, and tells which fault is to be believed."""

from micropython import const

from ..hal.clock import TICK_ERROR_MS, between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..core import Core
    from ..faults import Flag
    from .log import Log

_LONG_AGO_MS = const(60000)


class Reader:
    """What is known of one flag. ``counter.count`` is of its edges to the fault level."""

    def __init__(self, flag: "Flag", serious: bool, counter: "Any") -> None:
        self.flag = flag
        self.serious = serious  # else it calls for a notice only
        self.counter = self if counter is None else counter
        self.count = self.seen = 0
        self.active = self.changing = False
        source = flag.source
        self.level = flag.active != (not callable(source) and source.inverted)
        self.believed = not self.level  # the reading that agrees with ``active``
        self.read = source if callable(source) else source.listen(self.level, self._edge)

    def _edge(self, pin: object) -> None:
        if self.read() == self.level:  # a spike of noise is over before the handler runs
            self.count = self.count + 1 & 0xFFFF

    def forget(self) -> None:
        self.active = self.changing = False
        self.believed = not self.level
        self.seen = self.counter.count

    def sample(self) -> str:
        """Read the flag, and return the kind of event that it makes, if any."""
        count, kind = self.counter.count, ""
        differs = self.read() != self.believed
        if differs and self.changing:  # it takes two samples to believe a change
            differs = False
            self.active, self.believed = not self.active, not self.believed
            kind = ("fault" if self.serious else "notice") if self.active else "cleared"
        elif not (differs or self.active) and count != self.seen:
            kind = "pulse"
        self.changing = differs
        if not differs:
            self.seen = count
        return kind


class Watch:
    """Knows when the flags of a lit chip mean something, and samples them."""

    def __init__(self, core: "Core", log: "Log", strict: bool, counter: "Any") -> None:
        self.readers = [
            Reader(flag, strict or bool(flag.latching), None if number else counter)
            for number, flag in enumerate(core.faults.flags)
        ]
        self.self_test = "not checked"
        self.armed = False  # the start-up is over
        self.fault: Flag | None = None  # as of the last sample
        self.alert = False  # a doubt or a fault makes samples over a bus come sooner
        self._core, self._log = core, log
        self._start = -1  # the one that the flags are being read for
        self._sampled = 0

    def restarted(self) -> bool:
        """Whether the chip has started since the last call. If so, its flags mean nothing yet."""
        if self._start == self._core.power.changes:
            return False
        self._start = self._core.power.changes
        self.armed = False
        self.self_test = "not checked"
        return True

    def arm(self) -> bool:
        """Wait out the self test and the soft start, and tell whether they are over."""
        core = self._core
        ms = between(core.power.since, core.ticks())
        if self.readers and self.self_test == "not checked":
            self._follow_self_test(self.readers[0], ms)
        if ms >= core.faults.blind_ms + 2:
            for reader in self.readers:
                reader.forget()
            self._sampled = self._log.now - _LONG_AGO_MS
            self.armed = True
        return self.armed

    def _follow_self_test(self, reader: Reader, ms: int) -> None:
        core = self._core
        first, last = core.faults.self_test_ms
        if ms < last:
            # Read twice, so that one noisy sample fails nothing.
            active = reader.read() == reader.level or reader.read() == reader.level
            if between(core.power.began, core.ticks()) <= last - TICK_ERROR_MS:
                if active:
                    self.self_test = "passed"
                elif ms > first:
                    self.self_test = "failed"
                    self._log.add("wire", reader.flag)

    def due_in(self) -> int:
        """The milliseconds until the next sample; 0 or less when it is time."""
        poll_ms = self._core.faults.poll_ms
        return (poll_ms // 10 + 2 if self.alert else poll_ms) - between(
            self._sampled, self._log.now
        )

    def sample(self) -> int:
        """Read every flag, and return the milliseconds since the last sample."""
        ms = between(self._sampled, self._log.now)
        self._sampled = self._log.now
        self.alert = True
        self.fault = None
        for reader in self.readers:
            kind = reader.sample()
            if kind:
                self._log.add(kind, reader.flag)
            if reader.active and reader.serious:
                self.fault = reader.flag
        return ms

    def sure(self) -> bool:
        for reader in self.readers:  # noqa: SIM110  # all() would take heap
            if reader.changing:
                return False
        return True
