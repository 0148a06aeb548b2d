"""What Ambient, Derating, Idle and Memory have in common."""

from ..backlight import core_of
from ..core import Closed
from ..hal.checks import wrong_kind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Optional, TypeVar

    from ..backlight import Backlight
    from ..core import Core

    Shared = TypeVar("Shared")
    OnError = Optional[Callable[[str], object]]


def shared(core: "Core", kind: "Callable[[Core], Shared]") -> "Shared":
    """The one object of this kind that belongs to a light."""
    if core.care is None:
        core.care = {}
    if kind not in core.care:
        core.care[kind] = kind(core)
    return core.care[kind]  # type: ignore[no-any-return]


def _latest(core: "Core") -> "dict[str, Automatic]":
    """For ``shared()``: a light's latest part of each kind."""
    return {}


class Trouble:
    """One thing that can fail. ``sentence`` stands while it does, and is told as it begins."""

    def __init__(self, opening: str, on_error: "OnError") -> None:
        self.sentence: str | None = None
        self._opening = opening
        self._on_error = on_error

    def begin(self, error: Exception) -> None:
        if self.sentence is None:
            self.sentence = "%s (%s: %s)" % (self._opening, type(error).__name__, error)
            if self._on_error:
                self._on_error(self.sentence)

    def end(self) -> None:
        self.sentence = None


class Automatic:
    """Looks after one side of a light. Nothing here uses the heap while all is well."""

    def __init__(
        self, name: str, light: "Backlight", on_error: "OnError", failure: str = ""
    ) -> None:
        """``failure`` says what it means if the part's own sensor or store fails."""
        self._core = core_of(light, name)
        if not (on_error is None or callable(on_error)):
            raise wrong_kind(name + ": on_error", "function", on_error)
        self._name = name
        self._closed = False
        self._trouble = Trouble("%s: %s" % (name, failure), on_error)
        self._light_trouble = Trouble(name + ": the light does not follow", on_error)

    @property
    def error(self) -> "str | None":
        """What is failing now, as a sentence."""
        return self._trouble.sentence or self._light_trouble.sentence

    def update(self) -> bool:
        """Do what is due and advance the light; ``True`` while a fade or a start is under way."""
        self._check()
        self._prepare()
        return self._poll()

    def deinit(self) -> None:
        """Stop for good, and hand the light back."""
        self._core.guard.call(Automatic._close, self)

    def _prepare(self) -> None:
        """The work that does not need the light's guard: on a sensor, or on a store."""

    def _act(self) -> bool:
        """The work inside the guard. Tell whether more is under way."""
        raise NotImplementedError

    def _release(self) -> None:
        """Undo what this part holds, inside the guard."""

    def _replace_earlier(self) -> None:
        """End the light's last part of this kind, as the two would fight."""
        latest = shared(self._core, _latest)
        if self._name in latest:
            latest[self._name].deinit()
        latest[self._name] = self

    def _check(self) -> None:
        self._core.check()
        if self._closed:
            raise Closed(self._name + ": used after deinit()")

    def _poll(self) -> bool:
        # An error of the bus must not end a loop whose monitor would have dealt with it. The
        # core stays unsettled, so the monitor meets it too, and the next round tries again.
        try:
            return self._core.guard.poll(Automatic._round, self)
        except (Closed, MemoryError):
            raise
        except Exception as error:  # each of Blinka's back ends has errors of its own
            self._light_trouble.begin(error)
            return True

    def _round(self) -> bool:
        self._check()
        busy = self._act()
        busy = self._core.step() or busy
        self._light_trouble.end()
        return busy

    def _close(self) -> None:
        if not (self._closed or self._core.closed):
            self._release()
        self._closed = True
