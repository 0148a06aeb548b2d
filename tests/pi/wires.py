"""The emulated Pi from below: its GPIO and PWM registers, and the kernel's trace."""

import contextlib
import functools
import mmap
import re
import time
from collections import namedtuple
from pathlib import Path

from .circuits import FAIL, FAIL2, RT

PWM_CHIP = Path("/sys/class/pwm/pwmchip0")
_TRACING = Path("/sys/kernel/tracing")
_GPIO, _PWM = 0x3F200000, 0x3F20C000
_GPIO_BASE = 512  # of the numbers in the trace
_PWM_HZ = 10_000_000
_I2C_SLAVE = 0x0703

Level = namedtuple("Level", "time gpio high")
Pulses = namedtuple("Pulses", "time gpio period_ns high_ns")
Write = namedtuple("Write", "time bus address data")


@functools.cache
def _registers(address):
    with open("/dev/mem", "r+b", buffering=0) as memory:
        return memoryview(mmap.mmap(memory.fileno(), 4096, offset=address)).cast("I")


def level(gpio):
    return _registers(_GPIO)[13] >> gpio & 1


def drive(gpio, high):
    """Play the chip on an input: in QEMU, GPSET and GPCLR also move an input's level."""
    _registers(_GPIO)[7 if high else 10] = 1 << gpio


def settle_flags():
    for gpio, healthy in (FAIL, True), (FAIL2, True), (RT, False):
        drive(gpio, healthy)


def duty(channel=0):
    """The share of the time that the PWM block holds its pin high."""
    block = _registers(_PWM)
    running = block[0] >> 8 * channel & 1
    return block[5 + 4 * channel] / block[4 + 4 * channel] if running else 0


def hertz(channel=0):
    return _PWM_HZ / _registers(_PWM)[4 + 4 * channel]


def free(channel):
    (PWM_CHIP / f"pwm{channel}/enable").write_text("0")
    (PWM_CHIP / "unexport").write_text(str(channel))


def until(condition, seconds=20):
    """Wait for the condition, and return how long that took."""
    began = time.monotonic()
    while not condition():
        assert time.monotonic() < began + seconds, "it never came true"
        time.sleep(0.02)
    return time.monotonic() - began


@contextlib.contextmanager
def traced():
    """A list, which at the end holds what the kernel put on the wires meanwhile."""
    seen = []
    (_TRACING / "trace_clock").write_text("mono")
    (_TRACING / "trace").write_text("")
    (_TRACING / "set_event").write_text("gpio_value pwm_apply i2c_write")
    try:
        yield seen
    finally:
        (_TRACING / "set_event").write_text("")
        lines = re.findall(r" (\d+\.\d+): (.*)", (_TRACING / "trace").read_text())
        seen += filter(None, (_event(float(when), text) for when, text in lines))


def _event(when, text):
    if found := re.match(r"gpio_value: (\d+) set (\d)", text):
        return Level(when, int(found[1]) - _GPIO_BASE, found[2] == "1")
    if found := re.match(
        r"pwm_apply: pwmchip0.(\d): period=(\d+) duty_cycle=(\d+).*led=(\d)", text
    ):
        channel, period, high, enabled = map(int, found.groups())
        tick = 1e9 / _PWM_HZ  # the driver rounds both to the nearest
        return Pulses(
            when, 18 + channel, *(round(ns / tick) * tick for ns in (period, high * enabled))
        )
    if found := re.match(r"i2c_write: i2c-(\d) #0 a=(\w+) .*\[(.*)\]", text):
        return Write(
            when, int(found[1]), int(found[2], 16), bytes.fromhex(found[3].replace("-", ""))
        )
    return None


def peek(register, bus=1, address=0x64):
    with _device(bus, address) as device:
        device.write(bytes([register]))
        return device.read(1)[0]


def poke(register, value, bus=1, address=0x64):
    with _device(bus, address) as device:
        device.write(bytes([register, value]))


@contextlib.contextmanager
def _device(bus, address):
    import fcntl

    with open(f"/dev/i2c-{bus}", "r+b", buffering=0) as device:
        fcntl.ioctl(device, _I2C_SLAVE, address)
        yield device
