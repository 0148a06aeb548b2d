"""The range of each number that the monitor, the effects and aio take."""

import asyncio

import pytest

from rohm_backlight import aio
from rohm_backlight.effects import blink, pulse
from rohm_backlight.monitor import FaultMonitor


def fade_to(light, **options):
    asyncio.run(aio.fade_to(light, 0, 0, **options))


def supervise(light, **options):
    light.deinit()  # so that it ends
    asyncio.run(aio.supervise(light, **options))


@pytest.mark.parametrize(
    "call, name, low, high",
    [
        (FaultMonitor, "retries", 0, 1000),
        (FaultMonitor, "ride_out", 0, 3600),
        (FaultMonitor, "pause", 0, 60),
        (blink, "on", 0.001, 86400),
        (blink, "count", 1, 2**29 - 1),  # a small integer on every board
        (pulse, "fall", 0.001, 86400),
        (fade_to, "interval", 0, 60),
        (supervise, "interval", 0, 60),
    ],
)
def test_the_ends_are_taken_and_an_error_names_them(backlight_bench, call, name, low, high):
    light = backlight_bench("BD83A44").light
    for value in low - 0.0001, high + 0.0001:
        with pytest.raises(ValueError, match=rf"{name} .* is outside {low} to {high}\b"):
            call(light, **{name: value})
    for value in low, high:
        call(light, **{name: value})
