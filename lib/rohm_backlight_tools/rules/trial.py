"""What is best found by trying it on the simulated target, so that no limit is written twice."""

from __future__ import annotations

import functools
from typing import Any

import rohm_backlight_sim as sim

from ..board import Board, Pin
from ..simulation.bench import wired_bench
from .engine import Design, Finding, Rule

_HALF = 32768


def pin_frequency_made(board: Board, pin: Pin) -> float:
    """The frequency on a PWM pin's wire, which a Pi does not read back. In whole hertz."""
    return _made(pin.expander.kind if pin.expander else board.target.platform, pin.frequency or 0)


@functools.cache
def _made(platform: str, hertz: int) -> float:
    try:
        pwm: Any = sim.Board(platform).pwm("trial", hertz)
    except ValueError:  # beyond the target, which DRIVER_ACCEPTS reports
        return hertz
    if hasattr(pwm, "duty_u16"):
        pwm.duty_u16(_HALF)
    else:
        pwm.duty_cycle = _HALF
    return float(round(pwm.wire.frequency) or hertz)


def _accepts(d: Design) -> Finding:
    try:
        wired_bench(d.board, history=0).build()
    except (ValueError, TypeError) as refusal:
        return Finding(False, "refused", "accepted", str(refusal))
    return Finding(True, "accepted", "accepted")


DRIVER_ACCEPTS = Rule("driver", "Arguments of the driver", "the driver's own limits", _accepts)
