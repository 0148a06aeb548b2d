"""No ESP32 runs here. These stand-ins carry the names and arithmetic of both ports' sources."""

import sys
from types import SimpleNamespace

import pytest

from rohm_backlight.hal.ports import others
from rohm_backlight_sim import CHIPS, Bench

# The simulator's platform: sys.platform (mpconfigport.h), the firmware's version, the PWM's type
PORTS = {
    "circuitpython-esp32": ("Espressif", (10, 0, 0, ""), "PWMOut"),
    "micropython-1.25-esp32": ("esp32", (1, 25, 0, ""), "PWM"),
    "micropython-esp32": ("esp32", (1, 26, 0, ""), "PWM"),
}


@pytest.fixture
def firmware(monkeypatch):
    def boot(platform, version):
        implementation = SimpleNamespace(version=version)
        system = SimpleNamespace(platform=platform, implementation=implementation)
        monkeypatch.setattr(others, "sys", system)

    return boot


def native(name, pwm):
    """A simulated PWM under a firmware's type name, without the simulator's `rounding` hint."""
    if name == "PWM":
        return type(name, (), {"duty_u16": pwm.duty_u16, "freq": pwm.freq})()
    duty = property(lambda _: pwm.duty_cycle, lambda _, duty: setattr(pwm, "duty_cycle", duty))
    return type(name, (), {"duty_cycle": duty, "frequency": pwm.frequency})()


@pytest.mark.parametrize("frequency", [100, 2000])
@pytest.mark.parametrize("port", PORTS)
@pytest.mark.parametrize("chip", CHIPS)
def test_a_native_pwm_is_dimmed_as_the_simulated_one(firmware, chip, port, frequency):
    platform, version, kind = PORTS[port]
    firmware(platform, version)
    name = "pwmdrv" if chip == "BD6581" else "pwm"
    options = {"pwm": True} if chip == "BD65B60" else {}
    hinted, bare = (Bench(chip, platform=port, frequency=frequency, **options) for _ in range(2))
    bare.build(**{name: native(kind, getattr(bare, name))})
    for level in 1, 100, 30000, 65534, 65535:
        for bench in hinted, bare:
            bench.light.level = level
            bench.settle()
        assert bare.chip.current_ma == hinted.chip.current_ma > 0
    assert (bare.wires[name].level == 1) == (port == "micropython-esp32")
    assert bare.violations == []


class AnalogOut:
    """CircuitPython's, after ports/espressif/common-hal/analogio/AnalogOut.c: it has no getter."""

    def __init__(self, dac):
        self.dac = dac

    value = property(fset=lambda self, value: self.dac.write(value * 255 // 65535))


@pytest.mark.parametrize("volts", [3.0, 3.1, 3.3])
@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_circuitpythons_8_bit_dac_keeps_adim_above_its_floor(chip, volts, monkeypatch):
    monkeypatch.setattr(sys, "platform", "Espressif")
    bench = Bench(chip, platform="circuitpython-esp32", adim="dac", adim_volts=volts, driver=False)
    bench.build(adim=AnalogOut(bench.adim)).level = 1
    bench.settle()
    assert bench.chip.current_ma > 0
    assert bench.violations == []


def test_pwm_steps_keeps_pulses_legal_on_a_slow_clock(firmware):
    """MicroPython's PWM(lightsleep=True) counts at 8 MHz: 8 bits at 20 kHz."""
    firmware("esp32", (1, 26, 0, ""))
    bench = Bench("BD83A44", platform="micropython-esp32", frequency=20_000, driver=False)
    pwm = native("PWM", bench.pwm)
    pwm.duty_u16 = lambda duty: bench.pwm.duty_u16(duty if duty == 65535 else duty & 0xFF00)
    light = bench.build(pwm=pwm, pwm_steps=256)
    for level in 1, 65534, 65535:
        light.level = level
        assert bench.pwm.wire.level > 0
    assert bench.violations == []
