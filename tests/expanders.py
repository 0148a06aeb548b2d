"""I2C chips behind Adafruit's own drivers, on the simulator's bus and driving a bench's pins."""

import struct

import pytest

PCA9685 = pytest.importorskip("adafruit_pca9685").PCA9685
MCP4725 = pytest.importorskip("adafruit_mcp4725").MCP4725
MCP23008 = pytest.importorskip("adafruit_mcp230xx.mcp23008").MCP23008


class Pca9685Chip:
    """Its registers, with each of the first channels driving a pin of the bench."""

    def __init__(self, *pins):
        self.pins = pins
        self.registers = bytearray(256)
        self.pointer = 0

    def select(self):
        return True

    def receive(self, data):
        self.pointer = data[0]
        self.registers[self.pointer : self.pointer + len(data) - 1] = data[1:]
        for channel, pin in enumerate(self.pins):
            on, off = struct.unpack_from("<HH", self.registers, 6 + 4 * channel)
            pin.duty_cycle = 0 if off & 0x1000 else 65535 if on & 0x1000 else (off - on) << 4
        return len(data)

    def send(self, count):
        return bytes(self.registers[self.pointer : self.pointer + count])


class Mcp4725Chip:
    """Takes fast-mode writes. Its output is the code over 4096."""

    def __init__(self, pin):
        self.pin = pin

    def select(self):
        return True

    def receive(self, data):
        (code,) = struct.unpack(">H", data)
        self.pin.value = round(code * 65535 / 4096)
        return len(data)


class Mcp23008Chip:
    """Its registers, with the first pins wired to digital pins of the bench."""

    IODIR, GPIO = 0, 9

    def __init__(self, *pins):
        self.pins = pins
        self.registers = bytearray(11)
        self.registers[self.IODIR] = 0xFF
        self.pointer = 0

    def select(self):
        return True

    def receive(self, data):
        self.pointer = data[0]
        self.registers[self.pointer : self.pointer + len(data) - 1] = data[1:]
        for bit, pin in enumerate(self.pins):
            if not self.registers[self.IODIR] >> bit & 1:
                pin.switch_to_output(bool(self.registers[self.GPIO] >> bit & 1))
        return len(data)

    def send(self, count):
        if self.pointer == self.GPIO:
            return bytes([sum(pin.value << bit for bit, pin in enumerate(self.pins))])
        return bytes(self.registers[self.pointer : self.pointer + count])


def pca9685(bench, *pins):
    bench.i2c.attach(0x40, Pca9685Chip(*pins))
    pca = PCA9685(bench.i2c)
    pca.frequency = pins[0].frequency
    assert pca.frequency == pins[0].frequency
    return pca.channels


def mcp4725(bench):
    bench.i2c.attach(0x62, Mcp4725Chip(bench.adim))
    return MCP4725(bench.i2c)


def mcp23008(bench, *pins):
    bench.i2c.attach(0x20, Mcp23008Chip(*pins))
    mcp = MCP23008(bench.i2c)
    return [mcp.get_pin(number) for number in range(len(pins))]
