"""What is particular to each of the four pin-driven chips."""

import pytest
from pytest import approx


def gap(bench, name):
    """For how long the pin was low between its last two highs, in seconds."""
    (fell, low, _), (rose, high, _) = list(bench.wires[name].history)[-2:]
    assert (low, high) == (0, 1)
    return rose - fell


def on(bench):
    return lambda: setattr(bench.light, "brightness", 0.3)


def off(bench):
    return lambda: setattr(bench.light, "brightness", 0)


@pytest.mark.parametrize(
    "chip, wiring, pin, seconds",
    [
        ("BD6581", {"frequency": 200}, "rstb", 0.006),
        ("BD6581", {"frequency": 5000}, "rstb", 0.0012),
        ("BD81A74", {"frequency": 2000, "c_out": 1e-6}, "en", 0.002),
        ("BD81A74", {"frequency": 100, "c_out": 1e-6}, "en", 0.0102),
        ("BD81A74", {"frequency": 2000, "c_out": 40e-6, "vout": 20}, "en", 0.007895),
        ("BD81A74", {"frequency": 2000, "c_out": 40e-6, "vout": 9}, "en", 0.007895),
        ("BD81A74", {"c_out": None, "vout": None}, "en", 0.197369),
        ("BD83A44", {}, "en", 10e-6),
        ("BD9486", {}, "stb", 0.001),
        ("BD9486", {"c_reg50": 1e-6}, "stb", 0.001),
    ],
)
def test_a_reset_waits_the_gap_and_no_longer(backlight_bench, chip, wiring, pin, seconds):
    bench = backlight_bench(chip, platform="micropython-rp2040", **wiring)
    bench.light.brightness = 0.5
    slept = bench.clock.slept_us
    bench.light.reset()
    assert bench.clock.slept_us - slept == approx(seconds * 1e6, abs=0.01)
    assert seconds <= gap(bench, pin) < seconds + 5e-6


@pytest.mark.parametrize("call", ["build", "reset"])
@pytest.mark.parametrize(
    "chip, wiring, seconds",
    [("BD6581", {}, 0.006), ("BD81A74", {}, 0.0079), ("BD83A44", {}, 10e-6), ("BD9486", {}, 0.001)],
)
def test_the_gap_counts_from_the_last_write_of_a_slow_stop(
    backlight_bench, chip, wiring, seconds, call
):
    bench = backlight_bench(chip, platform="micropython-rp2040", **wiring)
    bench.light.brightness = 0.5
    bench.board.before_write = lambda _: bench.clock.advance(0.02)
    slept = bench.clock.slept_us
    getattr(bench if call == "build" else bench.light, call)()
    bench.light.brightness = 0.5
    assert bench.clock.slept_us - slept == approx(seconds * 1e6, rel=0.001)


def test_a_gap_that_has_passed_is_not_waited_for(backlight_bench):
    bench = backlight_bench("BD81A74", c_out=None, vout=None)
    bench.clock.advance(0.15)
    bench.light.brightness = 1
    assert bench.clock.slept_us == approx(49370, abs=10)  # the ticks may be 2 ms out
    bench.light.brightness = 0
    bench.clock.advance(2e6)
    bench.light.brightness = 1
    assert bench.clock.slept_us == approx(49370, abs=10)


@pytest.mark.parametrize("dim, held", [("pwmdrv", "pwmpow"), ("pwmpow", "pwmdrv")])
def test_bd6581_sequence(backlight_bench, platform, edges, dim, held):
    bench = backlight_bench("BD6581", platform=platform, dim=dim, **{held: True})
    assert edges(bench, on(bench)) == [(held, 1), ("rstb", 1), (dim, "pulses")]
    assert edges(bench, off(bench)) == [("rstb", 0), (dim, 0), (held, 0)]


@pytest.mark.parametrize("latch", [False, True])
def test_bd6581_failsel_chooses_whether_a_fault_latches(backlight_bench, latch):
    bench = backlight_bench("BD6581", dim="pwmpow", failsel=True, latch=latch)
    bench.light.brightness = 0.5
    bench.run(0.1)
    bench.chip.inject("ovp")
    bench.run(0.1)
    bench.chip.remove("ovp")
    assert (bench.chip.current_ma == 0) == latch


def test_bd81a74_sequence(backlight_bench, platform, edges):
    bench = backlight_bench("BD81A74", platform=platform, sync=True, leden1=True, channels=3)
    del bench.wires["fail1"], bench.wires["fail2"]
    start = [("sync", "pulses"), ("en", 1), ("leden1", 1), ("pwm", "pulses")]
    assert edges(bench, on(bench)) == start
    assert edges(bench, off(bench)) == [("en", 0), ("leden1", 0), ("pwm", 0), ("sync", 0)]


@pytest.mark.parametrize("chip", ["BD81A74", "BD83A44"])
def test_the_sync_clock_runs_for_ten_periods_before_en(backlight_bench, chip):
    bench = backlight_bench(chip, sync=True)
    bench.light.brightness = 0.5
    assert bench.sync.wire.level == approx(0.5, abs=0.002)
    assert bench.en.wire.history[-1][0] - bench.sync.wire.history[-1][0] == approx(51e-6, abs=2e-6)


def test_a_sync_clock_is_not_held_to_a_shortest_pulse(backlight_bench):
    options = {"r_rt": 4e3, "sync_frequency": 2_000_000, "platform": "circuitpython-esp32"}
    bench = backlight_bench("BD81A74", sync=True, **options)
    bench.light.brightness = 0.5
    assert bench.sync.wire.level == approx(0.5)


def test_bd81a74_channels_restart_the_chip(backlight_bench, platform):
    bench = backlight_bench("BD81A74", platform=platform, leden1=True, leden2=True)
    bench.light.channels = 2
    assert bench.chip.starts == 0
    bench.light.fade_to(1, 10)
    bench.run(1)
    for starts, channels in enumerate((1, 4, 3, 2), 2):
        bench.light.channels = channels
        bench.light.channels = channels
        assert (bench.light.channels, len(bench.chip.lit)) == (channels, channels)
        assert bench.chip.starts == starts
    assert bench.light.update()


def test_bd81a74_channels_that_the_wiring_cannot_give(backlight_bench, refused, writes):
    bench = backlight_bench("BD81A74", leden1=True, channels=2)
    bench.light.brightness = 1
    bench.light.channels = 1
    written = writes(bench)
    for channels, message in [(4, "need leden2 on a pin"), (0, "outside 1 to 4"), (5, "outside")]:
        with pytest.raises(ValueError, match=message):
            bench.light.channels = channels
    assert (written, bench.light.channels) == ([], 1)
    with pytest.raises(ValueError, match="3 channels need leden1"):
        backlight_bench("BD81A74").light.channels = 3
    refused("BD81A74", TypeError, "channels must be an int", channels=2.5)


def test_bd83a44_sequence(backlight_bench, platform, edges):
    bench = backlight_bench("BD83A44", platform=platform, sync=True, fail=False)
    assert edges(bench, on(bench)) == [("sync", "pulses"), ("en", 1), ("pwm", "pulses")]
    assert edges(bench, off(bench)) == [("en", 0), ("pwm", 0), ("sync", 0)]


def test_bd83a44_spread_spectrum_is_chosen_before_en(backlight_bench, edges, writes):
    bench = backlight_bench("BD83A44", sync="pin", spread_spectrum=True, fail=False)
    assert edges(bench, on(bench)) == [("sync", 1), ("en", 1), ("pwm", "pulses")]
    assert edges(bench, off(bench)) == [("en", 0), ("pwm", 0), ("sync", 0)]
    plain = backlight_bench("BD83A44", sync="pin", fail=False)
    assert edges(plain, on(plain)) == [("en", 1), ("pwm", "pulses")]


@pytest.mark.parametrize("r_iset, volts", [(53e3, 0.477), (30e3, 0.27), (None, 0.477)])
def test_bd83a44_adim_stays_above_10_ma(backlight_bench, r_iset, volts):
    bench = backlight_bench("BD83A44", adim="analog", r_iset=r_iset)
    bench.light.level = 1
    assert volts <= bench.adim.wire.level * 3.3 < volts + 0.013


@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_adim_rests_at_its_floor_in_standby(backlight_bench, chip):
    bench = backlight_bench(chip, adim="analog")
    floor = bench.adim.wire.level
    bench.light.brightness = 1
    bench.light.brightness = 0
    assert bench.adim.wire.level == floor > 0.06


def test_bd9486_sequence(backlight_bench, platform, edges):
    bench = backlight_bench("BD9486", platform=platform, fail=False)
    assert edges(bench, on(bench)) == [("stb", 1), ("pwm", "pulses")]
    assert edges(bench, off(bench)) == [("stb", 0), ("pwm", 0)]


@pytest.mark.parametrize("c_reg50", [0.5e-6, 10e-6])
def test_bd9486_discharges_vout_without_blocking_the_setter(backlight_bench, c_reg50):
    bench = backlight_bench("BD9486", c_reg50=c_reg50, corner="max")
    light = bench.light
    light.brightness = 0.5
    bench.clock.advance(20)
    fell = bench.clock.now
    light.brightness = 0
    assert bench.clock.now - fell < 1e-4
    assert light.update()
    assert light.output == 0 < bench.pwm.wire.level
    light.wait()
    assert bench.pwm.wire.level == 0
    assert bench.clock.now - fell == approx(c_reg50 * 1.02e6 + 0.002, abs=0.002)


def test_bd9486_can_light_again_while_it_discharges(backlight_bench):
    bench = backlight_bench("BD9486", c_reg50=1e-6)
    bench.light.brightness = 0.5
    bench.light.brightness = 0
    bench.run(0.2)
    bench.light.brightness = 1
    bench.run(2)
    assert bench.chip.output == 1


def test_bd9486_deinit_waits_for_the_discharge(backlight_bench):
    bench = backlight_bench("BD9486", c_reg50=1e-6)
    bench.light.brightness = 0.5
    bench.light.deinit()
    assert (bench.chip.state, bench.pwm.wire.level) == ("off", 0)


@pytest.mark.parametrize("name, off", [("brightness", 0), ("enabled", False)])
def test_a_stop_is_remembered_once_the_light_is_out(backlight_bench, name, off):
    bench = backlight_bench("BD83A44")
    bench.light.brightness = 0.5

    def fail_on_pwm(name):
        if name == "pwm":
            raise OSError(5)

    bench.board.before_write = fail_on_pwm
    with pytest.raises(OSError):
        setattr(bench.light, name, off)
    bench.board.before_write = None
    bench.light.wait()
    assert (getattr(bench.light, name), bench.chip.starts, bench.pwm.wire.level) == (off, 1, 0)
