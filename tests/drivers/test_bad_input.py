"""Each refusal names its cause and leaves the wires as they were."""

import re
from types import SimpleNamespace

import pytest

from rohm_backlight_sim import Bench

NAN = float("nan")
EXACT = "blinka-hardware"  # reads back the very frequency that was asked for


@pytest.mark.parametrize(
    "name, value, error, message",
    [
        ("brightness", NAN, ValueError, "brightness nan is outside 0 to 1"),
        ("brightness", 50, ValueError, "brightness 50 is outside 0 to 1"),
        ("brightness", -0.001, ValueError, "outside 0 to 1"),
        ("brightness", "50%", TypeError, "must be a number, not '50%'"),
        ("brightness", None, TypeError, "must be a number"),
        ("level", 65536, ValueError, "level 65536 is outside 0 to 65535"),
        ("level", -1, ValueError, "level -1 is outside"),
        ("level", 1 << 70, ValueError, "outside"),
        ("level", NAN, ValueError, "level nan is outside"),
        ("level", 0.5, TypeError, "level must be an int, not 0.5"),
        ("level", "5", TypeError, "must be a number"),
        ("enabled", "no", TypeError, "enabled must be"),
        ("enabled", 0.5, TypeError, "enabled must be True or False, not 0.5"),
        ("fade_to", (1.5, 1), ValueError, "brightness 1.5 is outside"),
        ("fade_to", (1, -1), ValueError, "fade -1 s is outside 0 to 259200 s"),
        ("fade_to", (1, NAN), ValueError, "fade nan s"),
        ("fade_to", (1, float("inf")), ValueError, "fade inf s"),
    ],
)
def test_a_bad_value_changes_nothing(backlight_bench, chip, writes, name, value, error, message):
    bench = backlight_bench(chip)
    light = bench.light
    light.brightness = 0.5
    light.fade_to(0.75, 1)
    written = writes(bench)
    with pytest.raises(error, match=f"{chip}: .*{re.escape(message)}"):
        light.fade_to(*value) if name == "fade_to" else setattr(light, name, value)
    assert written == []
    light.wait()
    assert light.brightness == 0.75


def test_the_longest_fade_is_three_days(backlight_bench):
    light, seconds = backlight_bench("BD83A44").light, 72 * 3600
    light.fade_to(0.5, seconds)
    with pytest.raises(ValueError, match="is outside 0 to 259200 s"):
        light.fade_to(1, seconds + 1)
    assert light.target == 0.5


@pytest.mark.parametrize(
    "chip, name, low, high",
    [
        ("BD65B60", "r_iset", 24e3, 120e3),
        ("BD6581", "r_iseth", 19.2e3, 48e3),
        ("BD81A74", "r_iset", 41e3, 250e3),
        ("BD81A74", "r_rt", 3.6e3, 41e3),
        ("BD81A74", "c_ss", 47 * 1e-9, 470 * 1e-9),
        ("BD81A74", "c_out", 1e-6, 500e-6),
        ("BD81A74", "vout", 1, 40),
        ("BD83A44", "r_iset", 10e3, 53e3),
        ("BD83A44", "r_rt", 3.8e3, 45e3),
        ("BD9486", "r_isense", 0.05, 1000),
        ("BD9486", "c_ss", 1e-9, 2.2e-6),
        ("BD9486", "c_reg50", 0.5e-6, 10e-6),
        ("BD9486", "c_cp", 1e-10, 10e-6),
    ],
)
def test_the_range_of_each_part(refused, chip, name, low, high):
    for value in (low, high):
        Bench(chip, driver=False).build(**{name: value})
    for value in (low * 0.999, high * 1.001, 0, NAN):
        refused(chip, ValueError, f"{name} .* is outside", **{name: value})
    refused(chip, TypeError, f"{name} must be a number", **{name: "15k"})


@pytest.mark.parametrize(
    "chip, wiring, pin, low, high",
    [
        ("BD65B60", {"pwm": True}, "PWM", 100, 100000),
        ("BD65B60", {"pwm": True, "filtered": True}, "PWM", 20000, 100000),
        ("BD6581", {}, "PWMDRV", 100, 10000),
        ("BD6581", {"dim": "pwmpow"}, "PWMPOW", 100, 1000),
        ("BD81A74", {}, "PWM", 100, 20000),
        ("BD83A44", {}, "PWM", 100, 25000),
        ("BD9486", {}, "PWM", 90, 2000),
    ],
)
def test_the_range_of_each_pwm(refused, chip, wiring, pin, low, high):
    for hz in (low, high):
        Bench(chip, frequency=hz, platform=EXACT, **wiring)
    for hz in (low - 1, high + 1):
        message = f"{pin} {hz} Hz is outside {low} to {high} Hz"
        refused(chip, ValueError, message, {"frequency": hz, "platform": EXACT, **wiring})


@pytest.mark.parametrize(
    "chip, r_rt, low, high",
    [
        ("BD81A74", 27e3, 240000, 360000),
        ("BD81A74", 40.5e3, 200000, 240000),
        ("BD81A74", 3.6e3, 1800000, 2200000),
        ("BD83A44", 45e3, 201600, 246400),
        ("BD83A44", 33.3e3, 270270, 330330),
        ("BD83A44", 20e3, 441900, 540100),
        ("BD83A44", 15e3, 577800, 700000),
    ],
)
def test_the_window_of_each_sync_clock(refused, chip, r_rt, low, high):
    wiring = {"sync": True, "r_rt": r_rt, "platform": EXACT}
    for hz in (low, high):
        Bench(chip, sync_frequency=hz, **wiring)
    for hz in (low - 1, high + 1):
        message = f"SYNC {hz} Hz is outside {low} to {high} Hz"
        refused(chip, ValueError, message, {"sync_frequency": hz, **wiring})


def test_an_rt_too_fast_for_any_sync_clock(refused):
    wiring = {"sync": True, "r_rt": 10e3, "sync_frequency": 700000}
    refused("BD83A44", ValueError, "r_rt sets a frequency too high for SYNC", wiring)


class BarePin:
    """board.GP2 on CircuitPython."""


class BlinkaPin:
    """board.D2 on a Raspberry Pi."""

    HIGH = OUT = 1

    def init(self, mode, pull=None): ...
    def value(self, value=None): ...


@pytest.mark.parametrize("wrong", [BarePin(), BlinkaPin(), 2, "GP2"])
def test_a_bare_pin_in_any_place(refused, chip, fully_wired, wrong):
    names = list(Bench(chip, driver=False, **fully_wired).wires)
    for name in names + ["i2c"] * (chip == "BD65B60"):
        message = f"(?i){name} needs a .*(DigitalInOut|PWMOut|DAC|I2C)"
        refused(chip, TypeError, message, fully_wired, **{name: wrong})


@pytest.mark.parametrize(
    "chip, name",
    [
        ("BD6581", "rstb"),
        ("BD81A74", "en"),
        ("BD83A44", "en"),
        ("BD83A44", "pwm"),
        ("BD9486", "stb"),
    ],
)
def test_a_pin_that_cannot_be_left_out(refused, chip, name):
    refused(chip, TypeError, f"{name.upper()} needs a", **{name: None})


def test_a_pin_that_works_the_wrong_way_only(refused, chip, fully_wired):
    for name, wire in Bench(chip, driver=False, **fully_wired).wires.items():
        if wire.kind == "digital":
            has, needs = (
                ("output", "input")
                if "fail" in name.removesuffix("failsel")
                else ("input", "output")
            )
            pin = SimpleNamespace(value=False, **{"switch_to_" + has: print})
            refused(chip, TypeError, f"(?i){name} needs .* an {needs}", fully_wired, **{name: pin})


def test_pins_of_the_wrong_kind(refused, platform):
    other = Bench("BD83A44", driver=False, platform=platform)
    refused("BD83A44", TypeError, "EN needs a digitalio", en=other.pwm)
    refused("BD83A44", TypeError, "PWM needs a pwmio", pwm=other.en)
    refused("BD6581", TypeError, "PWMDRV needs a pwmio", pwmdrv=other.en)
    refused("BD83A44", TypeError, "EN needs a digitalio", en=SimpleNamespace(init=print, value=0))
    refused("BD83A44", TypeError, "ADIM needs a DAC", adim=other.en)
    refused("BD83A44", ValueError, "given for two pins", en=other.en, fail=other.en)


@pytest.mark.parametrize(
    "arguments, error, message",
    [
        ({"curve": "log"}, ValueError, "curve 'log' is not"),
        ({"curve": 0.99}, ValueError, "gamma 0.99 is outside 1 to 4"),
        ({"curve": 4.01}, ValueError, "gamma 4.01 is outside"),
        ({"curve": None}, TypeError, "gamma must be a number"),
        ({"minimum": -0.1}, ValueError, "minimum -0.1 is outside"),
        ({"minimum": 0.6, "maximum": 0.5}, ValueError, "minimum 0.6 is outside 0 to 0.5"),
        ({"maximum": 1.01}, ValueError, "maximum 1.01 is outside"),
        ({"maximum": 1e-7}, ValueError, "maximum 1e-07 is outside"),
        ({"pwm_steps": 1}, ValueError, "pwm_steps 1 is outside"),
        ({"clock": "now"}, TypeError, "clock needs a"),
        ({"clock": SimpleNamespace(ticks_ms=int)}, TypeError, "clock needs a"),
        ({"clock": SimpleNamespace(sleep_us=int)}, TypeError, "clock needs a"),
    ],
)
def test_bad_options(refused, chip, fully_wired, arguments, error, message):
    refused(chip, error, message, fully_wired, **arguments)


def test_forbidden_combinations(refused):
    spare = Bench("BD83A44", driver=False)
    refused("BD6581", ValueError, "latch=True cannot be used when dimming on PWMDRV", latch=True)
    refused("BD6581", ValueError, "not on both", pwmpow=spare.pwm)
    refused("BD6581", ValueError, "give pwmdrv or pwmpow", pwmdrv=None)
    refused("BD65B60", ValueError, "filtered=True needs a pwm", filtered=True)
    refused("BD83A44", ValueError, "spread_spectrum cannot", {"sync": True}, spread_spectrum=True)
    for chip in ("BD81A74", "BD83A44"):
        refused(chip, ValueError, "SYNC clock needs r_rt", {"sync": True}, r_rt=None)
    for volts in (0.2, 10.1):
        message = "adim_volts .* is outside 0.24 to 10 V"
        refused("BD83A44", ValueError, message, {"adim": True}, adim_volts=volts)
        message = "adim_volts .* is outside 0.477 to 10 V"
        refused("BD83A44", ValueError, message, r_iset=53e3, adim_volts=volts)
    for channels in (0, 5):
        refused("BD81A74", ValueError, "channels . is outside 1 to 4", channels=channels)


def test_a_capacitor_may_miss_its_range_by_a_boards_rounding():
    for farads in 47e-9 * (1 - 1e-6), 470e-9 * (1 + 1e-6):
        assert Bench("BD81A74", driver=False).build(c_ss=farads).level == 0


@pytest.mark.parametrize("method", ["__float__", "__round__"])
def test_half_a_number_is_none(refused, method):
    thing = type("Thing", (), {method: lambda self: 1.0})()
    refused("BD83A44", TypeError, "maximum must be a number", maximum=thing)


@pytest.mark.parametrize(
    "chip, name",
    [
        ("BD65B60", "filtered"),
        ("BD65B60", "adopt"),
        ("BD6581", "latch"),
        ("BD83A44", "spread_spectrum"),
        ("BD9486", "fail_active_high"),
    ],
)
def test_a_word_is_no_switch(refused, chip, name):
    refused(chip, TypeError, f"{name} must be True or False, not 'no'", **{name: "no"})


def test_adim_from_a_pwm_too_slow_to_filter(refused):
    wiring = {"adim": "pwm", "adim_frequency": 200}
    refused("BD83A44", ValueError, "ADIM .* Hz is outside 900 to", wiring)


class SoftwarePwm:
    rounding = "software"
    frequency = 300000
    duty_cycle = 0


@pytest.mark.parametrize("chip", ["BD81A74", "BD83A44"])
def test_software_pwm_is_no_sync_clock(refused, chip):
    refused(chip, ValueError, "SYNC needs hardware PWM", sync=SoftwarePwm())
    slow = SoftwarePwm()
    slow.frequency = 10000
    refused(chip, ValueError, "SYNC needs hardware PWM", sync=slow)
