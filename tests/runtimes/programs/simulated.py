"""Plays each chip's story on the simulator and prints it as JSON. Runs on MicroPython too."""

import asyncio
import json

from rohm_backlight import aio, effects, monitor
from rohm_backlight_sim import Bench

CIRCUITS = (
    ("BD65B60", "brownout", {"reset": True, "ovp": 28}),
    ("BD65B60", "brownout", {"pwm": True}),
    ("BD6581", "led_short", {"dim": "pwmpow", "failsel": True, "latch": True}),
    ("BD81A74", "led_open", {"leden1": True, "leden2": True, "sync": True}),
    ("BD83A44", "led_open", {"adim": "dac", "sync": True}),
    ("BD9486", "ovp", {"adim": True, "c_reg50": 1e-6}),
)


def microamps(bench):
    return round(bench.chip.current_ma * 1000)


def trace(bench):
    """The current every 50 ms, until the light has nothing under way."""
    seen = []
    while bench.light.update():
        bench.run(0.05)
        seen.append(microamps(bench))
    return seen


async def fade_beside(bench, watch):
    """Await one fade, and leave a second to the supervisor. This task moves the clock."""
    supervisor = asyncio.create_task(aio.supervise(watch, interval=0))
    fade = asyncio.create_task(aio.fade_to(bench.light, 0.25, 0.1, interval=0))
    while not fade.done():
        bench.clock.advance(0.001)
        await asyncio.sleep(0)
    seen = [bench.light.level]
    bench.light.fade_to(1, 0.1)
    for _ in range(150):
        bench.clock.advance(0.001)
        await asyncio.sleep(0)
    seen.append(bench.light.level)
    bench.light.deinit()
    await supervisor
    return seen


def story(chip, fault, platform, options):
    bench = Bench(chip, platform=platform, start_ms=-100, history=0, **options)
    light = bench.light
    watch = monitor.FaultMonitor(light)
    told = {"chip": chip, "full": round(bench.chip.full_ma * 1000)}
    light.fade_to(1, 0.5)
    told["fade"] = trace(bench)
    effects.blink(light, 0.2, 0.2, count=2)
    told["blink"] = trace(bench)
    effects.pulse(light, 0.3, 0.3, low=0.1, count=1)
    told["pulse"] = trace(bench)

    light.enabled = False  # on MicroPython, a bool is no instance of int
    light.brightness = 1
    told["disabled"] = light.output
    light.enabled = True
    bench.run(1, watch.update, 0.005)
    bench.chip.inject(fault)
    bench.run(0.02, watch.update)
    bench.chip.remove(fault)
    if not watch.watching:
        light.reset()
    bench.run(3, watch.update, 0.005)
    told["mended"] = [watch.state, microamps(bench)]
    told["events"] = [event.kind for event in watch.events]
    told["sentences"] = [str(event) for event in watch.events]

    told["asyncio"] = asyncio.run(fade_beside(bench, watch))
    told["end"] = microamps(bench)
    told["violations"] = [str(violation) for violation in bench.violations]
    return told


def broken_string():
    bench = Bench("BD83A44", platform="micropython-rp2040", history=0)
    watch = monitor.FaultMonitor(bench.light)
    bench.chip.inject("led_open")
    bench.light.brightness = 1
    bench.run(10, watch.update, 0.005)
    return [watch.state, bench.chip.starts, microamps(bench)]


def odd_levels():
    """A board's hot path does not ask for a level's type."""
    bench, seen = Bench("BD83A44", history=0), []
    bench.light.level = 100
    for level in (0.5, "5", None, 65536, True):
        try:
            bench.light.level = level
            seen.append(repr(bench.light.level))
        except (TypeError, ValueError) as error:
            seen.append([str(error), bench.light.level])
    return seen


stories = [
    story(chip, fault, platform, options)
    for chip, fault, options in CIRCUITS
    for platform in ("micropython-rp2040", "micropython-esp32")
]
results = {"stories": stories, "broken": broken_string(), "odd levels": odd_levels()}
print(json.dumps(dict(results, file=monitor.__file__)))
