"""Picks the port of every PWM but an RP2040's own."""

import sys

from .timer import Timer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def other_timer(pwm: "Any", hz: float, port: str) -> Timer:
    port = port or identify(pwm)
    if port in ("esp32", "esp32-gap"):
        from .esp32 import Esp32

        return Esp32(hz, port == "esp32")
    if port in ("linux", "pi", "pi5", "software"):
        from .linux import linux_timer

        return linux_timer(pwm, hz, port)
    if port == "pca9685":
        from .pca9685 import Pca9685

        return Pca9685(hz)
    if port in ("samd", "mimxrt", "counter"):
        from .counters import Counter

        return Counter(hz, port == "counter")
    return Timer(hz)


def identify(pwm: "Any") -> str:
    """Name the port of a real PWM object; "" if it is unknown."""
    kinds = [type(pwm)]
    for kind in kinds:  # grows as it goes, so that a subclass is known by its base
        kinds.extend(getattr(kind, "__bases__", ()))
        port = _built_in(kind.__name__) or _from_library(pwm, kind)
        if port:
            return port
    return ""


def _built_in(kind: str) -> str:
    platform, version = getattr(sys, "platform", ""), sys.implementation.version[:2]
    if kind == "PWMOut":  # CircuitPython
        if platform == "Espressif":
            return "esp32-gap"
        if " SAM" in platform:
            return "samd"
        if "IMXRT" in platform:
            return "mimxrt"
        if platform[:3] == "nRF":
            return "counter"
    elif kind == "PWM":  # MicroPython
        if platform == "esp32":
            return "esp32" if version >= (1, 26) else "esp32-gap"
        if platform[:3] in ("sam", "nrf", "mim"):
            return "counter" if version >= (1, 25) else "samd"
    return ""


def _from_library(pwm: "Any", kind: type) -> str:
    module = getattr(kind, "__module__", "")
    if kind.__name__ == "PWMChannel":
        return "pca9685"
    if module.endswith("gpio_pwmout") or module.endswith("bcm283x.pwmio.PWMOut"):
        return "software"
    if "raspberry_pi_pwm" in module:
        from .linux import raspberry_pi_port

        return raspberry_pi_port(pwm)
    return "linux" if module.endswith("sysfs_pwmout") else ""
