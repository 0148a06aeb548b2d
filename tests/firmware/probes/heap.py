"""Counts the bytes that calls take from the heap, with the collector off."""

import gc

from rohm_backlight.monitor import FaultMonitor

from .pico import build, delay_us, release, report, ticks_ms

_LEVELS = (1, 2, 700, 9000, 20000, 32768, 50000, 65534, 65535, 3, 65535, 40000)


class _Clock:
    """The firmware's own clock, which can also jump ahead."""

    def __init__(self):
        self.ahead = 0

    def ticks_ms(self):
        return (ticks_ms() & 0x1FFFFFFF) + self.ahead & 0x1FFFFFFF

    def sleep_us(self, us):
        delay_us(us + 1)


def _per_call(call, values):
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    for value in values:
        call(value)
    taken = gc.mem_alloc() - before
    gc.enable()
    return taken / len(values)


def _measure(circuit):
    clock = _Clock()
    light = build(circuit, clock=clock)
    monitor = FaultMonitor(light)

    def set_level(level):
        light.level = level

    def step(ms):
        clock.ahead += ms
        light.update()

    def poll(ms):
        clock.ahead += ms
        monitor.update()

    # No call is warmed up: what a first start or a first poll takes is counted too.
    found = [_per_call(set_level, (1, 0, 65535, 0, 30000)), _per_call(set_level, _LEVELS)]
    for seconds in 10, 8 * 3600:
        light.level = 0
        light.fade_to(1, seconds)
        found.append(_per_call(step, (seconds * 50,) * 22))
        assert light.level == 65535
    found.append(_per_call(poll, (1, 1, 7, 600) * 5))
    assert monitor.state == "ok"
    light.deinit()
    release()
    return found


def measure(circuits):
    assert _per_call(bytearray, (40,)) >= 40, "the count misses an allocation"
    for circuit in circuits:
        report(circuit, _measure(circuit))
