"""A verdict as text, and as JSON."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..board import Role
from ..terminal import printable
from .channels import Probe, listed
from .findings import Finding, Kind, spell
from .flags import group
from .timeline import Note, timeline
from .trace import SECOND
from .verdict import Verdict

_FIRST_NOTES, _LAST_NOTES = 150, 50
_WIDTH = 100


class Report:
    def __init__(
        self,
        verdict: Verdict,
        probes: Mapping[str, Probe],
        channels: Sequence[str],
        window: tuple[float, float],
    ) -> None:
        self._verdict = verdict
        self._probes = probes
        self._channels = channels
        self._notes = [note for note in timeline(verdict) if window[0] <= note.time <= window[1]]
        board = verdict.board
        self._pins = [pin for pin in board.chip.pins if pin in probes or board.pin(pin)]

    def lines(self) -> Iterator[str]:
        verdict = self._verdict
        board, capture = verdict.board, verdict.capture
        chip = board.chip
        yield f"{printable(board.name)}: {chip.name} (datasheet revision {chip.revision})"
        yield f"{spell((capture.end - capture.start) / SECOND, 's')} {self._sampling()}"
        yield from _part("", self._table())
        yield from _part("Timeline", self._timeline())
        yield from _part("Violations", self._entries(verdict.violations))
        yield from _part("Advice", self._entries(verdict.advice))
        yield from _part("Faults that the chip reports", self._faults())
        yield from _part("Undecided", self._undecided())
        yield from _part("", (textwrap.fill(text, _WIDTH) for text in self._remarks()))
        yield from _part("", [self._summary()])

    def json(self) -> dict[str, Any]:
        verdict = self._verdict
        board, capture = verdict.board, verdict.capture
        faults = group(verdict.alerts)
        return {
            "name": board.name,
            "chip": board.chip.name,
            "revision": board.chip.revision,
            "result": verdict.result,
            "reason": verdict.unaddressed or None,
            "start": capture.start / SECOND,
            "end": capture.end / SECOND,
            "resolution": capture.sample / SECOND,
            "violations": [self._finding(each) for each in verdict.violations],
            "advice": [self._finding(each) for each in verdict.advice],
            "undecided": [
                {**self._finding(each), "reason": each.kind.value} for each in verdict.undecided
            ],
            "faults": [
                {key: getattr(each, key) for key in _FAULT_KEYS} | {"message": each.message}
                for each in faults
            ],
            "signals": {pin: self._signal(pin) for pin in self._pins},
            "timeline": [note._asdict() for note in self._notes],
            "remarks": list(self._remarks()),
        }

    def _finding(self, finding: Finding) -> dict[str, Any]:
        return {
            "time": finding.time,
            "rule": finding.rule,
            "message": self._verdict.message(finding),
            "section": self._verdict.rules[finding.rule].section,
            **{key: getattr(finding, key) for key in _FINDING_KEYS},
        }

    def _signal(self, pin: str) -> dict[str, Any]:
        high, low = self._verdict.shortest.get(pin, (None, None))
        probe, trace = self._probes.get(pin), self._verdict.capture.traces.get(pin)
        return {
            "channel": probe.label if probe else None,
            "edges": trace.count if trace else None,
            "shortest_high": high,
            "shortest_low": low,
        }

    def _sampling(self) -> str:
        capture = self._verdict.capture
        step = spell(capture.sample / SECOND, "s")
        if capture.rate_from == "digits":
            return f"with no sample rate: times count as exact to {step}. --sample-rate gives one"
        every = spell((capture.sample - capture.rounding) / SECOND, "s")
        return (
            f"with a sample every {every}"
            + ", judging by the edges" * (capture.rate_from == "edges")
            + f". The file rounds its times, so lengths are good to {step}" * (every != step)
        )

    def _table(self) -> Iterator[str]:
        rows = [("Pin", "Channel", "Edges", "Shortest high", "Shortest low")]
        for pin in self._pins:
            signal, probe = self._signal(pin), self._probes.get(pin)
            label = "none" if not probe else printable(probe.label)[:40]
            if probe and probe.inverted:
                label += ", inverted"
            elif probe and probe.channel is None:
                label = f"taken as {label}"
            lengths = signal["shortest_high"], signal["shortest_low"]
            high, low = ("-" if each is None else spell(each, "s") for each in lengths)
            edges = "-" if signal["edges"] is None else f"{signal['edges']:,}"
            rows.append((pin.upper(), label, edges, high, low))
        widths = [max(map(len, column)) for column in zip(*rows)]
        return ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def _timeline(self) -> Iterator[str]:
        notes = self._notes
        left_out = len(notes) - _FIRST_NOTES - _LAST_NOTES
        if left_out > 1:
            skip = Note(notes[_FIRST_NOTES].time, "...", f"{left_out:,} more; --window shows them")
            notes = [*notes[:_FIRST_NOTES], skip, *notes[-_LAST_NOTES:]]
        return (_entry(note.time, f"{note.source:<9}", note.text) for note in notes)

    def _entries(self, findings: Iterable[Finding]) -> Iterator[str]:
        for each in findings:
            yield _entry(each.time, "", f"{each.rule}: {self._verdict.message(each)}")

    def _faults(self) -> Iterator[str]:
        for alert in group(self._verdict.alerts):
            yield _entry(
                alert.time, "", alert.message + f" {alert.count:,} times." * (alert.count > 1)
            )

    def _undecided(self) -> Iterator[str]:
        """Rules that are open for the same reason share a line."""
        undecided = self._verdict.undecided
        yield from self._entries(each for each in undecided if each.time is not None or each.why)
        shared: dict[str, list[str]] = {}
        for each in undecided:
            if each.time is None and not each.why:
                shared.setdefault(each.seen, []).append(each.rule)
        for seen, rules in shared.items():
            yield _entry(None, "", f"{seen}: {', '.join(rules)}")

    def _remarks(self) -> Iterator[str]:
        verdict = self._verdict
        yield from verdict.remarks
        if group(verdict.alerts):
            yield "The LED current is that of a sound board: a fault may have put strings out."
        used = {probe.channel for probe in self._probes.values()}
        spare = [name for at, name in enumerate(self._channels) if at not in used]
        if unmatched := [pin for pin in self._pins if pin not in self._probes]:
            pin = unmatched[0]
            wire, rest = verdict.board.pin(pin), f" The capture also has {listed(spare)}."
            if wire and wire.role is Role.DAC:
                yield f"Give the voltage of {pin.upper()} like this: --channel {pin}=1.5V."
            else:
                yield f"Name a pin's channel like this: --channel {pin}=NAME." + rest * bool(spare)

    def _summary(self) -> str:
        verdict = self._verdict
        if verdict.result == "incomplete":
            return f"INCOMPLETE: {verdict.unaddressed}"
        broken = len({each.rule for each in verdict.violations})
        open_rules = {each.rule for each in verdict.undecided}
        doubts = {each.rule for each in verdict.undecided if each.kind is not Kind.IDLE}
        counts = (
            (len({each.rule for each in verdict.advice}), "with advice"),
            (len(doubts), "undecided"),
            (len(open_rules - doubts), "never exercised"),
        )
        tally = [f"{broken or 'no'} rule{'s' * (broken > 1)} broken"]
        tally += [f"{count} {words}" for count, words in counts if count]
        tally += ["and the chip reports a fault"] * bool(group(verdict.alerts))
        return f"{verdict.result.upper()}: {', '.join(tally)}"


_FINDING_KEYS = ("figure", "limit", "unit", "count", "last_time", "worst")
_FAULT_KEYS = ("time", "pin", "length", "causes", "count")


def _part(title: str, lines: Iterable[str]) -> Iterator[str]:
    if body := list(lines):
        yield from ["", *[title] * bool(title), *body]


def _entry(time: float | None, source: str, text: str) -> str:
    head = " " * 16 if time is None else f"{time * 1000:11.3f} ms  "
    head += source + " " * bool(source)
    return textwrap.fill(text, _WIDTH, initial_indent=head, subsequent_indent=" " * len(head))
