"""Take over a BD65B60 on a Raspberry Pi, fade it to 60 %, and leave it lit.

SDA on GPIO 2, SCL on GPIO 3, RESET tied high. Turn I2C on with raspi-config first.
"""

import board

from rohm_backlight.bd65b60 import BD65B60

# adopt=True carries on from what the chip shows now, with no dark gap.
light = BD65B60(board.I2C(), r_iset=30_000, adopt=True)
print(f"Brightness was {light.brightness:.0%}")
light.fade_to(0.6, seconds=1)
light.wait()
# No `with light:`, which would end dark. This chip needs no pin held, so it can safely stay lit.
