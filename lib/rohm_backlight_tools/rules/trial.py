"""What is best found by trying it on the simulated target, so that no limit is written twice."""

from __future__ import annotations

import functools
from typing import Any

import rohm_backlight_sim as sim

from ..board import Board, Pin, Target
from ..simulation.bench import wired_bench
from .engine import Design, Finding, Rule


def frequency_made(target: Target, hertz: int) -> float:
    """The frequency that the target's PWM reads back when it is asked for `hertz`."""
    return _made(target.platform, hertz)


@functools.cache
def _made(platform: str, hertz: int) -> float:
    try:
        pwm: Any = sim.Board(platform).pwm("trial", hertz)
    except ValueError:  # beyond the target, which DRIVER_ACCEPTS reports
        return hertz
    return float(pwm.freq() if hasattr(pwm, "freq") else pwm.frequency)


def pin_frequency_made(board: Board, pin: Pin) -> float:
    """The frequency that a PWM pin reads back, on the controller or on its PCA9685."""
    return _made(pin.expander.kind if pin.expander else board.target.platform, pin.frequency or 0)


def _accepts(d: Design) -> Finding:
    try:
        wired_bench(d.board, history=0).build()
    except (ValueError, TypeError) as refusal:
        return Finding(False, "refused", "accepted", str(refusal))
    return Finding(True, "accepted", "accepted")


DRIVER_ACCEPTS = Rule("driver", "Arguments of the driver", "the driver's own limits", _accepts)
