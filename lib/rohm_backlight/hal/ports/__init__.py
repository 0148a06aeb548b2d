"""One module for each platform, with all that we know of its PWM. This one picks among them."""

import sys

from .timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def timer_of(pwm: "Any", hz: float) -> Timer:
    """Describe a PWM object. One that stands in for a port names it in ``rounding``."""
    port = getattr(pwm, "rounding", "")
    platform = getattr(sys, "platform", "")  # CircuitPython has none on most STM32 boards
    on_rp2 = platform[:3].lower() == "rp2"
    if port == "rp2040" or (on_rp2 and type(pwm).__name__ in ("PWM", "PWMOut")):
        from .rp2040 import Rp2040

        return Rp2040(pwm, hz, on_rp2)
    from .others import other_timer  # so that the commonest board does not hold all this

    return other_timer(pwm, hz, port)
