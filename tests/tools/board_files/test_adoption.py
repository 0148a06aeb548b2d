"""A BD65B60 that something else has set up ends with the settings that `check` has judged."""

import pytest

from rohm_backlight_tools.board import load_board
from rohm_backlight_tools.simulation.bench import bench_for

ONE_STRING = {"leds.strings": 1}


@pytest.fixture
def adopt(board_file):
    """The driver of a file that names no setting, on a chip that had these before it."""

    def build(changes=(), brightness=0.5, **before):
        bench = bench_for(load_board(board_file("BD65B60", {"driver": None, **dict(changes)})))
        if before:
            bench.build(**before).brightness = brightness
        light = bench.build(adopt=True)
        light.brightness = 0.5
        assert light.verify()
        return light

    return build


def test_it_does_not_keep_its_own_protections(adopt):
    light = adopt(ovp=31, current_limit=1.7, switching_frequency=1100000, short_protection=False)
    assert (light.ovp, light.current_limit) == (23.5, 1.0)
    assert (light.switching_frequency, light.short_protection) == (600000, True)


@pytest.mark.parametrize("brightness", [0.5, 0])
def test_one_string_stays_on_led2(adopt, brightness):
    assert adopt(ONE_STRING, brightness, channels=(2,)).channels == (2,)


def test_one_string_on_a_fresh_chip_takes_led1_alone(adopt):
    assert adopt(ONE_STRING).channels == (1,)


def test_two_strings_take_both_pins(adopt):
    assert adopt(channels=(2,)).channels == (1, 2)
