"""Taking over a lit BD65B60."""

import pytest
from pytest import approx

from rohm_backlight_sim import Bench


@pytest.mark.parametrize("options", [{}, {"reset": True}, {"pwm": True}])
@pytest.mark.parametrize("level", [1, 700, 30000, 65000, 65535])
def test_adoption_has_no_dark_gap(make, traffic, options, level):
    bench = make(ovp=31, channels=(2,), **options)
    bench.light.level = level
    before = bench.chip.output
    del bench.arguments["ovp"], bench.arguments["channels"]
    since = len(bench.chip.history)
    traffic(bench)
    light = bench.build(adopt=True)
    assert bench.chip.output == approx(before, rel=0.001)
    assert light.output == approx(before, rel=0.005)
    assert all(ma > 0 for _, ma, _ in list(bench.chip.history)[since:])
    assert (light.ovp, light.channels, bench.chip.starts) == (31, (2,), 1)
    assert traffic(bench) == []
    assert light.verify()
    light.brightness = 0
    assert bench.chip.output == 0


def test_adoption_applies_the_settings_that_are_asked_for(make):
    bench = make(pwm=True, driver=False)
    bench.build(pwm=None, ovp=31, slew_rate=0.4, short_protection=False).brightness = 0.5
    before = bench.chip.output
    light = bench.build(adopt=True, ovp=28)
    assert (light.ovp, light.slew_rate, bench.chip.starts) == (28, 0.4, 1)
    assert bench.chip.registers[7] == 0x20
    assert bench.chip.output == approx(before, rel=0.001)
    assert all(ma > 0 for _, ma, _ in list(bench.chip.history)[1:])
    assert light.verify()
    light = bench.build(adopt=True, channels=(1,))
    assert (bench.chip.lit, bench.chip.starts, light.verify()) == ((1,), 2, True)


@pytest.mark.parametrize("r_iset, volts", [(None, 0.2), (120e3, 0.2), (60e3, 0.3), (30e3, 0.4)])
def test_adoption_raises_a_feedback_voltage_that_is_known_to_be_too_low(make, r_iset, volts):
    bench = make(r_iset=120e3)
    bench.light.brightness = 0.5
    light = bench.build(adopt=True, r_iset=r_iset)
    assert (light.feedback_voltage, light.verify()) == (volts, True)


def test_one_nack_does_not_make_adoption_reset_a_lit_chip(make):
    bench = make(reset=True)
    bench.light.brightness = 1
    bench.i2c.nack()
    assert (bench.build(adopt=True).output, bench.chip.starts) == (1, 1)


def test_adoption_waits_for_a_reset_that_has_just_ended(backlight_bench):
    bench = backlight_bench("BD65B60", reset=True, driver=False)
    bench.reset.switch_to_output(True)
    bench.build(adopt=True)
    assert bench.i2c.transfers[0][0] == approx(102e-6, abs=2e-6)


@pytest.mark.parametrize("options", [{}, {"reset": True}])
def test_adopting_a_dark_chip_is_a_fresh_start(make, options):
    bench = make(adopt=True, **options)
    assert (bench.light.level, bench.chip.output, bench.light.verify()) == (0, 0, True)


def test_two_nacks_are_taken_for_a_chip_in_reset(make):
    bench = make(reset=True)
    bench.light.brightness = 1
    bench.i2c.nack(1)
    bench.i2c.nack(2)
    assert bench.build(adopt=True).level == bench.chip.output == 0


def test_a_light_under_the_minimum_is_adopted_as_level_1(make):
    bench = make()
    bench.light.brightness = 0.1
    assert bench.build(adopt=True, minimum=0.5).level == 1
    assert bench.build(adopt=True, minimum=0.9, maximum=0.9).level == 1


def test_every_dac_code_is_adopted_as_it_is(make, traffic):
    bench = make(curve="linear")
    for code in range(256):
        bench.light.level = max(code * 257, 1)
        traffic(bench)
        light = bench.build(adopt=True)
        assert (light.output, traffic(bench)) == ((code + 1) / 256, [])
        assert light.level == approx(code * 257, abs=1)


class Chip:
    """A register file that holds any bits, as no datasheet says what reserved ones read."""

    def __init__(self, byte):
        self.registers = [byte] * 14 + [1]

    def select(self):
        return True

    def receive(self, data):
        self.pointer = data[0]
        self.registers[data[0] : data[0] + len(data) - 1] = data[1:]
        return len(data)

    def send(self, count):
        return bytes([self.registers[self.pointer]])


@pytest.mark.parametrize("byte, cycle", [(0xFF, 0x07), (0xFE, 0x06)])
def test_spare_codes_are_understood_and_reserved_bits_dropped(byte, cycle):
    bench = Bench("BD65B60", driver=False, r_iset=None)
    bench.i2c.detach(0x64)
    bench.i2c.attach(0x64, chip := Chip(byte))
    light = bench.build(adopt=True)
    assert (light.ovp, light.slew_cycle) == (23.5, (0.6, 0.8))
    light.reset()
    kept = [chip.registers[register] for register in (1, 2, 3, 7, 8)]
    assert kept == [byte & 0x19, byte & 0xF7, byte & 0x05, 0x26, cycle]


def test_a_count_of_one_channel_is_led1_on_a_fresh_start(make):
    bench = make(channels=1)
    bench.light.brightness = 1
    assert (bench.light.channels, bench.chip.lit) == ((1,), (1,))


@pytest.mark.parametrize("lit", [True, False])
@pytest.mark.parametrize("found, kept", [((1,), (1,)), ((2,), (2,)), ((1, 2), (1,))])
def test_a_count_of_one_channel_keeps_the_one_that_is_in_use(make, found, kept, lit):
    bench = make(channels=found)
    bench.light.enabled = lit
    bench.light.brightness = 1
    light = bench.build(adopt=True, channels=1)
    light.brightness = 1
    assert (light.channels, bench.chip.lit, light.verify()) == (kept, kept, True)
    assert bench.chip.starts == 1 + (lit and found != kept)


def test_a_channel_that_is_named_beats_the_one_in_use(make):
    bench = make(channels=(2,))
    bench.light.brightness = 1
    bench.build(adopt=True, channels=(1,))
    assert bench.chip.lit == (1,)


def test_a_count_of_one_channel_on_a_chip_that_is_held_in_reset(make):
    assert make(adopt=True, reset=True, channels=1).light.channels == (1,)


def test_adoption_keeps_a_feedback_voltage_that_is_higher_than_it_need_be(make):
    bench = make(r_iset=120e3, feedback_voltage=0.5)
    bench.light.brightness = 0.5
    del bench.arguments["feedback_voltage"]
    assert bench.build(adopt=True).feedback_voltage == 0.5


def test_without_a_reset_pin_silence_is_an_error_and_the_light_stays(make):
    bench = make()
    bench.light.brightness = 1
    bench.i2c.nack(1)
    bench.i2c.nack(2)
    with pytest.raises(OSError, match="no answer"):
        bench.build(adopt=True)
    assert bench.chip.output == 1


def test_a_new_pwm_does_not_make_an_adopted_light_dark(make):
    bench = make(pwm=True)
    bench.light.brightness = 1
    bench.pwm.overwrite(0)
    assert bench.build(adopt=True).level == 65535


@pytest.fixture
def lit_by_its_dac(make):
    """Makes a chip at four steps of its DAC, beside a PWM at half that it does not follow."""

    def lit():
        bench = make(pwm=True, driver=False, curve="linear")
        bench.build(pwm=None).level = 800
        bench.pwm.overwrite(32768)
        bench.chip.history.clear()
        bench.i2c.transfers.clear()
        return bench

    return lit


def test_a_pwm_joins_an_adopted_light_without_a_flash(lit_by_its_dac):
    bench = lit_by_its_dac()
    before = bench.chip.current_ma
    bench.build(adopt=True)
    assert max(ma for _, ma, _ in bench.chip.history) == bench.chip.current_ma
    assert bench.chip.current_ma == approx(before, rel=0.005)


def test_a_bus_error_at_any_transfer_of_an_adoption_leaves_the_light_on(lit_by_its_dac):
    sound = lit_by_its_dac()
    sound.build(adopt=True)
    for nth in range(1, len(sound.i2c.transfers) + 1):
        bench = lit_by_its_dac()
        bench.i2c.nack(nth)
        with pytest.raises(OSError, match="no answer"):
            bench.build(adopt=True)
        assert bench.chip.output > 2 / 256
