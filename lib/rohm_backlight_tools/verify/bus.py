"""The chip's share of an I2C bus: its timing, and its messages as the model's port takes them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from .findings import Finding, Kind, Ledger, spell
from .i2c import Message, decode
from .trace import FOREVER, SECOND, Capture, Times
from .trains import limit_events

_PAUSE = 0.1  # seconds between two writes that end a run of them


class Access(NamedTuple):
    """Messages of one kind in a row: "write", "read", "failed" or "surprise"."""

    time: float
    kind: str
    text: str


class Bus:
    """`port` is the model's. Making a Bus judges the timing."""

    def __init__(self, capture: Capture, port: Any, ledger: Ledger) -> None:
        self.answered = False
        self.others: set[int] = set()
        self.times: dict[str, list[float]] = {"failed": [], "read": [], "write": []}
        self._wires = capture.traces["scl"], capture.traces["sda"]
        self._error = capture.sample + 1
        self._port = port
        self._ledger = ledger
        self._runs: list[_Run] = []
        self._judge_timing()

    def messages(self) -> Iterator[Message]:
        for batch in decode(*self._wires):
            yield from batch.messages(self._port.address)

    def select(self) -> None:
        """Tell the model that a message starts."""
        self._port.select()

    def take(self, message: Message, now: float) -> None:
        """Give the model a message whose last byte has just passed."""
        port = self._port
        self.answered |= message.answered
        if not message.answered:
            self._log(now, "failed", "no answer")
        elif message.read:
            self.times["read"].append(now)
            for register, value in port.overhear(message.data):
                text = f"{register:02X}h reads {value:02X}h, which is not what it was set to"
                self._log(now, "surprise", text)
            if message.closed and message.whole and message.acks[-1:] == (True,):
                seen = "the last byte of a read was acknowledged"
                self._ledger.add(Finding(Kind.VIOLATION, "i2c_read_end", seen, time=now))
            self._ledger.exercised.add("i2c_read_end")
        elif message.data:
            self._write(message, now)
        if not message.whole:
            self._log(now, "failed", "a message breaks off within a byte")

    def accesses(self) -> list[Access]:
        """All but the sound reads."""
        return [run.access() for run in self._runs]

    def _write(self, message: Message, now: float) -> None:
        data, acks = message.data, message.acks
        taken = acks.index(False) if False in acks else len(data)
        self._port.receive(data[: max(taken, 1)])
        if taken < len(data):
            self._port.pointer = None
            self._log(now, "failed", f"byte {taken + 1} of {_hex(data)} is refused")
        elif len(data) > 1:
            self._log(now, "write", f"{data[0]:02X}h", _hex(data[1:]))

    def _log(self, now: float, kind: str, what: str, value: str = "") -> None:
        self.times.get(kind, []).append(now)
        run = self._runs[-1] if self._runs else None
        if run and (run.kind, run.what) == (kind, what) and now - run.until < _PAUSE:
            run.add(now, value)
        else:
            self._runs.append(_Run(now, kind, what, value))

    def _judge_timing(self) -> None:
        port, count = self._port, 0
        for batch in decode(*self._wires):
            addresses = batch.addresses
            own = addresses == port.address
            self.others.update(addresses[~own].tolist())
            count += int(own.sum())
            limit_events(count, "the chip is addressed")
            if not own.any():
                continue
            self._ledger.exercised |= {"i2c_frequency", "i2c_timing"}
            starts, shortest = batch.starts[own], batch.shortest()
            least = SECOND / (port.highest_hz * port.margin)
            self._compare("period", starts, shortest["period"][own], least, self._error / 8)
            for name, ns in port.least_ns.items():
                self._compare(name, starts, shortest[name][own], ns * 1000, self._error)

    def _compare(self, name: str, starts: Times, found: Times, least: float, error: float) -> None:
        short = found < least - error
        near = ~short & (found <= least + error) & (found < FOREVER)
        for kind, mask in (Kind.VIOLATION, short), (Kind.NEAR, near):
            if not mask.any():
                continue
            first, worst = int(found[mask][0]) / SECOND, int(found[mask].min()) / SECOND
            rule, limit, unit = "i2c_timing", least / SECOND, "s"
            seen = f"{name} is {spell(first, unit)} where the least is {spell(limit, unit)}"
            if name == "period":
                rule, limit, unit = "i2c_frequency", self._port.highest_hz, "Hz"
                first, worst = 1 / first, 1 / worst
                seen = f"SCL runs at {spell(first, unit)}"
            times = (starts[mask][[0, -1]] / SECOND).tolist()
            self._ledger.add(
                Finding(
                    kind,
                    rule,
                    seen,
                    name,
                    time=times[0],
                    figure=first,
                    limit=limit,
                    unit=unit,
                    count=int(mask.sum()),
                    last_time=times[1],
                    worst=worst,
                    why="that is within a sample of the limit" * (kind is Kind.NEAR),
                )
            )


class _Run:
    __slots__ = ("count", "first", "kind", "last", "time", "until", "what")

    def __init__(self, time: float, kind: str, what: str, value: str) -> None:
        self.time = self.until = time
        self.kind, self.what = kind, what
        self.first = self.last = value
        self.count = 1

    def add(self, time: float, value: str) -> None:
        self.until, self.last, self.count = time, value, self.count + 1

    def access(self) -> Access:
        if self.kind == "write":
            more = f" to {self.last} in {self.count} writes" * (self.count > 1)
            return Access(self.time, self.kind, f"{self.what} = {self.first}{more}")
        return Access(self.time, self.kind, self.what + f", {self.count} times" * (self.count > 1))


def _hex(data: bytes) -> str:
    return " ".join(f"{byte:02X}h" for byte in data[:16]) + " ..." * (len(data) > 16)
