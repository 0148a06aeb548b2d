"""Each rule is found in a capture that breaks it, and not in its legal neighbour."""

import numpy as np
import pytest

from rohm_backlight_sim import CHIPS, Bench
from rohm_backlight_tools.verify import trace

SYNC = {"pins": 'sync = { gpio = "GP10", frequency = "300 kHz" }'}
ADIM = {"pins": 'adim = { gpio = "GP12", frequency = "10 kHz" }', "driver": "adim_volts = 3.3"}
ADIM_9486 = {"pins": 'adim = { gpio = "GPIO25", frequency = "10 kHz" }', "drop": ["adim"]}
LEDEN = {"pins": 'leden1 = "GP7"\nleden2 = "GP8"'}
POWER = {"pins": 'pwmpow = { gpio = "GPIO19", frequency = "200 Hz" }', "drop": ["pwmdrv"]}
ON = (0x00, 1), (0x02, 1), (0x05, 9), (0x0E, 1)


def dimmed(enable="EN", pin="PWM", **others):
    def make(waves, shape):
        period, high = shape
        made = waves(2000 + 80 * period, **{enable: 0, pin: 0}, **others).flip(enable, 100)
        return made.pwm(pin, 1000, period, high, 80)

    return make


def restarted(waves, gap):
    return waves(3000 + gap, EN=0, PWM=1).flip("EN", 100, 1000, 1000 + gap)


def clocked(waves, shape):
    start, period, duty, count = shape
    made = waves(1000, EN=0, PWM=1, SYNC=0).flip("EN", 100, 900)
    return made.pwm("SYNC", start, period, period * duty, count)


def selected(waves, times):
    made = waves(60_000, EN=0, PWM=0, LEDEN1=0, LEDEN2=0).flip("EN", 1000, 30_000)
    return made.pwm("PWM", 1200, 5000, 100, 6).flip("LEDEN1", *times)


def analog(enable):
    def make(waves, shape):
        start, volts = shape
        made = waves(5000, **{enable: 0}, PWM=1, ADIM=0).flip(enable, 1000)
        return made.pwm("ADIM", start, 100, volts / 3.3 * 100, (5000 - start) // 100)

    return make


def started(waves, start):
    return waves(60_000, RSTB=0, PWMDRV=0).flip("RSTB", 2000).pwm("PWMDRV", start, 5000, 900, 11)


def paused(pin, **others):
    def make(waves, pause):
        made = waves(76_000, RSTB=0, **{pin: 0}, **others).flip("RSTB", 100)
        return made.pwm(pin, 1000, 2000, 500, 9).pwm(pin, 17_500 + pause, 2000, 500, 24)

    return make


def latching(waves, level):
    return dimmed("RSTB", "PWMDRV", FAILSEL=level)(waves, (5000, 900))


def stopped(waves, count):
    return waves(800_000, STB=0, PWM=0).flip("STB", 100, 20_000).pwm("PWM", 200, 5000, 900, count)


def bus(waves, end=9000, **others):
    return waves(end, sda=1, scl=1, **others)


def written(waves, pairs):
    return bus(waves).write(100, *pairs)


def read(waves, shape):
    register, answer = shape
    return bus(waves).write(100, ON[0]).i2c(1000, [0xC8, register], [0xC9, *answer])


def timed(waves, timing):
    return bus(waves).write(100, *ON, **timing)


def reset(waves, shape):
    low, wait = shape
    return bus(waves, RESET=1).flip("RESET", 100, 100 + low).write(100 + low + wait, *ON)


def panel(control):
    def make(waves, shape):
        made = bus(waves, PWM=0).write(100, *ON[:3], (0x07, control), ON[3])
        return made.pwm("PWM", 4000, *shape, 60)

    return make


V, A = "broken", "advised"
# chip, board, rule, weight, waveform, illegal, legal
CASES = [
    ("BD83A44", {}, "pwm_frequency", V, dimmed(), (10_200, 99), (10_000, 99)),
    ("BD83A44", {}, "pwm_frequency", V, dimmed(), (39, 9), (40, 9)),
    ("BD83A44", {}, "pwm_on_time", V, dimmed(), (5000, 0.49), (5000, 0.51)),
    ("BD83A44", {}, "pwm_off_time", V, dimmed(), (5000, 4999.51), (5000, 4999.49)),
    ("BD83A44", {}, "en_low_time", V, restarted, 9.9, 10.1),
    ("BD83A44", SYNC, "sync_change", V, clocked, (110, 3.3, 0.5, 260), (90, 3.3, 0.5, 260)),
    ("BD83A44", SYNC, "sync_change", V, clocked, (90, 3.3, 0.5, 240), (90, 3.3, 0.5, 246)),
    ("BD83A44", SYNC, "sync_duty", V, clocked, (90, 3.3, 0.39, 260), (90, 3.3, 0.41, 260)),
    ("BD83A44", SYNC, "sync_duty", V, clocked, (90, 3.3, 0.61, 260), (90, 3.3, 0.59, 260)),
    ("BD83A44", SYNC, "sync_frequency", V, clocked, (90, 2.9, 0.5, 290), (90, 3.0, 0.5, 290)),
    ("BD83A44", SYNC, "sync_frequency", V, clocked, (90, 3.75, 0.5, 240), (90, 3.65, 0.5, 240)),
    ("BD83A44", ADIM, "adim_voltage", V, analog("EN"), (500, 0.21), (500, 0.23)),
    ("BD83A44", ADIM, "adim_voltage", V, analog("EN"), (1100, 1), (900, 1)),
    ("BD83A44", "small", "adim_current", V, analog("EN"), (500, 0.44), (500, 0.46)),
    ("BD81A74", {}, "pwm_frequency", V, dimmed(), (49, 9), (50, 9)),
    ("BD81A74", {}, "pwm_on_time", V, dimmed(), (5000, 0.99), (5000, 1.01)),
    ("BD81A74", {}, "pwm_off_time", A, dimmed(), (5000, 4999.01), (5000, 4998.99)),
    ("BD81A74", {}, "en_low_time", V, restarted, 1999, 9000),
    ("BD81A74", {}, "vout_discharge", A, restarted, 7800, 8000),
    ("BD81A74", SYNC, "sync_change", V, clocked, (90, 3.3, 0.5, 240), (90, 3.3, 0.5, 260)),
    ("BD81A74", SYNC, "sync_change", A, clocked, (110, 3.3, 0.5, 260), (90, 3.3, 0.5, 260)),
    ("BD81A74", SYNC, "sync_duty", V, clocked, (90, 3.3, 0.39, 260), (90, 3.3, 0.41, 260)),
    ("BD81A74", SYNC, "sync_frequency", V, clocked, (90, 2.7, 0.5, 320), (90, 2.8, 0.5, 320)),
    ("BD81A74", LEDEN, "leden_early", V, selected, (990, 30_100), (1010, 30_100)),
    ("BD81A74", LEDEN, "leden_change", V, selected, (9000, 30_100), (1100, 30_100)),
    ("BD81A74", LEDEN, "leden_late", A, selected, (1100, 40_100), (1100, 39_900)),
    ("BD81A74", LEDEN, "leden_late", A, selected, (1100,), (1100, 30_000)),
    ("BD9486", {}, "pwm_frequency", V, dimmed("STB"), (490, 99), (500, 99)),
    ("BD9486", {}, "pwm_frequency", V, dimmed("STB"), (20_000, 99), (11_111, 99)),
    ("BD9486", ADIM_9486, "adim_voltage", V, analog("STB"), (500, 0.19), (500, 0.21)),
    ("BD9486", {}, "vout_discharge", A, stopped, 100, 120),
    ("BD6581", {}, "pwm_frequency", A, dimmed("RSTB", "PWMDRV"), (10_200, 900), (10_000, 900)),
    ("BD6581", POWER, "pwm_frequency", A, dimmed("RSTB", "PWMPOW"), (980, 99), (1000, 99)),
    ("BD6581", {}, "pwm_on_time", V, dimmed("RSTB", "PWMDRV"), (5000, 49.9), (5000, 50.1)),
    ("BD6581", {}, "pwm_off_time", V, dimmed("RSTB", "PWMDRV"), (5000, 4950.1), (5000, 4949.9)),
    ("BD6581", {}, "pwm_order", V, started, 500, 2010),
    ("BD6581", {}, "soft_start", A, paused("PWMDRV"), 10_100, 9900),
    ("BD6581", {}, "failsel_pwmdrv", V, latching, 1, 0),
    ("BD6581", POWER, "failsel_pwmpow", V, paused("PWMPOW", FAILSEL=1), 10_100, 9900),
    ("BD65B60", {}, "reset_low_time", V, reset, (49.9, 200), (50.1, 200)),
    ("BD65B60", {}, "reset_to_i2c", V, reset, (60, 99.9), (60, 100.1)),
    ("BD65B60", {}, "register_access", V, written, [(0x03, 5, 0)], [(0x02, 2, 5)]),
    ("BD65B60", {}, "register_access", V, written, [((0x0F,),)], [(0x0E, 0)]),
    ("BD65B60", {}, "register_access", V, read, (0x08, [0, (0,)]), (0x07, [6, (0,)])),
    ("BD65B60", {}, "write_only", A, read, (0x00, [(0,)]), (0x01, [(1,)])),
    ("BD65B60", {}, "reserved_bits", V, written, [(0x02, 0x08)], [(0x02, 0xF7)]),
    ("BD65B60", {}, "channel_select", V, written, [*ON, (0x03, 1)], [*ON, (0x03, 5)]),
    ("BD65B60", {}, "iled_unset", A, written, [ON[0], ON[1], ON[3]], ON),
    ("BD65B60", {}, "feedback_voltage", A, written, [ON[0], ON[2], ON[3]], ON),
    ("BD65B60", {}, "pwm_on_time", V, panel(0x22), (50, 4.9), (50, 5.1)),
    ("BD65B60", {}, "pwm_off_time", V, panel(0x22), (50, 45.1), (50, 44.9)),
    ("BD65B60", {}, "filtered_duty", V, panel(0x26), (40, 3.9), (40, 4.1)),
    ("BD65B60", {}, "filtered_frequency", A, panel(0x26), (52, 20), (50, 20)),
    ("BD65B60", {}, "i2c_read_end", V, read, (0x01, [1]), (0x01, [(1,)])),
    ("BD65B60", {}, "i2c_frequency", V, timed, {"bit": 2.45}, {"bit": 2.5}),
    ("BD65B60", {}, "i2c_timing", V, timed, {"bit": 2.5, "low": 0.5}, {"bit": 2.5, "low": 0.53}),
    ("BD65B60", {}, "i2c_timing", V, timed, {"setup": 0.009}, {"setup": 0.011}),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]}-{case[2]}-{case[5]}")
def test_a_rule_is_found_and_spares_its_legal_neighbour(verify, waves, board, case):
    chip, wiring, rule, weight, make, illegal, legal = case
    path = board(chip, **(ADIM if wiring == "small" else wiring))
    if wiring == "small":
        path.write_text(
            path.read_text("utf-8").replace('r_iset = "15k"', 'r_iset = "50k"'), "utf-8"
        )
    found, kept = verify(path, make(waves, illegal)), verify(path, make(waves, legal))
    assert getattr(found, weight) == [rule]
    assert (found.result, found.status) == (("fail", 1) if weight == V else ("pass", 0))
    assert (kept.result, kept.broken, kept.advised, kept.near) == ("pass", [], [], set())
    assert rule not in kept.idle or rule == "failsel_pwmdrv"


@pytest.mark.parametrize("chip", CHIPS)
def test_every_rule_has_a_case(chip):
    model = Bench(chip, driver=False).chip
    rules = {*model.rules, *(model.pinout.port.rules if model.pinout.port else ())}
    assert {case[2] for case in CASES if case[0] == chip} == rules


def test_one_runt_among_a_million_pulses(verify, session, tmp_path):
    samples = np.tile(np.array([3] * 6 + [1] * 6, np.uint8), 1_000_000)  # 60 us each at 100 kHz
    samples[654_321 * 12 + 2 : 654_321 * 12 + 6] = 1
    report = verify("BD6581", session(tmp_path / "a.sr", ["RSTB", "PWMDRV"], 1e5, samples))
    (runt,) = report.violations
    assert runt["time"] == pytest.approx(654_321 * 120e-6, abs=1e-9)
    assert (runt["rule"], runt["count"], runt["section"]) == (
        "pwm_on_time",
        1,
        "Brightness Control",
    )
    assert (runt["figure"], runt["limit"]) == pytest.approx((20e-6, 50e-6))
    assert runt["message"] == (
        "PWMDRV is high for 20 µs, but a pulse must last 50 us (Brightness Control)."
    )
    assert report.signals["pwmdrv"]["shortest_high"] == pytest.approx(20e-6)
    assert report.signals["pwmdrv"]["shortest_low"] == pytest.approx(60e-6)


def test_a_runt_between_two_pulses_breaks_one_rule(verify, waves):
    report = verify("BD83A44", dimmed()(waves, (50, 20)).flip("PWM", 2030, 2030.1))
    assert [(each["rule"], each["time"]) for each in report.violations] == [
        ("pwm_on_time", 2.03e-3)
    ]


def test_repeats_are_grouped_with_the_worst(verify, waves):
    made = dimmed()(waves, (5000, 0.4)).flip("PWM", 7500, 7500.1)
    (group,) = verify("BD83A44", made).violations
    assert (group["count"], group["time"], group["last_time"]) == (81, 1e-3, 0.396)
    assert (group["figure"], group["worst"]) == pytest.approx((0.4e-6, 0.1e-6))


@pytest.mark.parametrize("size", [64, 150, 1024])
def test_the_size_of_the_slices_changes_nothing(verify, waves, board, monkeypatch, size):
    made = waves(90_000, EN=0, PWM=0, SYNC=0).flip("EN", 100).pwm("SYNC", 50, 3.3, 1, 900)
    made.pwm("PWM", 200, 30, 0.3, 500).pwm("PWM", 40_000, 50, 49.7, 700)
    path = board("BD83A44", **SYNC)
    whole = verify(path, made)
    monkeypatch.setattr(trace, "_SLICE", size)
    sliced = verify(path, made)
    assert {each["rule"]: each["count"] for each in whole.violations} == {
        "sync_duty": 883,
        "pwm_on_time": 500,
        "pwm_frequency": 499,
        "sync_change": 1,
        "pwm_off_time": 699,
    }
    assert (sliced.violations, sliced.timeline) == (whole.violations, whole.timeline)


def test_pulses_count_only_while_the_chip_is_on(verify, waves):
    made = waves(9000, EN=0, PWM=0).flip("EN", 5000).pwm("PWM", 100, 100, 0.1, 40)
    report = verify("BD83A44", made.pwm("PWM", 5100, 100, 9, 30))
    assert (report.result, report.signals["pwm"]["shortest_high"]) == ("pass", pytest.approx(1e-7))


@pytest.mark.parametrize("first", [0, 1])
def test_steady_levels_and_blinking_are_no_slow_pwm(verify, waves, first):
    made = waves(3e6, EN=1, PWM=first).pwm("PWM", 100, 5000, 900, 9).pwm("PWM", 9e4, 5000, 900, 9)
    report = verify("BD83A44", made.pwm("PWM", 3e5, 4e5, 2e5, 6))
    assert (report.broken, report.near) == ([], set())


def test_a_fade_may_move_the_rising_edge(verify, waves):
    made = waves(2e5, EN=1, PWM=0)
    for period in range(1, 19):
        made.flip("PWM", period * 1e4 - 9500 + period * 500, period * 1e4)
    assert verify("BD83A44", made).broken == []


def test_a_restart_within_one_period_is_in_order(verify, waves):
    made = started(waves, 2010).flip("RSTB", 14_000, 15_000)
    assert verify("BD6581", made).broken == []
    assert verify("BD6581", made.flip("RSTB", 25_000, 40_000)).broken == ["pwm_order"]


@pytest.mark.parametrize(
    ("pulses", "broken"),
    [((20_050,), []), ((20_050, 21_050), ["pwm_order"]), ((39_000,), ["pwm_order"])],
)
def test_a_first_pulse_may_still_be_due_when_the_chip_stops(verify, waves, pulses, broken):
    restart = pulses[-1] + 1900
    made = waves(60_000, RSTB=0, PWMDRV=0).flip("RSTB", 19_400, 20_000, restart)
    for rise in *pulses, restart + 100:
        made.flip("PWMDRV", rise, rise + 800)
    assert verify("BD6581", made).broken == broken


def test_what_linux_drivers_do_passes_with_advice(verify, waves):
    made = bus(waves).write(100, (0x00, 1), (0x01, 0x11), (0x03, 4), (0x0E, 1), (0x05, 0x7F))
    report = verify("BD65B60", made, "--strict", rate=8e6, form="sr")
    assert (report.result, report.status) == ("pass", 0)
    assert sorted(report.advised) == ["feedback_voltage", "iled_unset"]
    assert report.notes[-1] == ("LEDs", "10 mA in string 2")
