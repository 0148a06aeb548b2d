"""A timer or a signal handler that uses a light in the middle of the program's own call."""

import signal
import sys
from itertools import count

import pytest
from pytest import approx

from rohm_backlight.effects import blink
from rohm_backlight_sim import Bench


def end_a_fade(bench):
    bench.light.fade_to(0.25, 0.01)
    bench.clock.advance(0.02)
    bench.light.update()


# The level to begin from, and the program's call.
CALLS = {
    "start": (0, lambda bench: setattr(bench.light, "level", 30000)),
    "change": (60000, lambda bench: setattr(bench.light, "level", 3000)),
    "stop": (30000, lambda bench: setattr(bench.light, "level", 0)),
    "reset": (30000, lambda bench: bench.light.reset()),
    "update": (60000, end_a_fade),
}
REQUESTS = {
    "off": lambda light: setattr(light, "brightness", 0),
    "level": lambda light: setattr(light, "level", 50000),
    "blank": lambda light: setattr(light, "enabled", False),
    "maximum": lambda light: setattr(light, "maximum", 0.02),
    "limit": lambda light: setattr(light, "limit", 0.02),
    "fade": lambda light: light.fade_to(0.9, 0.005),
    "blink": lambda light: blink(light, 0.002, 0.002, low=0.5, count=1),
    "reset": lambda light: light.reset(),
}


def interrupt(bench, handler, nth=0, hook="after_write"):
    """Have `handler()` run once, at the nth write from now. The list tells whether it has."""
    writes, ran = count(), []

    def at_write(_):
        if next(writes) == nth:
            ran.append(True)
            handler()

    setattr(bench.board, hook, at_write)
    return ran


@pytest.fixture
def lit(backlight_bench, chip, fully_wired):
    def make(level):
        bench = backlight_bench(chip, **fully_wired)
        bench.light.level = level
        bench.settle()
        return bench

    return make


def wires(bench):
    return {name: wire.level for name, wire in bench.wires.items() if name[:4] != "fail"}


@pytest.mark.parametrize("platform", ["circuitpython-rp2040"])
@pytest.mark.parametrize("asked", REQUESTS)
@pytest.mark.parametrize("call", CALLS)
def test_a_request_between_any_two_writes_is_done_after_the_call(lit, call, asked):
    def result(bench):
        at_once = bench.light.level, bench.light.target, bench.light.output
        bench.clock.advance(1.1)  # a BD9486's discharge
        bench.settle()
        return at_once, bench.chip.output, bench.chip.starts, wires(bench)

    level, act = CALLS[call]
    in_turn = lit(level)
    act(in_turn)
    REQUESTS[asked](in_turn.light)
    expected = result(in_turn)
    for nth in count():
        bench = lit(level)
        ran = interrupt(bench, lambda light=bench.light: REQUESTS[asked](light), nth)
        act(bench)
        bench.board.after_write = None
        if not ran:
            break
        assert result(bench) == expected
    assert nth > 0


def test_requests_wait_and_are_then_done_in_their_order(bench, writes):
    light, seen = bench.light, []

    def handler():
        written = writes(bench)
        light.level = 1000
        light.enabled = False
        light.brightness = 1
        light.enabled = True
        seen.extend([light.update(), light.wait(), list(written)])

    interrupt(bench, handler)
    light.brightness = 0.5
    assert (seen, light.brightness, light.output) == ([True, None, []], 1, 1)


def test_the_update_that_was_interrupted_by_a_fade_says_that_one_is_under_way(bench):
    bench.light.brightness = 1
    bench.light.fade_to(0.5, 0.01)
    interrupt(bench, lambda: bench.light.fade_to(1, 1))
    bench.clock.advance(0.02)
    assert bench.light.update()


@pytest.mark.parametrize(
    "name, value",
    [("level", -1), ("level", 65536), ("brightness", 2), ("limit", 2), ("curve", "log")],
)
def test_a_bad_request_is_refused_to_the_one_who_made_it(bench, chip, name, value):
    def handler():
        with pytest.raises(ValueError, match=f"{chip}: {name}"):
            setattr(bench.light, name, value)

    ran = interrupt(bench, handler)
    bench.light.brightness = 1
    assert (ran, bench.light.output) == ([True], 1)


def test_a_queued_request_that_fails_is_heard_of_and_loses_none_behind_it(make):
    bench = make()
    light = bench.light
    light.brightness = 0.5

    def handler():
        bench.i2c.nack()
        light.ovp = 28
        light.level = 65535

    interrupt(bench, handler)
    with pytest.raises(OSError):
        light.brightness = 0.3
    assert (light.ovp, bench.chip.output, light.verify()) == (23.5, 1, True)


def test_verify_cannot_be_queued(make):
    bench = make()

    def handler():
        with pytest.raises(RuntimeError, match="cannot interrupt"):
            bench.light.verify()

    ran = interrupt(bench, handler)
    bench.light.brightness = 1
    assert ran and bench.light.verify()


@pytest.mark.parametrize("exits", [False, True])
@pytest.mark.parametrize("hook", ["before_write", "after_write"])
@pytest.mark.parametrize("call", CALLS)
def test_a_deinit_at_any_write_ends_dark_and_closed(lit, call, hook, exits):
    level, act = CALLS[call]
    for nth in count():
        bench = lit(level)

        def handler(light=bench.light):
            light.deinit()
            light.level = 100  # too late
            if exits:
                sys.exit()

        ran = interrupt(bench, handler, nth, hook)
        try:
            act(bench)
        except SystemExit:
            assert exits
        if not ran:
            break
        assert (bench.chip.output, set(wires(bench).values())) == (0, {0})
        with pytest.raises(RuntimeError, match="used after deinit"):
            bench.light.brightness = 1
    assert nth > 0


@pytest.mark.parametrize("hook", ["before_write", "after_write"])
@pytest.mark.parametrize("call", ["change", "stop", "update"])
def test_a_deinit_puts_a_lit_chip_out_at_once_as_its_handler_may_never_return(lit, call, hook):
    level, act = CALLS[call]
    bench, seen = lit(level), []

    def handler():
        bus_is_free = not getattr(bench.i2c, "locked", False)  # the interrupted call may hold it
        bench.light.deinit()
        bench.clock.advance(0.05)
        seen.append(bench.chip.output == 0 or not bus_is_free)

    interrupt(bench, handler, 0, hook)
    act(bench)
    assert seen == [True]


def test_a_deinit_puts_a_pin_chip_out_at_once_in_a_reset_too(backlight_bench):
    bench, seen = backlight_bench("BD83A44"), []
    bench.light.brightness = 1

    def handler():
        bench.light.deinit()
        seen.append(bench.en.wire.level)

    interrupt(bench, handler, 0, "before_write")
    bench.light.reset()
    assert seen == [0]


def test_a_real_signal(bench):
    bench.light.brightness = 0.5
    before = signal.signal(signal.SIGTERM, lambda *_: (bench.light.deinit(), sys.exit(3)))
    interrupt(bench, lambda: signal.raise_signal(signal.SIGTERM))
    try:
        with pytest.raises(SystemExit, match="3"):
            bench.light.brightness = 1
    finally:
        signal.signal(signal.SIGTERM, before)
    assert (bench.chip.output, bench.light.level) == (0, 0)


@pytest.mark.parametrize("asked", ["deinit", "limit"])
@pytest.mark.parametrize("call", CALLS)
def test_a_handler_at_any_function_call_in_the_driver(chip, call, asked):
    """Python runs a signal handler where a function is entered or left."""
    level, act = CALLS[call]
    for nth in count():
        bench, places = Bench(chip, history=0), count()
        light = bench.light
        light.level = level

        def profile(frame, event, _, light=light, places=places, nth=nth):
            ours = frame.f_globals["__name__"].startswith("rohm_backlight.")
            if ours and event in ("call", "c_return") and next(places) == nth:
                light.deinit() if asked == "deinit" else REQUESTS[asked](light)

        sys.setprofile(profile)
        try:
            act(bench)
        except RuntimeError as error:
            assert asked == "deinit" and "used after deinit" in str(error)
        finally:
            sys.setprofile(None)
        if next(places) <= nth:
            break
        bench.clock.advance(0.05)
        assert bench.violations == []
        assert bench.chip.output == approx(light.output, abs=1e-4)
        assert bench.chip.output <= (0 if asked == "deinit" else 0.02)
    assert nth > 3
