"""Light a BD83A44 from a Raspberry Pi for five seconds, and watch it for faults meanwhile.

EN on GPIO 17, FAIL on GPIO 27, PWM on GPIO 18. Turn hardware PWM on first.
"""

import signal
import sys
import time

import board
import digitalio
import pwmio

from rohm_backlight.bd83a44 import BD83A44
from rohm_backlight.monitor import FaultMonitor

# Python would end on these at once, and Linux would keep the PWM running.
for number in signal.SIGTERM, signal.SIGHUP:
    signal.signal(number, lambda *_: sys.exit())

en, fail = digitalio.DigitalInOut(board.D17), digitalio.DigitalInOut(board.D27)
pwm = pwmio.PWMOut(board.D18, frequency=200)
light = BD83A44(en, pwm, fail=fail)

# Leaving the block turns the light off, even after an error or Ctrl-C.
with light:
    monitor = FaultMonitor(light, on_event=print)
    light.fade_to(0.8, seconds=1)
    end = time.monotonic() + 5
    while time.monotonic() < end:
        monitor.update()
        time.sleep(0.01)
