"""Adafruit's own drivers for a VEML7700 and an MCP9808, on one fake bus with a BD65B60."""

import pytest
from adafruit_mcp9808 import MCP9808
from adafruit_veml7700 import VEML7700
from pytest import approx

from rohm_backlight.ambient import Ambient
from rohm_backlight.derating import Derating
from rohm_backlight.monitor import FaultMonitor

PHOTO, THERMOMETER = 0x10, 0x18
LUX_A_COUNT = 0.5376  # at the gain of 1/8 that the driver sets, and 100 ms


class Words:
    """A device whose registers have 16 bits, behind a pointer."""

    def __init__(self, order, words):
        self.order, self.words, self.pointer = order, words, 0

    def select(self):
        return True

    def receive(self, data):
        self.pointer = data[0]
        if data[1:]:
            self.words[self.pointer] = int.from_bytes(data[1:], self.order)
        return len(data)

    def send(self, count):
        return self.words[self.pointer].to_bytes(2, self.order)[:count]


@pytest.fixture
def weather(bench):
    """Puts both sensors on the bus. `weather(lux, celsius)` sets what they measure."""
    photo, thermometer = Words("little", {0: 1}), Words("big", {6: 0x0054, 7: 0x0400})
    bench.i2c.attach(PHOTO, photo)
    bench.i2c.attach(THERMOMETER, thermometer)

    def weather(lux, celsius):
        photo.words[4] = round(lux / LUX_A_COUNT)
        thermometer.words[5] = round(celsius * 16) & 0x1FFF

    weather(200, -12.5)
    return weather


@pytest.fixture
def parts(bench, run, weather):
    veml, mcp = VEML7700(bench.i2c), MCP9808(bench.i2c)
    parts = (
        Ambient(bench.light, lambda: veml.lux, on_error=None),
        Derating(bench.light, lambda: mcp.temperature, start=60, end=80, on_error=None),
        FaultMonitor(bench.light),
    )
    run(bench, 2, *parts)
    return parts


def test_the_light_follows_both_sensors(bench, run, weather, parts):
    ambient, derating, monitor = parts
    assert (ambient.lux, derating.celsius) == (approx(200, abs=0.3), -12.5)
    assert (bench.light.brightness, bench.light.limit) == (approx(0.55, abs=0.001), 1)
    weather(20_000, 70)
    run(bench, 6, *parts)
    assert (bench.light.brightness, bench.chip.output) == (1, 0.625)
    assert monitor.state == "ok" and not bench.i2c.locked


def test_sensors_that_leave_the_bus_and_return(bench, run, weather, parts):
    ambient, derating, monitor = parts
    brightness = bench.light.brightness
    devices = {address: bench.i2c.detach(address) for address in (PHOTO, THERMOMETER)}
    weather(20_000, 20)
    run(bench, 10, *parts)
    assert (bench.light.brightness, bench.light.limit) == (brightness, 0.25)
    assert "0x10" in ambient.error and "0x18" in derating.error
    for address, device in devices.items():
        bench.i2c.attach(address, device)
    run(bench, 16, *parts)
    assert (bench.chip.output, ambient.error, derating.error) == (1, None, None)
    assert {event.kind for event in monitor.events} <= {"unwatched"}
