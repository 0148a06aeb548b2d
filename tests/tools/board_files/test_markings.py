"""Parts as a bill of materials writes them."""

import re

import pytest

from rohm_backlight_tools.board import load_board
from rohm_backlight_tools.errors import UserError

BARE = {"ratings": None, "tolerances": None}


@pytest.mark.parametrize(
    ("part", "typed", "value", "tolerance", "ratings"),
    [
        ("c_in", "100nF/50V", 1e-7, (0.1, 0.1), {"c_in_voltage": 50}),
        ("c_in", "4,7uF 6,3V", 4.7e-6, (0.1, 0.1), {"c_in_voltage": 6.3}),
        ("c_in", "4,7uF,16V", 4.7e-6, (0.1, 0.1), {"c_in_voltage": 16}),
        ("c_in", "4u7 6V3 ±20%", 4.7e-6, (0.2, 0.2), {"c_in_voltage": 6.3}),
        ("c_in", "1uF/10V/5%/X5R/C0603", 1e-6, (0.05, 0.05), {"c_in_voltage": 10}),
        ("c_in", "10 µF +80/-20% 1 kV", 1e-5, (0.2, 0.8), {"c_in_voltage": 1000}),
        ("c_in", "10uF/25V(20%)", 1e-5, (0.2, 0.2), {"c_in_voltage": 25}),
        ("c_in", "100nF_50V_X7R", 1e-7, (0.1, 0.1), {"c_in_voltage": 50}),
        ("c_in", "100nF-50V-5%", 1e-7, (0.05, 0.05), {"c_in_voltage": 50}),
        ("c_in", "4.7uF16V", 4.7e-6, (0.1, 0.1), {"c_in_voltage": 16}),
        ("c_in", "1uF @ 25V +80%-20%", 1e-6, (0.2, 0.8), {"c_in_voltage": 25}),
        ("r_iset", "15k 0603 0.5% 25ppm/°C", 15e3, (0.005, 0.005), {}),
        ("c_in", "10 NF", 1e-8, (0.1, 0.1), {}),
        ("r_csh", "15m/1/4W", 0.015, (0.01, 0.01), {"r_csh_power": 0.25}),
        ("r_csh", "R015 ½W 5%", 0.015, (0.05, 0.05), {"r_csh_power": 0.5}),
        ("r_iset", "15 000 0.1% 63 mW", 15e3, (0.001, 0.001), {"r_iset_power": 0.063}),
        ("r_ovp2", "470k, 75V", 470e3, (0.01, 0.01), {"r_ovp2_voltage": 75}),
        ("l", "22uH/3.5A", 22e-6, (0.2, 0.2), {"inductor_current": 3.5}),
    ],
)
def test_what_follows_a_value_lands_under_its_own_key(
    board_file, part, typed, value, tolerance, ratings
):
    board = load_board(board_file("BD83A44", {**BARE, f"parts.{part}": typed}))
    assert board.values[f"parts.{part}"] == value
    assert board.tolerance(part) == tolerance
    rated = {k[8:]: v for k, v in board.values.items() if k.startswith("ratings.")}
    assert (rated, board.warnings) == (ratings, ())


@pytest.mark.parametrize("typed", ["+80/-20%", "-20/+80 %", "+80% -20%", "+80 % / −20 %"])
def test_a_lopsided_tolerance(board_file, typed):
    board = load_board(board_file("BD83A44", {"tolerances": {"capacitors": typed}}))
    assert board.tolerance("c_out") == (0.2, 0.8)


def test_a_rating_beside_the_value_is_judged(rows):
    def verdict(typed):
        return rows("BD83A44", {**BARE, "parts.c_out": typed})["c_out_voltage"].verdict

    assert [*map(verdict, ("30uF/63V", "30uF/25V", "30uF"))] == ["pass", "fail", "unchecked"]


def test_a_rating_may_be_given_twice_if_it_is_the_same(board_file):
    changes = {"parts.c_out": "30uF/63V", "ratings.c_out_voltage": 63}
    assert load_board(board_file("BD83A44", changes)).values["ratings.c_out_voltage"] == 63


@pytest.mark.parametrize("typed", ["not fitted", "Open", "DNP", "n.c.", "10nF DNP", "10nF (NC)"])
def test_a_part_that_is_not_fitted(board_file, typed):
    board = load_board(board_file("BD83A44", {"parts.c_plset": typed}))
    assert board.unfitted == {"c_plset"} and "parts.c_plset" not in board.values


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("parts.r_csh", "1/4W", "is only a rating"),
        ("parts.c_in", "10uF/1W", "gives a power, which is not a rating of c_in"),
        ("parts.c_in", "10uF/16V/25V", "two figures for its voltage"),
        ("parts.c_in", "10uF/1,000V", "ambiguous"),
        ("parts.c_in", "10uF/50", "unknown unit"),
        ("parts.c_out", "30uF/16V", "ratings.c_out_voltage: differs from what is written"),
        ("tolerances.c_out", "+20/-95%", "is not a tolerance"),
        ("tolerances.c_out", "+20/+80%", "tolerances.c_out"),
        ("design.c_out_derating", "+80/-20%", "design.c_out_derating"),
        ("supply.min", "open", "does not start with a number"),
    ],
)
def test_refusals(board_file, key, typed, message):
    with pytest.raises(UserError, match=re.escape(message)):
        load_board(board_file("BD83A44", {key: typed}))
