"""Show a logic analyser all that the driver does to a chip: see docs/bring-up.md.

For any chip and either firmware. Run `rohm-backlight deploy BOARD`, then this as code.py or
main.py. It goes up to the board file's `driver.maximum`, and ends dark.
"""

import time

from backlight_wiring import light, monitor

FULL = 65535


def hold(seconds):
    """Supervise for at least this long, and until the light has come to rest."""
    for _ in range(round(seconds / 0.002)):
        monitor.update()
        time.sleep(0.002)
    light.wait()


with light:
    light.level = 1  # a start, a self test, and the shortest pulse
    hold(0.3)
    light.fade_to(1.0, 0.3)
    hold(0.4)
    for bit in range(16):  # from very short pauses down to half
        light.level = FULL - (1 << bit)
        hold(0.02)
    light.reset()  # the shortest gap of the enable pin
    hold(0.3)
    light.level = 0  # a stop, with the whole of its sequence
    hold(0.05)
    print("Monitor:", monitor.state, [event.kind for event in monitor.events])
