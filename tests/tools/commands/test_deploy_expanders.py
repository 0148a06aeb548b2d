"""The PCA9685 and MCP4725 drivers that MicroPython gets, against Adafruit's."""

import pytest

from rohm_backlight_tools.deploy.onboard import expanders

adafruit_pca9685 = pytest.importorskip("adafruit_pca9685")
adafruit_mcp4725 = pytest.importorskip("adafruit_mcp4725")

VALUES = (0, 1, 15, 16, 17, 4095, 4096, 30000, 65519, 65520, 65534, 65535, 0)


class Bus:
    """One device with plain registers, under either firmware's calls."""

    def __init__(self):
        self.registers = bytearray(256)
        self.last = None

    def writeto(self, address, data, start=0, end=None):
        self.last = (address, bytes(data[start:end]))
        if len(data := data[start:end]) > 1:
            self.registers[data[0] : data[0] + len(data) - 1] = data[1:]

    def writeto_then_readfrom(self, address, out, into, *, in_start, **rest):
        into[in_start] = self.registers[out[0]]

    def try_lock(self):
        return True

    def unlock(self):
        pass


@pytest.mark.parametrize("frequency", [100, 200, 1000, 1526])
def test_a_pca9685_gets_the_same_registers(frequency):
    our_bus, their_bus = Bus(), Bus()
    ours = expanders.PCA9685(our_bus, address=0x41, frequency=frequency).channels[15]
    chip = adafruit_pca9685.PCA9685(their_bus, address=0x41)
    chip.frequency = frequency
    assert ours.frequency == chip.frequency
    for duty in VALUES:
        ours.duty_cycle = chip.channels[15].duty_cycle = duty
        assert (our_bus.registers, our_bus.last) == (their_bus.registers, their_bus.last)
        assert ours.duty_cycle == (duty if duty == 65535 else duty & ~15)


def test_an_mcp4725_gets_the_same_bytes():
    our_bus, their_bus = Bus(), Bus()
    ours = expanders.MCP4725(our_bus, address=0x60)
    theirs = adafruit_mcp4725.MCP4725(their_bus, address=0x60)
    for value in VALUES:
        ours.value = theirs.value = value
        assert our_bus.last == their_bus.last and ours.value == value & ~15
