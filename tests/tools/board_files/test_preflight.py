"""What `set` and `deploy` refuse, warn of, and tell the driver."""

import pytest
from pytest import approx

from rohm_backlight_tools.board import chip_names, load_board
from rohm_backlight_tools.errors import UserError
from rohm_backlight_tools.preflight import preflight


@pytest.fixture
def board(board_file):
    return lambda chip, changes=(): load_board(board_file(chip, changes))


@pytest.mark.parametrize("chip", chip_names())
def test_a_sound_board_and_one_of_pins_alone_bring_no_warning(board, chip):
    assert preflight(board(chip)) == []
    assert preflight(board(chip, dict.fromkeys(["supply", "leds", "parts", "ratings"]))) == []


@pytest.mark.parametrize("chip", chip_names())
def test_a_failed_rule_is_a_warning_with_its_figures(board, chip):
    (warning,) = preflight(board(chip, {"ratings.c_out_voltage": 25}))
    assert "c_out voltage against its rating" in warning and "max 25 V" in warning


@pytest.mark.parametrize("chip", chip_names())
def test_wiring_that_cannot_work_is_refused(board, chip):
    first = board(chip).pins[0].name
    with pytest.raises(UserError, match=r"Pins on the target.*\nNothing was changed"):
        preflight(board(chip, {f"pins.{first}": 99}))


def test_software_pwm_is_only_a_warning(board):
    (warning,) = preflight(board("BD65B60", {"pins.pwm": {"gpio": 17, "frequency": 200}}))
    assert "PWM hardware" in warning


def test_arguments_that_the_driver_refuses_are_refused(board):
    with pytest.raises(UserError, match="r_iset"):
        preflight(board("BD65B60", {"parts.r_iset": "10k"}))


def test_an_ambiguous_value_is_a_warning(board):
    (warning,) = preflight(board("BD9486", {"limits.ripple": 50}))
    assert "limits.ripple" in warning


def test_a_single_string_on_an_unnamed_pin_is_a_warning(board):
    (warning,) = preflight(board("BD65B60", {"leds.strings": 1}))
    assert "driver.channels" in warning
    assert preflight(board("BD65B60", {"leds.strings": 1, "driver.channels": [2]})) == []


@pytest.mark.parametrize(
    ("chip", "changes", "told"),
    [
        ("BD9486", {"tolerances.capacitors": "20 %"}, {"c_reg50": 1.2e-6, "c_cp": 564e-9}),
        ("BD9486", {"tolerances.c_ss": "+80/-20%"}, {"c_ss": 180e-9}),
        ("BD9486", {"parts.c_reg50": "10u", "parts.c_ss": "2.2u"}, {"c_reg50": 1e-5}),
        ("BD81A74", {}, {"c_ss": 110e-9, "c_out": 44e-6, "r_rt": 27270}),
        ("BD81A74", {"design.c_out_derating": "50 %"}, {"c_out": 44e-6}),
        ("BD81A74", {"parts.c_ss": "470n", "parts.c_out": "470u"}, {"c_out": 500e-6}),
        ("BD81A74", {"parts.c_ss": "open"}, {"c_ss": 47e-9}),
        ("BD81A74", {"pins.sync": {"gpio": 6, "frequency": "300k"}}, {"r_rt": 27000}),
        ("BD81A74", {"leds.strings": 2, "leds.pins_per_string": 2}, {"channels": 4}),
    ],
)
def test_the_driver_gets_the_slowest_parts_that_it_accepts(board, rows, chip, changes, told):
    arguments = board(chip, changes).driver_arguments()
    assert {name: arguments[name] for name in told} == approx(told)
    assert rows(chip, changes)["driver"].verdict == "pass"


def test_a_part_beyond_the_driver_is_not_passed_off_as_smaller(rows):
    assert rows("BD9486", {"parts.c_reg50": "22u"})["driver"].verdict == "fail"
