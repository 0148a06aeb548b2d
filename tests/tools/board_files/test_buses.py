"""Expanders and buses, and several boards on one controller."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from rohm_backlight_tools.board import Bus, Expander, Role, load_board
from rohm_backlight_tools.errors import UserError
from rohm_backlight_tools.rules.sharing import conflicts

PICO = {"target.board": "pico", "target.firmware": "micropython"}
PI = {"target.board": "pi", "target.firmware": None}
C3 = {"target.board": "esp32-c3", "target.firmware": "circuitpython"}
ESP32 = {"target.board": "esp32", "target.firmware": "micropython"}
BUS = {"i2c": {"sda": 4, "scl": 5}}
MCP = {"pins.adim": {"mcp4725": 0x62}}


def pca(channel=0, frequency=200, address=0x40):
    return {"pca9685": address, "channel": channel, "frequency": frequency}


def test_pins_on_expanders(board_file):
    board = load_board(board_file("BD83A44", {**BUS, **MCP, "pins.pwm": pca(3, address="0x41")}))
    pwm, adim = board.pin("pwm"), board.pin("adim")
    assert (pwm.role, pwm.gpio, pwm.expander) == (Role.PWM, None, Expander("pca9685", 0x41, 3))
    assert (adim.role, adim.expander) == (Role.DAC, Expander("mcp4725", 0x62))
    assert board.bus == Bus(4, 5) and "i2c" not in [pin.argument for pin in board.pins]


@pytest.mark.parametrize(
    ("chip", "changes", "bus", "unit"),
    [
        ("BD65B60", {}, Bus(2, 3), 1),
        ("BD65B60", {"pins": None, "i2c.bus": 10}, Bus(None, None, 10), 10),
        ("BD65B60", {"pins": None, "i2c": {"bus": 1, "level": 1.8}}, Bus(2, 3, 1, 1.8), 1),
        ("BD65B60", {"pins": {"sda": 0, "scl": 1}, "i2c.bus": 0}, Bus(0, 1, 0), 0),
        ("BD65B60", {**PICO, "pins": None, "i2c": {"sda": 6, "scl": 7}}, Bus(6, 7), 1),
        ("BD9486", {**PI, **MCP}, Bus(2, 3), 1),
    ],
)
def test_buses_that_work(board_file, rows, chip, changes, bus, unit):
    board = load_board(board_file(chip, changes))
    assert (board.bus, board.target.i2c_unit(bus)) == (bus, unit)
    judged = [row for name, row in rows(chip, changes).items() if re.match("pins-|driver", name)]
    assert {row.verdict for row in judged} == {"pass"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (MCP, "i2c.sda: is missing"),
        (BUS, "nothing is on this bus"),
        ({**MCP, "pins.sda": 4}, "belongs under [i2c]"),
        ({**BUS, "pins.pwm": {**pca(), "gpio": 0}}, "has both gpio and pca9685"),
        ({**BUS, "pins.pwm": pca(address=40)}, "40 is not an address from 0x40 to 0x7f"),
        ({**BUS, "pins.pwm": pca(channel=16)}, "outside 0 to 15"),
        ({**BUS, "pins.pwm": {"pca9685": 64, "frequency": 200}}, "channel: is missing"),
        ({**BUS, "pins.adim": {"pca9685": 64, "channel": 0}}, "frequency: is missing"),
        ({"pins.pwm": {"gpio": 0, "channel": 1, "frequency": 200}}, "is for a PCA9685"),
        ({**BUS, "pins.en": pca()}, "pins.en.pca9685: is not a key"),
        ({**BUS, "pins.adim": {"mcp4725": 0x62, "inverted": True}}, "this pin is on a DAC"),
        ({"pins.en": {"gpio": 2, "inverted": "yes"}}, "neither true nor false"),
    ],
)
def test_wires_that_cannot_be_understood(board_file, changes, message):
    with pytest.raises(UserError, match=re.escape(message)):
        load_board(board_file("BD83A44", changes))


@pytest.mark.parametrize(
    ("chip", "changes", "rule", "cause"),
    [
        ("BD83A44", {**BUS, "pins.pwm": pca(frequency=2000)}, "expander", "24 to 1526 Hz"),
        ("BD83A44", {**BUS, "pins.pwm": pca(), "pins.adim": pca()}, "expander", "one output"),
        ("BD83A44", {**BUS, "pins.pwm": pca(), "pins.adim": pca(1, 999)}, "expander", "only one"),
        ("BD83A44", {**BUS, **MCP, "pins.pwm": pca(address=0x62)}, "expander", "address 0x62"),
        ("BD65B60", {"pins.pwm": pca(address=0x64)}, "expander", "address 0x64"),
        ("BD83A44", {**BUS, **MCP, "pins.en": 4}, "unique", "en, sda: on one pin"),
        ("BD83A44", {**MCP, "i2c": {"sda": 4, "scl": 5, "bus": 1}}, "i2c", "of bus 1"),
        ("BD65B60", {**C3, "i2c.bus": 1}, "i2c", "has no bus 1"),
        ("BD9486", {**MCP, "i2c": {"sda": 12, "scl": 13}}, "reset", "GPIO12 must be low"),
    ],
)
def test_wires_that_cannot_work(rows, chip, changes, rule, cause):
    row = rows(chip, changes)[f"pins-{rule}"]
    assert row.verdict == "fail" and cause in row.finding.note


def test_a_level_shifter_belongs_to_the_bus_and_not_to_sda(board_file):
    with pytest.raises(UserError, match=r"pins.sda.level: .* belongs under \[i2c\]"):
        load_board(board_file("BD65B60", {"pins.sda": {"gpio": 2, "level": 1.8}}))


def test_a_flag_behind_a_level_shifter(rows):
    flag = {"gpio": 3, "pull_up": "5 V", "level": "3.3 V"}
    assert rows("BD83A44", {"pins.fail": flag})["fail-pull-up"].verdict == "pass"


def pinned(stb, pwm, frequency=200, **more):
    wire = pwm if isinstance(pwm, dict) else {"gpio": pwm, "frequency": frequency}
    return "BD9486", {"pins": {"stb": stb, "pwm": wire}, **more}


def on_bus(sda, scl, **more):
    return "BD65B60", {"pins": {"sda": sda, "scl": scl}, **more}


@pytest.mark.parametrize(
    ("target", "boards", "cause"),
    [
        (PICO, [pinned(10, 0), pinned(11, 2, 300)], None),
        (PICO, [pinned(10, 0), pinned(11, 1)], None),
        (PICO, [pinned(10, 0), pinned(10, 2)], "stb of 0.toml, stb of 1.toml: on one pin, GP10"),
        (PICO, [pinned(10, 0), pinned(11, 17, 300)], "two frequencies on one RP2040 slice"),
        (PICO, [pinned(10, 0), pinned(11, 16)], "one channel of one RP2040 slice"),
        (PICO, [pinned(10, pca(0), **BUS), pinned(11, pca(1), **BUS), on_bus(4, 5)], None),
        (PICO, [pinned(10, pca(0), **BUS), pinned(11, pca(0), **BUS)], "one output"),
        (PICO, [pinned(10, pca(0), **BUS), pinned(11, pca(1, 300), **BUS)], "makes only one"),
        (PICO, [pinned(4, 0), on_bus(4, 5)], "on one pin, GP4"),
        (PICO, [on_bus(4, 5), on_bus(4, 5)], "two parts at address 0x64"),
        (PICO, [on_bus(4, 5), on_bus(6, 7)], None),
        (PICO, [on_bus(4, 5), on_bus(8, 9)], "two pairs of pins on I2C unit 0"),
        (PICO, [pinned(10, 0), pinned(4, 5, **C3)], "but 1.toml for esp32-c3"),
        (ESP32, [on_bus(21, 22), on_bus(18, 19)], "Give one another bus"),
        (ESP32, [on_bus(21, 22), on_bus(18, 19, i2c={"bus": 1})], None),
        (C3, [on_bus(4, 5), on_bus(6, 7)], "2 I2C buses, but the esp32-c3 has 1"),
        (C3, [pinned(2 * n, 2 * n + 1, 200 + n) for n in range(5)], "than the 4 PWM timers"),
        (C3, [pinned(2 * n, 2 * n + 1) for n in range(7)], "more than the 6 PWM channels"),
        (ESP32, [pinned(2 * n, 2 * n + 1, 200 + n) for n in range(8)], None),
        (PI, [pinned(5, 12), pinned(6, 18)], "one hardware PWM channel"),
        (PI, [on_bus(2, 3), ("BD65B60", {"pins": None, "i2c.bus": 3})], None),
        (PI, [on_bus(2, 3), ("BD65B60", {"pins": None, "i2c.bus": 1})], "address 0x64"),
    ],
)
def test_several_boards_on_one_controller(board_file, target, boards, cause):
    loaded = [
        replace(load_board(board_file(chip, {**target, **changes})), path=Path(f"{number}.toml"))
        for number, (chip, changes) in enumerate(boards)
    ]
    assert [cause in each for each in conflicts(loaded)] == [True] * bool(cause)
