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


def test_a_neighbours_transfers_are_no_event(watched):
    bench = watched("BD65B60")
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
