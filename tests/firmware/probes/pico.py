"""Pins, circuits and reports, the same under both firmwares."""

import json
import sys
import time

from . import wiring

MICROPYTHON = sys.implementation.name == "micropython"
_taken = []

if MICROPYTHON:
    from time import ticks_ms

    import machine

    pin = machine.Pin
    delay_us = time.sleep_us

    def pwm(number, hz, duty=0):
        return _keep(machine.PWM(pin(number), freq=hz, duty_u16=duty))

    def set_cpu(hz):
        machine.freq(hz)

    def i2c():
        return machine.I2C(0, sda=pin(wiring.SDA), scl=pin(wiring.SCL))

    def output(number):
        """A function that sets this pin."""
        return pin(number, pin.OUT, value=0).value

else:
    import busio
    import digitalio
    import microcontroller
    import pwmio
    from supervisor import ticks_ms

    _bus = []
    delay_us = microcontroller.delay_us

    def gpio(number):
        return getattr(microcontroller.pin, f"GPIO{number}")

    def pin(number):
        return _keep(digitalio.DigitalInOut(gpio(number)))

    def pwm(number, hz, duty=0):
        return _keep(pwmio.PWMOut(gpio(number), frequency=hz, duty_cycle=duty))

    def set_cpu(hz):
        microcontroller.cpu.frequency = hz

    def i2c():
        if not _bus:  # made once, as the emulator does not free a controller at deinit()
            _bus.append(busio.I2C(gpio(wiring.SCL), gpio(wiring.SDA)))
        return _bus[0]

    def output(number):
        """A function that sets this pin."""
        out = digitalio.DigitalInOut(gpio(number))
        out.switch_to_output()

        def write(value):
            out.value = value

        return write


def _keep(peripheral):
    _taken.append(peripheral)
    return peripheral


def release():
    """Free the pins for the next circuit."""
    while _taken:
        _taken.pop().deinit()


def sleep_ms(ms):
    """Wait at least this long. Either firmware's sleep can end early."""
    began = ticks_ms()
    while (ticks_ms() - began) & 0x1FFFFFFF <= ms:
        time.sleep(0.001)


_mark = output(wiring.MARK)
_marks = 0


def mark(*names):
    """Begin a stretch of time that the desktop can ask for by these names."""
    global _marks
    print("@" + json.dumps(names))
    _marks += 1
    _mark(_marks & 1)


def wired(circuit, **changes):
    """Tell the judge what is wired from now on, in the arguments of ``circuits.board_text()``."""
    mark("circuit", circuit, changes)


def report(name, value):
    print("=" + json.dumps((name, value)))


def driver(circuit):
    chip = circuit.split("+")[0]
    return getattr(__import__("rohm_backlight." + chip.lower(), None, None, (chip,)), chip)


def wires(circuit, hz=1000, duty=0):
    """The driver's arguments for one of ``wiring.CIRCUITS``."""
    if circuit == "BD65B60":
        return {"i2c": i2c(), "r_iset": 30e3}
    enable, pulses = pin(wiring.ENABLE), pwm(wiring.PWM, hz, duty)
    if circuit == "BD65B60+PWM":
        return {"i2c": i2c(), "r_iset": 30e3, "reset": enable, "pwm": pulses}
    if circuit == "BD6581":
        return {"rstb": enable, "pwmdrv": pulses, "r_iseth": 24e3}
    if circuit == "BD81A74":
        found = {"en": enable, "fail1": pin(wiring.FAIL), "fail2": pin(wiring.FAIL2)}
        found.update(r_iset=100e3, r_rt=27e3, c_ss=0.1e-6, c_out=40e-6, vout=20)
    elif circuit.startswith("BD83A44"):
        found = {"en": enable, "fail": pin(wiring.FAIL), "r_iset": 15e3, "r_rt": 33e3}
    else:
        found = {"stb": enable, "fail": pin(wiring.FAIL), "fail_active_high": False}
        found.update(r_isense=3.33, c_ss=0.1e-6)
    if circuit.endswith("+ADIM"):
        found.update(adim=pwm(wiring.ADIM, 10000), adim_volts=wiring.ADIM_VOLTS)
    found["pwm"] = pulses
    return found


def build(circuit, hz=1000, **more):
    return driver(circuit)(**dict(wires(circuit, hz), **more))
