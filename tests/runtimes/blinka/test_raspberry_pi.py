"""The drivers on Blinka's own digitalio, pwmio and busio, and the real I2CDevice."""

import warnings

import pytest

from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import CHIPS, Bench

HARDWARE = ("pi4", "pi5")
SOFTWARE = ("thread", "rpi_gpio", "lgpio")
OPTIONS = {
    "BD65B60": {"reset": True, "pwm": True},
    "BD81A74": {"leden1": True, "leden2": True, "channels": 3},
}
LEVELS = (1, 2, 500, *range(1000, 65535, 3000), 65534, 65535)


def bench_for(chip, **options):
    """Its wires keep whole nanoseconds, so any coarser rounding is Blinka's or the driver's."""
    return Bench(chip, platform="blinka-hardware", driver=False, **options)


@pytest.mark.parametrize("back_end", HARDWARE + SOFTWARE)
@pytest.mark.parametrize("chip", CHIPS)
def test_start_dim_reset_and_stop(pi, chip, back_end):
    bench = bench_for(chip, **OPTIONS.get(chip, {}))
    computer = pi(bench, back_end)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with computer.build() as light:
            assert bench.chip.starts == 0
            currents = []
            for level in LEVELS:
                light.level = level
                bench.settle()
                currents.append(bench.chip.current_ma)
                assert currents[-1] == pytest.approx(light.current_ma, rel=0.005)
            light.reset()
            light.fade_to(0.3, 0.05)
            bench.settle()
            assert bench.chip.current_ma == pytest.approx(light.current_ma, rel=0.005)
    assert currents == sorted(currents) and currents[0] > 0
    if back_end == "pi5":  # whose way to 100 % and back can cut a pulse short
        assert bench.chip.full_ma * 0.98 < currents[-1] < bench.chip.full_ma
    else:
        assert currents[-1] == pytest.approx(bench.chip.full_ma)
    assert (bench.chip.starts, bench.chip.current_ma, bench.violations) == (2, 0, [])

    percents = [duty * 100 for duty in computer.header.duties]
    whole = all(abs(percent - round(percent)) < 0.004 for percent in percents)  # 2 counts
    assert whole == (back_end in SOFTWARE)
    assert [w.category for w in caught] == [RuntimeWarning] * whole
    assert all("pulse widths cannot be promised" in str(w.message) for w in caught)


@pytest.mark.parametrize("back_end", HARDWARE)
def test_hardware_pwm_reaches_the_shortest_pulse_and_clocks_sync(pi, back_end):
    bench = bench_for("BD83A44", sync=True, frequency=100)
    pi(bench, back_end).build().level = 1
    assert 500 <= bench.pwm.wire.high_ns < 800
    assert bench.sync.wire.level == pytest.approx(0.5, abs=0.001)
    assert bench.violations == []


@pytest.mark.filterwarnings("ignore:.*software PWM")
@pytest.mark.parametrize("back_end", SOFTWARE)
@pytest.mark.parametrize("chip", ["BD81A74", "BD83A44"])
def test_software_pwm_is_refused_for_sync(pi, chip, back_end):
    bench = bench_for(chip, sync=True)
    # Blinka 10 makes no software PWM that fast, so there the refusal is its own.
    reason = "between 1 and 10000" if back_end == "thread" else "SYNC needs hardware PWM"
    computer = pi(bench, back_end)
    with pytest.raises(ValueError, match=reason):
        computer.build()
    assert (bench.chip.starts, bench.sync.wire.level) == (0, 0)


@pytest.mark.filterwarnings("ignore:.*software PWM")
def test_the_fastest_thread_is_refused_for_sync(pi):
    bench = bench_for("BD83A44", sync=True, sync_frequency=10_000)
    computer = pi(bench, "thread")
    with pytest.raises(ValueError, match=r"BD83A44: SYNC.* (outside|software)"):
        computer.build()


@pytest.mark.parametrize("back_end", ["pi4", "rpi_gpio", "lgpio"])
@pytest.mark.parametrize("name", ["en", "pwm", "fail"])
@pytest.mark.filterwarnings("ignore:.*software PWM")
def test_a_bare_board_pin_is_refused(pi, name, back_end):
    bench = bench_for("BD83A44")
    computer = pi(bench, back_end)
    bare = computer.board.D17 if back_end == "pi4" else computer.digitalio.Pin(17)
    with pytest.raises(TypeError, match=f"BD83A44: {name.upper()} needs a .*io\\."):
        computer.build(**{name: bare})
    assert bench.chip.starts == 0


@pytest.mark.parametrize("back_end", ["pi4", "rpi_gpio", "lgpio"])
@pytest.mark.filterwarnings("ignore:.*software PWM")
def test_the_monitor_pulls_fail_up_and_mends_a_latch(pi, back_end):
    bench = bench_for("BD83A44")
    computer = pi(bench, back_end)
    monitor = FaultMonitor(computer.build())
    assert computer.header.biased == computer.header.flags
    bench.light.brightness = 1
    bench.run(0.1, monitor.update)
    bench.chip.inject("led_open")
    bench.run(0.02, monitor.update)
    bench.chip.remove("led_open")
    bench.run(1, monitor.update)
    assert [event.kind for event in monitor.events] == ["fault", "reset", "recovered"]
    assert (bench.chip.starts, len(bench.chip.lit), bench.violations) == (2, 4, [])


@pytest.mark.parametrize("back_end", ["pi4", "rpi_gpio", "lgpio"])
def test_adopt_leaves_reset_high_and_the_light_on(pi, back_end):
    bench = bench_for("BD65B60", reset=True)
    computer = pi(bench, back_end)
    computer.header.pulled_up.add(5)  # a new DigitalInOut is an input
    computer.build().brightness = 0.5
    bench.settle()
    current = bench.chip.current_ma
    bench.reset.wire.history.clear()
    bench.chip.history.clear()

    light = computer.build(adopt=True)
    assert light.current_ma == pytest.approx(current) and light.verify()
    assert bench.chip.history == []
    light.brightness = 1
    assert bench.reset.wire.history == []
    assert (bench.chip.starts, bench.chip.output, bench.violations) == (1, 1, [])


def test_a_new_digitalinout_lets_a_pulled_down_reset_fall(pi):
    """The reason why docs/raspberry-pi.md leaves RESET out with adopt=True."""
    bench = bench_for("BD65B60", reset=True)
    computer = pi(bench, "pi4")
    computer.build().brightness = 0.5
    bench.settle()
    assert bench.chip.current_ma > 0
    computer.digitalio.DigitalInOut(computer.board.D5)
    assert bench.chip.current_ma == 0


def test_i2c_traffic_and_errors_pass_through_busio(pi):
    bench = bench_for("BD65B60")
    computer = pi(bench, "pi4")
    light = computer.build()
    light.brightness = 0.5
    bench.i2c.nack()
    with pytest.raises(OSError):
        light.brightness = 1
    assert light.brightness == 0.5
    bench.i2c.transfers.clear()
    light.brightness = 1
    assert [(sent.address, sent.written) for sent in bench.i2c.transfers] == [(0x64, b"\x05\xff")]

    bench.i2c.detach(0x64)
    with pytest.raises(OSError, match="no answer at I2C address 0x64"):
        computer.build()


@pytest.mark.parametrize("back_end", HARDWARE)
@pytest.mark.parametrize(
    ("name", "text"),
    [("duty_cycle", 4000000), ("period", 2500000), ("enable", 0), ("polarity", "inversed")],
)
def test_the_monitor_sees_what_another_process_writes_to_sysfs(pi, back_end, name, text):
    bench = bench_for("BD83A44", frequency=200)
    computer = pi(bench, back_end)
    monitor = FaultMonitor(computer.build())
    bench.light.brightness = 0.5
    bench.run(0.2, monitor.update)
    assert monitor.events == []
    current = bench.chip.current_ma

    computer.meddle(name, text)
    bench.run(0.1, monitor.update)
    assert monitor.events[0].kind == "pwm"
    bench.run(0.2, monitor.update)
    assert bench.chip.current_ma == (current if name == "duty_cycle" else 0)


@pytest.mark.parametrize("back_end", HARDWARE)
def test_a_duty_that_another_process_wrote_in_standby_is_stopped_before_a_start(pi, back_end):
    bench = bench_for("BD6581", frequency=200)
    computer = pi(bench, back_end)
    light = computer.build()
    computer.meddle("duty_cycle", 4000000)
    computer.header.duties.clear()
    light.brightness = 0.5
    assert computer.header.duties == [0, pytest.approx(light.output, abs=0.001)]
