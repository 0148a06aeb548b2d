"""Benches that differ from the reference circuit."""

import pytest

from rohm_backlight_sim import Bench


@pytest.mark.parametrize("options", [{"cabc": True}, {"panel": True}])
def test_a_panel_dims_the_bd65b60_while_its_input_is_enabled(hand, options):
    bench = hand("BD65B60", **options).start()
    bench.panel.duty = 0.25
    assert (bench.chip.output, bench.pwm, bench.wires["pwm"].frequency) == (1, None, 200)
    bench.write(0x07, 0x22)
    assert (bench.chip.output, bench.violations) == (0.25, [])
    bench.panel.duty = 0.0005
    assert [violation.rule for violation in bench.violations] == ["pwm_on_time"]
    assert bench.arguments.get("cabc") == options.get("cabc")
    with pytest.raises(ValueError, match="from 0 to 1"):
        bench.panel.duty = 50


def test_an_unconnected_pwm_input_is_low(hand):
    bench = hand("BD65B60", cabc=False).start()
    bench.write(0x07, 0x22)
    assert (bench.chip.output, bench.panel) == (0, None)


def test_the_bd9486_with_adim_and_pwm_tied_off(hand):
    bench = hand("BD9486", adim_volts=2.0, pwm=False)
    bench.enable()
    bench.settle()
    assert bench.chip.current_ma == pytest.approx(200, rel=0.002)
    assert (bench.arguments["pwm"], bench.arguments["adim_volts"]) == (None, 2.0)
    assert (sorted(bench.wires), bench.violations) == (["fail", "stb"], [])


def test_inverters_stand_between_the_pins_and_the_chip():
    bench = Bench("BD83A44", inverted=("en", "pwm", "fail"), driver=False)
    assert (bench.en.value, bench.wires["en"].level, bench.fail.value) == (True, 0, False)
    bench.pwm.duty_cycle = 65535 - 13107
    bench.en.switch_to_output(False)
    assert bench.fail.value  # the self test
    bench.settle()
    assert (bench.chip.output, bench.fail.value) == (pytest.approx(0.2), False)
    assert bench.wires["pwm"].high_ns == pytest.approx(bench.wires["pwm"].period_ns / 5)
    bench.en.deinit()
    assert (bench.chip.state, bench.chip.starts, bench.violations) == ("off", 1, [])


@pytest.mark.parametrize("platform", ["circuitpython-rp2040", "micropython-rp2040"])
def test_the_driver_is_told_of_the_inverters(platform):
    bench = Bench("BD83A44", platform=platform, inverted=("en", "pwm", "fail"), curve="linear")
    bench.light.brightness = 0.2
    bench.settle()
    assert (bench.en.wire.level, bench.pwm.wire.level) == (0, pytest.approx(0.8, abs=0.001))
    assert (bench.chip.output, bench.violations) == (pytest.approx(0.2, abs=0.001), [])


def test_adim_on_other_sources():
    def adim(**options):
        return Bench("BD9486", platform="micropython-rp2040", driver=False, **options).adim

    assert (adim(adim="analog", adim_bits=12).bits, adim(adim="dac", adim_bits=10).bits) == (12, 10)
    assert adim(adim="pwm", pca9685="adim").frequency == pytest.approx(1526, abs=1)


@pytest.mark.parametrize(
    ("chip", "options", "error", "words"),
    [
        ("BD9486", {"inverted": ("en",)}, ValueError, "inverted cannot name 'en'.*fail, pwm, stb"),
        ("BD9486", {"inverted": ("adim",), "adim": "dac"}, ValueError, "cannot name 'adim'"),
        ("BD9486", {"inverted": True}, TypeError, "names of pins"),
        ("BD9486", {"pca9685": ("stb",)}, ValueError, "pca9685 cannot name 'stb'"),
        ("BD9486", {"pca9685": "pwm", "pca9685_oscillator": 25}, ValueError, "23e6 to 27e6"),
        ("BD9486", {"adim": "pwm", "adim_bits": 12}, ValueError, "adim_bits needs"),
        ("BD9486", {"adim": "dac", "adim_bits": 17}, ValueError, "from 1 to 16"),
        ("BD83A44", {"pwm": False}, ValueError, "pwm must be True"),
        ("BD65B60", {"pwm": True, "panel": True}, ValueError, "cannot both drive"),
        ("BD65B60", {"panel": True, "frequency": 0}, ValueError, "must be above 0"),
    ],
)
def test_what_cannot_be_wired_is_refused(chip, options, error, words):
    with pytest.raises(error, match=words):
        Bench(chip, driver=False, **options)
