"""Whatever goes wrong on a BD65B60's bus is an event, and no poll waits for the bus."""

import pytest


class BackEndError(Exception):
    """Each of Blinka's back ends has errors of its own."""


@pytest.mark.parametrize("fading", [False, True])
def test_a_lock_that_stays_is_one_event(watched, fading):
    bench = watched("BD65B60")
    bench.poll(0.1)
    if fading:
        bench.light.fade_to(1, 0.1)
    bench.i2c.try_lock()
    slept = bench.clock.slept_us
    bench.poll(0.19)
    assert (bench.kinds(), bench.monitor.state) == ([], "ok")
    bench.poll(0.02 if fading else 0.45)
    assert (bench.kinds(), bench.monitor.state) == (["bus_error"], "fault")
    bench.poll(2, every=0.01)
    assert (bench.kinds(), bench.clock.slept_us, bench.i2c.locked) == (["bus_error"], slept, True)
    bench.i2c.unlock()
    bench.poll(0.6)
    assert (bench.kinds(), bench.monitor.state) == (["bus_error", "bus_ok"], "ok")
    assert (bench.light.brightness, bench.chip.starts) == (1 if fading else 0.8, 1)


@pytest.mark.parametrize("start", [0.8, 0.1], ids=["fading", "at rest"])
def test_a_neighbours_transfers_are_no_event(watched, start):
    bench = watched("BD65B60", start)
    bench.light.fade_to(0.1, 2)
    for _ in range(30):
        bench.i2c.try_lock()
        bench.poll(0.09, every=0.005)
        bench.i2c.unlock()
        bench.poll(0.033, every=0.005)
    assert (bench.kinds(), bench.light.brightness) == ([], 0.1)


@pytest.mark.parametrize("error", [OSError, RuntimeError, ValueError, TimeoutError, BackEndError])
@pytest.mark.parametrize("start, goal", [(1, 1), (0.5, 1), (0, 1), (1, 0)])
@pytest.mark.parametrize("platform", ["blinka-hardware", "micropython-rp2040"])
def test_an_error_of_any_type(watched, platform, start, goal, error):
    def fail(_):
        raise error("the bridge is gone")

    bench = watched("BD65B60", start, platform=platform)
    bench.board.before_write = fail
    bench.light.fade_to(goal, 0.1)
    bench.poll(1, every=0.01)
    assert (bench.kinds(), bench.monitor.state) == (["bus_error"], "fault")
    bench.board.before_write = None
    bench.poll(1, every=0.01)
    assert (bench.chip.output, bench.monitor.state, bench.light.verify()) == (goal, "ok", True)
    assert bench.kinds() == ["bus_error", "bus_ok"][: 1 + goal]


@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit, MemoryError])
def test_what_is_no_bus_error_reaches_the_program(watched, error):
    def fail(_):
        bench.board.before_write = None
        raise error

    bench = watched("BD65B60")
    bench.board.before_write = fail
    with pytest.raises(error):
        bench.poll(1)
    assert (bench.kinds(), bench.i2c.locked) == ([], False)


def test_an_error_in_a_fade_is_logged_with_its_own_time(watched):
    bench = watched("BD65B60", 0.1)
    bench.light.fade_to(1, 1)
    bench.poll(0.3, every=0.01)
    bench.i2c.nack()
    bench.poll(0.02, every=0.01)
    assert bench.told[0].time_ms == pytest.approx(310, abs=12)


def test_an_error_after_a_stop_is_a_new_event(watched):
    bench = watched("BD65B60")
    for _ in range(2):
        bench.light.brightness = 1
        bench.i2c.nack()
        bench.poll(0.005)
        bench.light.brightness = 0
        bench.poll(0.001)
    assert bench.kinds() == ["bus_error"] * 2


def test_an_error_does_not_end_a_lock_out(watched):
    bench = watched("BD65B60", monitor={"retries": 0})
    bench.chip.inject("brownout")
    bench.chip.remove("brownout")
    bench.poll(0.5, every=0.01)
    bench.i2c.detach(0x64)
    with pytest.raises(OSError):
        bench.light.reset()
    bench.poll(0.1, every=0.01)
    assert (bench.kinds()[-2:], bench.monitor.state) == (["locked_out", "bus_error"], "locked_out")


def test_a_flag_that_can_no_longer_be_read_is_an_event(watched, monkeypatch):
    def gone(_):
        raise BackEndError

    bench = watched()
    bench.poll(0.1)
    kind = type(bench.fail)
    monkeypatch.setattr(kind, "value", property(gone, kind.value.fset))
    bench.poll(0.001)
    assert bench.kinds() == ["bus_error"]
