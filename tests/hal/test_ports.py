"""What each port does about its platform's flaw, judged on the wire."""

import ast
import warnings
from pathlib import Path
from types import SimpleNamespace

import pytest

import rohm_backlight
from rohm_backlight.hal.ports import timer_of
from rohm_backlight.hal.pwm import Pwm
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import Bench, Board

LEVELS = (1, 65535, 65534, 1, 65535, 0, 65535, 0)
pytestmark = pytest.mark.filterwarnings("error")


def timer(port, hz):
    return timer_of(SimpleNamespace(rounding=port), hz)


def play(bench):
    for level in LEVELS:
        bench.light.level = level
        bench.settle()


@pytest.mark.parametrize("oscillator", [23e6, 25e6, 27e6])
@pytest.mark.parametrize("hz", [120, 200, 1000, 1526])
def test_a_pca9685_gives_50_us_whatever_its_oscillator(wiring, oscillator, hz):
    channel = Board().pca9685("pwm", hz, oscillator)
    pwm, wire = Pwm(wiring, "PWM", channel, 100, 10_000, 50), channel.wire
    pwm.write(pwm.low)
    pulse, tick = wire.high_ns, wire.period_ns / 4096
    pwm.write(pwm.high)
    assert wire.period_ns - wire.high_ns == pytest.approx(pulse)
    assert 50_000 <= pulse <= 50_500 * 27e6 / oscillator + tick


@pytest.mark.parametrize("hz", [108, 926])
def test_a_pca9685_near_the_chips_limit_is_cautioned(hz):
    with pytest.warns(RuntimeWarning) as caught:
        timer("pca9685", hz).caution("PWM", 100, 1000, 50)
    span = {108: "99 to 116", 926: "851 to 1000"}[hz]
    assert [str(each.message) for each in caught] == [
        f"PWM may run at {span} Hz on a real PCA9685: keep that within 100 to 1000 Hz"
    ]


@pytest.mark.parametrize(
    ("port", "hz", "pulse_us"),
    [("pca9685", 109, 50), ("pca9685", 925, 50), ("pca9685", 100, 0), ("software", 200, 0)],
)
def test_no_caution_without_a_limit_at_risk(port, hz, pulse_us):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        timer(port, hz).caution("PWM", 100, 1000, pulse_us)
    assert caught == []


def test_a_caution_is_printed_where_there_are_no_warnings(load, capsys):
    load("ports.cautions", warnings=None).warn("Mind this")
    assert capsys.readouterr().out == "Mind this\n"


@pytest.mark.parametrize(
    "platform",
    ["blinka-pi5", "circuitpython-samd21", "micropython-1.24-samd21", "circuitpython-mimxrt"],
)
def test_a_flawed_100_percent_is_never_written(platform):
    bench = Bench("BD6581", platform=platform)
    play(bench)
    assert bench.violations == []
    assert 0.985 < max(level for _, level, _ in bench.pwmdrv.wire.history) <= 0.99


@pytest.mark.parametrize("platform", ["blinka-pi5", "circuitpython-samd21"])
def test_without_its_port_that_flaw_breaks_the_datasheet(platform):
    bench = Bench("BD6581", platform=platform, driver=False)
    bench.pwmdrv.rounding = "linux"
    bench.build()
    play(bench)
    assert bench.violations


def test_an_x_channel_on_adim_is_not_given_65535():
    bench = Bench("BD9486", platform="circuitpython-mimxrt", adim="pwm", adim_volts=2.5)
    bench.light.brightness = 1
    assert 0.999 < bench.adim.wire.level < 1


@pytest.mark.parametrize("hz", [100, 1000, 20_000, 61_000, 77_700, 93_000])
@pytest.mark.parametrize(("version", "top"), [((1, 24, 1), None), ((1, 25, 0), 65535)])
def test_an_nrf_keeps_5_us(boot, wiring, hz, version, top):
    """Its counter has 15 bits of 16 MHz, and both the period and the duty are cut to ticks."""
    boot("nrf", version)
    pwm = type("PWM", (), {"freq": lambda _: hz, "duty_u16": lambda _, duty=None: 0})()
    pwm = Pwm(wiring, "PWM", pwm, 100, 100_000, 5)
    clock = next(16_000_000 >> n for n in range(8) if (16_000_000 >> n) // hz < 32768)
    ticks = clock // hz
    assert (ticks * pwm.low >> 16) / clock >= 5e-6
    assert (ticks - ticks * pwm.high // 65535) / clock >= 5e-6
    assert pwm.top == (top or pwm.high)


@pytest.mark.parametrize(
    ("hz", "r_rt", "made"), [(700_000, 14_000, 714_286), (273_000, 33_100, 270_270)]
)
def test_sync_that_a_pi_rounds_out_of_its_window_is_refused(hz, r_rt, made):
    options = {"platform": "blinka-pi3", "sync": "pwm", "sync_frequency": hz, "r_rt": r_rt}
    with pytest.raises(ValueError, match=f"SYNC of {hz} Hz can come out rounded, and {made} Hz"):
        Bench("BD83A44", **options)
    bench = Bench("BD83A44", **{**options, "platform": "blinka-hardware"})
    assert bench.light.level == 0


@pytest.mark.parametrize(
    ("port", "ticks_ns"), [("pi", (100, 20)), ("pi5", (20,)), ("linux", ()), ("rp2040", ())]
)
@pytest.mark.parametrize(  # 689 and 690 kHz are either side of 14.5 ticks of 100 ns
    "hz", [200, 273_000, 689_000, 690_000, 700_000, 2_150_000, 8_000_000, 30_000_000]
)
def test_the_span_of_true_frequencies(port, ticks_ns, hz):
    asked = 1e9 / hz
    periods = [asked, *(max(round(asked / ns), 1) * ns for ns in ticks_ns)]
    if port == "pi5":  # to the nearest tick, and perhaps one more
        periods = [asked - 10, asked + 30]
    made = timer(port, hz)
    assert made.slowest_hz == pytest.approx(1e9 / max(periods), rel=1e-9)
    assert made.fastest_hz == pytest.approx(1e9 / min(periods), rel=1e-9)


@pytest.mark.parametrize(
    ("port", "hz", "counts", "slack"),
    [
        ("other", 25_000, 1000, 256),  # 8 bits
        ("samd", 200, 1000, 256),
        ("samd", 99_999, 1000, 819.2),  # 125 ns
        ("linux", 9_999, 1000, 65.536),  # 100 ns
        ("rp2040", 9_999, 7, 13.1072),  # 20 ns
        ("rp2040", 9_999, 7.5, 13.6072),
    ],
)
def test_what_rounding_may_take_from_a_pulse(port, hz, counts, slack):
    assert timer(port, hz).slack(counts) == pytest.approx(slack)


def test_a_runtime_error_of_blinkas_is_an_event():
    """U2IF and the Raspberry Pi's back end raise these where others raise an OSError."""
    bench = Bench("BD83A44", platform="blinka-pi5")
    monitor = FaultMonitor(bench.light)

    def fail(name):
        if name == "pwm":
            raise RuntimeError("PWM set duty cycle error")

    bench.light.fade_to(1, 0.1)
    bench.board.before_write = fail
    bench.run(0.05, monitor.update)
    assert [event.kind for event in monitor.events] == ["bus_error"]
    assert bench.chip.output == 0
    bench.board.before_write = None
    bench.run(0.2, monitor.update)
    assert (bench.chip.output, bench.violations) == (pytest.approx(1, abs=0.001), [])


def test_nothing_uses_delattr_which_small_builds_lack():
    sources = Path(rohm_backlight.__file__).parent.rglob("*.py")
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    assert "setattr" in names and "delattr" not in names
