import pytest
from pytest import approx

from rohm_backlight_sim import Bench

SETTINGS = ["0101", "0201", "0305", "0706", "0800"]  # 20 mA needs 0.4 V of feedback


def test_exact_traffic(make, traffic):
    bench = make(curve="linear")
    assert traffic(bench) == ["0001", *SETTINGS]
    bench.light.brightness = 0.5
    assert traffic(bench) == [*SETTINGS, "0580", "0e01"]
    bench.light.brightness = 1
    assert traffic(bench) == ["05ff"]
    bench.light.level = 65500
    bench.light.enabled = True
    bench.light.ovp = 23.5
    assert len(bench.i2c.transfers) == 0
    bench.light.level = 1
    assert traffic(bench) == ["0500"]
    bench.light.brightness = 0
    assert traffic(bench) == ["0e00"]
    bench.light.reset()
    assert traffic(bench) == ["0001", *SETTINGS]
    bench.light.level = 1
    traffic(bench)
    bench.light.deinit()
    assert traffic(bench) == ["0e00"]


def test_hardware_reset(make, traffic):
    bench = make(reset=True)
    assert traffic(bench) == SETTINGS
    bench.light.reset()
    (fell, _, _), (rose, high, _) = list(bench.reset.wire.history)[-2:]
    assert high == 1
    assert rose - fell == approx(52e-6, abs=2e-6)
    assert bench.i2c.transfers[0][0] - rose == approx(100e-6, abs=2e-6)
    assert traffic(bench) == SETTINGS


FIELDS = [
    ("ovp", 1, {23.5: 0x01, 28: 0x09, 31: 0x11}),
    ("current_limit", 1, {1.0: 0x01, 1.7: 0x00}),
    ("switching_frequency", 2, {600_000: 0x03, 1_100_000: 0x07}),
    ("feedback_voltage", 2, {0.2: 0x03, 0.3: 0x02, 0.4: 0x01, 0.5: 0x00}),
    ("pulse_skip", 2, {"all": 0x03, "pulse_stop": 0x43, "min_duty": 0x83, "none": 0xC3}),
    ("slew_rate", 2, {1.0: 0x03, 0.8: 0x13, 0.6: 0x23, 0.4: 0x33}),
    (
        "slew_cycle",
        8,
        {(): 0, (0.4, 1): 1, (0.4, 0.8): 2, (0.4, 0.6): 3, (0.8, 1): 4, (0.6, 0.8): 5},
    ),
    ("short_protection", 7, {True: 0x06, False: 0x04}),
    ("channels", 3, {(1, 2): 0x05, (1,): 0x01, (2,): 0x04}),
]


@pytest.mark.parametrize("name, register, codes", FIELDS)
def test_every_field(make, name, register, codes):
    bench = make(r_iset=120e3)
    light = bench.light
    assert getattr(light, name) == next(iter(codes))
    light.brightness = 0.5
    for value, byte in codes.items():
        setattr(light, name, value)
        assert (getattr(light, name), bench.chip.registers[register]) == (value, byte)
        light.reset()
        assert bench.chip.registers[register] == byte
        assert light.verify()
        assert bench.chip.current_ma > 0
        assert make(r_iset=120e3, **{name: value}).chip.registers[register] == byte


@pytest.mark.parametrize("name", [field[0] for field in FIELDS])
@pytest.mark.parametrize("value", [30, None, "x", (), [3], (1, "a")])
def test_a_value_that_a_field_does_not_have(make, traffic, name, value):
    bench = make()
    traffic(bench)
    if (name, value) != ("slew_cycle", ()):
        with pytest.raises(ValueError, match=f"BD65B60: {name} .* is not one of"):
            setattr(bench.light, name, value)
    assert traffic(bench) == []


def test_a_refusal_lists_each_legal_value_once(refused):
    refused("BD65B60", ValueError, r"one of \[23.5, 28, 31\]", ovp=30)
    refused("BD65B60", ValueError, r"one of \[\(1,\), \(2,\), \(1, 2\)\]", channels=(3,))


def test_an_unknown_setting(refused):
    refused("BD65B60", TypeError, "no argument 'opv'", opv=28)


def test_channels_change_with_the_chip_off(make, traffic):
    bench = make()
    bench.light.brightness = 1
    traffic(bench)
    bench.light.channels = [2]
    assert traffic(bench)[:2] == ["0e00", "0304"]
    assert bench.chip.lit == (2,)


@pytest.mark.parametrize(
    "ma, volts",
    [(25, 0.5), (23.01, 0.5), (22.99, 0.4), (15.31, 0.4), (15.29, 0.3), (7.61, 0.3), (7.59, 0.2)],
)
def test_the_feedback_voltage_suits_the_current(make, ma, volts):
    light = make(r_iset=600e3 / ma).light
    assert light.feedback_voltage == volts
    if volts > 0.2:
        with pytest.raises(ValueError, match=f"under the {volts} V that r_iset allows"):
            light.feedback_voltage = 0.2


def test_without_r_iset_the_feedback_voltage_is_the_highest(make):
    assert make(r_iset=None).light.feedback_voltage == 0.5


@pytest.mark.parametrize(
    "options, control, least",
    [
        ({}, 0x06, 1 / 256),
        ({"pwm": True, "frequency": 1000}, 0x22, 0.005 / 256),
        ({"pwm": True, "filtered": True, "frequency": 20000}, 0x26, 0.1 / 256),
    ],
)
def test_the_three_ways_to_dim(make, options, control, least):
    bench = make(curve="linear", **options)
    assert bench.chip.registers[7] == control
    bench.light.level = 1
    assert bench.chip.output == approx(least, rel=0.02)
    outputs = set()
    for level in range(6000, 6256):  # one step of the DAC
        bench.light.level = level
        assert bench.chip.output == approx(level / 65535, abs=0.006)
        outputs.add(bench.chip.output)
    assert len(outputs) > 100 if options else len(outputs) == 2


def test_the_dac_takes_the_nearest_step(make):
    bench = make(curve="linear")
    for level in range(1, 65536, 7):
        bench.light.level = level
        assert bench.light.output == bench.chip.output
        assert bench.chip.output * 256 == approx(1 + 255 * level / 65536, abs=0.505)


@pytest.mark.parametrize("platform", ["micropython-rp2040", "circuitpython-esp32"])
def test_dac_and_pulses_rise_together_to_the_top(backlight_bench, platform):
    bench = backlight_bench("BD65B60", platform=platform, pwm=True, frequency=20000, curve="linear")
    outputs = []
    for bench.light.level in range(1, 65536, 14):
        outputs.append(bench.chip.output)
    assert outputs == sorted(outputs)
    top = 1 if "rp2040" in platform else 0.9  # an ESP32's 100 % has a pause that is too short
    assert outputs == approx([top * i / len(outputs) for i in range(len(outputs))], abs=0.005)


def test_a_start_restores_a_chip_that_lost_power_in_standby(make):
    bench = make(ovp=28)
    bench.light.level = 1
    bench.light.level = 0
    bench.chip.inject("brownout")
    bench.chip.remove("brownout")
    assert not bench.light.verify()
    bench.light.level = 1
    assert bench.light.verify()
    assert bench.chip.output == 1 / 256


@pytest.mark.parametrize(
    "register, byte", [(1, 0), (2, 0), (3, 1), (5, 9), (7, 4), (8, 1), (14, 0)]
)
def test_verify_reads_every_register(register, byte):
    bench = Bench("BD65B60", platform="micropython-rp2040")
    bench.light.brightness = 0.5
    assert bench.light.verify()
    if register == 3:  # it can only be changed with the chip off
        bench.i2c.writeto(0x64, bytes((14, 0)))
    bench.i2c.writeto(0x64, bytes((register, byte)))
    if register == 3:
        bench.i2c.writeto(0x64, bytes((14, 1)))
    assert not bench.light.verify()


def test_verify_at_the_lowest_code_and_after_a_reset_in_standby():
    bench = Bench("BD65B60", platform="micropython-rp2040")
    bench.light.level = 1
    bench.i2c.writeto(0x64, bytes((5, 9)))
    assert not bench.light.verify()
    bench.light.level = 0
    bench.light.reset()
    assert bench.light.verify()


def test_both_channels_are_the_default(make):
    assert type(make().light).__init__.__kwdefaults__["channels"] == (1, 2)


def test_settings_and_verify_after_deinit(make, traffic):
    bench = make()
    light = bench.light
    light.deinit()
    traffic(bench)
    with pytest.raises(RuntimeError, match="after deinit"):
        light.ovp = 28
    with pytest.raises(RuntimeError, match="after deinit"):
        light.verify()
    assert traffic(bench) == []
