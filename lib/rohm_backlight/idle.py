"""The light dims, and then blanks, while nobody uses it."""

from micropython import const

from .care.automatic import Automatic, shared
from .care.choice import Choice
from .care.timer import LONGEST_S
from .dimming.fade import Fade
from .hal.checks import milliseconds, share
from .hal.clock import between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .backlight import Backlight
    from .care.automatic import OnError

_FULL = const(65535)
_WHOLE = const(16384)  # all of the brightness; a level times this is still a small integer
_OLD_MS = const(1 << 28)  # beyond every wait and fade, so the count stops here
_NEVER = const(_OLD_MS + 1)


class Idle(Automatic):
    """Fades to ``dim`` of the brightness after ``dim_after`` seconds without ``activity()``, and
    to dark after ``off_after``. ``None`` leaves a step out. ``light.brightness`` stays as it is.
    """

    def __init__(
        self,
        light: "Backlight",
        *,
        dim_after: "float | None" = 30,
        off_after: "float | None" = 120,
        dim: float = 0.4,
        fade: float = 1,
        on_error: "OnError" = print,
    ) -> None:
        super().__init__("Idle", light, on_error)
        self._dim_ms, self._off_ms = _wait("dim_after", dim_after), _wait("off_after", off_after)
        if self._off_ms < self._dim_ms < _NEVER:
            text = "Idle: dim_after %s s is later than off_after %s s; None leaves a step out"
            raise ValueError(text % (dim_after, off_after))
        dimmed = round(share("Idle: dim", dim) * _WHOLE)
        ms = max(milliseconds("Idle: fade", fade, 0, LONGEST_S), 1)
        # Both run on the time since the last activity, and give a share of the brightness.
        self._dimming = Fade(_WHOLE, dimmed, self._dim_ms, ms)
        last = self._dimming.level_at(self._off_ms) if self._dim_ms < self._off_ms else _WHOLE
        self._blanking = Fade(max(last, ~last), 0, self._off_ms, ms)
        self._choice = shared(self._core, Choice)
        self._core.guard.call(Choice.look, self._choice)
        self._requests, self._enabled = self._choice.requests, self._core.enabled
        self._quiet_ms, self._counted_at = 0, self._core.ticks()
        self._stirred = False
        self._replace_earlier()

    @property
    def state(self) -> str:
        """``"active"``, ``"dimmed"`` or ``"blank"``, each from the start of its fade."""
        if self._quiet_ms >= self._off_ms:
            return "blank"
        return "dimmed" if self._quiet_ms >= self._dim_ms else "active"

    def activity(self) -> None:
        """Give the brightness back at once, and start the waits afresh."""
        self._check()
        self._stirred = True  # should the light be in use just now, the next round sees this
        self._poll()

    def _act(self) -> bool:
        core = self._core
        self._count()
        if self._quiet_ms >= self._off_ms:
            part = self._blanking.level_at(self._quiet_ms)
        elif self._quiet_ms >= self._dim_ms:
            part = self._dimming.level_at(self._quiet_ms)
        else:
            part = ~_WHOLE
        fading = part >= 0  # a fade's last value comes inverted
        part = part if fading else ~part
        shade = _FULL if part == _WHOLE else part and max(core.level * part // _WHOLE, 1)
        if shade != core.shade:
            core.set_shade(shade)
        return fading

    def _count(self) -> None:
        """Bring the time since the last activity up to now. A call for light is activity too."""
        core, choice = self._core, self._choice  # on CircuitPython, three at once take heap
        now = core.ticks()
        choice.look()
        if self._stirred or choice.requests != self._requests or core.enabled > self._enabled:
            self._stirred, self._quiet_ms = False, 0
        else:
            self._quiet_ms = min(self._quiet_ms + between(self._counted_at, now), _OLD_MS)
        self._requests, self._enabled = choice.requests, core.enabled
        self._counted_at = now

    def _release(self) -> None:
        self._quiet_ms = 0
        self._core.set_shade(_FULL)


def _wait(name: str, seconds: "float | None") -> int:
    return _NEVER if seconds is None else milliseconds("Idle: " + name, seconds, 0.001, LONGEST_S)
