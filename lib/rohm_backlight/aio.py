"""asyncio helpers, for CPython, MicroPython and CircuitPython's asyncio library."""

import asyncio

from .backlight import core_of
from .core import Closed
from .hal.checks import within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .backlight import Backlight
    from .dimming.fade import Animation
    from .hal.protocols import Updated


async def fade_to(
    light: "Backlight", brightness: float, seconds: float, *, interval: float = 0.005
) -> None:
    """Fade, and return when the fade has ended or something else has taken over.

    Cancelling the task stops the fade where it is.
    """
    interval = within("interval", interval, 0, 60, " s")
    core = core_of(light, "fade_to")
    light.fade_to(brightness, seconds)
    mine = core.animation

    def stop(fade: "Animation | None") -> None:
        if fade and core.animation is fade:
            core.play(None)

    try:
        while not core.closed and core.animation in (mine, None) and light.update():
            await asyncio.sleep(interval)
    finally:
        core.guard.call(stop, mine)


async def supervise(monitor: "Updated", *others: "Updated", interval: float = 0.005) -> None:
    """Call each one's ``update()`` until cancelled, or until their light's ``deinit()``."""
    interval = within("interval", interval, 0, 60, " s")
    things = [monitor]
    things.extend(others)
    while True:
        for thing in things:
            try:
                thing.update()
            except Closed:
                things = [other for other in things if other is not thing]
        if not things:
            return
        await asyncio.sleep(interval)
