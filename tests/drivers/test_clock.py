"""The default clock on each platform, with that platform's modules stood in for."""

import runpy
import sys
from types import SimpleNamespace

from rohm_backlight.hal import clock as platform_clock


def load(monkeypatch, **modules):
    with monkeypatch.context() as patch:
        for name, members in modules.items():
            patch.setitem(sys.modules, name, SimpleNamespace(**members))
        return SimpleNamespace(**runpy.run_path(platform_clock.__file__))


def test_micropython_sleeps_longer_than_an_esp32_falls_short(monkeypatch):
    slept = []
    clock = load(monkeypatch, time={"ticks_ms": lambda: 7, "sleep_us": slept.append})
    clock.sleep_us(50)
    assert (clock.ticks_ms(), slept, clock.TICK_ERROR_MS) == (7, [60], 1)


def test_circuitpython_never_uses_time_sleep(monkeypatch):
    slept = []
    clock = load(
        monkeypatch,
        time={},
        supervisor={"ticks_ms": lambda: 7},
        microcontroller={"delay_us": slept.append},
    )
    clock.sleep_us(2000)
    assert (clock.ticks_ms(), slept, clock.TICK_ERROR_MS) == (7, [2001], 2)


def test_cpython(monkeypatch):
    slept = []
    members = {"perf_counter": None, "monotonic_ns": lambda: 7_999_999, "sleep": slept.append}
    clock = load(monkeypatch, time=members)
    clock.sleep_us(50)
    assert (clock.ticks_ms(), slept) == (7, [50e-6])
