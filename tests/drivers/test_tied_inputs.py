"""Boards that hold ADIM at a fixed voltage, or tie the BD9486's PWM high."""

import pytest
from pytest import approx

from rohm_backlight.monitor import FaultMonitor


@pytest.mark.parametrize(
    "chip, volts, ma",
    [
        ("BD9486", 0.2, 20.02),
        ("BD9486", 2.0, 200.2),
        ("BD9486", 3.0, 300.3),
        ("BD9486", 3.3, 304.8),  # clamped
        ("BD9486", 20, 304.8),
        ("BD83A44", 0.22, 16.3),
        ("BD83A44", 0.5445, 40.33),
        ("BD83A44", 1.089, 80.67),
        ("BD83A44", 5, 80.67),
    ],
)
def test_a_fixed_adim_sets_the_full_current(backlight_bench, chip, volts, ma):
    bench = backlight_bench(chip, adim_volts=volts, curve="linear")
    for brightness in 1, 0.5:
        bench.light.brightness = brightness
        bench.settle()
        currents = bench.chip.current_ma, bench.light.current_ma
        assert currents == approx((ma * brightness,) * 2, rel=0.001)
        assert bench.light.output == approx(brightness, rel=0.001)


@pytest.mark.parametrize(
    "chip, volts, parts",
    [
        ("BD9486", 0.199, {}),
        ("BD9486", 20.1, {}),
        ("BD83A44", 0.219, {}),
        ("BD83A44", 0.219, {"r_iset": None}),
        ("BD83A44", 0.44, {"r_iset": 50e3}),  # under 10 mA
        ("BD83A44", 10.1, {}),
    ],
)
def test_a_fixed_adim_outside_the_datasheet(refused, chip, volts, parts):
    refused(chip, ValueError, f"adim_volts {volts} V is outside", adim_volts=volts, **parts)


@pytest.mark.parametrize("volts, r_iset", [(0.22, None), (0.45, 50e3)])
def test_the_lowest_fixed_adim_of_a_bd83a44(backlight_bench, volts, r_iset):
    bench = backlight_bench("BD83A44", adim_volts=volts, r_iset=r_iset)
    bench.light.brightness = 1
    bench.settle()
    assert bench.light.current_ma == (r_iset and approx(10))


def test_the_lowest_fixed_adim_is_named_to_the_millivolt(refused):
    refused("BD83A44", ValueError, "outside 0.446 to 10 V", adim_volts=0.44, r_iset=49.5e3)


@pytest.mark.parametrize("c_reg50", [None, 1e-6])
def test_with_pwm_tied_high_and_no_adim_it_is_a_switch(backlight_bench, platform, c_reg50):
    bench = backlight_bench("BD9486", platform=platform, pwm=False, adim_volts=2, c_reg50=c_reg50)
    for brightness, ma in (0.001, 200.2), (0.5, 200.2), (1, 200.2), (0, 0), (1, 200.2):
        bench.light.brightness = brightness
        bench.settle()
        assert (bench.chip.current_ma, bench.light.current_ma) == approx((ma, ma), rel=0.001)
    bench.light.limit = 0.99
    assert (bench.chip.current_ma, bench.chip.starts) == (0, 2)


def test_a_switch_has_no_maximum_under_full(refused):
    refused("BD9486", ValueError, "maximum 0.5 is outside 1", {"pwm": False}, maximum=0.5)


@pytest.mark.parametrize("adim", ["analog", "dac", "pwm"])
def test_with_pwm_tied_high_adim_does_the_dimming(backlight_bench, platform, adim):
    bench = backlight_bench("BD9486", platform=platform, pwm=False, adim=adim)
    currents = []
    for level in 1, 5000, 20000, 40000, 65534, 65535:
        bench.light.level = level
        bench.settle()
        currents.append(bench.chip.current_ma)
        assert currents[-1] == approx(bench.light.current_ma, rel=0.01)
    assert currents == sorted(currents)
    assert (currents[0], currents[-1]) == (approx(21, abs=1), approx(300, abs=1.5))
    bench.light.level = 0
    bench.light.level = 1
    assert list(bench.chip.history)[-2].current_ma == 0  # no flash at the old voltage
    bench.light.deinit()
    assert (bench.chip.current_ma, bench.adim.wire.level) == (0, 0)


def test_a_monitor_recovers_a_chip_with_pwm_tied_high(backlight_bench):
    bench = backlight_bench("BD9486", pwm=False)
    monitor = FaultMonitor(bench.light)
    bench.light.brightness = 1
    bench.run(0.5, monitor.update, every=0.005)
    bench.chip.inject("ovp")
    bench.run(0.01, monitor.update)
    bench.chip.remove("ovp")
    bench.run(1, monitor.update, every=0.005)
    assert [event.kind for event in monitor.events] == ["fault", "reset", "recovered"]
    assert bench.chip.output == 1
