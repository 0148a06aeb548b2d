"""get, set and status on stand-ins for Blinka's modules, which hand out the simulator's pins."""

import signal
import sys
from types import SimpleNamespace

import pytest

from rohm_backlight_tools.board import reference_file

from .fake_pi import I2C_BOARD, ON_A_PI, WITH_PWM, WITH_RESET, wire_a_pi  # noqa: F401

ONE_STRING = ("strings = 2", "strings = 1")
NO_OVP = ('ovp = "31 V"', "#")


def _stop_after(bench, seconds):
    bench.clock.call_later(seconds, lambda: signal.raise_signal(signal.SIGTERM))


def _writes(bench):
    return [each for each in bench.i2c.transfers if len(each.written) > 1]


def test_the_i2c_chip_stays_lit_and_is_adopted_with_no_gap(cli, pi):
    bench = pi(I2C_BOARD)
    assert cli("set", I2C_BOARD, "100%") == (0, "BD65B60: 100% (level 65535)\n", "")
    assert bench.chip.current_ma == 20 and bench.chip.settings["ovp"] == 31
    cli("set", I2C_BOARD, "50%", "--fade", "2s")
    currents = [each.current_ma for each in bench.chip.history[1:]]
    assert currents == sorted(currents, reverse=True) and len(currents) > 100
    assert bench.chip.starts == 1 and bench.clock.now > 2
    assert bench.chip.output == pytest.approx(0.184, abs=0.005)
    cli("set", I2C_BOARD, "0")
    assert bench.chip.state == "off"


@pytest.mark.parametrize(
    ("value", "percent"),
    [
        *[(value, 60) for value in ("+10%", "10%+", "60%", "60,0 %", "39321", "+6554")],
        *[(value, 40) for value in ("10%-", "-10%", "6554-", "-6554")],
        ("-.5%", 49.5),
        ("+0%", 50),
        ("+500%", 100),
        ("99%-", 0),
    ],
)
def test_values_follow_brightnessctl(cli, pi, value, percent):
    pi(I2C_BOARD)
    cli("set", I2C_BOARD, "50%")
    assert cli("set", I2C_BOARD, value, "--fade", "10ms").status == 0
    assert int(cli("get", I2C_BOARD).out) / 655.35 == pytest.approx(percent, abs=0.4)
    assert float(cli("get", I2C_BOARD, "--percent").out[:-2]) == pytest.approx(percent, abs=0.4)


@pytest.mark.parametrize(
    ("value", "hint"),
    [
        ("0.5", "50%?"),
        ("101%", "100%"),
        ("65536", "65535"),
        ("+5%-", "such as"),
        ("nan", "such as"),
    ],
)
def test_a_bad_value_touches_nothing(cli, pi, value, hint):
    bench = pi(I2C_BOARD)
    status, _, err = cli("set", I2C_BOARD, value)
    assert status == 2 and hint in err and not bench.i2c.transfers


def test_the_least_step_moves_through_every_code_of_the_dac(cli, pi):
    bench = pi(I2C_BOARD)
    seen = []
    for value in ["+1"] * 256 + ["1-"] * 256:
        cli("set", I2C_BOARD, value)
        seen.append(bench.chip.output * 256)
    assert seen == [*range(1, 257), *range(255, -1, -1)]


def test_a_step_with_a_fade_moves_too(cli, pi):
    bench = pi(I2C_BOARD)
    cli("set", I2C_BOARD, "1")
    cli("set", I2C_BOARD, "+0.1%", "--fade", "0.1")
    assert bench.chip.output * 256 == 2


@pytest.mark.parametrize(("step", "times"), [("20%", 5), ("25%", 4), ("10%", 10), ("13107", 5)])
def test_steps_reach_off_and_full(cli, pi, step, times):
    bench = pi(I2C_BOARD)
    cli("set", I2C_BOARD, "100%")
    for sign, end in ("-", 0), ("+", 1):
        for _ in range(times):
            assert bench.chip.output != end
            cli("set", I2C_BOARD, step + sign)
        assert bench.chip.output == end


def test_the_level_is_exact_until_another_program_changes_the_chip(cli, pi):
    bench = pi(I2C_BOARD)
    cli("set", I2C_BOARD, "12345")
    assert cli("get", I2C_BOARD).out == "12345\n"
    bench.build(adopt=True).brightness = 0.9
    assert int(cli("get", I2C_BOARD).out) / 65535 == pytest.approx(0.9, abs=0.003)


def test_an_adopted_chip_gets_what_check_assumes_and_status_compares_it(cli, pi, edited):
    board = edited("BD65B60", NO_OVP)
    bench = pi(board)
    bench.build(ovp=31, current_limit=1.7).brightness = 1
    status, out, _ = cli("status", board)
    assert status == 1 and "ovp is 31, not 23.5" in out and "current_limit is 1.7, not 1.0" in out
    cli("set", board, "+0")
    assert (bench.chip.settings["ovp"], bench.chip.settings["current_limit"]) == (23.5, 1.0)
    assert cli("status", board).status == 0 and bench.chip.starts == 1


def test_a_new_maximum_reaches_an_adopted_chip(cli, pi, edited):
    bench = pi(I2C_BOARD)
    cli("set", I2C_BOARD, "100%")
    board = edited("BD65B60", ("\n[driver]", "\n[driver]\nmaximum = 0.25"))
    assert "output is 1.0, not 0.25" in cli("status", board).out
    assert cli("set", board, "100%").status == 0 and bench.chip.output == 0.25


@pytest.mark.parametrize(("found", "kept"), [((2,), (2,)), ((1,), (1,)), ((1, 2), (1,))])
def test_one_string_stays_on_its_channel_even_through_off(cli, pi, edited, found, kept):
    board = edited("BD65B60", ONE_STRING)
    bench = pi(board)
    bench.build(channels=found).brightness = 1
    for value in "50%", "off", "50%":
        cli("set", board, value)
        assert bench.chip.settings["channels"] == kept
    assert cli("status", board).status == 0 and bench.chip.output


def test_clear_resets_the_latch_of_a_chip_with_no_process(cli, pi):
    bench = pi(I2C_BOARD)
    cli("set", I2C_BOARD, "50%")
    assert cli("set", I2C_BOARD, "--clear").out == "BD65B60: 50% (level 32768)\n"
    assert bench.chip.starts == 2 and bench.chip.output == pytest.approx(0.184, abs=0.005)


@pytest.mark.parametrize("changes", [[], [WITH_RESET]])
@pytest.mark.parametrize("sim", [[], ["--sim"]])
def test_every_board_gets_the_same_refusals_and_warnings(cli, pi, edited, changes, sim):
    board = edited("BD65B60", NO_OVP, *changes)
    bench = pi(board)
    status, _, err = cli("set", board, "off", *sim)
    assert status == 0 and "fails on: Output against OVP" in err
    bench.i2c.transfers.clear()
    status, _, err = cli("set", edited("BD65B60", ("GPIO3", "GPIO2"), *changes), "5%", *sim)
    assert status == 2 and "Nothing was changed" in err and not bench.i2c.transfers


@pytest.mark.parametrize(("fade", "seconds", "warns"), [("10min", 600, False), ("10m", 0.01, True)])
def test_a_fade_is_timed_as_typed(cli, pi, fade, seconds, warns):
    bench = pi(I2C_BOARD)
    status, _, err = cli("set", I2C_BOARD, "--fade", fade, "100%")
    assert status == 0 and ("10min" in err.replace(" ", "")) == warns
    assert seconds <= bench.clock.now < seconds + 0.1


def test_a_value_or_clear_is_needed(cli):
    status, _, err = cli("set", I2C_BOARD)
    assert status == 2 and "VALUE" in err


@pytest.mark.parametrize("brightness", [0, 0.7])
def test_get_and_status_write_nothing_even_if_the_settings_differ(cli, pi, brightness):
    bench = pi(I2C_BOARD)
    bench.build(ovp=28, channels=(1,)).brightness = brightness
    before = _writes(bench)
    assert int(cli("get", I2C_BOARD).out) / 65535 == pytest.approx(brightness, abs=0.005)
    status, out, _ = cli("status", I2C_BOARD)
    assert _writes(bench) == before
    assert (status, "differ" in out, "dark" in out) == (
        (1, True, False) if brightness else (0, False, True)
    )
    cli("set", I2C_BOARD, "100%")
    status, out, _ = cli("status", I2C_BOARD)
    assert status == 0 and "as in the board file" in out and "20 mA" in out


def test_a_signal_leaves_the_i2c_chip_where_its_fade_was(cli, pi):
    bench = pi(I2C_BOARD)
    _stop_after(bench, 1)
    status, out, _ = cli("set", I2C_BOARD, "100%", "--fade", "2")
    assert status == 143 and float(out.split()[1][:-1]) == pytest.approx(50, abs=1)
    assert bench.chip.output == pytest.approx(0.184, abs=0.01)


@pytest.mark.parametrize(
    ("chip", "changes"), [("BD83A44", ON_A_PI), ("BD65B60", [WITH_PWM]), ("BD65B60", [WITH_RESET])]
)
def test_a_board_with_a_gpio_needs_its_process(cli, pi, edited, chip, changes):
    board = edited(chip, *changes)
    bench = pi(board)
    for command in "get", "status":
        status, out, err = cli(command, board)
        assert status == 1 and "cannot be read" in out + err
    assert not bench.taken and not bench.i2c.transfers

    handler = signal.getsignal(signal.SIGTERM)
    _stop_after(bench, 3)
    status, out, _ = cli("set", board, "100%", "--fade", "1")
    assert status == 0 and out.endswith(": off\n")
    assert max(each.current_ma for each in bench.chip.history) == bench.chip.full_ma
    assert bench.chip.state == "off" and bench.chip.history[-1].time > 3
    assert signal.getsignal(signal.SIGTERM) is handler


def test_the_foreground_process_supervises_faults(cli, pi, edited):
    board = edited("BD83A44", *ON_A_PI)
    bench = pi(board)
    bench.clock.call_later(1, lambda: bench.chip.inject("led_open"))
    _stop_after(bench, 10)
    assert "locked out and dark" in cli("set", board, "50%").out
    assert bench.chip.starts == 4


def test_software_pwm_dims_with_a_warning(cli, pi, edited):
    board = edited("BD83A44", *ON_A_PI[:2], *ON_A_PI[3:], ('"GP0"', '"GPIO5"'))
    bench = pi(board, platform="blinka-software")
    _stop_after(bench, 0.1)
    status, _, err = cli("set", board, "50%")
    assert status == 0 and "software PWM" in err and bench.chip.starts == 1


def test_a_pin_used_twice_is_refused_before_any_is_taken(cli, pi, edited):
    board = edited("BD83A44", *ON_A_PI, ('"GPIO27"', '"GPIO17"'))
    bench = pi(board)
    status, _, err = cli("set", board, "50%")
    assert status == 2 and "on one pin" in err and not bench.taken


@pytest.mark.parametrize("words", [["get"], ["status"], ["set", "5%"]])
def test_an_absent_chip_is_explained(cli, pi, words):
    pi(I2C_BOARD).chip.inject("brownout")
    status, _, err = cli(words[0], I2C_BOARD, *words[1:])
    assert status == 2 and "no answer at I2C address 0x64" in err


def test_a_bus_error_in_a_fade_is_explained(cli, pi):
    bench = pi(I2C_BOARD)
    bench.clock.call_later(0.5, lambda: bench.chip.inject("brownout"))
    status, _, err = cli("set", I2C_BOARD, "100%", "--fade", "1")
    assert status == 2 and "Check its supply" in err


@pytest.mark.parametrize(
    ("maker", "error", "advice"),
    [
        ("busio.I2C", ValueError("No Hardware I2C on (scl,sda)=(3, 2)"), "do_i2c 0"),
        ("busio.I2C", PermissionError(13, "Permission denied", "/dev/i2c-1"), "usermod"),
        ("digitalio.DigitalInOut", RuntimeError("No access to /dev/mem. Try root!"), "usermod"),
        ("digitalio.DigitalInOut", Exception("GPIO busy"), "other program"),
        (
            "pwmio.PWMOut",
            NotImplementedError("pwmio not supported"),
            "adafruit-blinka-raspberry-pi-pwm",
        ),
        ("pwmio.PWMOut", RuntimeError("Not found. To install, try: pip install x"), "install x"),
        ("pwmio.PWMOut", RuntimeError("Refusing pre-existing PWM export: /c/pwm1"), "1 > /c/unex"),
    ],
)
def test_each_obstacle_gets_its_advice(cli, pi, edited, maker, error, advice):
    board = edited("BD65B60", WITH_PWM, WITH_RESET)
    pi(board)

    def refuse(*arguments, **keywords):
        raise error

    module, name = maker.split(".")
    setattr(sys.modules[module], name, refuse)
    status, _, err = cli("set", board, "50%")
    assert status == 2 and advice in err


@pytest.mark.parametrize("header", [None, SimpleNamespace()])
@pytest.mark.parametrize("words", [["get"], ["status"], ["set", "5%"]])
def test_a_computer_with_no_pins_is_pointed_to_the_simulator(cli, monkeypatch, header, words):
    monkeypatch.setitem(sys.modules, "board", header)
    status, _, err = cli(words[0], I2C_BOARD, *words[1:])
    assert status == 2 and "--sim" in err


@pytest.mark.parametrize("words", [["get"], ["set", "5%"]])
def test_a_microcontrollers_file_is_pointed_to_deploy(cli, words):
    status, _, err = cli(words[0], reference_file("BD83A44"), *words[1:])
    assert status == 2 and "deploy" in err


@pytest.mark.parametrize(
    ("change", "module", "package"),
    [
        (('gpio = "GPIO18"', "pca9685 = 0x40, channel = 0"), "adafruit_pca9685", "pca9685"),
        (("# SYNC is", "adim = { mcp4725 = 0x62 }\n#"), "adafruit_mcp4725", "mcp4725"),
    ],
)
def test_an_expander_that_is_missing_or_lacks_its_library_is_named(
    cli, pi, edited, monkeypatch, change, module, package
):
    board = edited("BD83A44", *ON_A_PI, change, ("[supply]", "[i2c]\nbus = 1\n[supply]"))
    pi(board)
    status, _, err = cli("set", board, "50%")
    assert status == 2 and f"no {package.upper()} at I2C address 0x" in err
    monkeypatch.setitem(sys.modules, module, None)
    assert f"pip install adafruit-circuitpython-{package}" in cli("set", board, "50%").err


def test_another_bus_is_opened_by_its_number(cli, pi, edited, monkeypatch):
    board = edited("BD65B60", ('sda = "GPIO2"\nscl = "GPIO3"', "[i2c]\nbus = 3"))
    bench = pi(board)
    library = SimpleNamespace(ExtendedI2C=lambda number, frequency: {3: bench.i2c}[number])
    monkeypatch.setitem(sys.modules, "adafruit_extended_bus", library)
    monkeypatch.setitem(sys.modules, "busio", None)
    assert cli("set", board, "100%").status == 0 and bench.chip.output == 1


@pytest.mark.parametrize("cabc", [True, False])
def test_cabc_decides_whether_the_chip_heeds_its_pwm_input(cli, pi, edited, cabc):
    board = edited("BD65B60", ("\n[driver]", f"\n[driver]\ncabc = {str(cabc).lower()}"))
    bench = pi(board, panel=True)
    bench.build(cabc=not cabc).brightness = 1
    assert "PWM input" in cli("status", board).out
    cli("set", board, "100%")
    bench.panel.duty = 0
    bench.run(0.1)
    assert bench.chip.output == (not cabc)
