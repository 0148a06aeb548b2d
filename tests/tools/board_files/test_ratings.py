"""Every rating that a file can give is judged, and those that a datasheet asks for are missed."""

import pytest
from pytest import approx

from rohm_backlight_tools.board import chip_names
from rohm_backlight_tools.board.catalog import find_chip
from rohm_backlight_tools.board.fields import COMMON_FIELDS

EVERY_RATING = [
    (chip, key)
    for chip in chip_names()
    for key in {**COMMON_FIELDS, **find_chip(chip).fields}
    if key.startswith("ratings.")
]
FITTED = {"BD83A44": {"leds.strings": 3, "parts.r_led": "10k"}}


@pytest.mark.parametrize(("chip", "key"), EVERY_RATING)
def test_a_rating_is_held_against_what_the_part_bears(rows, chip, key):
    def row(rating):
        return rows(chip, {**FITTED.get(chip, {}), key: rating})[key.removeprefix("ratings.")]

    finding = row(1).finding
    stress = finding.limit_range[0] if "fuse" in key else finding.value_range.high
    assert row(max(stress * 1.01, 1e-4)).verdict == "pass"
    if stress > 2e-4:  # no file can give a rating under 0.1 mW
        assert row(stress * 0.99).verdict == "fail"


@pytest.mark.parametrize(
    ("chip", "part", "typed", "rule", "stress"),
    [
        ("BD83A44", "c_in", "20uF/10V", "c_in_voltage", 16),
        ("BD65B60", "c_out", "4.4uF/25V", "c_out_voltage", 33),
        ("BD81A74", "c_vreg", "2.2uF 4V", "c_vreg_voltage", 5.5),
        ("BD9486", "r_isense", "2.1 1/4W", "r_isense_power", 1.012**2 / (2.1 * 0.99)),
    ],
)
def test_a_rating_written_with_its_part(rows, chip, part, typed, rule, stress):
    row = rows(chip, {"ratings": None, f"parts.{part}": typed})[rule]
    assert (row.verdict, row.finding.value_range.high) == ("fail", approx(stress))


@pytest.mark.parametrize(("chip", "average"), [("BD65B60", "50 mA"), ("BD6581", "150 mA")])
def test_a_diode_that_bears_the_average_must_also_bear_the_peak(rows, chip, average):
    result = rows(chip, {"ratings": {"diode_current": average}})
    assert result["diode_current"].verdict == "pass"
    assert result["diode_peak_current"].missing == ("ratings.diode_peak_current",)


def test_the_peak_of_a_bd65b60_is_its_current_limit(rows):
    assert rows("BD65B60")["diode_peak_current"].verdict == "pass"  # by its average of 1 A
    raised = rows("BD65B60", {"driver.current_limit": 1.7, "ratings.diode_peak_current": 1.5})
    assert raised["diode_peak_current"].verdict == "fail"


def test_the_rating_of_a_part_that_is_not_there_does_not_pass(rows):
    result = rows("BD83A44", {"parts.r_csh": "not fitted"})
    assert result["fet_current"].verdict == result["r_csh_power"].verdict == "info"
