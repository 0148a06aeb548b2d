"""The guard on CPython, where a second caller may be another thread, which can wait its turn."""

import threading
from typing import Callable, Optional, TypeVar

from .guard import Guard

Argument = TypeVar("Argument")
Result = TypeVar("Result")

_POLL_WAIT_S = 0.001


class ThreadGuard(Guard):
    def __init__(self) -> None:
        super().__init__()
        self.lock = threading.RLock()  # a signal handler runs in the thread that it interrupts

    def call(self, action: Callable[[Argument], Result], argument: Argument) -> Optional[Result]:
        with self.lock:
            return super().call(action, argument)

    def poll(self, action: Callable[[Argument], bool], argument: Argument) -> bool:
        if not self.lock.acquire(timeout=_POLL_WAIT_S):
            return True
        try:
            return super().poll(action, argument)
        finally:
            self.lock.release()

    def interrupting(self) -> bool:
        with self.lock:  # so that a call in another thread does not count
            return super().interrupting()
