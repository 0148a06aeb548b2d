"""A Raspberry Pi for get, set and status: stand-ins for Blinka hand out the simulator's pins."""

import contextlib
import math
import select
import signal
import sys
import threading
from types import SimpleNamespace

import pytest

from rohm_backlight_tools.board import load_board, reference_file
from rohm_backlight_tools.cli import main
from rohm_backlight_tools.live import exports, hardware, light, server
from rohm_backlight_tools.simulation.bench import bench_for

I2C_BOARD = reference_file("BD65B60")
# Changes for `edited`.
ON_A_PI = [
    ('"pico"', '"raspberry-pi"'),
    ('"circuitpython"', '"blinka"'),
    ('"GP0"', '"GPIO18"'),
    ('"GP2"', '"GPIO17"'),
    ('"GP3"', '"GPIO27"'),
]
WITH_PWM = ("# pwm = {", "pwm = {")
WITH_RESET = ("# RESET is", 'reset = "GPIO17"\n#')


@pytest.fixture(name="pi")
def wire_a_pi(monkeypatch, tmp_path):
    """Wire a board file to a simulated Pi. `bench.service(...)` runs a `set` beside the test."""
    benches = []
    monkeypatch.setattr(exports, "SYSFS", tmp_path / "sysfs")

    def wire(path, **options):
        board = load_board(path)
        bench = bench_for(board, **options)
        for name, module in _blinka(board, bench).items():
            monkeypatch.setitem(sys.modules, name, module)

        @contextlib.contextmanager
        def with_virtual_clock(board):
            with hardware.hardware(board) as wires:
                yield {**wires, "clock": bench.clock}

        sleeper = _Sleeper(bench.clock)
        monkeypatch.setattr(light, "hardware", with_virtual_clock)
        monkeypatch.setattr(server, "select", sleeper.select)
        bench.service = sleeper.service
        benches.append(bench)
        return bench

    yield wire
    assert [str(each) for bench in benches for each in bench.violations] == []


def _blinka(board, bench):
    pins = {pin.gpio: bench.arguments[pin.argument] for pin in board.pins}
    bench.taken = []
    bench.i2c.deinit = lambda: None

    def take(gpio):
        bench.taken.append(gpio)
        return pins[gpio]

    def pwm(gpio, *, frequency, duty_cycle):
        assert pins[gpio].frequency == frequency
        pins[gpio].duty_cycle = duty_cycle
        return take(gpio)

    return {
        "board": SimpleNamespace(**{f"D{gpio}": gpio for gpio in range(28)}),
        "busio": SimpleNamespace(I2C=lambda scl, sda: {(3, 2): bench.i2c}[scl, sda]),
        "digitalio": SimpleNamespace(DigitalInOut=take, Pull=SimpleNamespace(UP="up")),
        "pwmio": SimpleNamespace(PWMOut=pwm),
    }


class _Sleeper:
    """The server's sleep, on the virtual clock. Beside a test, time passes only in `wait()`."""

    def __init__(self, clock):
        self._clock = clock
        self._until = math.inf
        self._resting = threading.Event()
        self._ending = False
        self._wakes = []

    def select(self, lines, writing, failing, seconds):
        clock = self._clock
        end = clock.now_ns + round(seconds * 1e9)
        while clock.now_ns < end and not self._ending:
            until = self._until
            ready = select.select(lines, [], [], 0 if clock.now_ns < until else 0.001)
            if ready[0]:
                return ready
            if clock.now_ns < until:
                clock.advance_ns(min(end, until) - clock.now_ns)
            elif until == self._until:
                self._resting.set()
        self._wakes.append(clock.now)
        return [], [], []

    def wait(self, seconds):
        """Let time pass, and return the moments at which the service woke."""
        self._wakes = []
        self._until = self._clock.now_ns + round(seconds * 1e9)
        while self._clock.now_ns < self._until or not self._resting.is_set():
            self._resting.clear()
            assert self._resting.wait(20), "the service has ended, or is held up"
        return self._wakes

    @contextlib.contextmanager
    def service(self, *words):
        handlers, statuses = {}, []
        self._until, self._ending = 0, False
        self._resting.clear()
        thread = threading.Thread(target=lambda: statuses.append(main(["set", *map(str, words)])))
        with pytest.MonkeyPatch.context() as patch:  # only the main thread has signals
            patch.setattr(signal, "signal", handlers.__setitem__)
            patch.setattr(signal, "set_wakeup_fd", lambda descriptor: -1)
            thread.start()
            try:
                self.wait(0)
                yield self
            finally:
                if stop := handlers.get(signal.SIGTERM):
                    stop(signal.SIGTERM, None)
                self._ending = True
                thread.join()
        self._until, self._ending = math.inf, False
        assert statuses == [0]
