"""Boards as people build them: bundles, level shifters, parts left out, protections set far off."""

import pytest
from pytest import approx

from rohm_backlight_tools.cli import main

UNFITTED = "not fitted"


def bundles(strings, pins):
    return {"leds.strings": strings, "leds.pins_per_string": pins}


@pytest.fixture
def strict(board_file):
    """Whether such a board passes `check --strict`."""
    return lambda chip, changes: main(["check", "--strict", str(board_file(chip, changes))]) == 0


@pytest.mark.parametrize(
    ("chip", "strings", "pins", "milliamps"),
    [("BD65B60", 1, 2, 40), ("BD6581", 2, 3, 60), ("BD81A74", 2, 2, 100), ("BD83A44", 2, 2, 161)],
)
def test_a_bundle_adds_the_currents_of_its_pins(rows, chip, strings, pins, milliamps):
    result, single = rows(chip, bundles(strings, pins)), rows(chip)
    assert result["led_current"].verdict == "fail"
    assert f"typically {milliamps} mA" in result["led_current"].finding.note
    # Every pin is in use as before, so the converter's load is the same.
    for rule in ("strings", "current-setting", "current-limit", "ripple"):
        assert result[rule].finding.value_range == approx(single[rule].finding.value_range)
    assert rows(chip, bundles(strings + 1, pins))["strings"].verdict == "fail"


def test_a_bundle_with_leds_to_match_passes(strict):
    assert strict("BD83A44", {**bundles(2, 2), "ratings.led_current": "200 mA"})
    assert not strict("BD9486", bundles(1, 2))


def test_bd6581_rstb_draws_by_the_pins_in_use(rows):
    assert rows("BD6581", bundles(2, 3))["r_rstb"].finding.limit_range[1] == approx(6450, abs=5)


def test_bd83a44_unused_pins_need_their_pull_downs(rows, strict):
    assert rows("BD83A44", {"leds.strings": 2})["r_led"].missing == ("parts.r_led",)
    assert strict("BD83A44", {"leds.strings": 2, "parts.r_led": "10k"})


@pytest.mark.parametrize(
    ("chip", "changes", "rule", "shifter"),
    [
        ("BD65B60", {"supply.vio": 1.8}, "bus-level", {"i2c.level": 1.8}),
        (
            "BD83A44",
            {"pins.sync": 4, "driver.spread_spectrum": True},
            "sync-level",
            {"pins.sync": {"gpio": 4, "level": 5}},
        ),
        (
            "BD6581",
            {"supply.chip_min": 2.8, "supply.chip_max": 3.0},
            "rstb-level",
            {
                "pins.rstb": {"gpio": 18, "level": 2.8},
                "pins.pwmdrv": {"gpio": 19, "frequency": 200, "level": 2.8},
            },
        ),
    ],
)
def test_a_wrong_level_fails_until_a_shifter_is_declared(
    rows, strict, chip, changes, rule, shifter
):
    row = rows(chip, changes)[rule]
    assert row.verdict == "fail" and next(iter(shifter)) in row.finding.note
    assert strict(chip, {**changes, **shifter})


def test_levels_that_need_no_shifter(strict):
    assert strict("BD65B60", {"supply.vio": 3.0})
    assert strict("BD83A44", {"driver.spread_spectrum": True})  # SYNC is tied to REG
    assert strict("BD83A44", {"pins.sync": 4})  # and stays low


@pytest.mark.parametrize(
    ("chip", "changes"),
    [
        ("BD6581", {"parts.r_isetl": "open", "parts.r_rstb": UNFITTED}),
        ("BD81A74", {"parts.c_ss": "open", "parts.c_sscg": UNFITTED}),
        ("BD81A74", {"parts.c_boot": UNFITTED, "design.topology": "boost"}),
        ("BD83A44", {"parts.c_plset": "open", "design.diode_leakage": None}),
        ("BD83A44", {"parts.r_csh": UNFITTED, "ratings.fuse_current": 5}),
        ("BD9486", dict.fromkeys(["parts.r_vcc", "parts.r_uvlo1", "parts.r_uvlo2"], UNFITTED)),
    ],
)
def test_parts_that_the_datasheet_can_spare(strict, chip, changes):
    assert strict(chip, changes)


@pytest.mark.parametrize(
    ("chip", "part", "changes"),
    [
        ("BD65B60", "c_in", {}),
        ("BD6581", "r_sense", {}),
        ("BD81A74", "c_boot", {}),
        ("BD83A44", "r_led", {"leds.strings": 3}),
        ("BD9486", "r_ovp1", {}),
        ("BD9486", "r_uvlo2", {}),
    ],
)
def test_parts_that_it_cannot(rows, chip, part, changes):
    row = rows(chip, {f"parts.{part}": UNFITTED, **changes})["not-fitted"]
    assert (row.verdict, row.finding.value) == ("fail", part)


def test_without_a_load_switch_a_fuse_must_be_declared(rows, board_file, capsys):
    assert rows("BD83A44", {"parts.r_csh": UNFITTED})["fuse_current"].verdict == "unchecked"
    for amps, verdict in {4: "fail", 5: "pass", 30: "fail"}.items():
        fused = rows("BD83A44", {"parts.r_csh": UNFITTED, "ratings.fuse_current": amps})
        assert fused["fuse_current"].verdict == verdict
    assert main(["check", "--strict", str(board_file("BD83A44", {"parts.r_csh": None}))]) == 1
    assert 'or "not fitted" for parts.r_csh' in capsys.readouterr().out


@pytest.mark.parametrize(
    ("chip", "changes", "rule"),
    [
        ("BD65B60", {"leds.series": 3}, "ovp-need"),
        ("BD65B60", {"leds.series": 3, "driver.current_limit": 1.7}, "limit-need"),
        ("BD6581", {"parts.r_sense": "3.9m"}, "limit-need"),
        ("BD81A74", {"parts.r_ovp2": "3.6M"}, "ovp-need"),
        ("BD81A74", {"parts.r_cs": "7.5m"}, "limit-need"),
        ("BD83A44", {"parts.r_ovp2": "3.3M"}, "ovp-need"),
        ("BD83A44", {"parts.r_csh": "1.5m"}, "limit-need"),
        ("BD9486", {"parts.r_ovp1": "120M"}, "ovp-need"),
        ("BD9486", {"parts.r_cs": "24m"}, "limit-need"),
        ("BD9486", {"parts.r_uvlo1": "17k"}, "uvlo-need"),
    ],
)
def test_a_protection_far_beyond_the_need_fails_with_no_rating_given(rows, chip, changes, rule):
    assert rows(chip, {"ratings": None, **changes})[rule].verdict == "fail"


def test_the_lowest_protections_of_a_bd65b60_are_never_too_high(strict):
    assert strict("BD65B60", {"leds.series": 3, "parts.r_iset": "120k", "driver.ovp": None})


def test_bd9486_pins_leak_into_a_divider_of_megohms(rows):
    divider = {"parts.r_ovp1": "15M", "parts.r_ovp2": "1M"}
    assert rows("BD9486", divider)["vout-ovp"].verdict == "fail"


def test_bd9486_ripple_counts_the_capacitance_too(rows):
    assert rows("BD9486", {"parts.c_out": "1u", "parts.r_esr": "5m"})["ripple"].verdict == "fail"


@pytest.mark.parametrize(
    ("chip", "changes", "amps"),
    [
        ("BD9486", {"pins.adim": None, "parts.r_isense": 3.33, "driver.adim_volts": 2}, 0.2),
        ("BD9486", {"pins.adim": None, "driver.adim_volts": 5}, 1.015 / 2.1),
        ("BD9486", {"pins.adim": None}, 1.015 / 2.1),
        ("BD83A44", {"driver.adim_volts": 0.9}, 0.9 / 15e3 * 1e4 / 9),
        ("BD83A44", {"driver.adim_volts": 5}, 1210 / 15e3),
    ],
)
def test_adim_at_a_fixed_voltage(rows, strict, chip, changes, amps):
    span = rows(chip, changes)["led_current"].finding.value_range
    assert sum(span) / 2 == approx(amps, rel=2e-3)
    assert strict(chip, changes)


def test_bd6581_output_stops_short_of_its_ovp(rows):
    result = rows("BD6581", {"leds.series": 12, "leds.vf_max": 3.53})
    assert (result["vout"].verdict, result["vout"].finding.value) == ("fail", "42.96 V")


def test_no_limit_to_the_spread_with_short_protection_off(rows, strict):
    assert rows("BD65B60", {"leds.vf_min": 2.7})["vf-spread"].verdict == "fail"
    assert strict("BD65B60", {"leds.vf_min": 2.7, "driver.short_protection": False})


@pytest.mark.parametrize(
    ("chip", "part", "value", "rule"),
    [
        ("BD65B60", "r_iset", "24k", "current-setting"),
        ("BD65B60", "r_iset", "120k", "current-setting"),
        ("BD6581", "r_iseth", "19.2k", "current-setting"),
        ("BD81A74", "c_ss", "47n", "c_ss"),
        ("BD81A74", "c_vreg", "4.7u", "c_vreg"),
        ("BD83A44", "r_iset", "53k", "r_iset"),
    ],
)
def test_the_datasheets_own_value_passes_unless_it_is_a_loose_part(rows, chip, part, value, rule):
    changes = {f"parts.{part}": value}
    assert rows(chip, changes)[rule].verdict == "pass"
    assert rows(chip, {**changes, f"tolerances.{part}": "20 %"})[rule].verdict == "fail"


def test_bd65b60_highest_feedback_voltage_suits_its_highest_current(rows):
    result = rows("BD65B60", {"parts.r_iset": "24k", "driver.feedback_voltage": 0.5})
    assert "feedback" not in result


def test_bd83a44_minimums_hold_over_the_tolerance(rows):
    assert rows("BD83A44", {"parts.r_iset": "10k"})["r_iset"].verdict == "fail"


def test_a_tolerance_that_differs_above_and_below(rows):
    row = rows("BD83A44", {"parts.c_out": "50u", "tolerances.c_out": "+80/-20%"})["c_out"]
    assert row.finding.value_range == approx((40e-6, 90e-6))


def test_bd9486_with_pwm_tied_high(rows, strict):
    assert strict("BD9486", {"pins.pwm": None})
    assert "pwm-frequency" not in rows("BD9486", {"pins.pwm": None})


def test_bd65b60_under_the_panels_pwm(rows, strict):
    cabc = {"driver.cabc": True}
    assert strict("BD65B60", cabc) and strict("BD65B60", {**cabc, "driver.filtered": True})
    assert rows("BD65B60", {**cabc, "parts.c_out": "1u"})["c_out"].verdict == "fail"
    both = rows("BD65B60", {**cabc, "pins.pwm": {"gpio": 18, "frequency": "1k"}})
    assert both["driver"].verdict == "fail"
