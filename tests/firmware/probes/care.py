"""Ambient, Derating, Idle and Memory on one light."""

import gc

from rohm_backlight.ambient import Ambient
from rohm_backlight.derating import Derating
from rohm_backlight.idle import Idle
from rohm_backlight.memory import Memory
from rohm_backlight.monitor import FaultMonitor

from .pico import build, delay_us, mark, release, report, sleep_ms, wired

_TICKS = 0x1FFFFFFF


class _World:
    """The sensors and the store. It counts their uses."""

    def __init__(self):
        self.lux, self.celsius, self.uses = 200.0, 25.0, 0
        self.bytes = bytearray(24)

    def read_lux(self):
        self.uses += 1
        return self.lux

    def read_celsius(self):
        self.uses += 1
        return self.celsius

    def __len__(self):
        return len(self.bytes)

    def __getitem__(self, part):
        self.uses += 1
        return self.bytes[part]

    def __setitem__(self, part, data):
        self.bytes[part] = data


class _Clock:
    """Moves only when it is told to, and wraps early on."""

    def __init__(self):
        self.ms = _TICKS - 2500

    def ticks_ms(self):
        return self.ms & _TICKS

    def sleep_us(self, us):
        delay_us(us + 1)


def _heap(circuit):
    wired(circuit)
    clock, world = _Clock(), _World()
    light = build(circuit, clock=clock)
    idle = Idle(light, dim_after=6, off_after=8, fade=0.5)
    memory = Memory(light, world, settle=1)
    parts = (
        Ambient(light, world.read_lux, brighten_after=1, interval=1, on_error=None),
        Derating(light, world.read_celsius, start=60, end=80, interval=1, on_error=None),
        idle,
        memory,
        FaultMonitor(light),
    )
    taken, outputs = {"between": [], "samples": []}, []

    def play(seconds, call=int):
        for turn in range(seconds * 4):
            uses, before = world.uses, gc.mem_alloc()
            if turn == 1:  # which has no sample
                call()
            for part in parts:
                part.update()
            used = gc.mem_alloc() - before
            taken["between" if uses == world.uses else "samples"].append(used)
            clock.ms += 250
        outputs.append(light.output)

    gc.collect()
    gc.disable()
    play(2)  # the room lights it
    light.fade_to(0.65, 1)
    play(3)  # the user's fade, the wait, and a save
    world.lux, world.celsius = 2000.0, 75.0
    play(4)  # it brightens, is derated, and dims
    world.lux = world.celsius = None
    play(3)  # the sensors fail, and it blanks
    play(1, idle.activity)
    gc.enable()
    light.deinit()
    release()
    return dict(taken, outputs=outputs, saved=memory.saved)


def heap(circuits):
    for circuit in circuits:
        report(circuit, _heap(circuit))


def _story(light, world, idle):
    """Yields the milliseconds for which the parts are to run."""

    def user():
        light.brightness = 0.65

    def sun():
        world.lux, world.celsius = 2000.0, 70.0

    for name, act, ms in (
        ("room", int, 200),
        ("user", user, 200),
        ("sun", sun, 2200),
        ("dimmed", int, 600),
        ("blank", int, 400),
        ("woken", idle.activity, 200),
    ):
        mark(name)
        act()
        yield ms
    mark("end")
    report("saved", Memory(light, world, restore=False).saved)


def _parts(light, world):
    return (
        Idle(light, dim_after=2.7, off_after=3.2, fade=0.1),
        Ambient(light, world.read_lux, brighten_after=0.1, fade=0.1, interval=0.05),
        Derating(light, world.read_celsius, start=60, end=80, interval=0.05),
        Memory(light, world, settle=0.1),
    )


def in_background():
    from rohm_backlight.background import Background

    wired("BD83A44")
    with build("BD83A44") as light:
        world = _World()
        parts = _parts(light, world)
        with Background(*parts, interval=0.02):
            for ms in _story(light, world, parts[0]):
                sleep_ms(ms)


def in_asyncio():
    import asyncio

    from rohm_backlight import aio

    async def main():
        wired("BD83A44")
        with build("BD83A44") as light:
            world = _World()
            parts = _parts(light, world)
            task = asyncio.create_task(aio.supervise(*parts, interval=0.02))
            for ms in _story(light, world, parts[0]):
                await asyncio.sleep(ms / 1000)
        await task

    asyncio.run(main())
