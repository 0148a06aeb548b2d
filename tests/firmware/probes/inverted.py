"""A BD81A74 with an inverter in each wire, told to the driver in each of the ways."""

from rohm_backlight.bd81a74 import BD81A74
from rohm_backlight.inverted import Inverted
from rohm_backlight.monitor import FaultMonitor

from . import wiring
from .pico import MICROPYTHON, mark, output, pin, pwm, release, report, sleep_ms, wired

_HZ = 1000
_healthy = output(wiring.FAULT)  # the rig holds FAIL2 low while this is high


def _wrapped():
    pulses = pwm(wiring.PWM, _HZ, 65535)
    return Inverted(pin(wiring.ENABLE)), Inverted(pulses), Inverted(pin(wiring.FAIL2))


def _native():
    from machine import PWM, Pin, Signal

    enable = Signal(Pin(wiring.ENABLE, Pin.OUT, value=1), invert=True)
    flag = Signal(Pin(wiring.FAIL2, Pin.IN), invert=True)
    return enable, PWM(Pin(wiring.PWM), freq=_HZ, duty_u16=0, invert=True), flag


def _poll(monitor, ms):
    for _ in range(ms // 5):
        monitor.update()
        sleep_ms(4)


def _play(way, wires, levels):
    _healthy(True)
    wired("BD81A74", parts={"c_out": 20e-6}, inverted=("en", "pwm", "fail2"))
    enable, pulses, flag = wires()
    sleep_ms(3)
    mark(way, "construct")
    light = BD81A74(enable, pulses, fail2=flag, r_rt=27e3, c_ss=0.047e-6, c_out=20e-6, vout=20)
    monitor = FaultMonitor(light, retries=0, ride_out=0.01)
    sleep_ms(3)
    for level in levels:
        mark(way, "lit", level)
        light.level = level
        sleep_ms(4)
    mark(way, "healthy")
    light.level = 30000
    _poll(monitor, 200)
    healthy = [event.kind for event in monitor.events]
    mark(way, "fault")
    _healthy(False)
    _poll(monitor, 50)
    light.deinit()
    mark(way, "closed")
    sleep_ms(3)
    mark("idle")
    report(way, {"healthy": healthy, "state": monitor.state})
    release()


def play(levels):
    _play("Inverted", _wrapped, levels)
    if MICROPYTHON:
        _play("Signal and invert=True", _native, levels)
