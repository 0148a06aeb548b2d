"""From time to level."""

from micropython import const

from ..hal.clock import between

_TICKS = const(0x1FFFFFFF)
_MOST_STEPS = const(16384)  # so that a level times a step is a small integer
_AT_ONCE_MS = const(10)


class Animation:
    """What ``update()`` plays."""

    def level_at(self, now: int) -> int:
        """The level at a tick. The last one comes inverted, as ``~level``."""
        raise NotImplementedError


class Fade(Animation):
    """A straight line from level ``start`` at tick ``began`` to ``end``, ``ms`` later."""

    def __init__(self, start: int, end: int, began: int, ms: int, fraction: float = 0) -> None:
        """``fraction`` is the part of a level by which the line starts above ``start``."""
        self.end = end
        self.asked_ms = ms
        self.asked_at = self._shown_at = began
        scale = ms // _MOST_STEPS + 1
        steps = ms // scale
        self._line = (start, end - start, began, ms, scale, steps, int(fraction * steps))

    def level_at(self, now: int) -> int:
        # Hot path: one look-up for all of the line.
        start, span, began, ms, scale, steps, carry = self._line
        self._shown_at = now
        elapsed = (now - began) & _TICKS
        if elapsed >= ms:
            return ~self.end
        return start + (span * (elapsed // scale) + carry) // steps

    def towards(self, end: int, now: int, ms: int) -> "Fade":
        """The fade that takes over from this one. However often it is asked for, it gets there."""
        if end == self.end and ms == self.asked_ms:
            return self
        start, span, began, length, scale, steps, carry = self._line
        done = min(between(began, self._shown_at) // scale, steps)
        moved, carry = divmod(span * done + carry, steps)
        here = start + moved
        began += done * scale
        # A goal that has moved only a little keeps the deadline, or a noisy one is never reached.
        bent = ms == self.asked_ms and 4 * abs(end - self.end) <= abs(self.end - here)
        # In a loop that asks, updates and then sleeps, all the time passes unshown.
        starved = between(self._shown_at, self.asked_at + _AT_ONCE_MS) < _TICKS // 2
        length = max(length - done * scale, 1) if bent else ms
        fade = Fade(here, end, began if bent or starved else now, length, carry / steps)
        fade.asked_ms, fade.asked_at = ms, now
        return fade
