"""Lets one call at a time work on a light."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, TypeVar

    Argument = TypeVar("Argument")
    Result = TypeVar("Result")

_POLL = const(2)


class Busy(OSError):
    """Other code has the bus for a moment. A poll that meets this tries again next time."""


class Guard:
    """A timer or a signal handler that interrupts a call cannot wait for that call to end.

    So what it asks for is queued, and the interrupted call does it on its way out.
    """

    def __init__(self) -> None:
        self.inside: int = False  # True during a call, and _POLL during a poll
        self.queue: list[tuple[Callable[[Any], object], Any]] = []

    def call(self, action: "Callable[[Argument], Result]", argument: "Argument") -> "Result | None":
        """Return ``action(argument)``, or ``None`` if it had to be queued."""
        if self.inside:
            self.queue.append((action, argument))
            return None
        try:
            self.inside = True
            return action(argument)
        finally:
            self.inside = False
            if self.queue:
                self.catch_up()

    def poll(self, action: "Callable[[Argument], bool]", argument: "Argument") -> bool:
        """Return ``action(argument)``, or ``True`` for "call again" if now is no time for it."""
        if self.inside:
            return True
        try:
            self.inside = _POLL
            return action(argument) or bool(self.queue)
        except Busy:
            return True
        finally:
            self.inside = False
            if self.queue:
                self.catch_up()

    def catch_up(self) -> None:
        try:
            self.inside = True
            while self.queue:
                action, argument = self.queue.pop(0)
                action(argument)
        finally:
            self.inside = False
            if self.queue:  # an error in one call must not lose those behind it
                self.catch_up()

    def hurried(self) -> bool:
        """Whether the call inside must not wait."""
        return self.inside == _POLL

    def interrupting(self) -> bool:
        """Whether the caller has interrupted a call, which cannot go on until it returns."""
        return bool(self.inside)

    def barge_in(self, action: "Callable[[], None]") -> None:
        """Try ``action`` at once if a call has been interrupted. It must be safe at any point."""
        if self.interrupting():
            inside, self.inside = self.inside, _POLL
            try:
                action()
            except Exception:
                pass  # the caller queues the orderly way as well, which reports what fails
            finally:
                self.inside = inside
