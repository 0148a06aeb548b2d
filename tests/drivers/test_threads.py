"""A second thread that uses a light while the first is held between two of its writes."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from rohm_backlight.effects import blink
from rohm_backlight.monitor import FaultMonitor

PATIENCE = 20  # real seconds, which only a failing test waits for
# A thread that ought to wait is given this long to go wrong. A slow machine can only hide a fault.
GRACE = 0.01


@pytest.fixture
def other():
    """other(function) runs it in a second thread, and returns its future."""
    with ThreadPoolExecutor(1) as pool:
        yield pool.submit


def in_the_next_write(bench, action):
    def hook(_):
        bench.board.before_write = None
        action()

    bench.board.before_write = hook


@pytest.mark.parametrize(
    "ask, output",
    [
        (lambda light: setattr(light, "brightness", 0), 0),
        (lambda light: setattr(light, "level", 65535), 1),
        (lambda light: setattr(light, "enabled", False), 0),
        (lambda light: setattr(light, "limit", 0), 0),
        (lambda light: setattr(light, "curve", "linear"), pytest.approx(0.8, abs=0.01)),
        (lambda light: light.fade_to(1, 0.01), 1),
        (lambda light: blink(light, 0.01, 0.01, count=1), 0),
        (lambda light: light.deinit(), 0),
    ],
    ids=["brightness", "level", "enabled", "limit", "curve", "fade", "blink", "deinit"],
)
def test_a_request_waits_for_the_update_and_is_not_lost(backlight_bench, chip, other, ask, output):
    bench, futures = backlight_bench(chip), []
    light, writers = bench.light, []
    light.brightness = 0.2
    light.fade_to(0.8, 0.1)
    bench.clock.advance(0.05)

    def meanwhile():
        bench.board.after_write = lambda _: writers.append(threading.current_thread())
        futures.append(other(ask, light))
        assert not wait(futures, GRACE).done
        assert writers == []

    in_the_next_write(bench, meanwhile)
    light.update()
    futures[0].result(PATIENCE)
    if light.level:
        bench.settle()
    assert bench.chip.output == output


def test_an_error_goes_to_the_thread_that_asked(make, other):
    bench, futures = make(), []
    bench.light.brightness = 0.2

    def meanwhile():
        bench.i2c.nack(2)
        futures.append(other(setattr, bench.light, "level", 65535))
        wait(futures, GRACE)

    in_the_next_write(bench, meanwhile)
    bench.light.brightness = 0.5
    assert isinstance(futures[0].exception(PATIENCE), OSError)
    assert bench.light.brightness == 0.5


@pytest.mark.parametrize("monitored", [False, True])
def test_a_poll_does_not_wait_for_another_thread(bench, other, writes, monitored):
    update = FaultMonitor(bench.light).update if monitored else bench.light.update
    seen = []

    def meanwhile():
        written = writes(bench)
        seen.extend([other(update).result(PATIENCE), list(written)])

    in_the_next_write(bench, meanwhile)
    bench.light.brightness = 1
    assert seen == [True, []]
    assert other(update).result(PATIENCE) is False


def test_wait_outlasts_a_call_in_another_thread(bench, other):
    futures = []
    bench.light.fade_to(1, 0.05)

    def meanwhile():
        futures.append(other(bench.light.wait))
        assert not wait(futures, GRACE).done

    in_the_next_write(bench, meanwhile)
    bench.light.reset()
    futures[0].result(PATIENCE)
    assert bench.light.brightness == 1


def test_a_call_that_raised_leaves_the_light_to_the_next_thread(bench, other):
    with pytest.raises(ValueError):
        bench.light.level = -1
    in_the_next_write(bench, lambda: 1 / 0)
    bench.light.fade_to(1, 0.001)
    with pytest.raises(ZeroDivisionError):
        bench.light.wait()
    other(setattr, bench.light, "level", 65535).result(PATIENCE)
    assert bench.light.output == 1


def test_two_lights_do_not_wait_for_each_other(backlight_bench, other):
    first, second = backlight_bench("BD83A44"), backlight_bench("BD6581")
    in_the_next_write(first, lambda: other(setattr, second.light, "level", 65535).result(PATIENCE))
    first.light.level = 65535
    assert (first.light.output, second.chip.output) == (1, 1)


def test_no_write_of_zero_is_lost_beside_a_free_running_monitor(backlight_bench, chip, other):
    bench, done = backlight_bench(chip, history=0), threading.Event()
    light, monitor = bench.light, FaultMonitor(bench.light)

    def supervise():
        while not done.is_set():
            bench.clock.advance(0.001)
            monitor.update()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    future = other(supervise)
    try:
        for _ in range(50):
            light.fade_to(1, 0.5)
            while not light.level and not future.done():
                done.wait(1e-5)
            light.brightness = 0
            assert (light.level, bench.chip.output) == (0, 0)
    finally:
        done.set()
        sys.setswitchinterval(interval)
    future.result(PATIENCE)
    assert {event.kind for event in monitor.events} <= {"unwatched"}
