"""The five drivers and the monitor on Blinka and the kernel, judged by the chips' models."""

import contextlib
import importlib
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from rohm_backlight.background import Background
from rohm_backlight.bd83a44 import BD83A44
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_tools.board import load_board
from rohm_backlight_tools.live.hardware import hardware

from . import wires
from .circuits import ENABLE, FAIL, FAIL2, RT
from .programs import run
from .replay import replay

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("raspberry_pi*.py"))


@pytest.fixture
def lit(board_file):
    """`with lit(circuit) as light`. At the end `lit.chip` is the model, which must be content."""

    @contextlib.contextmanager
    def open_driver(circuit):
        path = board_file(circuit)
        board = load_board(path)
        driver = getattr(importlib.import_module(board.chip.driver_module), board.chip.name)
        with (
            wires.traced() as events,
            hardware(board) as pins,
            driver(**pins, **board.driver_arguments()) as light,
        ):
            yield light
        open_driver.chip = chip = replay(path, events)
        assert [str(each) for each in chip.violations] == []
        assert chip.starts and chip.current_ma == 0
        assert not wires.level(ENABLE) and not wires.duty(0) and not wires.duty(1)

    return open_driver


def poll(monitor, seconds, every=0.005):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        monitor.update()
        time.sleep(every)


def kinds(monitor):
    return [event.kind for event in monitor.events if event.kind not in ("wire", "unwatched")]


@pytest.mark.parametrize(
    "circuit", ["BD65B60", "BD65B60 with PWM", "BD6581", "BD81A74", "BD83A44 with SYNC", "BD9486"]
)
def test_a_drivers_day_is_legal(lit, circuit):
    with lit(circuit) as light:
        for level in 1, 2, 300, 32768, 65534, 65535:
            light.level = level
            time.sleep(0.3)
            if not circuit.startswith("BD65B60"):
                assert wires.duty() == pytest.approx(light.output, abs=3e-5) and wires.level(ENABLE)
        light.reset()
        light.fade_to(0, 0.05)
        light.wait()
        light.brightness = 1
        time.sleep(2)
    assert lit.chip.starts == 3
    assert max(each.current_ma for each in lit.chip.history) == pytest.approx(lit.chip.full_ma)


@pytest.mark.parametrize(
    ("circuit", "gpio", "active"), [("BD81A74", FAIL2, 0), ("BD83A44", FAIL, 0), ("BD9486", RT, 1)]
)
def test_the_monitor_resets_locks_out_and_is_cleared(lit, circuit, gpio, active):
    with lit(circuit) as light:
        monitor = FaultMonitor(light, retries=1)
        light.brightness = 0.5
        poll(monitor, 0.5, every=0.02)
        assert kinds(monitor) == []
        wires.drive(gpio, active)
        wires.until(lambda: monitor.update() is None or monitor.state == "locked_out")
        assert kinds(monitor) == ["fault", "reset", "fault", "locked_out"]
        assert not wires.level(ENABLE)
        wires.drive(gpio, not active)
        monitor.clear()
        poll(monitor, 0.5, every=0.02)
        assert monitor.state == "ok" and wires.level(ENABLE) and wires.duty()


def test_the_monitor_restores_registers_that_were_lost(lit):
    with lit("BD65B60 with RESET") as light:
        monitor = FaultMonitor(light)
        light.brightness = 0.5
        wires.poke(0x01, 0x01)
        assert not light.verify()
        poll(monitor, 2, every=0.05)
        assert kinds(monitor)[-1] == "recovered" and light.verify()


def test_threads_share_a_light(lit):
    errors = []

    def meddle(light, levels):
        try:
            for level in levels * 12:
                light.level = level
                light.update()
        except Exception as error:
            errors.append(error)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with lit("BD83A44 with SYNC") as light:
            threads = [
                threading.Thread(target=meddle, args=(light, levels))
                for levels in ([0, 65535], [1, 0, 40000], [65534, 9])
            ]
            for step in threading.Thread.start, threading.Thread.join:
                list(map(step, threads))
            assert not errors and wires.duty() == pytest.approx(light.output, abs=3e-5)
    finally:
        sys.setswitchinterval(interval)
    assert lit.chip.starts > 10


def test_background_fades_and_supervises_while_the_program_sleeps(lit):
    with lit("BD83A44") as light:
        monitor = FaultMonitor(light, retries=0)
        with Background(monitor):
            light.fade_to(1, 0.2)
            time.sleep(0.4)
            assert wires.duty() == 1
            wires.drive(FAIL, False)
            time.sleep(0.3)
            assert monitor.state == "locked_out" and not wires.level(ENABLE)


@pytest.mark.parametrize("delay", [0.0031, 0.0047, 0.0063, 0.0089])
def test_deinit_from_a_signal_handler_leaves_the_light_dark(lit, delay):
    with lit("BD83A44 with SYNC") as light:
        before = signal.signal(signal.SIGALRM, lambda *_: light.deinit())
        try:
            light.level = 1
            signal.setitimer(signal.ITIMER_REAL, delay)
            with pytest.raises(RuntimeError, match="deinit"):
                for level in [0, 30000, 65535] * 1000:
                    light.level = level
        finally:
            signal.signal(signal.SIGALRM, before)
        assert not wires.level(ENABLE) and not wires.duty(0) and not wires.duty(1)


@pytest.mark.parametrize(("asked", "made", "legal"), [(700_000, 714_286, 0), (670_000, 666_667, 1)])
def test_sync_is_judged_as_the_kernel_rounds_it(asked, made, legal):
    import board
    import digitalio
    import pwmio

    with (
        digitalio.DigitalInOut(getattr(board, f"D{ENABLE}")) as en,
        pwmio.PWMOut(board.D18, frequency=200) as pwm,
        pwmio.PWMOut(board.D19, frequency=asked) as sync,
    ):
        assert round(wires.hertz(1)) == made
        if legal:
            with BD83A44(en, pwm, sync=sync, r_rt=14_000) as light:
                light.brightness = 1
                assert 0.4 <= wires.duty(1) <= 0.6
        else:
            with pytest.raises(ValueError, match="714"):
                BD83A44(en, pwm, sync=sync, r_rt=14_000)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_run(example):
    with wires.traced() as events:
        done = run(sys.executable, example, env={**os.environ, "PYTHONWARNINGS": "error"})
    assert (done.returncode, done.stderr) == (0, "") and len(events) > 20


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda each: each.name)
def test_the_example_ends_dark_on_a_signal(number):
    example = EXAMPLES[0].with_name("raspberry_pi_monitor.py")
    with subprocess.Popen([sys.executable, example], stderr=subprocess.DEVNULL) as process:
        wires.until(lambda: wires.level(ENABLE) and wires.duty() > 0.01)
        process.send_signal(number)
        process.wait(1)
    assert not wires.level(ENABLE) and not wires.duty()
