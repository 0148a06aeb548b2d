"""The controllers' names, and the pins that cannot work on each."""

from dataclasses import replace

import pytest

from rohm_backlight_sim import PLATFORMS
from rohm_backlight_tools.board import Target, load_board
from rohm_backlight_tools.board.controllers import CONTROLLERS
from rohm_backlight_tools.board.targets import controller_name
from rohm_backlight_tools.board.values import BadValue
from rohm_backlight_tools.rules.engine import Design
from rohm_backlight_tools.rules.wiring import wiring_rules

SPELLINGS = {
    "pico": ["Pico", "Raspberry Pi Pico", "RPI_PICO", "Pico H", "pi pico"],
    "pico-w": ["Pico W", "picow", "raspberry_pi_pico_w", "Pico WH"],
    "pico-2": ["Pico 2", "RPI_PICO2"],
    "pico-2-w": ["Pico 2 W", "pico2w", "Raspberry Pi Pico 2W", "Pico W 2"],
    "rp2350": ["RP2350", "RP2350B", "RP2354B"],
    "rp2350a": ["RP2350A"],
    "esp32": ["ESP-32", "ESP32-WROOM-32E", "ESP32 DevKitC V4", "ESP32_GENERIC", "ESP32-D0WD-V3"],
    "esp32-wrover": ["ESP32-WROVER-E", "ESP32-WROVER-IE-N8R8"],
    "esp32-s2": ["ESP32S2", "esp32-s2-mini"],
    "esp32-s3": ["ESP32-S3-WROOM-1", "ESP32-S3R8", "Espressif ESP32‑S3"],
    "esp32-c3": ["esp32c3", "ESP32_GENERIC_C3", "ESP32-C3-DevKitM-1", "ESP32-C3FH4"],
    "esp32-c6": ["ESP32 C6", "ESP32-C6-MINI-1"],
    "raspberry-pi": ["pi", "RPi", "Raspberry Pi"],
    "raspberry-pi-1": ["Raspberry Pi Model B+"],
    "raspberry-pi-3": ["Pi 3B+", "Raspberry Pi 3 Model B Plus", "CM3+"],
    "raspberry-pi-4": ["rpi4", "Raspberry Pi 4 Model B Rev 1.4", "Pi 400", "CM4"],
    "raspberry-pi-5": ["Pi 5", "Raspberry Pi 500", "Compute Module 5"],
    "raspberry-pi-zero": ["Pi Zero W", "rpi0"],
    "raspberry-pi-zero-2": ["Raspberry Pi Zero 2 W"],
}


def on(board):
    firmware = None if board.startswith("raspberry") else "micropython"
    return {"target.board": board, "target.firmware": firmware}


@pytest.mark.parametrize("name", CONTROLLERS)
def test_a_controller_is_found_however_it_is_spelt_and_can_be_simulated(name):
    assert {controller_name(typed) for typed in (name, *SPELLINGS.get(name, ()))} == {name}
    firmwares = ["blinka"] if CONTROLLERS[name].family == "pi" else ["circuitpython", "micropython"]
    assert {Target(name, firmware).platform for firmware in firmwares} <= set(PLATFORMS)


@pytest.mark.parametrize(
    "typed",
    ["esp32-c5", "ESP32-C61", "esp32-h2", "esp32-s31", "ESP32_GENERIC_P4", "esp8266"],
)
def test_a_chip_without_a_table_is_offered_no_other(typed):
    with pytest.raises(BadValue, match=r"has no pin table yet, and that of another .* not fit$"):
        controller_name(typed)


@pytest.mark.parametrize(
    "typed",
    ["Nano ESP32", "ESP32-PICO", "ESP32 DevKit C3", "ESP32-WROOM-S3", "ESP32-WROVER-S2", 32],
)
def test_another_chip_is_never_guessed(typed):
    with pytest.raises(BadValue, match=r"is not known\. Name the board or the chip on it, if it"):
        controller_name(typed)


def test_a_board_that_names_its_chip_is_led_to_that_chip():
    with pytest.raises(BadValue, match='board = "esp32-c3"'):
        controller_name("Seeed XIAO ESP32C3")


def usable(board_file, board, name, wire):
    """The GPIOs on which this one wire of a BD9486 fails no rule."""
    loaded = load_board(board_file("BD9486", {**on(board), f"pins.{name}": {"gpio": 4, **wire}}))
    good = set()
    for gpio in range(56):
        alone = replace(loaded, pins=(replace(loaded.pin(name), gpio=gpio),))
        findings = [rule.judge(Design(alone)) for rule in wiring_rules(alone)]
        if all(finding.ok for finding in findings if finding):
            good.add(gpio)
    return good


@pytest.mark.parametrize(
    ("board", "enables"),
    [
        ("pico-2-w", {*range(23), 26, 27, 28}),
        ("rp2040", set(range(30))),
        ("rp2350", set(range(48))),
        ("esp32", {2, 4, 5, *range(12, 20), 21, 22, 23, 25, 26, 27, 32, 33}),
        ("esp32-s2", {*range(1, 19), 21, *range(33, 43), 45}),
        ("esp32-s3", {*range(1, 19), 21, *range(33, 43), 45, 46, 47, 48}),
        ("esp32-c3", {0, 1, 3, 4, 5, 6, 7, 10}),
        ("esp32-c6", {*range(8), 10, 11, 14, 15, *range(18, 24)}),
        ("raspberry-pi-4", {*range(4, 14), *range(16, 28)}),
    ],
)
def test_the_pins_that_can_carry_an_enable(board_file, board, enables):
    assert usable(board_file, board, "stb", {}) == enables


@pytest.mark.parametrize(
    ("board", "need_high", "need_low"),
    [("esp32", {0}, {12}), ("esp32-s3", {0}, {45}), ("esp32-c3", {2, 8, 9}, set())],
)
def test_a_wire_that_rests_high_suits_the_other_strapping_pins(
    board_file, board, need_high, need_low
):
    plain = usable(board_file, board, "stb", {})
    assert usable(board_file, board, "stb", {"inverted": True}) == (plain | need_high) - need_low


@pytest.mark.parametrize(
    ("chip", "flag", "gpio", "inverted", "verdict"),
    [
        ("BD83A44", "fail", 0, False, "pass"),
        ("BD83A44", "fail", 12, False, "fail"),
        ("BD83A44", "fail", 12, True, "pass"),
        ("BD81A74", "fail2", 0, False, "fail"),
        ("BD9486", "fail", 0, False, "fail"),
        ("BD9486", "fail", 12, True, "fail"),
        ("BD9486", "fail", 15, False, "pass"),
    ],
)
def test_only_a_flag_that_rests_in_reset_may_decide_the_boot(
    rows, chip, flag, gpio, inverted, verdict
):
    pins = {"stb" if chip == "BD9486" else "en": 18, "pwm": {"gpio": 19, "frequency": 200}}
    pins[flag] = {"gpio": gpio, "inverted": inverted}
    assert rows(chip, {**on("esp32"), "pins": pins})["pins-reset"].verdict == verdict


@pytest.mark.parametrize(
    ("board", "gpio", "rule", "verdict", "cause"),
    [
        ("esp32", 0, "pins-reset", "fail", "GPIO0 must be high in reset"),
        ("esp32", 1, "pins-exist", "fail", "serial console"),
        ("esp32", 15, "pins-reset", "pass", "10 kΩ or less"),
        ("esp32-wrover", 16, "pins-exist", "fail", "PSRAM"),
        ("esp32-s3", 20, "pins-exist", "fail", "USB"),
        ("esp32-c3", 14, "pins-exist", "fail", "flash"),
        ("pico-w", 25, "pins-exist", "fail", "radio"),
        ("raspberry-pi", 3, "pins-reset", "fail", "fixed pull-up"),
    ],
)
def test_the_row_says_why(rows, board, gpio, rule, verdict, cause):
    row = rows("BD6581", {**on(board), "pins.rstb": gpio})[rule]
    assert row.verdict == verdict and cause in row.finding.note


def test_a_pis_console_pins_pass_once_the_console_is_declared_off(rows):
    def verdict(**target):
        changes = {"pins.reset": 14, "target": {"board": "pi", **target}}
        return rows("BD65B60", changes)["pins-console"].verdict

    assert verdict() == "unchecked"
    assert (verdict(serial_console=True), verdict(serial_console=False)) == ("fail", "pass")


@pytest.mark.parametrize(
    ("board", "gpios", "verdict"),
    [
        ("rp2350", (0, 32), "pass"),
        ("rp2350", (33, 40), "fail"),
        ("raspberry-pi-4", (12, 18), "fail"),
        ("raspberry-pi-5", (12, 18), "pass"),
    ],
)
def test_each_chip_has_its_own_pwm_map(rows, board, gpios, verdict):
    pins = {"pins.pwm": {"gpio": gpios[0], "frequency": 200}}
    pins["pins.sync"] = {"gpio": gpios[1], "frequency": "303k"}
    assert rows("BD83A44", {**on(board), **pins})["pins-pwm"].verdict == verdict


def test_pins_in_a_circuitpython_program():
    named = [
        Target(board, "").circuitpython_pin(5) for board in ("pico-2", "rp2040", "raspberry-pi")
    ]
    assert named == ["board.GP5", "microcontroller.pin.GPIO5", "board.D5"]
