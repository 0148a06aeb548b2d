"""The BD65B60's PWM input: driven by a panel (`cabc`), by nothing, or by us beside the DAC."""

from itertools import permutations

import pytest
from pytest import approx

CONTROL, PWMEN, LPFEN = 7, 0x20, 0x04


@pytest.mark.parametrize("filtered", [False, True])
def test_with_cabc_the_panel_scales_what_the_dac_gives(make, filtered):
    bench = make(cabc=True, filtered=filtered, curve="linear")
    bench.light.brightness = 0.5
    bench.panel.duty = 0.25
    for _ in range(2):
        assert bench.chip.registers[CONTROL] & (PWMEN | LPFEN) == PWMEN | LPFEN * filtered
        assert (bench.chip.output, bench.light.output) == approx((0.125, 0.5), rel=0.01)
        assert bench.light.verify()
        bench.light.reset()


@pytest.mark.parametrize("cabc", [False, None])
def test_without_cabc_the_panel_is_ignored(make, cabc):
    bench = make(cabc=cabc, panel=True)
    bench.panel.duty = 0
    bench.light.brightness = 1
    assert (bench.chip.registers[CONTROL] & PWMEN, bench.chip.current_ma) == (0, 20)


@pytest.mark.parametrize(
    "found, cabc, follows",
    [
        (True, None, True),
        (True, True, True),
        (True, False, False),
        (False, None, False),
        (False, True, True),
        (False, False, False),
    ],
)
def test_adoption_sets_clears_or_keeps_the_bit(make, found, cabc, follows):
    bench = make(cabc=found, panel=True, short_protection=False)
    bench.light.brightness = 1
    bench.panel.duty = 0
    del bench.arguments["short_protection"]
    light = bench.build(adopt=True, cabc=cabc)
    assert (bench.chip.current_ma, bench.chip.starts) == (0 if follows else 20, 1)
    assert (light.verify(), light.short_protection) == (True, False)
    light.reset()
    assert bench.chip.current_ma == (0 if follows else 20)


def test_cabc_false_beside_our_own_pwm_leaves_it_dimming(make):
    bench = make(pwm=True, cabc=False)
    bench.light.level = 1
    assert 0 < bench.chip.output < 1 / 256 / 100


def test_what_cabc_cannot_be(refused):
    refused("BD65B60", ValueError, "cabc=True leaves the PWM input", {"pwm": True}, cabc=True)
    refused("BD65B60", ValueError, "filtered=True needs a pwm", cabc=False, filtered=True)
    refused("BD65B60", TypeError, "cabc must be True or False", cabc="panel")


@pytest.mark.parametrize("options", [{}, {"frequency": 20000}, {"filtered": True}], ids=str)
def test_no_change_of_level_overshoots_between_the_dac_and_the_duty(make, options):
    bench = make(pwm=True, curve="linear", **options)
    levels = (0, 1, 100, 230, 256, 260, 300, 500, 515, 770, 30000, 58000, 60000, 65500, 65535)
    for first, second in permutations(levels, 2):
        bench.light.level = first
        before = bench.chip.current_ma
        bench.chip.history.clear()
        bench.light.level = second
        on_the_way = [ma for _, ma, _ in bench.chip.history]
        assert max(on_the_way, default=0) <= max(before, bench.chip.current_ma), (first, second)
        assert all(on_the_way) or not (first and second)


@pytest.mark.parametrize("first, second", [(250, 300), (300, 250), (100, 40000), (40000, 100)])
def test_a_dac_write_that_fails_leaves_the_light_as_it_was(make, first, second):
    bench = make(pwm=True, curve="linear")
    bench.light.level = first
    before = bench.chip.output
    bench.i2c.nack()
    with pytest.raises(OSError):
        bench.light.level = second
    assert (bench.light.level, bench.chip.output) == (first, before)
    brightest = bench.chip.current_ma
    bench.chip.history.clear()
    bench.light.level = second
    assert bench.chip.output == approx(second / 65535, rel=0.02)
    assert max(ma for _, ma, _ in bench.chip.history) <= max(brightest, bench.chip.current_ma)


def test_a_period_with_little_room_keeps_its_pulses_legal_above_the_first_step(make):
    bench = make(pwm=True, curve="linear", frequency=80000)
    for bench.light.level in range(1, 400, 7):
        assert bench.pwm.wire.high_ns >= 5000
