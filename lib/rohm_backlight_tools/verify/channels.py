"""Which channel of a capture shows which pin of the chip."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..board import Board, Role
from ..board.fields import did_you_mean
from ..board.values import VOLT, BadValue, parse_quantity
from ..errors import UserError
from ..terminal import quoted
from .readers import Reader
from .trace import Capture

_LEVELS = {"high": 1, "low": 0}
_MOST_LISTED = 20


@dataclass(frozen=True)
class Probe:
    """A channel, by its place in the capture. Without one, the pin is at `level` throughout."""

    label: str
    channel: int | None = None
    inverted: bool = False
    level: int = 1
    volts: float | None = None


def match(board: Board, channels: Sequence[str], options: Sequence[str]) -> dict[str, Probe]:
    """The probe of each pin that has one. `options` read PIN=CHANNEL, and go before the names."""
    probes: dict[str, Probe] = {}
    for option in options:
        typed, _, value = (part.strip() for part in option.partition("="))
        pin = typed.lower()
        if not value:
            raise UserError(f"--channel: {quoted(option)} is not PIN=CHANNEL, as in pwm=D4")
        if pin not in board.chip.pins:
            advice = did_you_mean(pin, board.chip.pins)
            raise UserError(
                f"--channel: the {board.chip.name} has no pin {quoted(typed)}. {advice}"
            )
        if pin in probes:
            raise UserError(f"--channel: {pin} is given twice")
        probes[pin] = _chosen(pin, value, channels)
    taken = {probe.channel for probe in probes.values()}
    for pin in board.chip.pins:
        if pin not in probes and (probe := _named(board, pin, channels)):
            probes.update({} if probe.channel in taken else {pin: probe})
    return {pin: probes[pin] for pin in board.chip.pins if pin in probes}


def read(reader: Reader, probes: Mapping[str, Probe]) -> Capture:
    """The capture by pin, as the chip sees it."""
    capture = reader.read({pin: p.channel for pin, p in probes.items() if p.channel is not None})
    traces = {pin: t.inverted() if probes[pin].inverted else t for pin, t in capture.traces.items()}
    return replace(capture, traces=traces)


def listed(channels: Sequence[str]) -> str:
    more = f" and {len(channels) - _MOST_LISTED} more" * (len(channels) > _MOST_LISTED)
    return ", ".join(map(quoted, channels[:_MOST_LISTED])) + more


def _chosen(pin: str, value: str, channels: Sequence[str]) -> Probe:
    inverted = value[0] in "~!" and value not in channels
    name = value[inverted:]
    found = _find([name], channels, pin)
    number = re.fullmatch(r"(?:d|ch|channel)? ?([0-9]{1,4})", name.lower())
    if found is None and number:  # D4, 4 and Channel 4 are one channel to three programs
        found = _find([stem + number[1] for stem in ("", "d", "ch", "channel")], channels, pin)
    if found is not None:
        return Probe(channels[found], found, inverted)
    if value.lower() in _LEVELS and pin not in ("sda", "scl"):
        return Probe(value.lower(), level=_LEVELS[value.lower()])
    if pin == "adim" and re.fullmatch(r"[0-9.,]+ ?m?v[0-9]*", value.lower()):
        try:
            return Probe(value, volts=parse_quantity(value, VOLT))
        except BadValue as error:
            raise UserError(f"--channel: {error}") from None
    raise UserError(f"--channel: the capture has no {quoted(name)}, only {listed(channels)}")


def _named(board: Board, pin: str, channels: Sequence[str]) -> Probe | None:
    """The channel named after the chip's pin, or else after the controller's."""
    wire = board.pin(pin)
    if wire and wire.role is Role.DAC:
        return None  # a logic channel says nothing of a voltage
    if (found := _find([pin], channels, pin)) is not None:
        return Probe(channels[found], found)
    if wire and wire.gpio is not None:
        found = _find([f"gp{wire.gpio}", f"gpio{wire.gpio}"], channels, pin)
        if found is not None:
            return Probe(channels[found], found, wire.inverted)
    return None


def _find(names: Sequence[str], channels: Sequence[str], pin: str) -> int | None:
    """As written; else whatever the case and spacing; else without a VCD's scopes."""
    plain = {_plain(name) for name in names}
    for found in (
        [at for at, channel in enumerate(channels) if channel in names],
        [at for at, channel in enumerate(channels) if _plain(channel) in plain],
        [at for at, channel in enumerate(channels) if _plain(channel.split(".")[-1]) in plain],
    ):
        if len(found) > 1:
            rivals = listed([channels[at] for at in found])
            raise UserError(f"the channels {rivals} could each be {pin}. Name one with --channel")
        if found:
            return found[0]
    return None


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.casefold())
