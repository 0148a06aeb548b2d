"""What wires compete for on one controller: pins, PWM hardware, buses and addresses.

`wiring` asks this of one board's wires, and `conflicts` of several boards' together.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from ..board import Board, Bus, Pin, Role, Target

_CHIP_ADDRESSES = {"BD65B60": 0x64}
_LEDC_TIMERS = 4


class Problem(NamedTuple):
    pins: Sequence[Pin]
    why: str

    def __str__(self) -> str:
        return f"{', '.join(pin.name for pin in self.pins)}: {self.why}"


def bus_pins(bus: Bus | None) -> list[Pin]:
    return [Pin("sda", Role.SDA, bus.sda), Pin("scl", Role.SCL, bus.scl)] if bus else []


def all_pins(board: Board) -> list[Pin]:
    """The chip's wires, and those of a bus that only serves expanders."""
    return [*board.pins, *(pin for pin in bus_pins(board.bus) if not board.pin(pin.name))]


def pins_used_twice(target: Target, pins: Iterable[Pin]) -> Iterator[Problem]:
    for a, b in combinations(pins, 2):
        if a.gpio is not None and a.gpio == b.gpio:
            yield Problem((a, b), f"on one pin, {target.pin_name(a.gpio)}")


def pwm_clashes(target: Target, pins: Iterable[Pin]) -> Iterator[Problem]:
    """PWMs that the controller cannot all make at once."""
    pwms = [(pin, pin.gpio) for pin in pins if pin.role is Role.PWM and pin.gpio is not None]
    fixed = [(pin, channel) for pin, gpio in pwms if (channel := target.pwm_channel(gpio))]
    for (a, a_channel), (b, b_channel) in combinations(fixed, 2):
        # The two channels of one counter can differ in duty alone.
        if a_channel == b_channel or (a_channel[0] == b_channel[0] and a.frequency != b.frequency):
            yield Problem((a, b), _one_counter(target, a_channel[0], a_channel == b_channel))
    if channels := target.controller.pwm_channels:
        # The first ESP32 has a second set of timers and channels, which only MicroPython uses.
        sets = 2 if (target.chip, target.firmware) == ("esp32", "micropython") else 1
        routed = [pin for pin, _ in pwms]
        if len(routed) > channels * sets:
            yield Problem(routed, f"more than the {channels * sets} PWM channels")
        if len({pin.frequency for pin in routed}) > _LEDC_TIMERS * sets:
            yield Problem(routed, f"more frequencies than the {_LEDC_TIMERS * sets} PWM timers")


def _one_counter(target: Target, counter: int, one_channel: bool) -> str:
    if target.family == "pi":
        return f"on one hardware PWM channel, {counter}. GPIO12 and GPIO13 have one each"
    what = "on one channel of" if one_channel else "with two frequencies on"
    pins = [gpio for gpio in range(48) if target.pwm_channel(gpio) in ((counter, 0), (counter, 1))]
    served = ", ".join(target.pin_name(gpio) for gpio in pins if gpio in target.controller.gpios)
    return f"{what} one {target.chip.upper()} slice, that of {served}"


def address_clashes(boards: Iterable[Board]) -> Iterator[Problem]:
    """Parts on one bus that answer to one address, or that are asked for two things at once."""
    users = []
    for board in boards:
        users += [(pin, pin.expander.address) for pin in board.pins if pin.expander]
        users += [(p, _CHIP_ADDRESSES[board.chip.name]) for p in board.pins if p.role is Role.SDA]
    for (a, address), (b, other) in combinations(users, 2):
        if address != other:
            continue
        if not (a.expander and b.expander and a.expander.kind == b.expander.kind):
            yield Problem((a, b), f"two parts at address {address:#04x} of one bus")
        elif a.expander == b.expander:
            yield Problem((a, b), f"on one output, {a.expander}")
        elif a.frequency != b.frequency:
            yield Problem((a, b), "with two frequencies on one PCA9685, which makes only one")


def conflicts(boards: Sequence[Board]) -> list[str]:
    """Why these boards cannot share one controller: a sentence for each cause, if any."""
    target = boards[0].target
    if strangers := [board for board in boards if board.target != target]:
        return [
            f"{boards[0].path} is for {_describe(target)}, but {other.path} for "
            f"{_describe(other.target)}"
            for other in strangers
        ]
    named = [_with_file_names(board) for board in boards]
    buses: dict[object, list[Board]] = {}
    for board in named:
        if board.bus:
            buses.setdefault(_identity(target, board.bus), []).append(board)
    pins = [pin for board in named for pin in board.pins if pin.argument != "i2c"]
    for first, *_ in buses.values():
        pins += [_in_file(first, pin) for pin in bus_pins(first.bus)]
    problems = [*pins_used_twice(target, pins), *pwm_clashes(target, pins)]
    for sharers in buses.values():
        problems += address_clashes(sharers)
    return [*map(str, problems), *_bus_clashes(target, list(buses.values()))]


def _describe(target: Target) -> str:
    return f"{target.board} under {target.firmware}"


def _in_file(board: Board, pin: Pin) -> Pin:
    return replace(pin, name=f"{pin.name} of {board.path}")


def _with_file_names(board: Board) -> Board:
    return replace(board, pins=tuple(_in_file(board, pin) for pin in board.pins))


def _identity(target: Target, bus: Bus) -> object:
    return target.i2c_unit(bus) if target.family == "pi" else (bus.sda, bus.scl)


def _bus_clashes(target: Target, buses: Sequence[Sequence[Board]]) -> Iterator[str]:
    """`buses` holds the boards on each bus."""
    if target.family == "pi":
        return
    units = target.controller.i2c_units
    if len(buses) > units:
        files = ", ".join(str(sharers[0].path) for sharers in buses)
        yield f"{files}: {len(buses)} I2C buses, but the {target.chip} has {units}"
        return
    if (target.family, target.firmware) == ("esp32", "circuitpython"):  # which picks a free unit
        return
    wired = [(board, board.bus) for sharers in buses for board in sharers if board.bus]
    for (a, a_bus), (b, b_bus) in combinations(wired, 2):
        one_bus = _identity(target, a_bus) == _identity(target, b_bus)
        one_unit = target.i2c_unit(a_bus) == target.i2c_unit(b_bus)
        if one_bus and not one_unit:
            yield f"{a.path}, {b.path}: one pair of I2C pins with two bus numbers"
        elif one_unit and not one_bus:
            mend = "Move one pair by two pins" if target.family == "rp2" else "Give one another bus"
            unit = target.i2c_unit(a_bus)
            yield f"{a.path}, {b.path}: two pairs of pins on I2C unit {unit}. {mend}"
