"""Every rule of every chip can pass and can fail, and a suggested value mends its rule."""

import re

import eseries
import pytest

from rohm_backlight_tools.board import chip_names
from rohm_backlight_tools.board.catalog import find_chip
from rohm_backlight_tools.rules.report import chip_rules


def pwm(gpio, frequency):
    return {"gpio": gpio, "frequency": frequency}


# Changes that bring in the rules which the reference circuit has no use for.
OPTIONS = {
    "BD65B60": {
        "pins.pwm": pwm(18, "25 kHz"),
        "driver.filtered": True,
        "driver.channels": [1, 2],
        "driver.feedback_voltage": 0.4,
    },
    "BD6581": {"pins.pwmdrv": None, "pins.pwmpow": pwm(19, 200), "driver.latch": True},
    "BD81A74": {"pins.sync": pwm(6, "300k"), "driver.channels": 4, "supply.min": 5},
    "BD83A44": {"pins.sync": pwm(4, "303k"), "pins.adim": pwm(6, "50k")},
    "BD9486": {},
}
SPREAD = {"driver.spread_spectrum": True}
UNFITTED = "not fitted"
NO_UVLO = {"parts.r_uvlo1": UNFITTED, "parts.r_uvlo2": UNFITTED}
FUSED = {"parts.r_csh": UNFITTED, "ratings.fuse_current": 5}


def shifted(gpio, level):
    return {"gpio": gpio, "level": level}


# More of them, which cannot all be on one board with OPTIONS.
VARIANTS = {
    "BD65B60": [],
    "BD6581": [{"parts.r_isetl": "open", "pins.pwmpow": 21}],
    "BD81A74": [{"parts.c_ss": "open", "ratings.fuse_current": 3}],
    "BD83A44": [
        {**SPREAD, **FUSED, "pins.sync": shifted(4, 5), "leds.strings": 3, "parts.r_led": "10k"},
        {"driver.adim_volts": 1, "pins.adim": {**pwm(6, "50k"), "level": 1}},
    ],
    "BD9486": [{**NO_UVLO, "pins.adim": {**pwm(26, "20k"), "level": 3}}],
}

# What breaks a rule on any chip that has it.
BREAKS_ANY = {
    "supply": {"supply.max": 60, "supply.chip_min": None, "supply.chip_max": None},
    "ambient": {"design.ambient": 130},
    "strings": {"leds.strings": 7},
    "channels": {"leds.strings": 1},
    "pwm-frequency": {"pins.pwm": pwm(12, 80)},
    "led_current": {"ratings.led_current": "15 mA"},
    "vout-supply": {"leds.series": 1},
    "vout-ovp": {"leds.series": 15},
    "ovp": {"parts.r_ovp2": "620k"},
    "vf-spread": {"leds.vf_min": 2},
    "duty": {"supply.min": 1},
    "l-stable": {"parts.l": "2.2u"},
    "switching": {"parts.r_rt": "330k"},
    "r_rt": {"parts.r_rt": "330k"},
    "sync": {"pins.sync": pwm(14, "400k")},
    "sync-r_rt": {"parts.r_rt": None},
    "adim": {"driver.adim_volts": 0.1},
    "compensation": {"parts.c_pc": "1n"},
    "power": {"design.ambient": 145},
    "junction": {"design.ambient": 145},
    "ripple": {"limits.ripple": "30 mV"},
    "not-fitted": {"parts.l": UNFITTED},
    "ovp-need": {"leds.series": 3},
    "fuse_current": {"ratings.fuse_current": 1},
    "diode_peak_current": {"ratings.diode_peak_current": 0.5},
    "adim-level": {"pins.adim": {**pwm(26, "20k"), "level": 5}},
    "c_in": {"parts.c_in": "470n"},
    "c_ss": {"parts.c_ss": "4.7u"},
    **{key: {f"limits.{key}": "5 ms"} for key in ("soft_start", "discharge_time")},
    **{f"{p}_current": {f"ratings.{p}_current": "20 mA"} for p in ("inductor", "diode", "fet")},
    **{f"{p}_voltage": {f"ratings.{p}_voltage": 10} for p in ("diode", "fet")},
}
BREAKS = {
    "BD65B60": {
        "vio": {"supply.vio": 5},
        "bus-level": {"supply.vio": 2.5},
        "control-level": {"pins.reset": shifted(17, 1.2)},
        "limit-need": {"driver.current_limit": 1.7, "leds.series": 3},
        "pwm-filter": {"pins.pwm": None},
        "current-setting": {"parts.r_iset": "22k"},
        "feedback": {"driver.feedback_voltage": 0.3},
        "l": {"parts.l": "22u"},
        "c_out": {"parts.c_out": "470n"},
        "current-limit": {"parts.l": "4.7u"},
    },
    "BD6581": {
        "control-level": {"supply.min": 3},
        "rstb-level": {"pins.rstb": shifted(18, 1.8)},
        "vout": {"leds.series": 12, "leds.vf_max": 3.53},
        "limit-need": {"parts.r_sense": "10m"},
        "dimming-pin": {"pins.pwmdrv": pwm(21, 200)},
        "pwmdrv-frequency": {"pins.pwmdrv": pwm(21, "11k")},
        "pwmpow-frequency": {"pins.pwmpow": pwm(19, "5k")},
        "latch": {"pins.pwmdrv": pwm(21, 200), "pins.pwmpow": None},
        "r_rstb": {"parts.r_rstb": "10k"},
        "current-setting": {"parts.r_iseth": "18k"},
        "start-current": {"parts.r_isetl": "4k7"},
        "l": {"parts.l": "3.3u"},
        "c_out": {"parts.l": "10u"},
        "current-limit": {"parts.r_sense": "100m"},
    },
    "BD81A74": {
        "r_iset": {"parts.r_iset": "300k"},
        "current-setting": {"parts.r_iset": "41k"},
        "control-level": {"pins.en": shifted(2, 12)},
        "limit-need": {"parts.r_cs": "10m"},
        "c_sscg": {"parts.c_sscg": "100n"},
        "spreading": {"parts.c_sscg": "100n"},
        "vout-supply": {"design.topology": "buck"},
        "scp": {"parts.r_ovp2": "1.2M"},
        "current-limit": {"parts.r_cs": "150m"},
        "l": {"parts.l": "47u"},
        "l-low-supply": {"parts.l": "220u"},
        "c_out": {"parts.c_out": "680u"},
        "c_boot": {"parts.c_boot": "1u"},
        "c_vreg": {"parts.c_vreg": "10u"},
        "latch_time": {"limits.latch_time": "100 ms"},
    },
    "BD83A44": {
        "r_iset": {"parts.r_iset": "8k2"},
        "current-setting": {"parts.r_iset": "8k2"},
        "spreading": SPREAD,
        "sync-level": {**SPREAD, "pins.sync": 4},
        "control-level": {"pins.en": shifted(2, 1.8)},
        "adim-current": {"parts.r_iset": "47k", "driver.adim_volts": 0.3},
        "r_led": {"leds.strings": 3, "parts.r_led": "100k"},
        "limit-need": {"parts.r_csh": "2m"},
        "current-limit": {"parts.l": "4.7u"},
        "l": {"parts.l": "3.3u"},
        "input-limit": {"parts.r_csh": "22m"},
        "self-test": {"supply.min": 4.5},
        "plset": {"parts.c_plset": "1n"},
        "c_plset": {"parts.c_plset": "22n"},
        "c_out": {"parts.c_out": "20u"},
        "c_vcc": {"parts.c_vcc": "1u"},
        "c_reg": {"parts.c_reg": "1u"},
    },
    "BD9486": {
        "r_vcc": {"parts.r_vcc": 56},
        "uvlo": {"parts.r_uvlo1": "220k"},
        "uvlo-need": {"parts.r_uvlo1": "47k"},
        "stb-level": {"pins.stb": shifted(18, 1.8)},
        "pwm-level": {"pins.pwm": {**pwm(19, 200), "level": 24}},
        "limit-need": {"parts.r_cs": "24m"},
        "uvlo-pin": {"parts.r_uvlo1": "4k7"},
        "current-limit": {"parts.r_cs": 0.3},
        "r_fb1": {"parts.r_fb1": "15k"},
        "c_fb1": {"parts.c_fb1": "1n"},
        "c_iss": {"parts.c_iss": "2n2"},
        "c_reg50": {"parts.c_reg50": "22u"},
        "latch_time": {"limits.latch_time": "300 ms"},
    },
}


def rule_ids(chip):
    return [rule.id for rule in chip_rules(find_chip(chip))]


# test_ratings.py tries each rating of a resistor or capacitor both ways.
EVERY_RULE = [
    (chip, rule)
    for chip in chip_names()
    for rule in rule_ids(chip)
    if not re.fullmatch("[rc]_.*_(voltage|power)", rule)
]


def verdicts(result, verdict):
    return {rule for rule, row in result.items() if row.verdict == verdict}


@pytest.mark.parametrize("chip", chip_names())
def test_the_reference_board_passes_whole(rows, chip):
    assert {row.verdict for row in rows(chip).values()} == {"pass"}


@pytest.mark.parametrize("chip", chip_names())
def test_every_rule_can_pass(rows, chip):
    boards = [{}, OPTIONS[chip], {"ratings.diode_peak_current": 10}, *VARIANTS[chip]]
    passed = set().union(*(verdicts(rows(chip, changes), "pass") for changes in boards))
    never = {"not-fitted"} if chip == "BD65B60" else set()  # it can spare no part
    assert {rule for owner, rule in EVERY_RULE if owner == chip} - passed == never
    assert len(rule_ids(chip)) == len(set(rule_ids(chip)))


@pytest.mark.parametrize(("chip", "rule"), EVERY_RULE)
def test_every_rule_can_fail_and_its_suggestion_mends_it(rows, chip, rule):
    changes = {**OPTIONS[chip], **{**BREAKS_ANY, **BREAKS[chip]}[rule]}
    broken = rows(chip, changes)
    assert broken[rule].verdict == "fail"
    if advice := broken[rule].suggestion:
        series = eseries.ESeries[advice.series]
        assert eseries.find_nearest(series, advice.value) == pytest.approx(advice.value)
        typed = str(advice).split('"')[1]
        mended = rows(chip, {**changes, f"parts.{advice.part}": typed})
        assert verdicts(mended, "pass") >= {rule, *verdicts(broken, "pass")}


def test_a_rule_names_all_the_inputs_that_it_lacks(rows):
    result = rows("BD83A44", {"parts.r_ovp1": None, "leds.series": None})
    assert result["vout-ovp"].verdict == "unchecked"
    assert set(result["vout-ovp"].missing) == {"parts.r_ovp1", "leds.series"}
    assert result["r_iset"].verdict == "pass"


@pytest.mark.parametrize("chip", chip_names())
def test_a_file_of_pins_alone_passes_no_rule_about_parts(rows, chip):
    tables = ("supply", "leds", "parts", "ratings", "design", "limits")
    result = rows(chip, dict.fromkeys(tables))
    assert not verdicts(result, "fail")
    for rule in verdicts(result, "pass"):
        assert rule.startswith(("pins-", "pwm", "fail", "adim", "dimming", "driver")) or (
            rule.endswith("-level")
        )


def test_a_figure_without_a_limit_is_not_counted_as_passed(rows):
    assert rows("BD9486", {"limits": None})["soft_start"].verdict == "info"


def test_a_part_can_have_its_own_tolerance(rows):
    assert rows("BD83A44", {"tolerances.r_iset": "±10%"})["r_iset"].finding.value == (
        "13.5 kΩ to 16.5 kΩ"
    )


def test_bd81a74_ovp_pin_must_reach_the_release_of_scp(rows):
    row = rows("BD81A74", {"parts.r_ovp1": "15k"})["scp"]
    assert row.verdict == "fail"
    assert 0.57 < row.finding.value_range.low < 1


def test_bd83a44_self_test_loads_the_ovp_divider(rows):
    divider = {"parts.r_ovp1": "100k", "parts.r_ovp2": "3M", "tolerances.resistors": 0}
    volts = rows("BD83A44", divider)["self-test"].finding.value_range.low
    lower = 1 / (1 / 100e3 + 1 / 1e6)
    assert volts == pytest.approx(10.5 * lower / (lower + 3e6))


def test_bd83a44_added_pulses_are_judged_at_the_floor_of_adim(rows):
    small = {"parts.c_plset": "2.2n"}
    assert rows("BD83A44", small)["plset"].verdict == "pass"
    assert rows("BD83A44", {**small, **OPTIONS["BD83A44"]})["plset"].verdict == "fail"
    assert rows("BD83A44", OPTIONS["BD83A44"])["plset"].verdict == "pass"


@pytest.mark.parametrize(("filtered", "verdict"), [(True, "pass"), (False, "fail")])
def test_bd65b60_needs_more_c_out_for_pulses(rows, filtered, verdict):
    changes = {**OPTIONS["BD65B60"], "driver.filtered": filtered, "parts.c_out": "1u"}
    assert rows("BD65B60", changes)["c_out"].verdict == verdict


def test_a_buck_is_judged_at_its_highest_supply(rows):
    buck = {"design.topology": "buck", "leds.series": 2}
    low, high = (rows("BD81A74", {**buck, "supply.max": volts}) for volts in (10, 30))
    assert low["vout-supply"].verdict == "pass"
    peaks = [each["current-limit"].finding.value_range.high for each in (low, high)]
    assert peaks[0] < peaks[1]
