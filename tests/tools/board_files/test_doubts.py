"""A value with a second reading keeps the one that it had in release 1.0.0, and warns."""

import re

import pytest

from rohm_backlight_tools.board import chip_names, load_board, reference_file
from rohm_backlight_tools.board.options import parse_brightness, parse_seconds
from rohm_backlight_tools.errors import UserError


@pytest.mark.parametrize(
    ("key", "typed", "value", "other"),
    [
        ("parts.c_pc", "6.800 pF", 6.8e-12, 6.8e-9),
        ("parts.c_pc", "6.815 pF/50V", 6.815e-12, 6.815e-9),
        ("parts.l", "1.000 uH", 1e-6, 1e-3),
        ("ratings.diode_voltage", "1.200 V", 1.2, 1200),
        ("driver.pwm_steps", "65.000", 65, 65000),
        ("parts.r_pc", "4E7", 4e7, 4.7),
        ("parts.r_pc", "4e7", 4e7, 4.7),
        ("parts.r_pc", "15E3", 15e3, 15.3),
        ("parts.r_cs", "15 MOHM", 15e6, 0.015),
        ("parts.c_in", "2.2 mF", 2.2e-3, 2.2e-6),
        ("limits.ripple", 50, 50, 0.05),
        ("limits.ripple", "50", 50, 0.05),
        ("limits.soft_start", 100, 100, 0.1),
        ("ratings.r_cs_power", 63, 63, 0.063),
        ("ratings.inductor_current", 90, 90, 0.09),
        ("parts.r_esr", 20, 20, 0.02),
        ("monitor.ride_out", "10m", 0.01, 600),
        ("monitor.ride_out", "1m30s", 0.0013, 90),
    ],
)
def test_both_readings_are_offered_and_each_ends_the_warning(board_file, key, typed, value, other):
    board = load_board(board_file("BD81A74", {key: typed}))
    assert board.values[key] == value
    (warning,) = board.warnings
    offers = re.fullmatch(rf'{key}: .* is read as .*\. Write "(.*)" or "(.*)"', warning).groups()
    for offer, meant in zip(offers, (value, other)):
        mended = load_board(board_file("BD81A74", {key: offer}))
        assert (mended.values[key], mended.warnings) == (pytest.approx(meant, abs=0), ())


@pytest.mark.parametrize(("number", "value"), [("47.500", 47.5), ("4E7", 4e7)])
def test_a_number_without_quotes_is_judged_by_its_digits(tmp_path, number, value):
    text = re.sub("r_pc = .*", f"r_pc = {number}", reference_file("BD81A74").read_text())
    (tmp_path / "b.toml").write_text(text)
    board = load_board(tmp_path / "b.toml")
    assert repr(board.values["parts.r_pc"]) == repr(value)
    assert f"{number} is read as" in board.warnings[0]


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        *(("parts.r_pc", typed) for typed in ("15e3", "1.5E4", "15 MOhm", "15 mohm", "15M", 4700)),
        *(("parts.c_pc", typed) for typed in ("6.8 pF", "6.8000 pF", "0.100 uF", "6800 pF")),
        *(("limits.ripple", typed) for typed in (0.05, 1, "50 mV", "50 V")),
        ("leds.vf_min", "1.850 V"),
        ("monitor.ride_out", "10 ms"),
        ("monitor.ride_out", "1.500"),
    ],
)
def test_a_plain_value_raises_no_doubt(board_file, key, typed):
    assert load_board(board_file("BD81A74", {key: typed})).warnings == ()


def test_minutes_are_suspected_where_they_would_be_too_long(board_file):
    (warning,) = load_board(board_file("BD81A74", {"monitor.pause": "10m"})).warnings
    assert "is read as 10 ms, but may mean 10 min" in warning


def test_the_reference_files_raise_none():
    assert [load_board(reference_file(name)).warnings for name in chip_names()] == [()] * 5


@pytest.mark.parametrize(
    ("typed", "seconds", "warning"),
    [
        ("10min", 600, ""),
        ("1h", 3600, ""),
        ("1h30m", 5400, ""),
        ("300ms", 0.3, ""),
        ("2", 2, ""),
        ("10m", 0.01, '"10m" is read as 10 ms, but may mean 10 min'),
        ("300m", 0.3, "may mean 5 h"),
        ("300", 300, "is read as 5 min, but may mean 300 ms"),
    ],
)
def test_times_on_the_command_line(capsys, typed, seconds, warning):
    assert parse_seconds("--fade", typed, longest=7200) == seconds
    said = capsys.readouterr().err
    assert warning in said and bool(said) == bool(warning)


def test_a_time_that_is_too_long():
    with pytest.raises(UserError, match='--duration: "2h" is outside 0 s to 1 h'):
        parse_seconds("--duration", "2h")


def test_brightness_on_the_command_line():
    typed = ("off", "OFF", "half", "on", "full", "25%", "0.25")
    assert [parse_brightness("--fade", each) for each in typed] == [0, 0, 0.5, 1, 1, 0.25, 0.25]
