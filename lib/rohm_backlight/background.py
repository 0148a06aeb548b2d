"""Keeps fades and supervision going while the program sleeps or blocks."""

from .core import Closed
from .hal.checks import milliseconds, wrong_kind
from .hal.ticker import print_error, start_ticker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .hal.protocols import Updated


class Background:
    """Calls each thing's ``update()`` from a thread or a timer, from now until ``deinit()``.

    An error stops nothing. It is printed as it begins, and ``deinit()`` raises the first.
    """

    def __init__(self, *things: "Updated", interval: float = 0.005) -> None:
        ms = milliseconds("Background: interval", interval, 0.001, 60)
        for thing in things or (None,):
            if not callable(getattr(thing, "update", None)):
                raise wrong_kind("Background", "light, or anything else with update()", thing)
        self._things = list(things)
        self._failing: list[Updated] = []
        self._error: BaseException | None = None
        self._ticker = start_ticker(self._tick, ms)

    def deinit(self) -> None:
        """Stop. The lights stay as they are."""
        self._ticker.stop()
        error, self._error = self._error, None
        if error:
            raise error

    def __enter__(self) -> "Background":
        return self

    def __exit__(self, *error: object) -> None:
        if error[0]:  # the program's own error comes first, and ours has been printed
            self._ticker.stop()
        else:
            self.deinit()

    def _tick(self) -> None:
        for thing in self._things:
            try:
                # One that is still busy may only be waiting to try again.
                if not thing.update() and thing in self._failing:
                    self._failing.remove(thing)
            except Closed:
                self._things = [other for other in self._things if other is not thing]
            except (Exception, SystemExit) as error:  # an exit here would not end the program
                self._error = self._error or error
                if thing not in self._failing:
                    self._failing.append(thing)
                    print_error(error)
