"""Reads the chip's fault outputs into their possible causes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .findings import spell
from .spans import Spans, spans_at
from .trace import SECOND, Capture, Span
from .trains import Step, limit_events

_SETTLING = SECOND // 500  # ours: a flag means nothing until the chip's regulator is up
_LONG_NS = 1 << 60
_WORDS = {
    "brownout": "a dip of the supply",
    "fail_open": "an open FAIL wire",
    "fbmax": "over-boost, as from an open LED",
    "input_ocp": "input overcurrent",
    "iset_short": "ISET shorted",
    "led_ground": "an LED pin shorted to ground",
    "led_ocp": "LED overcurrent",
    "led_open": "an open LED string",
    "led_short": "shorted LEDs",
    "ocp": "overcurrent",
    "ocp_latch": "switch overcurrent",
    "ovp": "overvoltage",
    "ovp_open": "an open OVP pin",
    "rt_short": "RT shorted",
    "scp": "a short circuit",
    "tsd_led": "an overheated current driver",
    "tsd_reg": "an overheated regulator",
}


@dataclass(frozen=True)
class Alert:
    """What a flag showed. With no `causes` it is a sound self test. Times are in seconds."""

    time: float
    pin: str
    seen: str
    length: float | None
    causes: tuple[str, ...] = ()
    count: int = 1

    @property
    def message(self) -> str:
        words = ", ".join(f"{_WORDS.get(cause, cause)} ({cause})" for cause in self.causes)
        return f"{self.pin.upper()} {self.seen}." + f" Possible causes: {words}." * bool(words)


def group(alerts: Sequence[Alert]) -> list[Alert]:
    """The faults among them, with those of one pin and the same causes as one."""
    groups: dict[object, Alert] = {}
    for alert in alerts:
        if alert.causes:
            first = groups.get((alert.pin, alert.causes))
            groups[alert.pin, alert.causes] = (
                replace(first, count=first.count + 1) if first else alert
            )
    return list(groups.values())


class FlagReader:
    """`pinout` is that of a model at its quickest corner, so that no cause is ruled out wrongly."""

    def __init__(self, pinout: Any, capture: Capture, steps: Mapping[str, list[Step]]) -> None:
        self._pinout = pinout
        self._capture = capture
        self._enable = steps.get(pinout.enable, [])
        pwm = steps.get("pwm", [Step(capture.start, 1)])
        self._pwm_times = np.array([*(step.time for step in pwm), capture.end], float)
        shares = np.array([step.level for step in pwm]) * np.diff(self._pwm_times)
        self._pwm_high = np.append(0, np.cumsum(shares))

    def alerts(self) -> list[Alert]:
        capture, found = self._capture, list[Alert]()
        ends = [*(step.time for step in self._enable[1:]), capture.end]
        runs = [(step.time, end) for step, end in zip(self._enable, ends) if step.level]
        for pin, level in self._pinout.flags.items():
            if pin in capture.traces:
                trace = capture.traces[pin]
                limit_events(trace.count, f"{pin.upper()} changes")
                pulled = Spans(spans_at(trace, level, capture.start, capture.end))
                for run in runs:
                    if not trace.has_gap(run[0] + 1, run[1] - 1) or pulled.clip(*run):
                        found += self._of_run(pin, run, pulled.clip(*run))
        return sorted(found, key=lambda alert: alert.time)

    def _of_run(self, pin: str, run: Span, pulls: list[Span]) -> Iterator[Alert]:
        """From a rise of the enable pin, or the start of the capture, to its fall."""
        on, off = run
        started = on > self._capture.start
        test = self._pinout.self_test_ns
        if started:
            pulls = [pull for pull in pulls if pull[1] > on + _SETTLING]
        if test:
            least, most = test[0] * 1000 - self._capture.sample, test[1] * 1000 + _SETTLING
            early = bool(pulls) and pulls[0][0] <= on + _SETTLING * started
            if early and pulls[0][1] - on <= most:
                start, end = pulls[0]
                if end == off or not started or end - on >= least:
                    del pulls[0]
                    if end < off:
                        seen = "shows the self test" if started else "may be ending a self test"
                        length = (end - start) / SECOND
                        yield Alert(start / SECOND, pin, f"{seen}, {spell(length, 's')}", length)
            elif started and not early and off - on > least:
                causes = "fail_open", "brownout"
                yield Alert(on / SECOND, pin, "does not show the self test", None, causes)
        for pull in pulls:
            yield self._fault(pin, run, pull, started)

    def _fault(self, pin: str, run: Span, pull: Span, started: bool) -> Alert:
        (on, off), (start, end) = run, pull
        # A fault behind the self test, or the regulator's start, may have begun at any time in it.
        began = end if start <= on + _SETTLING else start
        pwm = np.diff(np.interp([on, began], self._pwm_times, self._pwm_high))[0]
        on_ns, pwm_ns = ((began - on) // 1000, int(pwm / 1000)) if started else (_LONG_NS, _LONG_NS)
        let_go, length = end < off, (end - start) / SECOND
        lasted = None if not let_go else _LONG_NS if start == on else (end - start) // 1000
        causes = [fault.name for fault in self._pinout.causes(pin, on_ns, pwm_ns, lasted)]
        test = self._pinout.self_test_ns
        # The supply's return clears every latch, and brings a new self test.
        if let_go and (not causes or (test and test[0] <= (end - start) / 1000 <= test[1] * 1.01)):
            causes.append("brownout")
        ending = "and lets go by itself" if let_go else f"until {self._pinout.enable.upper()} falls"
        if end == self._capture.end:
            ending = "until the capture ends"
        seen = f"shows a fault for {spell(length, 's')}, {ending}"
        return Alert(start / SECOND, pin, seen, length, tuple(causes))
