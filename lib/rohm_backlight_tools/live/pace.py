"""How long the process that drives a light may sleep."""

from __future__ import annotations

from typing import Any

from ..board import Board, Role

# In seconds. The monitor looks at a PWM once 40 ms have passed, and reads registers after 500 ms.
_PINS = 0.045
_REGISTERS = 0.505
_DARK = 60.0  # nothing needs a poll, but the monitor's clock must not wrap unseen
_BRISK = 0.001  # to meet a self test's pulse, or to give the monitor its second sample of a flag
_BRISK_POLLS = 8
_FADE = 0.005  # the shortest step
_FADE_STEPS = 1000  # a long fade needs no more, as long as the pins are polled


class Pace:
    def __init__(self, board: Board, wires: dict[str, Any]) -> None:
        self._flags = [wires[pin.argument] for pin in board.pins if pin.role is Role.FLAG]
        has_pins = self._flags or any(pin.role is Role.PWM for pin in board.pins)
        self._lit = _PINS if has_pins else _REGISTERS
        self._seen: list[bool] = []
        self._brisk = 0

    def hurry(self) -> None:
        """The chip may have just started."""
        self._brisk = _BRISK_POLLS

    def rest(self, *, lit: bool, busy: bool, fade: float | None) -> float:
        """The time to the next poll, given the length of any fade."""
        seen = [flag.value for flag in self._flags] if lit else []
        if seen != self._seen:  # as it also is after each start
            self._seen = seen
            self.hurry()
        if self._brisk:
            self._brisk -= 1
            return _BRISK
        if fade is not None:
            return min(max(fade / _FADE_STEPS, _FADE), _PINS)
        return _PINS if busy else self._lit if lit else _DARK
