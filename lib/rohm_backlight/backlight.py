"""What the five drivers share."""

from micropython import const

from .core import Core, write_level
from .dimming.curve import Curve
from .dimming.fade import Fade
from .hal import THREADS
from .hal.checks import milliseconds, share, switch, wrong_kind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    from .faults import Faults
    from .hal.threads import ThreadGuard
    from .hal.wiring import Wiring
    from .power import Signals

    Self = TypeVar("Self", bound="Backlight")

_FULL = const(65535)
_LONGEST_FADE_S = const(259200)
_step = Core.step  # looked up once, for the hot path


class Backlight:
    """The base of every driver. It checks what a program asks for, and hands it to the core."""

    def __init__(
        self,
        wiring: "Wiring",
        signals: "Signals",
        faults: "Faults",
        full_ma: "float | None",
        curve: "str | float",
        minimum: float,
        maximum: float,
    ) -> None:
        """Touches no pin: a driver checks all its arguments first, and then claims them."""
        shaped = Curve(wiring.chip, signals.dimmer, curve, minimum, maximum)
        self._core = Core(wiring, signals, faults, shaped)
        self._guard = wiring.guard
        self._full_ma = full_ma
        self._asked = (0, 0.0)  # the last brightness that was asked for, after its level

    def _set_level(self, level: int) -> None:
        # Hot path: Guard.call() spelt out, and no local. MicroPython searches the heap for room
        # for any frame of over 11 words, which in a fuller program doubles the time.
        if self._guard.inside:
            self._queue_level(level)
            return
        try:
            self._guard.inside = True
            write_level(self._core, level)
            self._guard.inside = False
        except BaseException:
            self._abandon_level(level)
            raise
        if self._guard.queue:
            self._guard.catch_up()

    def _set_level_among_threads(self, level: int) -> None:
        guard: ThreadGuard = self._guard  # type: ignore[assignment]
        level = self._core.plain(level)  # numpy's integers would overflow in the hot path
        with guard.lock:
            self._set_level(level)

    def _queue_level(self, level: int) -> None:
        self._guard.call(self._core.show, self._core.plain(level))

    def _abandon_level(self, level: int) -> None:
        """Either it was no level, which the hot path does not ask, or its write may have landed."""
        try:
            self._core.plain(level)
            self._core.unsettle()
        finally:
            self._guard.catch_up()

    # The brightness as an integer, 0 to 65535. Setting it uses no heap.
    level: int = property(  # type: ignore[assignment]
        lambda self: self._core.level, _set_level_among_threads if THREADS else _set_level
    )

    @property
    def brightness(self) -> float:
        """0.0 to 1.0. Zero is standby, and anything above it is lit."""
        return self._brightness_at(self._core.level)

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self.fade_to(brightness, 0)

    @property
    def target(self) -> float:
        """The brightness that a fade is heading for, else the brightness."""
        fade = self._core.animation
        return self._brightness_at(fade.end if isinstance(fade, Fade) else self._core.level)

    @property
    def enabled(self) -> bool:
        """``False`` blanks the light and keeps the brightness."""
        return self._core.enabled

    @enabled.setter
    def enabled(self, enabled: bool) -> None:
        self._guard.call(self._core.enable, switch(self._name("enabled"), enabled))

    @property
    def limit(self) -> float:
        """A ceiling on the share of full light. It leaves the brightness alone."""
        return self._core.limit[0]

    @limit.setter
    def limit(self, limit: float) -> None:
        self._guard.call(self._core.set_limit, share(self._name("limit"), limit))

    @property
    def curve(self) -> "str | float":
        """How brightness turns into light: ``"cie"``, ``"linear"`` or a gamma."""
        return self._core.curve.shape

    @curve.setter
    def curve(self, curve: "str | float") -> None:
        self._reshape(shape=curve)

    @property
    def minimum(self) -> float:
        """The share of full light at the lowest brightness above 0."""
        return self._core.curve.minimum

    @minimum.setter
    def minimum(self, minimum: float) -> None:
        self._reshape(minimum=minimum)

    @property
    def maximum(self) -> float:
        """The share of full light at brightness 1."""
        return self._core.curve.maximum

    @maximum.setter
    def maximum(self, maximum: float) -> None:
        self._reshape(maximum=maximum)

    @property
    def output(self) -> float:
        """The share of full light that the wires command."""
        core = self._core
        drive = core.drive(core.level)
        return core.dimmer.share(drive) if drive and core.power.lit else 0.0

    @property
    def current_ma(self) -> "float | None":
        """The mean current per string that the wires command; ``None`` without its resistor."""
        return self._full_ma and self._full_ma * self.output

    def fade_to(self, brightness: float, seconds: float) -> None:
        """Start a fade from the present level, for ``update()`` to advance."""
        brightness = share(self._name("brightness"), brightness)
        ms = milliseconds(self._name("fade"), seconds, 0, _LONGEST_FADE_S)
        level = level_of(brightness)
        if ms:
            self._guard.call(self._core.fade, (level, ms))
        else:
            self.level = level
        self._asked = (level, brightness)

    def update(self) -> bool:
        """Advance fades and sequences, and tell whether any is still under way."""
        return self._guard.poll(_step, self._core)

    def wait(self) -> None:
        """Block until ``update()`` has nothing left to do."""
        core = self._core
        while self.update() and not self._guard.interrupting():
            core.clock.sleep_us(1000)

    def reset(self) -> None:
        """Clear the chip's latches, and restore its settings and brightness."""
        self._guard.call(Core.reset, self._core)

    def deinit(self) -> None:
        """Leave the chip dark for good. The pin objects stay the caller's."""
        core = self._core
        self._guard.barge_in(core.power.cut_if_lit)  # a signal handler may never return
        self._guard.call(Core.close, core)

    def __enter__(self: "Self") -> "Self":
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()

    def _name(self, what: str) -> str:
        return "%s: %s" % (self._core.chip, what)

    def _brightness_at(self, level: int) -> float:
        asked_level, asked = self._asked
        return asked if level == asked_level else level / _FULL

    def _reshape(self, **change: "Any") -> None:
        if self._guard.interrupting():  # the change is queued, but a refusal must not be
            self._core.curve.changed(change)
        self._guard.call(self._core.reshape, change)


def level_of(brightness: float) -> int:
    return max(round(brightness * _FULL), 1) if brightness else 0


def core_of(light: Backlight, user: str) -> Core:
    """The seam for the modules above the drivers. ``user`` names the one that asks."""
    if not isinstance(light, Backlight):
        raise wrong_kind(user + ": light", "backlight driver", light)
    light._core.check()
    return light._core
