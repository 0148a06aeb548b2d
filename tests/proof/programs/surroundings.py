"""Moves: time, the board's faults, and other code on the same controller."""

from contextlib import suppress

from .calls import is_free, second_call_took_effect, set_enabled
from .moves import GAPS, INDEX, SWITCH, TROUBLES, move, pick
from .promises import check

WRAP = (1 << 29) / 1000


@move(GAPS, (1, 1, 3, 3, 12), SWITCH, TROUBLES, weight=8)
def run(program, gap, polls, watched, trouble):
    update, gremlin = (program.monitor if watched else program.light).update, program.gremlin
    for _ in range(polls):
        program.clock.advance(gap)
        writes = gremlin.writes
        if program.closed:
            with suppress(RuntimeError):
                update()
            assert gremlin.writes == writes, "a write after deinit()"
            return
        if program.poll(update, trouble) and program.intruder and not watched:
            second_call_took_effect(program)
        if gremlin.writes != writes and (program.shaken or program.intruder):
            trouble = None
        check(program)


@move((*GAPS, *GAPS, WRAP - 0.001, WRAP, 2 * WRAP), weight=3)
def idle(program, gap):
    program.clock.advance(gap)


@move((1, 2, 10, 300), SWITCH)
def near_the_wrap(program, short_ms, restart):
    bits = 30 if program.circuit.platform.startswith("micropython") else 29
    program.clock.advance((-short_ms - program.clock.ticks_ms()) % (1 << bits) / 1000)
    if restart:  # with the wrap inside the gap
        set_enabled(program, False, None)
        idle(program, short_ms / 1000)
        set_enabled(program, True, None)


@move(INDEX, INDEX, (False, False, False, True), TROUBLES, weight=2)
def inject(program, fault, string, watched, trouble):
    chip = program.chip
    fault = chip.faults[pick(sorted(chip.faults), fault)]
    chip.inject(fault.name, 1 + string % chip.strings if fault.per_string else None)
    program.injected = True
    if (chip.name, fault.name) == ("BD65B60", "brownout"):
        program.lost_power = program.browned_out = True
    if watched:  # for long enough to reach the lock-out
        run(program, 0.6, 30, True, trouble)


@move(weight=4, when=lambda program: program.injected and program.chip.injected)
def repair(program):
    program.repair()


def has_lock(program):
    return program.chip.name == "BD65B60" and hasattr(program.bench.i2c, "try_lock")


@move(when=lambda program: has_lock(program) and not program.bus_held)
def hold_bus(program):
    program.hold_bus(True)


@move(weight=12, when=lambda program: program.bus_held)
def free_bus(program):
    program.hold_bus(False)


@move((1.0, 0.5, 0.2), weight=2, when=lambda program: program.panel)
def panel_dims(program, duty):
    program.panel.duty = duty


DISTURBANCES = ("faster", "slower", "frozen high", "frozen low", "runts", "half")


def may_disturb(program):
    return program.circuit.pwms and program.recovers and is_free(program)


@move(INDEX, DISTURBANCES, when=may_disturb)
def disturb(program, which, how):
    """Within 100 ms the monitor says so, and the PWM is right again or the chip is dark."""
    name = pick(program.circuit.pwms, which)
    pwm, wire = getattr(program.bench, name), program.bench.wires[name]
    retunes = how in ("faster", "slower")
    program.poll(program.monitor.update)  # ticks cannot tell a whole lap without a poll from none
    program.poll(program.light.update)
    if not (retunes or program.light.output):
        return
    hz, level, lit = program.circuit.pwms[name], wire.level, program.light.output
    steady = lit and program.light.target == program.light.brightness and not program.light.update()
    faulty = program.faulty  # then the monitor may go dark for that, before it looks
    program.monitor.events = events = []
    if retunes:
        other = hz * 4 if how == "faster" else hz / 2
        pwm.retune(min(max(other, 30), program.circuit.fastest))
        changed = hz < program.circuit.fastest or how == "slower"
    else:
        if how.startswith("frozen"):
            pwm.freeze(how == "frozen high")
        else:
            pwm.overwrite(40 if how == "runts" else 32768)
        changed = abs(wire.level - level) > max(0.01, 2.1 * program.circuit.tick)
    program.retuned = retunes
    watch_unjudged(program)
    program.retuned = False
    if steady and changed and not (faulty or program.calls_back):
        assert any(event.kind == "pwm" for event in events), "no event for a disturbed PWM"
    if retunes:
        assert not (changed and program.chip.output), "lit by a retuned PWM"
        pwm.retune(hz)
    elif not changed:  # too little to tell from rounding
        program.light.reset()
    program.chip.violations.clear()
    run(program, 0.05, 2, True, None)


def is_in_standby(program):
    return program.circuit.pwms and is_free(program) and not program.light.output


@move(INDEX, (32768, 65534, 40), weight=2, when=is_in_standby)
def write_in_standby(program, which, duty):
    """Other code leaves a duty on a PWM of a dark chip. The next start must not show it."""
    program.poll(program.light.update)
    if program.light.update() or program.light.output:
        return
    if "inverted" in program.circuit.options:  # its steady low is 100 %, which reads back rounded
        duty = 32768
    getattr(program.bench, pick(program.circuit.pwms, which)).overwrite(duty)
    program.chip.violations.clear()


def watch_unjudged(program):
    """What a disturbance breaks in these 100 ms is not the driver's doing."""
    for _ in range(4):
        program.clock.advance(0.025)
        program.poll(program.monitor.update)
