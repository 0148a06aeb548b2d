"""`Background` on CPython. The tests wait for its thread by events, never for a length of time."""

import sys
import threading

import pytest

from rohm_backlight.background import Background
from rohm_backlight.hal import ticker
from rohm_backlight_sim import CHIPS

PATIENCE = 20  # real seconds, which only a failing test waits for


class Turns:
    """A thing that acts out one of `script` in each update(), and lets a test wait for turns."""

    def __init__(self, *script, each=lambda: None):
        self.count, self.script, self.each = 0, list(script), each
        self._changed = threading.Condition()

    def update(self):
        self.each()
        with self._changed:
            self.count += 1
            self._changed.notify_all()
        if self.script and (error := self.script.pop(0)):
            raise error

    def await_more(self, turns):
        with self._changed:
            goal = self.count + turns
            assert self._changed.wait_for(lambda: self.count >= goal, PATIENCE)


def passing_time(bench):
    return Turns(each=lambda: bench.clock.advance(0.02))


def threads():
    return [thread for thread in threading.enumerate() if thread.name == "rohm_backlight"]


@pytest.fixture(autouse=True)
def no_thread_is_left():
    yield
    assert threads() == []


@pytest.mark.parametrize("chip", CHIPS)
def test_a_fade_goes_on_while_the_program_blocks_and_the_light_outlasts_it(backlight_bench, chip):
    bench = backlight_bench(chip)
    time = passing_time(bench)
    background = Background(bench.light, time, interval=0.001)
    bench.light.fade_to(1, 0.2)
    time.await_more(15)
    assert [thread.daemon for thread in threads()] == [True]  # or it would keep a program alive
    background.deinit()
    background.deinit()
    assert (bench.chip.output, threads()) == (1, [])


def test_a_monitor_recovers_a_latch_while_the_program_blocks(watched):
    bench = watched()
    bench.poll(0.1)
    bench.chip.inject("led_open")
    bench.chip.remove("led_open")
    time = passing_time(bench)
    with Background(bench.monitor, time, interval=0.001) as background:
        time.await_more(40)
    assert isinstance(background, Background)
    assert (bench.kinds(), bench.chip.lit) == (["fault", "reset", "recovered"], (1, 2, 3, 4))


def test_an_error_is_printed_as_it_begins_stops_nothing_and_is_raised_at_the_end(capsys):
    first = OSError("first")
    failing, next_one = Turns(first, OSError("still"), None, None, KeyError("again")), Turns()
    background = Background(failing, next_one, interval=0.001)
    next_one.await_more(6)
    printed = capsys.readouterr().err
    with pytest.raises(OSError) as caught:
        background.deinit()
    background.deinit()
    assert caught.value is first and failing.count == next_one.count
    assert printed.count("Traceback") == 2
    assert "OSError: first" in printed and "KeyError: 'again'" in printed


@pytest.mark.parametrize("error", [OSError("lost"), RuntimeError("lost"), SystemExit("lost")])
def test_the_end_of_a_with_block_raises_it(error):
    thing = Turns(error)
    with pytest.raises(type(error), match="lost"), Background(thing, interval=0.001):
        thing.await_more(2)


def test_the_programs_own_error_comes_first(capsys):
    thing = Turns(OSError("second"))
    with pytest.raises(SystemExit), Background(thing, interval=0.001):
        thing.await_more(2)
        sys.exit()
    assert "OSError: second" in capsys.readouterr().err


def test_a_light_that_was_closed_is_dropped_without_a_word(watched, capsys):
    closed, living = watched(), watched("BD6581", 0)
    calls, time = [], passing_time(living)
    polls = Turns(each=lambda: (calls.append(1), closed.monitor.update()))
    with Background(closed.light, polls, living.light, time, interval=0.001):
        closed.light.deinit()
        time.await_more(2)
        calls.clear()
        living.light.fade_to(1, 0.02)
        time.await_more(4)
    assert (calls, living.chip.output, capsys.readouterr().err) == ([], 1, "")


def test_deinit_waits_for_the_turn_under_way():
    inside, ended = threading.Event(), []

    def slow():
        inside.set()
        threading.Event().wait(0.02)
        ended.append(True)

    with Background(Turns(each=slow), interval=0.001):
        assert inside.wait(PATIENCE)
    assert ended


def test_a_thing_may_stop_the_background_itself(capsys):
    made = threading.Event()
    thing = Turns(each=lambda: made.wait(PATIENCE) and background.deinit())
    background = Background(thing, interval=0.001)
    (thread,) = threads()
    made.set()
    thread.join(PATIENCE)
    assert (thing.count, capsys.readouterr().err) == (1, "")


def test_a_signal_handler_may_stop_it_while_it_waits_for_the_interrupted_call(watched, monkeypatch):
    monkeypatch.setattr(ticker, "_LAST_TURN_S", 0.01)
    bench, inside, asking = watched(), threading.Event(), threading.Event()

    def ask():
        if inside.is_set():
            asking.set()
            bench.light.brightness = 0.3

    def handler(_):
        bench.board.after_write = None
        inside.set()
        assert asking.wait(PATIENCE)
        background.deinit()

    background = Background(Turns(each=ask), interval=0.001)
    (thread,) = threads()
    bench.board.after_write = handler
    program = threading.Thread(target=setattr, args=(bench.light, "level", 65535), daemon=True)
    program.start()
    program.join(PATIENCE)
    thread.join(PATIENCE)
    assert (program.is_alive(), bench.light.brightness) == (False, 0.3)


def test_the_interval_is_in_seconds_and_does_not_delay_deinit(monkeypatch):
    waits, wait = [], threading.Event.wait
    monkeypatch.setattr(
        threading.Event, "wait", lambda event, s=None: (waits.append(s), wait(event, s))[1]
    )
    thing = Turns()
    Background(thing, interval=60).deinit()
    assert thing.count == 0
    Background(thing).deinit()
    assert {seconds for seconds in waits if seconds} == {60, 0.005}


@pytest.mark.parametrize(
    "things, interval, error, message",
    [
        ((), 1, TypeError, "Background needs a light"),
        ((Turns(), 0.01), 1, TypeError, r"with update\(\), not 0.01"),
        ((Turns().update,), 1, TypeError, "Background needs a light"),
        ((Turns(),), 0.0009, ValueError, "interval 0.0009 s is outside 0.001 to 60 s"),
        ((Turns(),), 61, ValueError, "interval 61 s is outside"),
        ((Turns(),), "fast", TypeError, "interval must be a number"),
    ],
)
def test_bad_arguments_start_nothing(things, interval, error, message):
    with pytest.raises(error, match=message):
        Background(*things, interval=interval)
