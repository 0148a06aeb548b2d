"""A Pico with a BD83A44, three keys that pull low, a light sensor (1000 lux at 3.3 V), a TMP36."""

from rohm_backlight.ambient import Ambient
from rohm_backlight.bd83a44 import BD83A44
from rohm_backlight.derating import Derating
from rohm_backlight.idle import Idle
from rohm_backlight.memory import Memory
from rohm_backlight.monitor import FaultMonitor

try:  # MicroPython
    from machine import ADC, PWM, Pin

    en, pwm, fail, store = Pin(2), PWM(Pin(0), freq=200, duty_u16=0), Pin(3), "brightness.bin"
    wake, up, down = (Pin(number, Pin.IN).value for number in (13, 14, 15))
    photo, tmp36 = ADC(26).read_u16, ADC(27).read_u16
except ImportError:  # CircuitPython
    from analogio import AnalogIn
    from board import GP0, GP2, GP3, GP13, GP14, GP15, GP26, GP27
    from digitalio import DigitalInOut
    from microcontroller import nvm as store
    from pwmio import PWMOut

    en, pwm, fail = DigitalInOut(GP2), PWMOut(GP0, frequency=200), DigitalInOut(GP3)
    inputs = [DigitalInOut(pin) for pin in (GP13, GP14, GP15)] + [AnalogIn(GP26), AnalogIn(GP27)]
    wake, up, down, photo, tmp36 = (lambda pin=pin: pin.value for pin in inputs)

with BD83A44(en, pwm, fail=fail) as light:
    monitor = FaultMonitor(light, on_event=print)
    memory = Memory(light, store)
    ambient = Ambient(light, lambda: photo() / 65535 * 1000)
    derating = Derating(light, lambda: tmp36() / 65535 * 330 - 50, start=60, end=85)
    idle = Idle(light, dim_after=30, off_after=120)
    while True:
        if not wake():
            idle.activity()
        if step := down() - up():  # while one of the two is held
            light.fade_to(min(max(light.brightness + step / 20, 0.05), 1), seconds=0.1)
        for part in monitor, memory, ambient, derating, idle:
            part.update()
