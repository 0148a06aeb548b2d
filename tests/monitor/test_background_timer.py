"""`Background` on a board: a stand-in for MicroPython's machine.Timer, and CircuitPython's lack."""

import importlib.util
import sys
from types import SimpleNamespace

import pytest

from rohm_backlight import background, hal
from rohm_backlight.hal import ticker


def machine_with(numbers, clock):
    """A `machine` whose timers have these numbers. Each rings on the virtual clock."""
    running = []

    class Timer:
        PERIODIC = 1

        def __init__(self, number):
            if number not in numbers:
                raise ValueError("invalid Timer number")
            self.number = number

        def init(self, *, mode, period, callback):
            assert mode == self.PERIODIC
            self.period, self.callback = period, callback
            running.append(self)
            clock.call_later(period / 1000, self._ring)

        def deinit(self):
            running.remove(self)

        def _ring(self):
            if self in running:
                self.callback(self)
                clock.call_later(self.period / 1000, self._ring)

    return SimpleNamespace(Timer=Timer, running=running)


@pytest.fixture
def bench(watched):
    return watched("BD6581", 0, platform="micropython-rp2040", start_ms=-20)


@pytest.fixture
def board(monkeypatch, bench):
    """board(*timer numbers) makes `Background` run as there. Without any it is CircuitPython."""

    def become(*numbers):
        machine = machine_with(numbers, bench.clock) if numbers else None
        spec = importlib.util.spec_from_file_location(ticker.__name__, ticker.__file__)
        module = importlib.util.module_from_spec(spec)
        with monkeypatch.context() as patch:
            patch.setattr(hal, "THREADS", False)
            patch.setitem(sys.modules, "machine", machine)
            spec.loader.exec_module(module)
        module.ticks_ms = bench.clock.ticks_ms
        monkeypatch.setattr(background, "start_ticker", module.start_ticker)
        monkeypatch.setattr(background, "print_error", module.print_error)
        return machine

    return become


def test_circuitpython_is_pointed_to_aio(board, bench):
    board()
    with pytest.raises(RuntimeError, match=r"use rohm_backlight\.aio"):
        background.Background(bench.light)


def test_a_fade_goes_on_while_the_program_sleeps(board, bench):
    machine = board(-1, 3)
    with background.Background(bench.monitor) as running:
        assert [(timer.number, timer.period) for timer in machine.running] == [(-1, 5)]
        bench.light.fade_to(1, 1)
        bench.clock.advance(0.5)
        assert bench.light.brightness == pytest.approx(0.5, abs=0.006)
        bench.clock.advance(0.51)
    running.deinit()
    assert (bench.chip.output, machine.running) == (1, [])


def test_the_timer_rings_inside_the_programs_own_calls(board, bench):
    board(-1)
    with background.Background(bench.monitor, interval=0.001):
        for _ in range(5):
            bench.light.fade_to(1, 0.05)
            bench.clock.advance(0.02)
            bench.light.reset()  # sleeps through several rings
            bench.clock.advance(0.04)
            assert bench.chip.output == 1
            bench.light.brightness = 0
            bench.clock.advance(0.002)
            assert bench.chip.output == 0
    assert bench.chip.starts == 10


def test_virtual_timers_are_not_counted(board, bench):
    machine = board(-1, 3)
    with background.Background(bench.light), background.Background(bench.light):
        assert [timer.number for timer in machine.running] == [-1, -1]


@pytest.mark.parametrize("numbers", [(3, 2, 1, 0), (1, 0)])
def test_an_esp32_gives_each_its_own_timer_until_there_is_none(board, bench, numbers):
    machine = board(*numbers)
    made = [background.Background(bench.light) for _ in numbers]
    assert tuple(timer.number for timer in machine.running) == numbers
    with pytest.raises(RuntimeError, match=r"no free machine\.Timer"):
        background.Background(bench.light)
    made[-1].deinit()
    assert len(machine.running) == len(numbers) - 1
    background.Background(bench.light)
    assert machine.running[-1].number == 0


def test_rings_that_piled_up_or_come_after_deinit_are_dropped(board, bench):
    machine, calls = board(-1), []
    thing = SimpleNamespace(update=lambda: (calls.append(1), bench.clock.advance(0.03)))
    running = background.Background(thing, interval=0.01)
    (timer,) = machine.running
    timer.deinit = lambda: None
    machine.running.clear()  # from here on the test rings it

    def ring_after(seconds):
        calls.clear()
        bench.clock.advance(seconds)
        timer.callback(timer)
        return bool(calls)

    assert [ring_after(s) for s in (0, 0, 0.004, 0.001, 0)] == [True, False, False, True, False]
    running.deinit()
    assert not ring_after(1)


def test_an_error_is_printed_once_and_raised_at_the_end(board, bench, monkeypatch):
    printed, machine = [], board(-1)
    monkeypatch.setattr(sys, "print_exception", printed.append, raising=False)
    bench.pwmdrv.retune(400)
    with pytest.raises(RuntimeError, match="no longer at") as caught:  # noqa: SIM117
        with background.Background(bench.light):
            bench.light.fade_to(1, 0.05)
            bench.clock.advance(0.1)
            bench.pwmdrv.retune(200)
            bench.clock.advance(0.1)
    assert (printed, bench.chip.output, machine.running) == ([caught.value], 1, [])
