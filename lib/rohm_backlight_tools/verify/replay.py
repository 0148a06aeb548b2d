"""Plays a capture into the chip's model, and takes down what the model makes of it."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import partial
from operator import itemgetter
from typing import Any, Callable, NamedTuple

from rohm_backlight_sim import Bench

from .bus import Bus
from .findings import Finding, Kind, Ledger
from .i2c import Message
from .pulses import Limit
from .spans import Spans
from .trace import FOREVER, SECOND, Capture, Span
from .trains import Step, level_steps, limit_events, train_steps

_Event = tuple[int, int, Callable[[], None]]  # time, rank within that time, action

_CLOCKS = ("sync", "adim")  # their pulses do not dim, and never pause
_NO_SHARE_IN_CURRENT = ("sync", "failsel", "leden1", "leden2")
_BUS = ("sda", "scl")
# The model has had the first levels for this long, so that a lit chip has done starting.
_PAST_NS = 10_000_000_000
_AFTER_A_GAP = SECOND // 40  # the model may take a period or two to catch up


class Light(NamedTuple):
    time: float
    ma: float | None  # in each string; None while it is not known whether the chip is on
    strings: tuple[int, ...]


class Replay:
    """`capture` has its traces by pin, and `fixed` the levels that the user vouches for.

    An input that the board drives and that has neither is `missing`. It is played at the level
    that gives the most light, and whatever depends on it stays undecided. So does whatever
    depends on a part that is not among the board file's `parts`.
    """

    def __init__(
        self, bench: Bench, capture: Capture, fixed: Mapping[str, float], parts: Set[str]
    ) -> None:
        self.ledger = Ledger()
        self.lights: list[Light] = []
        self.assumed: set[str] = set()  # registers that the light was worked out without
        self._bench, self._capture = bench, capture
        self._chip, self._pinout = bench.chip, bench.chip.pinout
        port = self._pinout.port
        self.rules = {**self._chip.judge.rules, **(port.rules if port else {})}
        self.wired = {*bench.wires, *capture.traces, *fixed, *(_BUS if port else ())}
        self.missing = self.wired - {*capture.traces, *fixed}
        needs = {name for rule in self.rules.values() for name in rule.needs}
        self.missing |= {name for name in needs - parts if _is_part(name)}
        self.bus = Bus(capture, port, self.ledger) if port and not self.missing & {*_BUS} else None
        self._watches = self._chip.judge.watches
        self._watched = {watch.rule for watch in self._watches}
        self._toggles: list[list[int]] = [[] for _ in self._watches]
        self._gaps = {pin: Spans(trace.gaps) for pin, trace in capture.traces.items()}
        self._garbled = False
        self._begun = False
        self.steps = self._plan(fixed)
        self._play()

    @property
    def light_is_a_ceiling(self) -> bool:
        return any(
            pin in self._pinout.inputs for pin in self.missing - {"sync", "failsel", "reset"}
        )

    def was_enabled(self) -> bool:
        return any(step.level for step in self.steps.get(self._pinout.enable, ()))

    def lacks(self, rule: str) -> list[str]:
        """The rule's pins that have no channel, and its parts that have no value."""
        return [pin for pin in self._pins_of(rule) if pin in self.missing]

    def limits(self) -> Iterator[Limit]:
        """The model's limits on single pulses, for the pins that have a trace."""
        for watch, toggles in zip(self._watches, self._toggles):
            pin, rule = watch.wire.name, self.rules[watch.rule]
            if pin not in self._capture.traces:
                continue
            others = [other for other in self._pins_of(watch.rule) if other != pin]
            blind = [other for other in others if self._blind(other)]
            scale = 1000 if watch.measure in ("high", "low") else 1
            yield Limit(
                watch.rule,
                pin,
                watch.measure,
                watch.lowest * scale,
                watch.highest * scale,
                watch.margin,
                Kind.ADVICE if rule.advice else Kind.VIOLATION,
                pin in _CLOCKS,
                Spans(zip(toggles[::2], [*toggles[1::2], self._capture.end])),
                Spans(span for other in blind for span in self._blind(other)),
                spell_lack(blind),
            )

    # Planning.

    def _plan(self, fixed: Mapping[str, float]) -> dict[str, list[Step]]:
        capture, steps = self._capture, {}
        pulsed = {*_CLOCKS, *(watch.wire.name for watch in self._watches if watch.lowest)}
        for pin in self._pinout.inputs:  # the enable pin comes first
            if pin in fixed or pin in self.missing:
                steps[pin] = [Step(capture.start, fixed.get(pin, pin not in _NO_SHARE_IN_CURRENT))]
            elif pin in capture.traces and pin in pulsed and not self._leads_pwm(pin):
                enable = steps.get(self._pinout.enable)
                leaders = [capture.traces[each] for each in self._leaders(pin) & {*capture.traces}]
                for leader in leaders:
                    limit_events(leader.count, f"a pin that leads {pin.upper()} changes")
                running = not enable or enable[0].level > 0
                steps[pin] = train_steps(
                    capture, pin, running=running, clock=pin in _CLOCKS, leaders=leaders
                )
            elif pin in capture.traces:
                steps[pin] = level_steps(capture.traces[pin], pin, capture.start)
        return steps

    def _leaders(self, pin: str) -> set[str]:
        """The pins that some rule wants to see high before this one."""
        orders = [rule.order for rule in self.rules.values()]
        return {first for firsts, then in orders if pin in then for first in firsts}

    def _leads_pwm(self, pin: str) -> bool:
        """Whether it is a dimming pin that the board holds high while another one dims."""
        return pin not in _CLOCKS and any(pin in rule.order[0] for rule in self.rules.values())

    def _rank(self, pin: str) -> int:
        """Edges in one sample are played in the legal order, and reported as undecided."""
        return 1 + max(map(self._rank, self._leaders(pin)), default=0)

    def _pin_events(self, pin: str) -> Iterator[_Event]:
        wire, rank = self._pinout.inputs[pin], self._rank(pin)
        for time, level, period, high in self.steps[pin][1:]:
            stops_chip = pin == self._pinout.enable and not level
            action = partial(wire.drive, level, period / 1000, high / 1000)
            yield time, 0 if stops_chip else rank, action

    def _bus_events(self, bus: Bus) -> Iterator[_Event]:
        for message in bus.messages():
            yield message.start, FOREVER, bus.select
            yield message.end, FOREVER, partial(self._deliver, bus, message)

    # Playing.

    def _play(self) -> None:
        port, clock, start = self._pinout.port, self._bench.clock, self._capture.start
        self._chip.judge.observer = self._hear
        if port:
            port.pointer = None
            port.forget()
        for pin in sorted(self.steps, key=self._rank):
            _, level, period, high = self.steps[pin][0]
            self._pinout.inputs[pin].drive(level, period / 1000, high / 1000)
        clock.advance_ns(_PAST_NS)
        del self._chip.history[:-1]
        self._begun = True
        self._look(start)
        streams: list[Iterable[_Event]] = [self._pin_events(pin) for pin in self.steps]
        streams += [self._bus_events(self.bus)] if self.bus else []
        end: _Event = (self._capture.end, FOREVER, lambda: None)
        for time, _, action in heapq.merge(*streams, [end], key=itemgetter(0, 1)):
            clock.advance_ns((time - start + 500) // 1000 + _PAST_NS - clock.now_ns)
            action()
            self._look(time)
        self._note_ties()

    def _deliver(self, bus: Bus, message: Message) -> None:
        self._garbled = not message.whole
        bus.take(message, message.end / SECOND)
        self._garbled = False

    def _look(self, time: int) -> None:
        """Note which limits have come into force or lapsed, and what the light has done."""
        for watch, toggles in zip(self._watches, self._toggles):
            if watch.active != len(toggles) % 2:
                toggles.append(time)
        port, history, lights = self._pinout.port, self._chip.history, self.lights
        if port and not port.power_is_known:
            if not lights or lights[-1].ma is not None:
                lights.append(Light(time / SECOND, None, ()))
        elif history:
            origin = self._capture.start / SECOND
            for at, ma, lit in history:
                lights.append(Light(origin + max(at - _PAST_NS / 1e9, 0), ma, lit))
            if port and self._chip.lit:
                self.assumed.update(port.unseen)
        elif lights[-1].ma is None:
            lights.append(Light(time / SECOND, self._chip.current_ma, self._chip.lit))
        history.clear()

    # Judging.

    def _hear(self, reading: Any) -> None:
        rule, figure = reading.rule, reading.figure
        if rule in self._watched:
            return
        if figure is None and not reading.broken:
            if self._begun:
                self.ledger.exercised.add(rule)
            return
        now = self._capture.start + max(self._bench.clock.now_ns - _PAST_NS, 0) * 1000
        since = now - round(figure * SECOND) if reading.unit == "s" else now
        if since < self._capture.start - 1000:
            return  # a wait that began before the capture did
        self.ledger.exercised.add(rule)
        near = figure is not None and abs(figure - reading.limit) <= self._error(reading)
        if near or reading.broken:
            kind, why = self._weigh(reading, near, since, now)
            if kind:
                subject = reading.seen if figure is None else ""
                measured = figure, reading.limit, reading.unit
                time = since / SECOND
                self.ledger.add(
                    Finding(kind, rule, reading.seen, subject, time, *measured, why=why)
                )

    def _error(self, reading: Any) -> float:
        """By how much the reading's figure may be wrong."""
        sample = self._capture.sample + 1000  # the model counts nanoseconds
        if reading.unit == "s":
            return sample / SECOND
        high_ns = self._pinout.inputs[self.rules[reading.rule].on[0]].high_ns
        return float(reading.figure * sample / (high_ns * 1000)) if high_ns else -1

    def _weigh(self, reading: Any, near: bool, since: int, now: int) -> tuple[Kind | None, str]:
        pins, port = self._pins_of(reading.rule), self._pinout.port
        if self.lacks(reading.rule) and {*self.rules[reading.rule].on} <= self.missing:
            return None, ""  # it is about a level that we made up
        since -= _AFTER_A_GAP
        blind = [
            pin
            for pin in pins
            if pin in self.missing or (pin in self._gaps and self._gaps[pin].clip(since, now + 1))
        ]
        unseen = [name for name in pins if port and name in port.unseen]
        if blind:
            return Kind.UNSEEN, spell_lack(blind)
        if near:
            return Kind.NEAR, "that is within a sample of the limit"
        if self._garbled:
            return Kind.NEAR, "the message breaks off, and may have been misread"
        if not self._begun and not self.steps[self._pinout.enable][0].level:
            return Kind.UNSEEN, "it was so before the capture began"
        if reading.advice:
            return Kind.ADVICE, f"if {' and '.join(unseen)} had its initial value" * bool(unseen)
        return (Kind.UNSEEN, spell_lack(unseen)) if unseen else (Kind.VIOLATION, "")

    def _note_ties(self) -> None:
        onsets = {pin: set(_onsets(steps)) for pin, steps in self.steps.items()}
        for name, rule in self.rules.items():
            firsts, then = ([pin for pin in pins if pin in onsets] for pins in rule.order)
            for pair in ((first, second) for first in firsts for second in then):
                seen = "{} and {} start in the same sample".format(*map(str.upper, pair))
                for time in sorted(onsets[pair[0]] & onsets[pair[1]]):
                    why = "their order is not known"
                    self.ledger.add(Finding(Kind.NEAR, name, seen, seen, time / SECOND, why=why))
            if then and not any(onsets[pin] for pin in then):
                self.ledger.exercised.discard(name)

    def _pins_of(self, rule: str) -> tuple[str, ...]:
        return (*self.rules[rule].on, *self.rules[rule].needs)

    def _blind(self, pin: str) -> list[Span]:
        if pin in self.missing:
            return [(-FOREVER + 1, FOREVER)]
        return self._gaps[pin].spans if pin in self._gaps else []


def _onsets(steps: list[Step]) -> Iterator[int]:
    for before, step in zip(steps, steps[1:]):
        if step.level and not before.period:
            yield step.time


def _is_part(name: str) -> bool:
    return name.startswith(("r_", "c_"))


def spell_lack(names: list[str]) -> str:
    """Of pins, registers and parts."""
    parts = [name for name in names if _is_part(name)]
    shown = [name if name[0].isdigit() else name.upper() for name in names if name not in parts]
    lacks = [f"the capture does not show {' and '.join(shown)}"] * bool(shown)
    return ", and ".join(lacks + [f"the board file gives no {' and '.join(parts)}"] * bool(parts))
