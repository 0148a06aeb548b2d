"""Each platform's PWM, and what can disturb one."""

import csv
from pathlib import Path

import pytest

from rohm_backlight_sim import PLATFORMS, Bench, Board

# What real firmware wrote into an emulated ESP32's LEDC registers.
ESP32 = list(csv.DictReader(Path(__file__).with_name("esp32_pwm.csv").read_text().splitlines()))
FIRMWARE = {
    "MicroPython 1.24.1": "micropython-1.25-esp32",
    "MicroPython 1.27.0": "micropython-esp32",
    "CircuitPython 10.0.3": "circuitpython-esp32",
}
SHAPES = ["circuitpython-rp2040", "micropython-rp2040"]


def set_duty(pwm, duty):
    if hasattr(pwm, "duty_u16"):
        pwm.duty_u16(duty)
    else:
        pwm.duty_cycle = duty


def duty_of(pwm):
    return pwm.duty_u16() if hasattr(pwm, "duty_u16") else pwm.duty_cycle


def frequency_of(pwm):
    return pwm.freq() if hasattr(pwm, "freq") else pwm.frequency


@pytest.mark.parametrize(
    ("platform", "hz", "duty", "read_back", "high_ns", "period_ns"),
    [
        ("circuitpython-rp2040", 1000, 1, 984, 15.5, 1_015_792.5),
        ("circuitpython-rp2040", 2_200_000, 32768, 2_232_142, 224, 448),
        ("circuitpython-rp2040", 25_000, 1, 25_000, 8, 40_000),
        ("circuitpython-rp2040", 25_000, 65534, 25_000, 39_992, 40_000),
        ("micropython-rp2040", 200, 14, 200, 1071, 4_999_963.5),
        ("micropython-rp2040", 25_000, 1, 25_000, 0, 0),
        ("circuitpython-esp32", 200, 13, 200, 610.3515625, 5e6),
        ("circuitpython-esp32", 100, 7, 100, 0, 0),
        ("circuitpython-esp32", 200, 65535, 200, 5e6 - 610.3515625, 5e6),
        ("micropython-esp32", 100, 7, 100, 7e7 / 65536, 1e7),
        ("micropython-1.25-esp32", 100, 65535, 100, 10_009_447.265625, 10_009_600),
        ("blinka-hardware", 200, 1, 200, 76, 5e6),
        ("blinka-software", 200, 327, 200, 0, 0),
        ("blinka-software", 200, 328, 200, 50_000, 5e6),
        ("pca9685", 200, 31, 25e6 / 4096 / 31, 1240, 5_079_040),
        ("circuitpython-rp2350", 25_000, 11, 25_000, 20 / 3, 40_000),
        ("micropython-rp2350", 25_000, 33, 25_000, 20, 40_000),
        ("circuitpython-esp32-s2", 100, 8, 100, 1222.65625, 10_016_000),  # from 1 MHz
        ("circuitpython-esp32-s3", 100, 8, 100, 1220.703125, 1e7),
        ("circuitpython-esp32-c3", 10_000, 16, 10_000, 24.4140625, 1e5),  # 12 bits
        ("circuitpython-esp32-c6", 10_000, 32, 10_000, 48.828125, 1e5),  # 11 bits of 40 MHz
        ("circuitpython-esp32-c6", 10_000, 31, 10_000, 0, 0),
        ("micropython-esp32-s2", 200, 15, 200, 610.3515625, 5e6),  # 13 bits of its 14
        ("micropython-esp32-s3", 200, 7, 200, 0, 0),
        ("micropython-esp32-c3", 200, 8, 200, 610.3515625, 5e6),
        ("micropython-esp32-c6", 100, 7, 100, 7e7 / 65536, 1e7),
        ("circuitpython-samd21", 200, 65535, 200, 59_999 * 250 / 3, 5e6),
        ("micropython-1.24-samd21", 200, 65535, 200, 59_999 * 250 / 3, 5e6),
        ("circuitpython-mimxrt", 25_000, 65534, 25_000, 39_992, 40_008),
        ("blinka-pi3", 700_000, 32768, 700_000, 700, 1400),  # 714.3 kHz
        ("blinka-pi3", 273_000, 32768, 273_000, 1800, 3700),  # 270.3 kHz
        ("blinka-pi5", 200, 1, 200, 80, 5e6),
    ],
)
def test_pwm_rounding(platform, hz, duty, read_back, high_ns, period_ns):
    pwm = Board(platform).pwm("pwm", hz)
    set_duty(pwm, duty)
    assert frequency_of(pwm) == read_back
    assert (pwm.wire.high_ns, pwm.wire.period_ns) == (high_ns, period_ns)


@pytest.mark.parametrize("firmware", sorted({row["firmware"] for row in ESP32}))
def test_the_esp32_agrees_with_real_firmware(firmware):
    rows = [row for row in ESP32 if row["firmware"] == firmware]
    assert len(rows) == 16 * 14
    for row in rows:
        pwm = Board(FIRMWARE[firmware]).pwm("pwm", int(row["asked_hz"]))
        set_duty(pwm, int(row["duty_u16"]))
        ticks, high = 2 ** int(row["bits"]), int(row["high_ticks"])
        tick_ns = float(row["divider"]) * 1e9 / int(row["clock_hz"]) if 0 < high < ticks else 0
        assert frequency_of(pwm) == int(row["read_back_hz"]), row
        assert pwm.wire.level == high / ticks, row
        assert (pwm.wire.high_ns, pwm.wire.period_ns) == (high * tick_ns, ticks * tick_ns), row


@pytest.mark.parametrize("platform", PLATFORMS)
def test_full_duty_is_steady_unless_the_rounding_says_so(platform):
    pwm = Board(platform).pwm("pwm", 200)
    if pwm.rounding == "mimxrt":
        with pytest.raises(ValueError, match="0 to 65534"):
            set_duty(pwm, 65535)
    else:
        set_duty(pwm, 65535)
        assert (pwm.wire.level == 1) == (pwm.rounding not in ("esp32-gap", "samd"))
    with pytest.raises(ValueError, match="0 to 6553"):
        set_duty(pwm, 65536)
    with pytest.raises(TypeError, match="integer"):
        set_duty(pwm, 0.5)


@pytest.mark.parametrize(
    ("platform", "back"),
    [
        ("circuitpython-rp2040", 1003),
        ("micropython-rp2040", 1003),
        ("circuitpython-esp32", 1000),
        ("micropython-esp32-c3", 1000),
        ("circuitpython-samd21", 1002),
        ("pca9685", 992),
    ],
)
def test_a_duty_reads_back_as_on_the_platform(platform, back):
    pwm = Board(platform).pwm("pwm", 200)
    set_duty(pwm, 1003)
    assert duty_of(pwm) == back


def test_micropython_reads_back_the_nearest_tick():
    pwm = Board("micropython-rp2040").pwm("pwm", 25_000)
    pwm.duty_u16(1003)
    assert pwm.duty_u16() == 1009  # 77 ticks of 5000


@pytest.mark.parametrize(
    ("duties", "cut"),
    [((30000, 65535), 1), ((65535, 30000), 1), ((65535, 0), 0), ((30000, 65000, 0), 0)],
)
def test_the_pi_5_cuts_a_pulse_on_the_way_to_and_from_full(duties, cut):
    bench = Bench("BD6581", platform="blinka-pi5", frequency=100, driver=False)
    bench.rstb.switch_to_output(True)
    for duty in duties:
        bench.pwmdrv.duty_cycle = duty
    assert [violation.rule for violation in bench.violations] == ["pwm_on_time"] * cut
    assert bench.chip.output == pytest.approx(duties[-1] / 65535, abs=1e-5)


@pytest.mark.parametrize("platform", [*SHAPES, "pca9685"])
def test_a_pca9685_does_not_know_its_oscillator(platform):
    options = {"pca9685": ("pwm",)} if platform in SHAPES else {}
    bench = Bench("BD9486", platform=platform, pca9685_oscillator=27e6, driver=False, **options)
    bench.pwm.duty_cycle = 32768
    assert (bench.pwm.rounding, bench.pwm.frequency) == ("pca9685", 25e6 / 4096 / 31)
    assert bench.pwm.wire.frequency == pytest.approx(27e6 / 4096 / 31)


@pytest.mark.parametrize("platform", SHAPES)
def test_a_neighbour_retunes_it(platform):
    pwm = Board(platform).pwm("pwm", 200)
    set_duty(pwm, 656)
    pwm.retune(4000)
    assert frequency_of(pwm) == 4000
    assert pwm.wire.high_ns == pytest.approx(2500, abs=8)


@pytest.mark.parametrize("high", [False, True])
@pytest.mark.parametrize("platform", SHAPES)
def test_it_stays_frozen_until_the_next_write(platform, high):
    pwm = Board(platform).pwm("pwm", 200)
    set_duty(pwm, 20000)
    running, hz = (pwm.wire.level, pwm.wire.period_ns, duty_of(pwm)), frequency_of(pwm)
    pwm.freeze(high)
    pwm.wire.board.clock.advance(1)
    assert (pwm.wire.level, pwm.wire.period_ns, duty_of(pwm)) == (high, 0, 65535 * high)
    assert frequency_of(pwm) == hz
    set_duty(pwm, 20000)
    assert (pwm.wire.level, pwm.wire.period_ns, duty_of(pwm)) == running


def test_a_disturbance_takes_no_time_and_runs_no_hook():
    board, seen = Board(), []
    pwm = board.pwm("pwm", 200)
    board.before_write = board.after_write = seen.append
    pwm.freeze(True)
    pwm.retune(400)
    pwm.overwrite(13107)
    assert (pwm.duty_cycle, pwm.wire.level, board.clock.now_ns, seen) == (13107, 0.2, 0, [])
