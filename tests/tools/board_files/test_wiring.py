"""The rules for the wires, and that a board which passes is one that its driver takes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import Bench
from rohm_backlight_tools.board import chip_names, load_board, reference_file
from rohm_backlight_tools.rules.report import check_board

PICO = {"target.board": "pico", "target.firmware": "micropython"}
PI = {"target.board": "Raspberry Pi", "target.firmware": None}


def pwm(gpio, frequency):
    return {"gpio": gpio, "frequency": frequency}


@pytest.mark.parametrize(
    ("chip", "base", "rule", "key", "good", "bad"),
    [
        ("BD83A44", {}, "pins-exist", "en", 22, [23, 25, 40]),
        ("BD9486", {}, "pins-exist", "stb", 27, [6, 20, 40]),
        ("BD65B60", {}, "pins-exist", "reset", 27, [0, 28]),
        ("BD83A44", {}, "pins-unique", "en", 5, ["GP0", 3]),
        ("BD9486", {}, "pins-drive", "stb", 33, [34, 39]),
        ("BD83A44", {}, "pins-pwm", "sync", pwm(4, "303k"), [pwm(n, "303k") for n in (1, 16, 17)]),
        ("BD83A44", {}, "pins-pwm", "adim", pwm(1, 200), [pwm(16, 200)]),
        ("BD65B60", {}, "pins-pwm", "pwm", pwm(18, 1000), [pwm(17, 1000)]),
        (
            "BD83A44",
            {**PI, "pins.pwm": pwm(12, 200)},
            "pins-pwm",
            "sync",
            pwm(13, "303k"),
            [pwm(18, "303k")],
        ),
        ("BD9486", {}, "pins-dac", "adim", 26, [27]),
        ("BD65B60", {}, "pins-i2c", "sda", 2, [4]),
        ("BD65B60", PICO, "pins-i2c", "sda", 6, [4, 5]),
        (
            "BD83A44",
            {},
            "fail-pull-up",
            "fail",
            {"gpio": 3, "pull_up": "3V3"},
            [{"gpio": 3, "pull_up": volts} for volts in (5, 1.8)],
        ),
    ],
)
def test_each_wiring_rule_passes_and_fails(rows, chip, base, rule, key, good, bad):
    assert rows(chip, {**base, f"pins.{key}": good})[rule].verdict == "pass"
    for each in bad:
        assert rows(chip, {**base, f"pins.{key}": each})[rule].verdict == "fail"


def test_a_frequency_is_judged_as_the_target_makes_it(rows):
    changes = {**PICO, "pins.sync": pwm(6, "2.2 MHz"), "parts.r_rt": "3k9"}
    assert rows("BD81A74", changes)["sync"].verdict == "pass"
    coarse = rows("BD81A74", {**changes, "target.firmware": "circuitpython"})["sync"]
    assert (coarse.verdict, coarse.finding.value) == ("fail", "2.2 MHz to 2.232 MHz")


def test_a_pis_frequency_is_that_on_the_wire_and_not_the_one_that_reads_back(rows):
    changes = {**PI, "pins.sync": pwm(13, "700 kHz"), "parts.r_rt": "14k"}
    row = rows("BD83A44", {**changes, "target.board": "Pi 3"})["sync"]
    assert (row.verdict, row.finding.value) == ("fail", "700 kHz to 714.3 kHz")


def test_a_flag_whose_pull_up_is_not_stated_is_unchecked(rows):
    assert rows("BD83A44", {"pins.fail": 3})["fail-pull-up"].missing == ("pins.fail.pull_up",)


@pytest.mark.parametrize(
    ("chip", "changes", "cause"),
    [
        ("BD83A44", {"driver.maximum": 1e-6}, "maximum"),
        ("BD9486", {"parts.c_cp": "22u", "limits": None}, "c_cp"),
        ("BD65B60", {"parts.r_iset": None, "driver.feedback_voltage": 0.3}, "feedback_voltage"),
    ],
)
def test_what_only_the_driver_refuses_fails_the_check(rows, chip, changes, cause):
    failed = [row for row in rows(chip, changes).values() if row.verdict == "fail"]
    assert [row.rule.id for row in failed] == ["driver"]
    assert cause in failed[0].finding.note


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.sampled_from(chip_names()), st.data())
def test_a_board_that_passes_lights_its_chip(board_file, chip, data):
    reference = load_board(reference_file(chip))
    part = "parts." + data.draw(st.sampled_from(reference.chip.driver_parts))
    changes = {
        part: reference.values[part] * data.draw(st.sampled_from([1, 0.5, 0.9, 1.2, 2])),
        "driver.curve": data.draw(st.sampled_from(["cie", "linear", 1, 4])),
        "driver.maximum": data.draw(st.sampled_from([1, 0.5, 1e-6])),
        "monitor.retries": data.draw(st.sampled_from([0, 1000, "forever"])),
        "monitor.pause": data.draw(st.sampled_from([0, 60])),
        "monitor.ride_out": data.draw(st.sampled_from([0, 3600])),
    }
    board = load_board(board_file(chip, changes))
    if any(row.verdict == "fail" for row in check_board(board)):
        return
    wired = {pin.name: True for pin in board.pins if pin.argument != "i2c"}
    frequency = next((pin.frequency for pin in board.pins if pin.frequency), None)
    arguments = {**wired, **board.driver_arguments()}
    bench = Bench(chip, platform=board.target.platform, frequency=frequency, **arguments)
    monitor = FaultMonitor(bench.light, **board.monitor_arguments())
    bench.light.brightness = 1
    bench.settle()
    monitor.update()
    assert (monitor.state, bench.violations) == ("ok", [])
    assert bench.chip.current_ma > 0
