"""Programs that run over time: the fault monitor, fades, effects and asyncio."""

from rohm_backlight.monitor import FaultMonitor

from . import wiring
from .pico import build, driver, mark, pin, pwm, release, report, sleep_ms, wired


def _light(enable):
    wired("BD83A44", pins={"en": enable})
    return driver("BD83A44")(pin(enable), pwm(wiring.PWM, 1000), fail=pin(wiring.FAIL))


def _story(name, enable, ms, poll_ms):
    light = _light(enable)
    monitor = FaultMonitor(light)
    mark(name)
    light.brightness = 0.5
    for _ in range(8):  # often enough to see the self test
        monitor.update()
        sleep_ms(0)
    self_test = monitor.self_test
    for _ in range(ms // poll_ms):
        monitor.update()
        sleep_ms(poll_ms)
    mark("idle")
    kinds = [event.kind for event in monitor.events]
    report(name, {"state": monitor.state, "self_test": self_test, "events": kinds})
    light.deinit()
    release()


def faults(stories):
    """Each story has an enable pin of its own, which tells the rig what fault to play."""
    for name, story in stories.items():
        _story(name, *story)


def _finish(light):
    while light.update():
        sleep_ms(1)
    sleep_ms(3)


def effects(chips):
    from rohm_backlight.effects import blink, pulse

    for chip in chips:
        wired(chip)
        light = build(chip)
        mark("fade", chip)
        light.fade_to(1, 0.1)
        _finish(light)
        mark("idle")
        light.deinit()
        release()

    light = _light(wiring.ENABLE)
    mark("blink")
    blink(light, on=0.03, off=0.02, count=3)
    _finish(light)
    mark("pulse")
    pulse(light, rise=0.05, fall=0.05, high=0.9, count=1)
    _finish(light)
    mark("cancel")
    blink(light, on=0.01, off=0.01)
    light.update()
    light.brightness = 0.5
    for _ in range(10):
        light.update()
        sleep_ms(5)
    for enabled in False, True:
        mark("enabled", enabled)
        light.enabled = enabled
        sleep_ms(5)


def tasks():
    import asyncio

    from rohm_backlight import aio

    async def main():
        with _light(wiring.ENABLE) as light:
            monitor = FaultMonitor(light, ride_out=0.02, pause=0.02)
            watcher = asyncio.create_task(aio.supervise(monitor))
            mark("fade")
            await aio.fade_to(light, 1, 0.3)
            mark("done")
        await watcher
        report("events", [event.kind for event in monitor.events])

    asyncio.run(main())
