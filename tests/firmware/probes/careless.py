"""Programs that break the datasheet on purpose, to show that the judge notices."""

from . import wiring
from .pico import delay_us, i2c, mark, output, sleep_ms, wired


def runt():
    """A BD6581's PWM by hand: 40 good pulses, and one that is far below its 50 us."""
    wired("BD6581")
    enable, pwm = output(wiring.ENABLE), output(wiring.PWM)
    enable(True)
    for number in range(41):
        delay_us(800)
        if number == 30:
            mark("runt")
            pwm(True)
            pwm(False)
            mark("after")
        else:
            pwm(True)
            delay_us(400)
            pwm(False)
    enable(False)


def hasty_restart():
    """A BD81A74's EN is low for half of its 2 ms."""
    wired("BD81A74")
    enable = output(wiring.ENABLE)
    for _ in range(2):
        enable(True)
        sleep_ms(5)
        enable(False)
        delay_us(1000)


def forbidden_register():
    """A write to a BD65B60's register 04h."""
    wired("BD65B60")
    bus = i2c()
    if hasattr(bus, "try_lock"):
        bus.try_lock()
    bus.writeto(0x64, b"\x04\x01")
    sleep_ms(1)
