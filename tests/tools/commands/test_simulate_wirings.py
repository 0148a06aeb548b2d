"""`simulate` runs the circuit that the file describes."""

import re

import pytest

from rohm_backlight_tools.board import load_board
from rohm_backlight_tools.simulation.scenario import Fade, Run

LINEAR = ('curve = "cie"', 'curve = "linear"')
BUS = ("[supply]", "[i2c]\nsda = 4\nscl = 5\n\n[supply]")
ON_A_PCA9685 = ('gpio = "GP0"', "pca9685 = 0x40, channel = 3")
CABC = ("\n[driver]", "\n[driver]\ncabc = true")


def _milliamperes(out):
    return [float(ma) for ma in re.findall(r"LEDs +([0-9.]+) mA", out)]


def test_behind_inverters_the_chip_sees_the_same_signals(edited):
    inverters = [
        ('en = "GP2"', 'en = { gpio = "GP2", inverted = true }'),
        ('gpio = "GP0"', 'gpio = "GP0", inverted = true'),
        ('gpio = "GP3"', 'gpio = "GP3", inverted = true'),
    ]
    run = Run(load_board(edited("BD83A44", LINEAR, *inverters)))
    run.light.brightness = 0.25
    run.bench.run(0.1, run.monitor.update)
    at_controller = [getattr(run.bench, name).wire.level for name in ("en", "pwm", "fail")]
    assert at_controller == pytest.approx([0, 0.75, 0], abs=0.001)
    assert run.bench.chip.current_ma == pytest.approx(80.67 / 4, rel=0.01)
    assert (run.monitor.state, run.bench.violations) == ("ok", [])


def test_a_pca9685_dims_at_its_own_frequency_and_in_12_bits(cli, edited):
    board = edited("BD83A44", LINEAR, BUS, ON_A_PCA9685)
    status, out, _ = cli("simulate", board, "--fade", "0.1%")
    percent, hertz = re.search(r"PWM +([0-9.]+) % at ([0-9.]+) Hz", out).groups()
    assert (status, hertz) == (0, "196.9")  # 25 MHz / 4096 / 31
    assert round(float(percent) * 40.96, 2) in (4, 5)


def test_an_mcp4725_sets_adim_in_12_bits(edited):
    board = edited("BD9486", BUS, ('adim = "GPIO25"', "adim = { mcp4725 = 0x62 }"))
    run = Run(load_board(board))
    run.play([Fade(1.0, at=0.01, seconds=0.5)], seconds=0.6)
    codes = {sample.level * 4096 for sample in run.bench.wires["adim"].history}
    assert all(code == round(code) for code in codes) and any(code % 16 for code in codes)
    assert run.bench.violations == []


def test_a_bd9486_with_pwm_tied_high_dims_on_adim(cli, edited):
    board = edited("BD9486", ("pwm = {", "# pwm = {"))
    status, out, _ = cli("simulate", board, "--fade", "full", "--fade", "half@1")
    assert status == 0 and " PWM " not in out
    assert _milliamperes(out)[-1] < 0.25 * max(_milliamperes(out))


def test_a_panel_dims_a_bd65b60_with_cabc(cli, edited):
    status, out, _ = cli("simulate", edited("BD65B60", CABC), "--fade", "on", "--panel", "40%@1")
    assert status == 0 and _milliamperes(out) == [20, 8]


@pytest.mark.parametrize(
    ("changes", "cue", "hint"), [([], "40%", "cabc = true"), ([CABC], "40%+1s", "has a length")]
)
def test_a_panel_cue_that_cannot_be_played(cli, edited, changes, cue, hint):
    status, out, err = cli("simulate", edited("BD65B60", *changes), "--panel", cue)
    assert (status, out) == (2, "") and hint in err


def test_the_model_has_the_part_and_the_driver_its_worst_case(edited):
    board = load_board(edited("BD81A74"))
    bench = Run(board).bench
    assert bench.arguments["r_rt"] > board.values["parts.r_rt"]
    assert bench.chip.faults["scp"].delay == pytest.approx(32770 * 27e3 / 8.1e9)


def test_each_controller_runs_with_its_own_pwm(cli, edited):
    _, out, _ = cli("simulate", edited("BD83A44", ('"pico"', '"Pico 2 W"')))
    assert "on circuitpython-rp2350" in out and "Violations: 0" in out


def test_doubts_in_the_file_and_on_the_command_line_are_warnings(cli, edited):
    board = edited("BD83A44", ("[monitor]", '[monitor]\nride_out = "10m"'))
    status, out, err = cli("simulate", board, "--fade", "on+10m", "--fade", "off@1")
    assert status == 0 and "fade to 100 % in 10 ms" in out and "set to 0 %" in out
    assert re.findall(r"Warning: (\S+): .* may mean 10 min", err) == ["monitor.ride_out", "--fade"]
