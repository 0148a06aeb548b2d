"""Keep a BD83A44 lit through faults. CircuitPython on a Pico: EN on GP2, PWM on GP0, FAIL on GP3.

Pull FAIL up to the Pico's 3.3 V, never to 5 V.
"""

import time

import board
import digitalio
import pwmio

from rohm_backlight.bd83a44 import BD83A44
from rohm_backlight.monitor import FaultMonitor

en = digitalio.DigitalInOut(board.GP2)
pwm = pwmio.PWMOut(board.GP0, frequency=200)
fail = digitalio.DigitalInOut(board.GP3)

with BD83A44(en, pwm, fail=fail) as light:
    # A fault that passes is ridden out. One that stays gets up to three resets.
    monitor = FaultMonitor(light, retries=3, on_event=print)
    light.fade_to(0.8, seconds=0.5)
    while True:
        monitor.update()  # advances the fade too
        if monitor.state == "locked_out":
            print("The backlight stays dark until monitor.clear() is called.")
            break
        time.sleep(0.005)
