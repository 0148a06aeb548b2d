"""The bus's lock, the clock and the wires under real threads."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from rohm_backlight_sim import Bench, Board


@pytest.fixture
def together():
    """Runs functions in a thread each, and switches between them as often as Python can."""

    def run(*jobs):
        with ThreadPoolExecutor(len(jobs)) as pool:
            for future in [pool.submit(job) for job in jobs]:
                future.result()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield run
    sys.setswitchinterval(interval)


def test_one_thread_at_a_time_holds_the_bus(together):
    board, inside = Board(), []

    def use():
        for _ in range(500):
            while not board.i2c.try_lock():
                pass
            inside.append(1)
            board.clock.sleep_us(1)
            assert len(inside) == 1
            inside.pop()
            board.i2c.unlock()

    together(use, use)
    assert board.clock.slept_us == 1000


def test_a_caller_that_waits_on_the_clock_is_only_refused():
    board = Board()
    board.i2c.try_lock()
    for _ in range(30_000):
        assert not board.i2c.try_lock()
        board.clock.sleep_us(1)


def test_a_caller_may_spin_while_another_thread_can_let_go():
    bus, spun = Board().i2c, threading.Event()
    bus.try_lock()
    holder = threading.Thread(target=lambda: (spun.wait(), bus.unlock()))
    holder.start()
    try:
        assert not any(bus.try_lock() for _ in range(30_000))
    finally:
        spun.set()
        holder.join()
    assert bus.try_lock()


def test_time_runs_forwards_and_the_model_keeps_up(together):
    bench, rung = Bench("BD83A44", driver=False, history=None), []
    bench.en.switch_to_output(True)

    def dim():
        for duty in range(1000, 3000):
            bench.pwm.duty_cycle = duty

    def wait():
        for _ in range(2000):
            bench.clock.call_later(5e-6, lambda: rung.append(1))
            bench.clock.sleep_us(10)

    together(dim, wait)
    times = [sample.time for sample in bench.pwm.wire.history]
    assert (times, len(times), len(rung)) == (sorted(times), 2001, 2000)
    assert (bench.chip.output, bench.violations) == (bench.pwm.wire.level, [])


@pytest.mark.parametrize("way", ["before_write", "after_write", "call_later"])
def test_a_hook_may_wait_for_another_thread(way):
    board, done = Board(), []

    def wait_for_a_sleeper(*name):
        other = threading.Thread(target=board.clock.sleep_us, args=(5,), daemon=True)
        other.start()
        other.join(10)
        done.append(not other.is_alive())

    if way == "call_later":
        board.clock.call_later(0, wait_for_a_sleeper)
    else:
        setattr(board, way, wait_for_a_sleeper)
    board.pin("en").switch_to_output(True)
    assert done == [True]
