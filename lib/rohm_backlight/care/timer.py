"""A wait on ticks that wrap."""

from ..hal.clock import between

LONGEST_S = 86400  # well short of the 6.2 days after which the ticks wrap


class Timer:
    """Once ``over()`` has seen the end of a wait, it is over however far the ticks run on."""

    def __init__(self) -> None:
        self._began = self._ms = 0

    def start(self, now: int, ms: int) -> None:
        self._began, self._ms = now, ms

    def over(self, now: int) -> bool:
        if self._ms and between(self._began, now) >= self._ms:
            self._ms = 0
        return not self._ms
