"""Background on a timer, beside a program that sleeps, spins and sets the light itself."""

import random
import time

from rohm_backlight.background import Background
from rohm_backlight.monitor import FaultMonitor

from . import wiring
from .pico import build, delay_us, mark, output, release, report, sleep_ms, ticks_ms, wired

_fault = output(wiring.FAULT)


def _sleeping():
    wired("BD81A74")
    with build("BD81A74") as light:
        monitor = FaultMonitor(light, ride_out=0.02, pause=0.02)
        with Background(monitor):
            mark("sleep")
            light.fade_to(0.6, 0.2)
            time.sleep(0.25)
            mark("spin")
            light.fade_to(0.9, 0.2)
            began = ticks_ms()
            while ticks_ms() - began < 250:
                pass
            mark("fault")
            _fault(True)
            while monitor.state != "recovering":
                time.sleep(0.001)
            _fault(False)
            time.sleep(0.3)
        mark("stopped")
        light.fade_to(0.1, 0.01)
        sleep_ms(30)
        mark("idle")
        report("events", [event.kind for event in monitor.events])
    release()


class _Meddler:
    """Counts the ticks that fall inside one of the program's calls."""

    def __init__(self):
        self.calling = False
        self.inside = 0

    def update(self):
        self.inside += self.calling


def _contested(circuit):
    """Each write must stand, wherever in it the timer strikes."""
    random.seed(1)
    meddler, lost = _Meddler(), 0
    wired(circuit)
    with build(circuit) as light, Background(FaultMonitor(light), meddler, interval=0.001):
        mark(circuit)
        for _ in range(150):
            level = random.choice((0, 1, 20000, 65535))
            light.fade_to(random.random(), 0.004)
            delay_us(random.randrange(1500))
            meddler.calling = True
            light.level = level
            meddler.calling = False
            sleep_ms(1)
            lost += light.level != level or (light.output > 0) != (level > 0)
        light.level = 0
        sleep_ms(5)
        mark("idle")
    report(circuit, {"lost": lost, "inside": meddler.inside})
    release()


class _Broken:
    def update(self):
        raise ValueError("broken sensor")


def _failing():
    raised = None
    wired("BD83A44")
    with build("BD83A44") as light:
        try:
            with Background(_Broken(), light):
                light.fade_to(1, 0.05)
                time.sleep(0.1)
        except ValueError as error:
            raised = str(error)
        report("error", {"raised": raised, "level": light.level})
    release()


def on_a_timer(circuits):
    _sleeping()
    for circuit in circuits:
        _contested(circuit)
    _failing()


def refused():
    try:
        Background(_Broken())
    except RuntimeError as error:
        report("refusal", str(error))
