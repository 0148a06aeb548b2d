"""Moves: what a program asks of its light and its monitor."""

from functools import partial

from rohm_backlight.effects import blink, pulse
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import Counter

from .moves import INDEX, LEVELS, SHARES, SPANS, SWITCH, TROUBLES, move, pick
from .program import PROPERTIES
from .promises import check

NAN = float("nan")
BAD_VALUES = {
    "level": (-1, 65536, 0.5, NAN, None),
    "brightness": (-0.1, 50, NAN, float("inf"), "1"),
    "enabled": (2, None, "no"),
    "limit": (-0.1, 1.1, NAN, None),
    "minimum": (-0.1, 1.1, NAN, "0"),
    "maximum": (0, 1.1, NAN, None),
    "curve": ("log", 0.5, 5, NAN, None),
}
BAD_SETTINGS = (7, 0.3, NAN, None, "x", (3,))
BAD_CALLS = (
    lambda bench: bench.light.fade_to(2, 1),
    lambda bench: bench.light.fade_to(1, -1),
    lambda bench: bench.light.fade_to(1, NAN),
    lambda bench: blink(bench.light, 0),
    lambda bench: blink(bench.light, count=0),
    lambda bench: pulse(bench.light, high=NAN),
    lambda bench: FaultMonitor(bench.light, retries=-1),
    lambda bench: FaultMonitor(bench.light, on_event=3),
    lambda bench: bench.build(curve="log"),
    lambda bench: bench.build(minimum=0.9, maximum=0.8),
    lambda bench: bench.build(no_such_argument=1),
)


def store(program, name, value, trouble):
    light = program.light
    idles = name in ("limit", "minimum", "maximum", "curve") and getattr(light, name) == value
    if not program.call(partial(setattr, light, name, value), trouble, not idles):
        return
    if program.intruder:
        second_call_took_effect(program)
        if program.closed or program.intruder[0] not in ("update", "reset"):
            return
    assert getattr(light, name) == value, "a setting does not read back"
    if name in ("level", "brightness"):
        assert light.target == light.brightness, "a fade outlived a direct write"
    if name in ("level", "brightness", "enabled") and program.monitor.state == "ok":
        wanted = light.level and light.enabled and light.limit == 1
        assert light.output or not wanted, "a setter returned before the light was on"


def second_call_took_effect(program):
    """It came in the middle of the first call, and so is the later of the two."""
    name, *arguments = program.intruder
    if program.intruded_at_write and not program.shaken:
        if name in PROPERTIES:
            assert getattr(program.light, name) == arguments[0], "a second caller's write was lost"
        elif name == "fade_to":
            assert program.light.target == arguments[0], "a second caller's fade was lost"


@move(LEVELS, TROUBLES, weight=8)
def set_level(program, level, trouble):
    before, plain = program.chip.output, not (trouble or program.shaken or program.closed)
    # A BD9486 that restarts in its discharge begins its soft start under the last duty.
    discharging = "c_reg50" in program.circuit.options and not program.light.output
    store(program, "level", level, trouble)
    if plain and not (program.shaken or discharging):
        ends = max(before, program.chip.output)
        assert program.brightest <= ends, "the light overshot between two writes"


@move(SHARES, TROUBLES, weight=4)
def set_brightness(program, brightness, trouble):
    store(program, "brightness", brightness, trouble)


@move((True, True, False), TROUBLES, weight=4)
def set_enabled(program, enabled, trouble):
    store(program, "enabled", enabled, trouble)


@move((1.0, 1.0, 1.0, 0.999, 0.5, 0.07, 1e-4, 0.0), TROUBLES, weight=3)
def set_limit(program, limit, trouble):
    store(program, "limit", limit, trouble)


SHAPES = (
    *(("curve", curve) for curve in ("cie", "linear", 2.2)),
    *(("minimum", share) for share in (0.0, 0.2, 0.55)),
    *(("maximum", share) for share in (1.0, 0.999, 0.6)),
)


@move(SHAPES, TROUBLES, when=lambda program: program.circuit.dims)
def reshape(program, change, trouble):
    level = program.light.level
    store(program, *change, trouble)
    assert program.intruder or program.light.level == level, "the curve moved the brightness"


@move((0,) * 30 + tuple(INDEX), INDEX, TROUBLES, weight=3, when=lambda program: program.settings)
def change_setting(program, name, value, trouble):
    name = pick(program.settings, name)
    store(program, name, pick(program.settings[name], value), trouble)


def answers_on_the_bus(program):
    """A deinit() that was cut short can leave it in reset, and then it rightly does not."""
    reset = program.bench.wires.get("reset")
    return program.chip.name == "BD65B60" and (program.closed or not reset or reset.level)


@move(TROUBLES, when=answers_on_the_bus)
def verify(program, trouble):
    answers, sound = [], not (program.shaken or program.lost_power)
    if program.call(lambda: answers.append(program.light.verify()), trouble, False) and sound:
        assert answers == [True] or program.closed, "verify() found a difference"


@move(SHARES, (0, 0, *SPANS), SWITCH, TROUBLES, weight=4)
def fade(program, brightness, seconds, wait, trouble):
    light = program.light
    if not program.call(partial(light.fade_to, brightness, seconds), trouble, False):
        return
    if program.intruder:
        second_call_took_effect(program)
        return
    assert light.target == brightness, "target is not the fade's"
    # wait() outlasts a bus that is held for a moment, so it does not show that one is.
    if wait and seconds < 0.1 and program.call(light.wait, trouble) and not program.intruder:
        assert light.brightness == brightness, "a fade ended elsewhere"


@move(("level", "enabled", "limit", "maximum", "curve"), when=lambda program: not program.closed)
def repeat_setting(program, name):
    """Asking for what already holds restarts nothing."""
    value = getattr(program.light, name)
    store(program, name, value, None)
    starts, output = program.chip.starts, program.light.output
    store(program, name, value, None)
    if not program.shaken:
        assert (program.chip.starts, program.light.output) == (starts, output), "a repeat shows"


def is_free(program):
    return not (program.closed or program.bus_may_fail())


@move(SHARES, (0.003, 0.02, 0.3), SWITCH, SWITCH, when=is_free)
def repeat_fade(program, brightness, seconds, sleeps_last, drifts):
    """A loop that asks for its fade at each turn still gets there, or near a goal that drifts."""
    light, start = program.light, program.light.brightness
    light.brightness = start  # ends a fade of another length
    for turn in range(6):
        goal = brightness * (1 - 0.001 * turn * drifts)
        program.call(partial(light.fade_to, goal, seconds), None, False)
        program.clock.advance(seconds / 2 * (not sleeps_last))
        program.poll(light.update)
        program.clock.advance(seconds / 2 * sleeps_last)
        check(program)
    assert abs(light.brightness - goal) <= 0.005 * drifts, "a repeated fade stalled"


@move(SWITCH, SPANS, SPANS, SHARES, SHARES, (None, 1, 3))
def play_effect(program, smooth, first, second, high, low, count):
    effect = partial(pulse if smooth else blink, high=high, low=low, count=count)
    program.call(partial(effect, program.light, first, second), None, False)


@move(TROUBLES, weight=2)
def reset(program, trouble):
    if program.call(program.light.reset, trouble) and program.intruder:
        second_call_took_effect(program)


@move(TROUBLES, weight=2)
def clear(program, trouble):
    program.call(program.monitor.clear, trouble, False)


def hear(program, answer, event):
    """The monitor's callback, which can be interrupted too, and may call back in."""
    assert program.chip.name in str(event)
    program.gremlin.moment()
    before = program.clock.slept_us
    try:
        if answer == "clear":
            program.monitor.clear()
        elif answer == "dim":
            program.light.level //= 2
    finally:
        program.slept_us += program.clock.slept_us - before  # the program's sleep


@move(
    (3, 0, 1, None),
    (0.1, 0),
    (0.25, 0),
    SWITCH,
    (True, True, False),
    SWITCH,
    (None, None, "clear", "dim"),
    SWITCH,
)
def watch(program, retries, ride_out, pause, keep_lit, recover, strict, answer, counts):
    bench = program.bench
    flag = bench.arguments.get("fail") or bench.arguments.get("fail1")
    # A lock-out stays as the last monitor left it.
    was_lit = program.keep_lit and program.monitor.state == "locked_out"

    def replace():
        program.monitor = FaultMonitor(
            program.light,
            retries=retries,
            on_event=partial(hear, program, answer),
            ride_out=ride_out,
            pause=pause,
            keep_lit=keep_lit,
            recover=recover,
            strict=strict,
            counter=Counter(flag) if counts and flag else None,
        )
        program.keep_lit, program.recovers = keep_lit or was_lit, recover
        program.calls_back = bool(answer)

    program.call(replace, None, False)


@move(INDEX, INDEX)
def bad_input(program, which, value):
    bad = {**BAD_VALUES, **dict.fromkeys(program.settings, BAD_SETTINGS)}
    name = pick(bad, which)
    errors = (ValueError, TypeError, RuntimeError) if program.closed else (ValueError, TypeError)
    program.refuses(partial(setattr, program.light, name, pick(bad[name], value)), errors)
    program.refuses(partial(pick(BAD_CALLS, value), program.bench), errors)
