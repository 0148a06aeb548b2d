"""Adafruit's PCA9685 and MCP4725 drivers as PWM and ADIM sources, over the simulator's bus."""

import pytest

from rohm_backlight_sim import CHIPS, Bench

from ..expanders import mcp4725, pca9685

LEVELS = (1, 2, *range(100, 65535, 700), 65534, 65535)


def sweep(bench):
    """The current at each level, checked against the driver's own figure."""
    currents = []
    with bench.light as light:
        for level in LEVELS:
            light.level = level
            bench.settle()
            currents.append(bench.chip.current_ma)
            assert currents[-1] == pytest.approx(light.current_ma, rel=0.005)
    assert currents == sorted(currents) and currents[0] > 0
    assert currents[-1] == pytest.approx(bench.chip.full_ma, rel=0.02)
    assert (bench.chip.current_ma, bench.violations, bench.i2c.locked) == (0, [], False)
    return currents


@pytest.mark.parametrize("frequency", [102, 1000])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_pca9685_channel_dims(chip, frequency):
    name = "pwmdrv" if chip == "BD6581" else "pwm"
    options = {"pwm": True} if chip == "BD65B60" else {}
    bench = Bench(chip, platform="pca9685", frequency=frequency, driver=False, **options)
    bench.build(**{name: pca9685(bench, getattr(bench, name))[0]})
    currents = sweep(bench)
    if chip in ("BD81A74", "BD83A44") and frequency == 102:  # one tick is a legal pulse
        assert currents[0] == pytest.approx(bench.chip.full_ma / 4096)


@pytest.mark.parametrize("source", ["mcp4725", "pca9685"])
@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_adim_over_the_bus_extends_the_range(chip, source):
    adim = "analog" if source == "mcp4725" else "pwm"
    bench = Bench(
        chip, platform="pca9685", frequency=1000, adim=adim, adim_frequency=1000, driver=False
    )
    if source == "mcp4725":
        bench.build(pwm=pca9685(bench, bench.pwm)[0], adim=mcp4725(bench))
    else:
        channels = pca9685(bench, bench.pwm, bench.adim)
        bench.build(pwm=channels[0], adim=channels[1])
    plain = Bench(chip, platform="pca9685", frequency=1000)
    assert sweep(bench)[0] < sweep(plain)[0] / 4
    assert bench.adim.wire.level == 0


def test_a_nack_from_the_dac_changes_nothing_and_the_call_can_be_repeated():
    bench = Bench("BD83A44", adim="analog", driver=False)
    light = bench.build(adim=mcp4725(bench))
    light.brightness = 0.8
    bench.settle()
    current = bench.chip.current_ma
    bench.i2c.nack()
    with pytest.raises(OSError):
        light.brightness = 1
    assert (light.brightness, bench.chip.current_ma, bench.i2c.locked) == (0.8, current, False)
    light.brightness = 1
    assert bench.chip.output == pytest.approx(1, abs=0.005)
