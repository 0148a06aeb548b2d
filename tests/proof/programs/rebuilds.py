"""Moves: a driver ends, well or badly, and another is constructed on the same wires."""

from functools import partial

from .moves import ACCIDENTS, INDEX, SWITCH, TROUBLES, move, pick, troubles
from .promises import dark_when_it_must_be


def leave(light):
    with light:
        pass


@move(SWITCH, TROUBLES)
def deinit(program, by_with, trouble):
    light = program.light
    if program.closed:
        light.deinit()
    elif program.call(partial(leave, light) if by_with else light.deinit, trouble):
        program.closed = True
    else:
        program.closed = program.is_closed()


def may_rebuild(program):
    """A constructor cannot tell that a BD9486 is lit or discharging, and must stop its PWM."""
    return program.closed or "c_reg50" not in program.circuit.options


LIMITS = ((0, 1), (0, 1), (0.2, 1), (0, 0.6))
ARGUMENTS = ("cie", "linear", 2.2), LIMITS, SWITCH, SWITCH, INDEX, troubles(ACCIDENTS)


@move(*ARGUMENTS, when=may_rebuild)
def construct(program, curve, limits, adopt, flip, channels, trouble):
    bench, chip = program.bench, program.chip
    changes = {"curve": curve}
    if chip.name == "BD65B60":
        changes["adopt"] = adopt
    if program.circuit.dims:
        changes["minimum"], changes["maximum"] = limits
    if flip:
        wired = program.circuit.options
        changes.update({n: False for n in ("latch", "spread_spectrum", "filtered") if n in wired})
        if program.settings:
            changes["channels"] = pick(program.settings["channels"], channels)
    adopts = changes.get("adopt") and chip.state != "off"
    starts, program.closed = chip.starts, False
    if not program.call(partial(bench.build, **changes), trouble):
        # With no driver left, nothing but a second try can look after the wires.
        program.repair()
        program.hold_bus(False)
        bench.build(**changes)
    elif adopts and "channels" not in changes:
        assert chip.starts == starts and chip.state != "off", "a dark gap"
    assert changes.get("adopt") or bench.light.level == 0
    program.lost_power = False
    program.take(bench.light)
    dark_when_it_must_be(program)


@move(*ARGUMENTS, weight=20, when=lambda program: program.closed)
def start_again(program, *arguments):
    """So that few steps are spent on a light that only refuses."""
    construct(program, *arguments)
