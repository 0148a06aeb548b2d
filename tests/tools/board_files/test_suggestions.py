"""Advice is the nearest value that mends a failure, and a board that takes it is sane."""

import math
import os

import eseries
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rohm_backlight_tools.board import chip_names, load_board, reference_file

REFERENCE = {chip: load_board(reference_file(chip)).values for chip in chip_names()}


@pytest.mark.parametrize(
    ("chip", "part", "typed", "rule", "advice"),
    [
        ("BD83A44", "r_iset", 15, "r_iset", 'r_iset = "15 kΩ" (E24)'),  # a forgotten k
        ("BD83A44", "r_ovp2", "200k", "vout-ovp", 'r_ovp2 = "240 kΩ" (E24)'),
        ("BD83A44", "c_plset", "1n", "plset", 'c_plset = "2.2 nF" (E6)'),
        ("BD6581", "r_sense", "100m", "current-limit", 'r_sense = "43 mΩ" (E24)'),
        ("BD9486", "r_cs", 0.3, "current-limit", 'r_cs = "270 mΩ" (E24)'),
        ("BD81A74", "l", "47u", "l", 'l = "22 µH" (E6)'),
        ("BD9486", "r_ovp1", "120k", "vout-ovp", 'r_ovp1 = "150 kΩ" (E24)'),
        ("BD9486", "r_ovp1", "120M", "ovp-need", 'r_ovp1 = "180 kΩ" (E24)'),  # for the 63 V c_out
        ("BD65B60", "c_out", "2.2u", "ripple", 'c_out = "3.3 µF" (E6)'),
    ],
)
def test_the_nearest_standard_value_is_suggested(rows, chip, part, typed, rule, advice):
    assert str(rows(chip, {f"parts.{part}": typed})[rule].suggestion) == advice


def test_no_suggestion_where_each_mend_breaks_another_rule(rows):
    row = rows("BD83A44", {"leds.series": 14})["vout-ovp"]  # OVP would have to pass 50 V
    assert (row.verdict, row.suggestion) == ("fail", None)


def test_no_ratings_are_needed_to_keep_advice_near(rows):
    advice = rows("BD9486", {"parts.r_ovp1": "120k", "ratings": None})["vout-ovp"].suggestion
    assert advice.value == 150e3


def test_a_wrong_part_gets_advice_and_those_that_suffer_from_it_do_not(rows):
    result = rows("BD83A44", {"parts.r_rt": "330k"})
    assert result["ripple"].verdict == result["current-limit"].verdict == "fail"
    assert {row.suggestion.part for row in result.values() if row.suggestion} == {"r_rt"}


def test_a_limit_of_the_files_own_brings_no_absurd_part(rows):
    row = rows("BD65B60", {"limits.ripple": "0.2 mV"})["ripple"]
    assert (row.verdict, row.suggestion) == ("fail", None)


def _ovp(volts, upper, lower):
    return lambda v: volts * (1 + v[f"parts.{upper}"] / v[f"parts.{lower}"]) / _string_volts(v)


def _string_volts(v):
    return v["leds.series"] * v["leds.vf_max"]


def _value(part):
    return lambda v: v[f"parts.{part}"]


# What an engineer would accept after changing a part, by typical figures and apart from the
# rules: the figure, its least and its most. Any other part stays within 1000 times its reference.
SANE = {
    ("BD65B60", "r_iset"): (lambda v: 600 / v["parts.r_iset"], 5e-3, 25e-3),
    ("BD65B60", "c_out"): (_value("c_out"), 1e-6, 100e-6),
    ("BD65B60", "l"): (_value("l"), 4.7e-6, 10e-6),
    ("BD6581", "r_iseth"): (lambda v: 480 / v["parts.r_iseth"], 10e-3, 25e-3),
    ("BD6581", "r_sense"): (lambda v: 0.1 / v["parts.r_sense"], 0.3, 10),
    ("BD6581", "c_out"): (_value("c_out"), 2.2e-6, 100e-6),
    ("BD81A74", "r_iset"): (lambda v: 5000 / v["parts.r_iset"], 20e-3, 120e-3),
    ("BD81A74", "r_ovp2"): (_ovp(2, "r_ovp2", "r_ovp1"), 1, 2.5),
    ("BD81A74", "r_cs"): (lambda v: 0.2 / v["parts.r_cs"], 0.5, 20),
    ("BD81A74", "r_rt"): (lambda v: 8.1e9 / v["parts.r_rt"], 200e3, 2.2e6),
    ("BD83A44", "r_iset"): (lambda v: 1210 / v["parts.r_iset"], 20e-3, 130e-3),
    ("BD83A44", "r_ovp2"): (_ovp(1.21, "r_ovp2", "r_ovp1"), 1, 2.5),
    ("BD83A44", "r_csh"): (lambda v: 0.1 / v["parts.r_csh"], 4, 20),
    ("BD83A44", "c_out"): (_value("c_out"), 20e-6, 100e-6),
    ("BD9486", "r_ovp1"): (_ovp(3, "r_ovp1", "r_ovp2"), 1, 2.5),
    ("BD9486", "r_uvlo1"): (lambda v: 3 + 3 * v["parts.r_uvlo1"] / v["parts.r_uvlo2"], 10, 22.8),
    ("BD9486", "r_cs"): (lambda v: 0.4 / v["parts.r_cs"], 0.1, 20),
    ("BD9486", "r_rt"): (lambda v: 15e9 / v["parts.r_rt"], 50e3, 800e3),
}


def failing(result):
    return {rule for rule, row in result.items() if row.verdict == "fail"}


@st.composite
def mistakes(draw):
    """A reference board with a wrong part or two, and perhaps without the tables that guard it."""
    chip = draw(st.sampled_from(chip_names()))
    parts = [key for key in REFERENCE[chip] if key.startswith("parts.")]
    changes = dict.fromkeys(draw(st.sets(st.sampled_from(["ratings", "limits"]))))
    for key in draw(st.lists(st.sampled_from(parts), min_size=1, max_size=2, unique=True)):
        factor = draw(st.sampled_from([1e-3, 0.1, 0.3, 0.5, 0.8, 1.25, 2, 3, 10, 1e3]))
        lowest, highest = {"r": (1e-4, 1e9), "c": (1e-13, 5e-3), "l": (1e-9, 0.1)}[key[6]]
        changes[key] = min(max(float(f"{REFERENCE[chip][key] * factor:.3g}"), lowest), highest)
    return chip, changes


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "150")),
)
@given(mistakes())
def test_any_suggestion_once_taken_gives_a_sane_board(rows, mistake):
    chip, changes = mistake
    before = rows(chip, changes)
    for advice in {row.suggestion for row in before.values() if row.suggestion}:
        key = f"parts.{advice.part}"
        taken = {**changes, key: advice.value}
        after = rows(chip, taken)
        assert failing(after) < failing(before)
        assert not [rule for rule in failing(after) if after[rule].rule.mend == advice.part]
        series = eseries.ESeries[advice.series]
        assert math.isclose(eseries.find_nearest(series, advice.value), advice.value)
        relative = (lambda v, key=key: v[key] / REFERENCE[chip][key], 1e-3, 1e3)
        figure, least, most = SANE.get((chip, advice.part), relative)
        assert least <= figure({**REFERENCE[chip], **taken}) <= most, advice
