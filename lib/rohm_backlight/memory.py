"""The user's brightness outlasts a power cut."""

from micropython import const

from .backlight import level_of
from .care.automatic import Automatic, shared
from .care.choice import UNKNOWN, Choice
from .care.record import Record
from .care.timer import LONGEST_S, Timer
from .hal.checks import milliseconds, share, switch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .backlight import Backlight
    from .care.automatic import OnError

_FULL = const(65535)


class Memory(Automatic):
    """Restores the brightness from ``store``, a byte buffer or a file's path, and saves changes.

    A new light shows it at the next ``update()``. A change is saved once it has stood for
    ``settle`` seconds, and no sooner than ``interval`` seconds after the last save.
    """

    def __init__(
        self,
        light: "Backlight",
        store: object,
        *,
        default: float = 0.5,
        restore: bool = True,
        settle: float = 5,
        interval: float = 60,
        offset: int = 0,
        on_error: "OnError" = print,
    ) -> None:
        super().__init__("Memory", light, on_error, "the brightness is not saved")
        core = self._core
        default_level = level_of(share("Memory: default", default))
        restore = switch("Memory: restore", restore)
        self._settle_ms = milliseconds("Memory: settle", settle, 0, LONGEST_S)
        self._interval_ms = milliseconds("Memory: interval", interval, 0, LONGEST_S)
        self._record = Record(store, offset)
        self._saved = self._record.read()
        self._store_guard = type(core.guard)()  # save() may come from a thread or a signal
        self._settling, self._resting = Timer(), Timer()
        self._level, self._shift = UNKNOWN, 0  # the choice, as last seen
        self._unsaved = self._due = False
        self._choice = shared(core, Choice)
        if restore:
            core.guard.call(self._restore, default_level)

    @property
    def saved(self) -> "float | None":
        """The brightness in the store; ``None`` if it is blank or foreign."""
        return self._saved[0] / _FULL if self._saved else None

    def save(self) -> None:
        """Save now, without the waits. A store that fails raises its error."""
        self._check()
        self._core.guard.call(Memory._look, self)
        self._store_guard.call(Memory._write, self)

    def _restore(self, default_level: int) -> None:
        choice = self._choice
        choice.look()
        if self._saved:
            choice.restore(*self._saved)
        elif choice.level == UNKNOWN:
            choice.restore(default_level, choice.shift)
        else:
            return
        self._level, self._shift = choice.level, choice.shift

    def _prepare(self) -> None:
        if self._due and not self._core.guard.poll(Memory._waits, self):
            try:
                self._store_guard.poll(Memory._write, self)
            except Exception as error:  # an EEPROM's driver has errors of its own
                self._trouble.begin(error)

    def _act(self) -> bool:
        self._due = not self._waits()
        return False

    def _waits(self) -> bool:
        """Whether now is no time to save."""
        self._look()
        now = self._core.ticks()
        rested = self._resting.over(now)
        settled = self._settling.over(now) and not self._choice.moving()
        return not (self._unsaved and rested and settled)

    def _look(self) -> None:
        self._check()
        choice = self._choice
        choice.look()
        changed = choice.level != self._level or choice.shift != self._shift
        if changed:
            self._level, self._shift = choice.level, choice.shift
            self._unsaved = True
        if changed or choice.moving():
            self._settling.start(self._core.ticks(), self._settle_ms)

    def _write(self) -> bool:
        self._unsaved = self._due = False
        wanted = (self._level, self._shift)
        if wanted[0] != UNKNOWN:
            try:
                written = self._record.write(*wanted)
            except BaseException:
                self._unsaved = True
                self._rest()
                raise
            self._saved = wanted
            self._trouble.end()
            if written:
                self._rest()
        return False

    def _rest(self) -> None:
        self._resting.start(self._core.ticks(), self._interval_ms)
