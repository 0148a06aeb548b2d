"""A program from its imports through its faults: the RAM that it holds, and each call's length."""

import gc

from . import wiring
from .pico import MICROPYTHON, build, i2c, mark, output, report, set_cpu, sleep_ms

_POLL_MS = 5
_stopwatch = output(wiring.STOPWATCH)
_fault = output(wiring.FAULT)


def _used():
    gc.collect()
    return gc.mem_alloc()


class _Program:
    def __init__(self, circuit):
        from rohm_backlight.monitor import FaultMonitor

        self.light = build(circuit)
        self.monitor = FaultMonitor(self.light)

    def begin(self, story):
        mark(story)
        sleep_ms(3)  # for USB to carry the mark away

    def fade(self, brightness, seconds):
        light = self.light
        _stopwatch(True)
        light.fade_to(brightness, seconds)
        _stopwatch(False)

    def poll(self, ms, until=None):
        """For ``ms``, or until the monitor's state is ``until``, which must come in that time."""
        monitor = self.monitor
        for _ in range(ms // _POLL_MS):
            _stopwatch(True)
            monitor.update()
            _stopwatch(False)
            if monitor.state == until:
                return
            sleep_ms(_POLL_MS - 1)
        assert until is None, f"{monitor.state}, and not {until}"

    def fault(self, ms, until=None):
        _fault(True)
        self.poll(ms, until)
        _fault(False)


def live(circuit):
    """The rig answers FAULT with low flags, and with a BD65B60 that has no power."""
    on_bus, flagged = circuit.startswith("BD65B60"), circuit[:4] != "BD65"
    base = _used()
    program = _Program(circuit)
    gc.collect()  # what compiling left behind

    program.begin("the first fade")
    program.fade(0.5, 0.1)
    program.poll(400)
    program.begin("the first fault")
    if on_bus or flagged:
        program.fault(1000, "fault" if on_bus else "recovering")
        program.poll(2000, "ok")
    report("bytes", _used() - base)

    program.begin("a short fault")
    program.fault(30)
    program.poll(1200 if on_bus else 100)
    program.begin("a lasting fault")
    program.fade(1, 1)
    if flagged:
        program.fault(5000, "locked_out")
        program.monitor.clear()
    else:
        program.fault(700)
    program.poll(2000, "ok")
    program.begin("a disturbed PWM")
    if circuit != "BD65B60":
        set_cpu(200_000_000)
        program.poll(200, "fault")
        set_cpu(125_000_000)
        program.poll(200, "ok")
        program.poll(50)
    program.begin("a locked bus")
    if on_bus and not MICROPYTHON and i2c().try_lock():
        program.fade(0.2, 0.5)
        program.poll(1000, "fault")
        i2c().unlock()
        program.poll(1000, "ok")
    program.begin("a stop and a start")
    for brightness in 0, 1:
        program.fade(brightness, 0.02)
        program.poll(50)
    mark("idle")


def picozero():
    base = _used()
    from picozero import LED

    led = LED(wiring.PWM)
    led.brightness = 0.5
    report("bytes", _used() - base)
