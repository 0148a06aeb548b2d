"""Loading a board file, as any editor saved it, and refusing one with its cause."""

import ast
import codecs
import importlib
import inspect
import re
from dataclasses import replace
from pathlib import Path

import pytest

from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_tools.board import Pin, Role, Target, chip_names, load_board, reference_file
from rohm_backlight_tools.board.catalog import find_chip
from rohm_backlight_tools.board.fields import COMMON_FIELDS
from rohm_backlight_tools.errors import UserError

CLEAN = reference_file("BD83A44").read_text().replace("uF", "µF").replace(" C", " °C")
KEY_PAGES = ("boards.md", "check.md", "controllers.md")
SAVED = {
    "utf-8": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252 with crlf": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "stray byte": b"# caf\xe9\n" + CLEAN.encode(),
    "comment in shift-jis": "# バックライト\n".encode("shift-jis") + CLEAN.encode(),
    "no-break spaces": CLEAN.replace(" ", "\xa0").encode(),
    "capitals": CLEAN.replace("r_iset", "R_ISET").replace("[parts]", "[Parts]").encode(),
}


def test_a_board_tells_generic_code_all_that_it_needs():
    board = load_board(reference_file("BD83A44"))
    assert (board.chip.driver_module, board.chip.driver_class) == (
        "rohm_backlight.bd83a44",
        "BD83A44",
    )
    assert board.target == Target("pico", "circuitpython")
    assert board.pins == (
        Pin("en", Role.OUTPUT, 2),
        Pin("pwm", Role.PWM, 0, frequency=200),
        Pin("fail", Role.FLAG, 3, pull_up=3.3),
    )
    assert board.driver_arguments() == {"r_iset": 15000, "r_rt": 33000, "curve": "cie"}
    assert board.monitor_arguments() == {"retries": 3}


def test_arguments_that_follow_from_the_circuit(board_file):
    arguments = load_board(board_file("BD81A74", {"leds.strings": 3})).driver_arguments()
    assert (arguments["channels"], arguments["vout"]) == (3, 27.8)
    one = {"leds.strings": 1}
    assert load_board(board_file("BD65B60", one)).driver_arguments()["channels"] == 1
    other = load_board(board_file("BD65B60", {**one, "driver.channels": [2]}))
    assert other.driver_arguments()["channels"] == (2,)
    assert [pin.argument for pin in other.pins] == ["i2c", "i2c"]


@pytest.mark.parametrize("name", chip_names())
def test_every_pin_and_option_is_an_argument_of_the_driver_or_monitor(name):
    chip = find_chip(name)
    driver = getattr(importlib.import_module(chip.driver_module), chip.driver_class)
    keys = [key.split(".") for key in {**COMMON_FIELDS, **chip.fields}]
    pins = {Pin(pin, roles[0], 0).argument for pin, roles in chip.pins.items()}
    options = {key for table, key in keys if table == "driver"}
    offered = {*pins, *options, *chip.driver_parts}
    parameters = inspect.signature(driver).parameters
    named = {key for key, each in parameters.items() if each.kind is not each.VAR_KEYWORD}
    assert offered >= named - {"clock", "vout"}
    assert all(hasattr(driver, setting) for setting in offered - named)
    monitor = {key for table, key in keys if table == "monitor"}
    assert monitor <= set(inspect.signature(FaultMonitor).parameters)


def test_the_reference_boards_cover_the_targets():
    targets = {load_board(reference_file(name)).target for name in chip_names()}
    assert {Target("pico", "circuitpython"), Target("pico", "micropython")} <= targets
    assert {target.board for target in targets} == {"pico", "esp32", "raspberry-pi"}


def test_files_of_format_1_open_whole(frozen):
    expected = ast.literal_eval((frozen / "expected.txt").read_text(encoding="utf-8"))
    assert sorted(expected) == sorted(path.name for path in frozen.glob("*.toml"))
    for file, was in expected.items():
        board = load_board(frozen / file)
        pins = [(p.name, p.role.value, p.gpio, p.frequency, p.pull_up) for p in board.pins]
        assert (board.name, board.chip.name, board.target.platform, pins) == was["board"]
        assert board.values == was["values"]
        # The driver is told more than it was, and the parts that time it at their slowest.
        told = board.driver_arguments()
        for name, value in was["driver"].items():
            timing = name.startswith("c_") or name == "r_rt"
            assert value <= told[name] <= value * 1.1001 if timing else told[name] == value


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_any_editor_gives_the_same_board(tmp_path, data):
    (tmp_path / "saved.toml").write_bytes(data)
    clean = load_board(reference_file("BD83A44"))
    saved = load_board(tmp_path / "saved.toml")
    assert replace(saved, path=clean.path) == clean


@pytest.mark.parametrize("typed", ["bd83a44efv-m", "BD83A44MUF-ME2", "ROHM BD83A44", " bd83a44 "])
def test_order_codes(board_file, typed):
    assert load_board(board_file("BD83A44", {"chip": typed})).chip.name == "BD83A44"


@pytest.mark.parametrize("typed", [2, "2", "gp2", "GPIO 2", "board.GP2", {"gpio": "GP02"}])
def test_pin_names(board_file, typed):
    assert load_board(board_file("BD83A44", {"pins.en": typed})).pin("en").gpio == 2


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("format", 2, "format: the file has format 2, and this release reads up to format 1"),
        ("format", None, "format: is missing. Start the file with format = 1"),
        ("chip", "BD83A45", 'chip: "BD83A45" is not a known chip. Did you mean BD83A44?'),
        ("chip", "BD83A440", "is not a known chip"),
        ("parts.r_iset", "47,500", 'parts.r_iset: "47,500" is ambiguous'),
        ("parts.riset", "15k", "parts.riset: is not a key for the BD83A44. Did you mean r_iset?"),
        ("r_iset", "15k", "r_iset: is in the wrong place. It belongs under [parts]"),
        ("part.x", 1, 'there is no table "part". Did you mean parts?'),
        ("supply", "12 V", "supply: is a table, with keys such as supply.min"),
        ("parts.l", {"value": 1}, "parts.l takes one value"),
        ("parts.R_ISET", "15k", "parts.r_iset: is given twice"),
        ("pins.enable", 5, "pins.enable: the BD83A44 has no such pin"),
        ("pins.en", None, "pins.en: is missing"),
        ("pins.en", "pin 4", "not its place on the header"),
        ("pins.en", -1, "is not a pin"),
        ("pins.en", {"gpio": 2, "frequency": 200}, "pins.en.frequency: is not a key"),
        ("pins.pwm", "GP0", 'pins.pwm.frequency: is missing. Write pwm = { gpio = "GP0", freq'),
        ("target.firmware", "blinka", "Choose from: circuitpython, micropython"),
        ("supply.min", "20 V", "supply.min: is above supply.max"),
        ("leds.series", 2.5, "not a whole number"),
        ("tolerances.resistors", 0.5, "with its % sign"),
        ("ratings.led_current", 30, 'Did you mean "30 mA"?'),
        ("driver.maximum", 0, "must be above driver.minimum"),
        ("driver.curve", "lineer", "Did you mean linear?"),
        ("monitor.keep_lit", "yes", "neither true nor false"),
    ],
)
def test_a_refusal_names_file_key_and_intent(board_file, key, value, message):
    path = board_file("BD83A44", {key: value})
    with pytest.raises(UserError, match=f"^{re.escape(str(path))}: .*{re.escape(message)}"):
        load_board(path)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"format = 2\n[chip]\nnew = 1", "Upgrade rohm-backlight"),
        (b"r_iset = 15k", 'need quotes: r_iset = "15k"'),
        ("chip = “BD9486”".encode("cp1252"), "straight quotes"),
        (b"```toml\nformat = 1\n```", "Delete the line"),
        ('name = "a表z"'.encode("cp932"), "as UTF-8"),
        (b"a = True", "Write a = true"),
        (b"a = 1\na = 2\n", '"a" is given twice'),
        ('\nname = "Подсветка"'.encode("cp1251"), "line 2 is in an unknown code page"),
        (b"PK\3\4\0\0", "is not text"),
        (b"#" * 1_000_001, "over 1 MB"),
        (b"a" + b".a" * 400_000 + b" = 1", "too long"),
        (b"a = " + b"[" * 100_000, "nesting|TOML"),
        (b"format = " + b"9" * 5000, "too large|outside"),
        (b"format = 0x" + b"f" * 5000, "outside"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_not_board_files(tmp_path, data, message):
    (tmp_path / "b.toml").write_bytes(data)
    with pytest.raises(UserError, match=message):
        load_board(tmp_path / "b.toml")


def test_paths_that_cannot_be_read(tmp_path):
    with pytest.raises(UserError, match="no such file"):
        load_board(tmp_path / "absent.toml")
    with pytest.raises(UserError, match="cannot be read"):
        load_board(tmp_path)


def test_the_manual_names_every_key_and_its_example_loads(tmp_path):
    docs = Path(__file__).parents[3] / "docs"
    manual = (docs / "boards.md").read_text(encoding="utf-8")
    pages = "".join((docs / name).read_text(encoding="utf-8") for name in KEY_PAGES)
    for chip in map(find_chip, chip_names()):
        for key in (*chip.pins, *COMMON_FIELDS, *chip.fields):
            of_any_part = re.fullmatch(r"ratings\.[rc]_\w+", key)
            assert of_any_part or f"{key.rpartition('.')[2]}`" in pages
    (tmp_path / "b.toml").write_text(manual.split("```toml")[1].split("```")[0])
    assert load_board(tmp_path / "b.toml").driver_arguments() == {"r_iset": 15000}
    (tmp_path / "b.toml").write_text(manual.split("```toml")[2].split("```")[0])
    assert load_board(tmp_path / "b.toml").bus.number == 3
