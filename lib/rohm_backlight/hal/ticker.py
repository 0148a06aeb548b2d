"""Calls a function at intervals beside the program: from a thread, or from a soft timer."""

import sys

from . import THREADS
from .clock import between, ticks_ms

if THREADS:
    import threading
    import traceback
else:
    try:
        from machine import Timer
    except ImportError:  # CircuitPython, and MicroPython's Unix port
        Timer = None

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

# A virtual timer where the port has them. Else one of an ESP32's own, from the least used down.
_TIMER_IDS = (-1, 3, 2, 1, 0)
_timers: "dict[TimerTicker, int]" = {}  # also keeps the collector from stopping them
# A turn may be waiting for the very call that a signal handler interrupted in order to stop it.
_LAST_TURN_S = 2


class ThreadTicker:
    def __init__(self, tick: "Callable[[], None]", ms: int) -> None:
        self._stop = threading.Event()
        self._thread = threading.Thread(
            target=self._run, args=(tick, ms / 1000), name="rohm_backlight", daemon=True
        )
        self._thread.start()

    def _run(self, tick: "Callable[[], None]", seconds: float) -> None:
        while not self._stop.wait(seconds):
            tick()

    def stop(self) -> None:
        self._stop.set()
        if self._thread is not threading.current_thread():
            self._thread.join(_LAST_TURN_S)


class TimerTicker:
    def __init__(self, tick: "Callable[[], None]", ms: int) -> None:
        if Timer is None:
            raise RuntimeError(
                "Background needs threads or timers, and this platform has neither: "
                "use rohm_backlight.aio, or call update() in your loop"
            )
        self._tick = tick
        self._rest_ms = ms // 2
        self._ended = ticks_ms() - ms
        for number in _TIMER_IDS:
            if number < 0 or number not in _timers.values():
                try:
                    self._timer = Timer(number)
                    break
                except ValueError:
                    pass
        else:
            raise RuntimeError("Background finds no free machine.Timer")
        _timers[self] = number
        self._timer.init(mode=Timer.PERIODIC, period=ms, callback=self._run)

    def _run(self, timer: object) -> None:
        # Calls that piled up behind a slow one are dropped, or the program would starve.
        if self in _timers and between(self._ended, ticks_ms()) >= self._rest_ms:
            self._tick()
            self._ended = ticks_ms()

    def stop(self) -> None:
        if _timers.pop(self, None) is not None:
            self._timer.deinit()


def start_ticker(tick: "Callable[[], None]", ms: int) -> "ThreadTicker | TimerTicker":
    return ThreadTicker(tick, ms) if THREADS else TimerTicker(tick, ms)


def print_error(error: BaseException) -> None:
    if THREADS:
        traceback.print_exception(type(error), error, error.__traceback__)
    else:
        sys.print_exception(error)  # type: ignore[attr-defined]
