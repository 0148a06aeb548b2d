"""Curves, ranges and the shortest pulses. tests/proof sweeps every level."""

import pytest
from pytest import approx

from rohm_backlight_sim import Bench


def output(bench, brightness):
    bench.light.brightness = brightness
    bench.settle()
    # With ADIM, the BD9486's full current is 3.0 V / 3R, and not the model's 1.015 V / R.
    return bench.chip.output * (1.015 if bench.chip.name == "BD9486" and bench.adim else 1)


@pytest.mark.parametrize(
    "curve, expected",
    [
        ("cie", {0.04: 0.00443, 0.1: 0.01126, 0.5: 0.18419, 0.9: 0.76303}),
        ("linear", {0.04: 0.04, 0.5: 0.5, 0.9: 0.9}),
        (2.2, {0.1: 0.00631, 0.5: 0.21764}),
        (4, {0.5: 0.0625}),
    ],
)
def test_curves(backlight_bench, curve, expected):
    bench = backlight_bench("BD83A44", frequency=100, curve=curve)
    for brightness, share in expected.items():
        assert output(bench, brightness) == approx(share, abs=0.0002)


def test_minimum_and_maximum_are_the_ends_of_the_range(backlight_bench, chip, fully_wired):
    for wiring in ({}, fully_wired):
        bench = backlight_bench(chip, curve="linear", minimum=0.1, maximum=0.6, **wiring)
        assert output(bench, 1e-6) == approx(0.1, abs=0.003)
        assert output(bench, 0.5) == approx(0.35, abs=0.003)
        assert output(bench, 1) == approx(0.6, abs=0.003)
        assert output(bench, 0) == 0


def test_a_maximum_in_the_forbidden_pauses_gives_the_longest_legal_pulse(backlight_bench):
    assert output(backlight_bench("BD6581", frequency=2000, maximum=0.95), 1) == approx(0.9, 0.001)


@pytest.mark.parametrize(
    "chip, wiring, us",
    [
        ("BD65B60", {"pwm": True}, 5),
        ("BD6581", {}, 50),
        ("BD6581", {"dim": "pwmpow"}, 50),
        ("BD81A74", {}, 1),
        ("BD83A44", {}, 0.5),
        ("BD9486", {}, 10),
    ],
)
def test_the_ends_of_the_range_are_the_shortest_pulse_and_pause(
    backlight_bench, platform, chip, wiring, us
):
    bench = backlight_bench(chip, platform=platform, frequency=1000, curve="linear", **wiring)
    wire = next(wire for wire in bench.wires.values() if wire.kind == "pwm")
    bench.light.level = 1
    assert us <= wire.high_ns / 1000 <= us * 1.005 + 0.06
    pauses = set()
    for bench.light.level in range(65000, 65535):
        pauses.add((wire.period_ns - wire.high_ns) / 1000)
    assert us <= min(pauses - {0}) <= us * 1.005 + 0.1


def test_a_period_with_no_room_to_dim_gives_steady_light(backlight_bench):
    bench = backlight_bench("BD6581", frequency=10000)
    assert output(bench, 0.001) == bench.light.output == 1


def test_a_pwm_with_no_legal_duty_at_all_is_refused(refused):
    wiring = {"frequency": 10000, "platform": "circuitpython-esp32"}
    refused("BD6581", ValueError, "no legal duty at 10000 Hz", wiring)


@pytest.mark.parametrize("platform", ["circuitpython-esp32", "micropython-1.25-esp32"])
def test_full_light_avoids_the_low_tick_of_an_esp32(backlight_bench, platform):
    assert 0.989 < output(backlight_bench("BD6581", platform=platform), 1) < 0.99


@pytest.mark.parametrize(
    "platform, frequency, steps",
    [("circuitpython-esp32", 200, 8192), ("micropython-esp32", 200, 8192), ("pca9685", 200, 4096)],
)
def test_the_least_light_is_one_tick_where_that_is_legal(
    backlight_bench, platform, frequency, steps
):
    bench = backlight_bench("BD83A44", platform=platform, frequency=frequency)
    assert output(bench, 1e-6) == approx(1 / steps, rel=0.01)
    assert bench.light.output == approx(1 / steps, rel=0.01)


def test_an_esp32_has_fewer_ticks_at_high_frequencies(backlight_bench):
    bench = backlight_bench("BD83A44", platform="micropython-esp32", frequency=25000)
    assert output(bench, 1e-6) == approx(13 / 1024, rel=0.001)  # 40 MHz leaves 10 bits


def test_hardware_pwm_under_linux_is_allowed_a_tick_of_100_ns(backlight_bench):
    bench = backlight_bench("BD83A44", platform="blinka-hardware", frequency=25000)
    bench.light.level = 1
    assert bench.pwm.wire.high_ns == approx(600, abs=2)


def test_software_pwm_warns_once_and_dims_in_whole_percent():
    with pytest.warns(RuntimeWarning, match="PWM is software PWM.*cannot be promised") as caught:
        bench = Bench("BD83A44", platform="blinka-software")
        assert output(bench, 1e-6) == approx(0.01)
        assert output(bench, 0.9999) == approx(0.99)
    assert len(caught) == 1


class UnknownPwm:
    frequency = 1000
    duty_cycle = 0


@pytest.mark.parametrize(
    "steps, least", [(None, 289), (100, 656), (1024, 64), (16384, 36), (32768, 35)]
)
def test_an_unknown_pwm_is_taken_for_8_bits_unless_told(steps, least):
    pwm = UnknownPwm()
    light = Bench("BD83A44", driver=False).build(pwm=pwm, pwm_steps=steps)
    light.level = 1
    assert pwm.duty_cycle == least  # 0.5 us is 32.8 counts
    light.level = 65535
    assert pwm.duty_cycle == 65535


@pytest.mark.parametrize("source", ["analog", "dac", "pwm"])
@pytest.mark.parametrize("chip, floor, full", [("BD83A44", 0.22, 1.089), ("BD9486", 0.2, 3.0)])
def test_adim_dims_down_to_its_floor_and_pwm_below(backlight_bench, source, chip, floor, full):
    bench = backlight_bench(chip, adim=source, curve="linear", platform="micropython-rp2040")
    for brightness in (1, 0.6, 0.25):
        assert output(bench, brightness) == approx(brightness, abs=0.013)
        assert bench.pwm.wire.level == 1
        assert bench.light.current_ma == approx(bench.chip.current_ma, rel=0.002)
    bench.light.brightness = 1
    assert bench.adim.wire.level * 3.3 == approx(full, abs=0.013)
    assert output(bench, 0.03) == approx(0.03, abs=0.001)
    assert bench.pwm.wire.level < 0.5
    assert floor <= bench.adim.wire.level * 3.3 <= floor + 0.014


@pytest.mark.parametrize("chip, floor", [("BD83A44", 0.22), ("BD9486", 0.2)])
def test_a_divider_gives_adim_a_finer_floor(backlight_bench, chip, floor):
    bench = backlight_bench(chip, adim="analog", adim_volts=0.8)
    bench.light.level = 1
    assert floor <= bench.adim.wire.level * 0.8 <= floor + 0.0032
    bench.light.level = 65535
    bench.settle()
    assert bench.adim.wire.level == approx(1, abs=1e-4)
    assert bench.light.current_ma == approx(bench.chip.current_ma, rel=1e-3)


@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_adim_through_a_filter_settles_before_the_first_start(backlight_bench, chip):
    bench = backlight_bench(chip, adim="pwm")
    charging = bench.clock.now
    assert bench.adim.wire.level > 0
    bench.light.brightness = 1
    assert 0.01 <= bench.clock.now - charging < 0.0112
    restarting = bench.clock.now
    bench.light.reset()
    assert bench.clock.now - restarting < 0.0011


@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_adim_is_written_first_and_only_when_it_changes(backlight_bench, chip, writes):
    bench = backlight_bench(chip, adim="analog")
    written = writes(bench)
    bench.light.brightness = 1
    assert written[:2] == ["adim", "stb" if chip == "BD9486" else "en"]
    assert bench.adim.wire.history[-1][0] < bench.wires[written[1]].history[-1][0]
    del written[:]
    bench.light.brightness = 0.9
    assert written == ["adim"]
    del written[:]
    bench.light.level = 100
    bench.light.level = 200
    assert written == ["adim", "pwm", "pwm"]


def test_a_dac_that_rounds_up_reports_no_more_than_full_and_keeps_to_a_limit(backlight_bench):
    light = backlight_bench("BD9486", adim="dac", platform="micropython-rp2040").light
    light.brightness = 1
    assert light.output == 1
    light.limit = 0.001
    assert 0.00099 < light.output <= 0.001
