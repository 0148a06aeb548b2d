import asyncio

import pytest
from pytest import approx

from rohm_backlight import aio


@pytest.fixture
def bench(watched, monkeypatch):
    """A bench on which asyncio's sleeps pass in virtual time."""
    bench = watched(brightness=0)
    sleep = asyncio.sleep

    async def virtual_sleep(seconds):
        until = bench.clock.now + seconds
        while bench.clock.now < until:
            bench.clock.advance(0.001)
            await sleep(0)

    monkeypatch.setattr(asyncio, "sleep", virtual_sleep)
    return bench


def test_await_a_fade(bench):
    asyncio.run(aio.fade_to(bench.light, 0.6, 1))
    assert (bench.light.brightness, bench.clock.now) == (0.6, approx(1, abs=0.01))


@pytest.mark.parametrize("how", ["cancel", "write", "fade", "deinit"])
def test_an_awaited_fade_gives_way(bench, how):
    light = bench.light

    async def main():
        task = asyncio.create_task(aio.fade_to(light, 1, 10))
        await asyncio.sleep(1)
        if how == "cancel":
            task.cancel()
        elif how == "write":
            light.brightness = 0.5
        elif how == "fade":
            light.fade_to(0.5, 5)
        else:
            light.deinit()
        await asyncio.wait([task])
        assert task.cancelled() or task.exception() is None

    asyncio.run(main())
    assert bench.clock.now < 1.1
    if how != "deinit":
        light.wait()
    expected = {"cancel": approx(0.1, abs=0.01), "deinit": 0}
    assert light.brightness == expected.get(how, 0.5)


def test_supervise_recovers_a_latch_and_ends_with_the_light(bench):
    async def main():
        task = asyncio.create_task(aio.supervise(bench.monitor))
        await aio.fade_to(bench.light, 1, 0.2)
        bench.chip.inject("led_open")
        bench.chip.remove("led_open")
        await asyncio.sleep(1)
        assert bench.chip.lit == (1, 2, 3, 4)
        bench.light.deinit()
        await task

    asyncio.run(main())
    assert bench.kinds() == ["fault", "reset", "recovered"]


def test_a_bad_interval_starts_nothing(bench):
    for coroutine in (
        aio.fade_to(bench.light, 1, 1, interval=-1),
        aio.supervise(bench.monitor, interval=-1),
    ):
        with pytest.raises(ValueError, match="interval -1 s"):
            asyncio.run(coroutine)
    assert not bench.light.update()


def test_supervise_serves_several_and_ends_with_the_last(bench, backlight_bench):
    other = backlight_bench("BD6581", board=bench.board)

    async def main():
        task = asyncio.create_task(aio.supervise(bench.monitor, other.light))
        bench.light.fade_to(1, 0.1)
        other.light.fade_to(1, 0.5)
        await asyncio.sleep(0.2)
        assert (bench.chip.output, other.light.brightness) == (1, approx(0.4, abs=0.03))
        bench.light.deinit()
        await asyncio.sleep(0.4)
        assert (other.chip.output, task.done()) == (1, False)
        other.light.deinit()
        await task

    asyncio.run(main())


def test_an_error_ends_supervise_and_is_not_lost(bench, backlight_bench):
    other = backlight_bench("BD65B60", board=bench.board)
    other.light.fade_to(1, 1)
    other.i2c.nack()
    with pytest.raises(OSError):
        asyncio.run(aio.supervise(bench.monitor, other.light))


def test_two_tasks_that_ask_for_the_same_fade_both_see_it_end(bench):
    async def ask(after):
        await asyncio.sleep(after)
        await aio.fade_to(bench.light, 1, 1)
        return bench.clock.now

    async def main():
        return await asyncio.gather(ask(0), ask(0.5))

    assert asyncio.run(main()) == approx([1, 1], abs=0.02)
