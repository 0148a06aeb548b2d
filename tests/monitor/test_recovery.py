"""Riding out, resetting, locking out and forgiving."""

import pytest
from pytest import approx

from rohm_backlight.monitor import FaultMonitor

LATCHES = {"BD81A74": "led_open", "BD83A44": "led_open", "BD9486": "ovp"}


def latch(bench, every=0.001):
    """Cause one latch, and poll until the monitor has dealt with it."""
    bench.chip.inject(LATCHES[bench.chip.name])
    bench.clock.advance(0.001)
    bench.chip.remove(LATCHES[bench.chip.name])
    bench.poll(4 * every, every)
    assert bench.monitor.state != "ok"
    while bench.monitor.state in ("fault", "recovering"):
        bench.poll(every, every)


@pytest.mark.parametrize(
    "ride_out, seconds, starts", [(None, 0.1, 1), (None, 0.11, 2), (1, 0.9, 1)]
)
def test_a_fault_that_passes_is_ridden_out(watched, ride_out, seconds, starts):
    bench = watched(monitor=ride_out and {"ride_out": ride_out})
    bench.poll(0.1)
    bench.chip.inject("ovp")
    bench.poll(seconds)
    assert bench.monitor.state == ("fault" if starts == 1 else "recovering")
    bench.chip.remove("ovp")
    bench.poll(1)
    assert (bench.monitor.state, bench.chip.starts) == ("ok", starts)


def test_one_latch_and_the_fade_carries_on(watched):
    bench = watched("BD81A74", 0.2, leden1=True, channels=3)
    bench.light.fade_to(1, 2)
    bench.poll(0.2)
    latch(bench)
    assert bench.kinds()[-3:] == ["fault", "reset", "recovered"]
    assert bench.light.brightness == approx(0.2 + 0.4 * bench.clock.now, abs=0.01)
    assert bench.monitor.update()
    bench.poll(2)
    assert not bench.monitor.update()
    assert (bench.chip.output, bench.chip.lit, bench.chip.starts) == (1, (1, 2, 3), 2)


def dark_pauses(bench):
    times = [time for time, _, _ in bench.en.wire.history]
    levels = [level for _, level, _ in bench.en.wire.history]
    return [b - a for a, b, level in zip(times, times[1:], levels) if not level and a > 0.01]


def test_pauses_grow_and_then_it_locks_out(watched):
    bench = watched()
    bench.chip.inject("led_open")
    bench.poll(3)
    assert dark_pauses(bench) == approx([0.25, 0.5, 1], abs=0.003)
    assert bench.kinds() == ["fault", "reset"] * 3 + ["fault", "locked_out"]
    assert "locked out and dark" in str(bench.told[-1])
    assert "resets tried: 3" in str(bench.told[-1])


@pytest.mark.parametrize("every", [0.001, 0.3, 3600])
@pytest.mark.parametrize("chip", LATCHES)
def test_lock_out_is_dark_until_clear_however_seldom_it_is_polled(watched, chip, every):
    bench = watched(chip)
    light, monitor = bench.light, bench.monitor
    bench.chip.inject(LATCHES[chip])
    while monitor.state != "locked_out":
        slept = bench.clock.slept_us
        bench.poll(every, every)
        assert bench.clock.slept_us - slept <= 1000
    assert (bench.chip.starts, bench.en.wire.level if chip != "BD9486" else light.output) == (4, 0)
    bench.chip.remove(LATCHES[chip])
    light.brightness = 0
    bench.poll(3 * every, every)
    light.brightness = 1
    light.reset()
    bench.poll(3 * every, every)
    assert (monitor.state, light.brightness, light.output) == ("locked_out", 1, 0)
    assert bench.chip.starts == 4
    monitor.clear()
    bench.poll(0.3)
    assert (monitor.state, bench.chip.output, bench.chip.starts) == ("ok", 1, 5)
    latch(bench)
    assert monitor.state == "ok"


@pytest.mark.parametrize("chip", LATCHES)
def test_with_no_part_values_it_still_locks_out_within_10_s(watched, chip):
    unknown = {"BD81A74": ("c_ss", "c_out", "vout", "r_rt"), "BD9486": ("c_ss", "c_cp")}
    bench = watched(chip, **dict.fromkeys(unknown.get(chip, ())))
    bench.chip.inject(LATCHES[chip])
    bench.poll(10, 0.01)
    assert bench.monitor.state == "locked_out"


def test_a_new_monitor_takes_a_lock_out_over(watched):
    bench = watched(monitor={"retries": 0})
    bench.chip.inject("led_open")
    bench.poll(1)
    monitor = FaultMonitor(bench.light)
    bench.run(1, monitor.update)
    assert (monitor.state, bench.chip.output) == ("locked_out", 0)


def test_clear_leaves_a_healthy_chip_alone(watched):
    bench = watched()
    for _ in range(2):  # as it starts, and after
        bench.monitor.clear()
        bench.poll(0.1)
    assert bench.chip.starts == 1


def test_clear_resets_a_chip_that_is_still_on_trial(watched):
    bench = watched()
    bench.chip.inject("led_open")
    bench.poll(0.2)
    bench.chip.remove("led_open")
    bench.poll(0.25)
    assert (bench.monitor.state, bench.chip.starts) == ("recovering", 2)
    bench.monitor.clear()
    assert bench.chip.starts == 3


def test_clear_resets_a_latch_that_the_registers_cannot_show(watched):
    bench = watched("BD65B60")
    bench.chip.inject("led_short", 1)
    bench.poll(0.1)
    bench.chip.remove("led_short")
    assert bench.chip.lit == (2,)
    bench.monitor.clear()
    assert bench.chip.lit == (1, 2)


@pytest.mark.parametrize(
    "options, state, starts, lit",
    [
        ({"keep_lit": True}, "locked_out", 4, (2, 3, 4)),
        ({"retries": 0}, "locked_out", 1, ()),
        ({"retries": 1}, "locked_out", 2, ()),
        ({"recover": False}, "fault", 1, (2, 3, 4)),
    ],
)
def test_options(watched, options, state, starts, lit):
    bench = watched(monitor=options)
    bench.chip.inject("led_open", 1)
    bench.poll(30, 0.01)
    assert (bench.monitor.state, bench.chip.starts, bench.chip.lit) == (state, starts, lit)


@pytest.mark.parametrize("pause", [0.25, 0.01])
def test_retrying_for_ever_levels_off_at_a_minute(watched, pause):
    bench = watched(monitor={"retries": None, "pause": pause})
    bench.chip.inject("led_open")
    bench.poll(200, 0.2)
    assert "locked_out" not in bench.kinds()
    assert dark_pauses(bench)[-1] == approx(60, abs=0.3)


def test_switching_off_ends_a_fault_without_a_verdict(watched):
    bench = watched()
    bench.chip.inject("led_open")
    bench.poll(0.06)
    bench.light.brightness = 0
    bench.poll(5, 0.01)
    assert (bench.monitor.state, bench.kinds(), bench.chip.starts) == ("ok", ["fault"], 1)


@pytest.mark.parametrize("chip", ["BD81A74", "BD83A44"])
@pytest.mark.parametrize("corner", ["min", "max"])
def test_a_shorted_led_at_one_percent_ends_in_lock_out(watched, chip, corner):
    bench = watched(chip, 0.01, curve="linear", corner=corner)
    bench.chip.inject("led_short")
    bench.poll(120, 0.02)
    assert (bench.monitor.state, bench.chip.starts) == ("locked_out", 4)


@pytest.mark.parametrize(
    "chip, options, duty, seconds",
    [
        ("BD83A44", {}, 1, 10),
        ("BD81A74", {}, 1, 10),
        ("BD81A74", {}, 0.01, 2 * 0.142 / 0.01),  # twice 32770 clocks at 300 kHz, plus 30 %
        ("BD81A74", {"r_rt": None}, 0.01, 2 * 0.215 / 0.01),
        ("BD9486", {"c_ss": 2.2e-6, "c_cp": 4.7e-6}, 1, 2 * (3.805 + 5.485)),
        ("BD9486", {"c_ss": None, "c_cp": 2e-6}, 1, 2 * (3.805 + 2.334)),
        ("BD9486", {"c_cp": None}, 1, 2 * (0.182 + 11.67)),
    ],
)
def test_retries_are_forgiven_after_the_chip_could_have_seen_the_fault_again(
    watched, chip, options, duty, seconds
):
    for share, state in ((0.98, "locked_out"), (1.02, "ok")):
        bench = watched(chip, duty, {"retries": 1}, curve="linear", **options)
        bench.poll(2, 0.02)
        latch(bench, 0.02)
        bench.poll(seconds * share, 0.02)
        latch(bench, 0.02)
        assert bench.monitor.state == state


@pytest.mark.parametrize("chip, us", [("BD83A44", 20), ("BD9486", 84)])
@pytest.mark.parametrize("share, state", [(0.995, "locked_out"), (1.03, "ok")])
def test_pulses_too_short_to_show_a_fault_forgive_nothing(watched, chip, us, share, state):
    options = {"minimum": us * share / 5000, "platform": "micropython-rp2040"}
    bench = watched(chip, 1e-6, {"retries": 1}, **options)
    bench.poll(0.3)
    latch(bench)
    bench.poll(1000, 1)
    latch(bench)
    assert bench.monitor.state == state


def test_a_restart_is_no_time_towards_forgiving(watched):
    bench = watched("BD81A74", 0.01, {"retries": 1}, curve="linear")
    bench.poll(0.2, 0.02)
    latch(bench, 0.02)
    bench.poll(0.2, 0.02)
    bench.light.reset()
    bench.poll(12, 0.1)
    latch(bench, 0.02)
    assert bench.monitor.state == "locked_out"


def test_time_at_a_low_duty_is_not_counted_at_a_later_high_one(watched):
    bench = watched("BD81A74", 0.001, {"retries": 1}, curve="linear")
    bench.poll(0.2)
    latch(bench)
    bench.poll(0.1)
    bench.clock.advance(60)
    bench.light.brightness = 1
    bench.poll(0.001)
    latch(bench)
    assert bench.monitor.state == "locked_out"


@pytest.mark.parametrize("platform", ["circuitpython-rp2040", "micropython-rp2040"])
@pytest.mark.parametrize("away", [0.01, 60])
def test_a_bd65b60_that_lost_power_is_restored(watched, platform, away):
    bench = watched("BD65B60", ovp=28, platform=platform)
    bench.poll(1.1, 0.01)
    before = (bench.chip.current_ma, dict(enumerate(bench.chip.registers)))
    bench.chip.inject("brownout")
    bench.poll(away, 0.01)
    bench.chip.remove("brownout")
    bench.poll(1.2, 0.01)
    assert (bench.chip.current_ma, dict(enumerate(bench.chip.registers))) == before
    assert bench.monitor.state == "ok"
    outage = ["bus_error", "bus_ok"] * (away > 1)
    assert bench.kinds() == [*outage, "fault", "reset", "recovered"]


def test_a_healthy_bd65b60_is_read_twice_a_second(watched):
    bench = watched("BD65B60")
    bench.poll(0.1)
    reads = []
    bench.board.after_write = reads.append
    bench.poll(10)
    assert len(reads) == 20 * 7


@pytest.mark.parametrize("nth", range(1, 25))
def test_a_bus_error_is_an_event_and_the_fade_still_ends(watched, nth):
    bench = watched("BD65B60", 0)
    bench.light.fade_to(1, 0.3)
    bench.i2c.nack(nth)
    bench.poll(1.5, 0.01)
    assert bench.kinds() == ["bus_error", "bus_ok"]
    assert (bench.monitor.state, bench.chip.output, bench.light.verify()) == ("ok", 1, True)
