"""The reference boards, rewired to a Raspberry Pi."""

import re

from rohm_backlight_tools.board import reference_file

ENABLE, FAIL, FAIL2, RT = 17, 27, 22, 23

_PWM = "{ gpio = 18, frequency = 200 }"
_FAIL = f'{{ gpio = {FAIL}, pull_up = "3.3 V" }}'
_BUS = "sda = 2\nscl = 3\n"
_BD83A44 = f"en = {ENABLE}\npwm = {_PWM}\nfail = {_FAIL}\n"

# By name, which begins with the chip's: what stands under [pins].
CIRCUITS = {
    "BD65B60": _BUS,
    "BD65B60 with PWM": f"{_BUS}reset = {ENABLE}\npwm = {{ gpio = 18, frequency = 1000 }}",
    "BD65B60 with RESET": f"{_BUS}reset = {ENABLE}",
    "BD65B60 on bus 0": "[i2c]\nbus = 0",
    "BD6581": f"rstb = {ENABLE}\npwmdrv = {_PWM}",
    "BD81A74": f"en = {ENABLE}\npwm = {_PWM}\nfail1 = {_FAIL}\n"
    f'fail2 = {{ gpio = {FAIL2}, pull_up = "3.3 V" }}',
    "BD83A44": _BD83A44,
    "BD83A44 with SYNC": _BD83A44 + "sync = { gpio = 19, frequency = 303000 }",
    "BD83A44 inverted": f"en = {{ gpio = {ENABLE}, inverted = true }}\n"
    "pwm = { gpio = 18, frequency = 200, inverted = true }",
    "BD83A44 on expanders": f"en = {ENABLE}\nadim = {{ mcp4725 = 0x62 }}\n"
    "pwm = { pca9685 = 0x40, channel = 3, frequency = 200 }\n[i2c]\nbus = 1",
    "BD83A44 on software PWM": f"en = {ENABLE}\npwm = {{ gpio = 24, frequency = 200 }}",
    "BD9486": f'stb = {ENABLE}\npwm = {_PWM}\nfail = {{ gpio = {RT}, pull_up = "3.3 V" }}',
    "BD9486 with PWM tied high": f"stb = {ENABLE}\nadim = {{ mcp4725 = 0x62 }}\n[i2c]\nbus = 1",
}


def board_text(circuit, driver=""):
    text = reference_file(circuit.split()[0]).read_text(encoding="utf-8")
    tables = {"target": 'board = "raspberry-pi-3"\nfirmware = "blinka"', "pins": CIRCUITS[circuit]}
    for name, lines in tables.items():
        text = re.sub(rf"^\[{name}\].*?\n\n", f"[{name}]\n{lines}\n\n", text, flags=re.M | re.S)
    return text.replace("\n[driver]", f"\n[driver]\n{driver}")
