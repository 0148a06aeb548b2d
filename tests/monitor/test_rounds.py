"""What one call of the monitor's update() does, and what it says of the next."""

from pytest import approx


def poll_until(bench, condition, every=0.001):
    """Returns what the last update() said."""
    for _ in range(2000):
        bench.clock.advance(every)
        busy = bench.monitor.update()
        if condition():
            return busy
    raise AssertionError("it never came true")


def latched(watched, chip="BD83A44", **options):
    bench = watched(chip, **options)
    bench.poll(0.2, 0.01)
    bench.chip.inject("led_open")
    bench.chip.remove("led_open")
    return bench


def test_it_is_busy_in_a_fade_and_not_after(watched):
    bench = watched()
    bench.light.fade_to(1, 0.1)
    assert bench.monitor.update() is True
    bench.poll(0.2, 0.01)
    assert bench.monitor.update() is False


def test_it_is_busy_until_a_stop_is_over(watched):
    bench = watched("BD9486", c_reg50=1e-6)
    bench.light.brightness = 0
    assert bench.monitor.update() is True
    assert poll_until(bench, lambda: not bench.pwm.wire.level, 0.01) is False


def test_the_steps_of_a_recovery(watched):
    bench = latched(watched)
    assert poll_until(bench, lambda: "reset" in bench.kinds()) is True
    assert bench.en.wire.level == 0
    reset_at = bench.clock.now
    assert poll_until(bench, lambda: bench.chip.starts == 2, 0.05) is True
    assert bench.clock.now - reset_at == approx(0.25, abs=0.005)
    poll_until(bench, lambda: bench.monitor.state == "ok")
    assert bench.clock.now - reset_at == approx(0.25 + 0.03 + 0.1, abs=0.005)  # start, then trial


def test_a_recovery_without_a_pause_still_waits_for_the_gap_and_the_trial(watched):
    bench = latched(watched, "BD81A74", monitor={"pause": 0})
    bench.poll(0.5)
    assert bench.kinds()[-2:] == ["reset", "recovered"]


def test_over_a_bus_the_reset_is_left_to_the_next_call(watched):
    def written():
        return [bytes(each.written) for each in bench.i2c.transfers if not each.read]

    bench = watched("BD65B60")
    bench.chip.inject("brownout")
    bench.chip.remove("brownout")
    bench.i2c.transfers.clear()
    poll_until(bench, lambda: "reset" in bench.kinds(), 0.01)
    assert written() == []
    bench.monitor.update()
    assert written()[0] == b"\x00\x01"


def test_registers_are_read_back_right_after_each_start(watched):
    bench = watched("BD65B60")
    bench.poll(0.1, 0.01)
    bench.light.reset()
    bench.i2c.transfers.clear()
    bench.poll(0.005)
    assert len(bench.i2c.transfers) == 7


def test_the_programs_own_reset_ends_a_fault(watched):
    bench = latched(watched)
    bench.poll(0.01)
    assert bench.monitor.state == "fault"
    bench.light.reset()
    bench.monitor.update()
    assert bench.monitor.state == "ok"


def test_a_fault_that_a_reset_cut_short_counts_against_the_next_one_only(watched):
    bench = watched()
    bench.poll(0.1, 0.01)
    bench.chip.inject("ovp")
    bench.poll(0.06)
    bench.light.reset()
    bench.poll(0.05)
    for change, seconds in [(bench.chip.remove, 0.05), (bench.chip.inject, 0.08)] * 2:
        change("ovp")
        bench.poll(seconds)
    assert bench.kinds() == ["fault", "fault", "cleared", "fault", "cleared", "fault"]
