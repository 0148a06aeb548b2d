"""From a board and a capture to everything that can be said of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..board import Board
from ..simulation.bench import bench_for
from .bus import Bus
from .findings import Finding, Kind, spell
from .flags import Alert, FlagReader
from .pulses import Gauge, shortest
from .replay import Light, Replay, spell_lack
from .trace import Capture
from .trains import Step

_UNDECIDED = (Kind.NEAR, Kind.UNSEEN, Kind.IDLE)


@dataclass(frozen=True)
class Verdict:
    board: Board
    capture: Capture
    rules: Mapping[str, Any]  # the model's
    findings: list[Finding]
    alerts: list[Alert]
    shortest: Mapping[str, tuple[float | None, float | None]]  # high and low, by pin
    steps: Mapping[str, list[Step]]  # of the inputs that have a trace
    lights: list[Light]
    light_is_a_ceiling: bool
    bus: Bus | None
    remarks: list[str]
    unaddressed: str  # why the capture shows nothing of the chip, if it does not

    @property
    def violations(self) -> list[Finding]:
        return [each for each in self.findings if each.kind is Kind.VIOLATION]

    @property
    def advice(self) -> list[Finding]:
        return [each for each in self.findings if each.kind is Kind.ADVICE]

    @property
    def undecided(self) -> list[Finding]:
        return [each for kind in _UNDECIDED for each in self.findings if each.kind is kind]

    @property
    def result(self) -> str:
        return "fail" if self.violations else "incomplete" if self.unaddressed else "pass"

    @property
    def is_proof(self) -> bool:
        """Whether it passes, and no demand of the datasheet can have been broken unseen."""
        doubts = [each for each in self.undecided if each.kind is not Kind.IDLE]
        return self.result == "pass" and all(self.rules[each.rule].advice for each in doubts)

    def message(self, finding: Finding) -> str:
        """A whole sentence, with the limit and the datasheet's section."""
        rule, text = self.rules[finding.rule], finding.seen
        if finding.kind in _UNDECIDED:
            text += f": {finding.why}" * bool(finding.why) + f". The rule: {rule}."
        else:
            text += f" ({finding.why})" * bool(finding.why) + f", but {rule}."
        if finding.count > 1 and finding.last_time is not None:
            text += f" {finding.count:,} times, the last at {finding.last_time * 1000:.3f} ms"
            if finding.kind is not Kind.NEAR and finding.worst not in (None, finding.figure):
                text += f", at worst {spell(finding.worst or 0, finding.unit)}"
            text += "."
        return text


def judge(
    board: Board,
    capture: Capture,
    fixed: Mapping[str, float] | None = None,
    adim_volts: float | None = None,
) -> Verdict:
    """`capture` has its traces by pin, as the chip sees them. `fixed` has the levels of others."""
    options = {} if adim_volts is None else {"adim_volts": adim_volts}
    bench = bench_for(board, history=None, **options)
    parts = {key.removeprefix("parts.") for key in board.values if key.startswith("parts.")}
    replay = Replay(bench, capture, fixed or {}, parts)
    for limit in replay.limits():
        Gauge(limit, capture, replay.ledger).judge()
    pinout = bench_for(board, corner="min").chip.pinout
    return Verdict(
        board,
        capture,
        replay.rules,
        [*replay.ledger.findings(), *_open_rules(replay, capture)],
        FlagReader(pinout, capture, replay.steps).alerts(),
        {pin: shortest(trace) for pin, trace in capture.traces.items()},
        {pin: steps for pin, steps in replay.steps.items() if pin in capture.traces},
        replay.lights,
        replay.light_is_a_ceiling,
        replay.bus,
        list(_remarks(replay, pinout, parts)),
        _unaddressed(replay, pinout, board, capture),
    )


def _open_rules(replay: Replay, capture: Capture) -> Iterator[Finding]:
    """The rules of this board that the capture could not try, or only in part."""
    for name, rule in replay.rules.items():
        if not replay.wired & {*rule.on}:
            continue
        traces = [(pin, capture.traces.get(pin)) for pin in (*rule.on, *rule.needs)]
        if lacking := replay.lacks(name):
            yield Finding(Kind.UNSEEN, name, spell_lack(lacking))
        elif gappy := [pin for pin, trace in traces if trace and trace.gaps]:
            yield Finding(Kind.UNSEEN, name, f"gaps in the data of {_names(gappy)}")
        elif name not in replay.ledger.exercised:
            yield Finding(Kind.IDLE, name, "never exercised")


def _unaddressed(replay: Replay, pinout: Any, board: Board, capture: Capture) -> str:
    if pinout.port:
        if not replay.bus:
            return f"no channel for {_names(sorted(replay.missing & {'sda', 'scl'}))}"
        if replay.bus.answered:
            return ""
        address = f"0x{pinout.port.address:02x}"
        if replay.bus.times["failed"]:
            return f"nothing answers at the chip's address, {address}"
        others = ", ".join(f"0x{other:02x}" for other in sorted(replay.bus.others)[:8])
        return f"no I2C message goes to {address}" + f", only to {others}" * bool(others)
    dimming = {pin for name in replay.rules if "pwm" in name for pin in replay.rules[name].on}
    needed = [pinout.enable, *(pin.name for pin in board.pins if pin.name in dimming - {"failsel"})]
    if lacking := [pin for pin in needed if pin in replay.missing]:
        return f"no channel for {_names(lacking)}"
    if not any(pin in capture.traces for pin in pinout.inputs):
        return "no input of the chip has a channel"
    return "" if replay.was_enabled() else f"{pinout.enable.upper()} is never high"


def _remarks(replay: Replay, pinout: Any, parts: set[str]) -> Iterator[str]:
    if not parts & {"r_iset", "r_iseth", "r_isense"}:
        yield "The board file sets no LED current, so it is that of the reference circuit."
    if unread := sorted(replay.missing & {*pinout.flags}):
        yield f"With no channel for {_names(unread)}, a fault of the board may go unseen."
    if replay.light_is_a_ceiling:
        yield "An input has no channel, so the LED current is the most that it can be."
    if assumed := sorted(replay.assumed & {"03h", "05h", "07h"}):
        yield f"The LED current takes the initial value of {', '.join(assumed)}, which never shows."


def _names(pins: list[str]) -> str:
    return " and ".join(pin.upper() for pin in pins)
