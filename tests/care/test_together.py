"""The four parts on one light, and what they have in common."""

import asyncio
import itertools
import time

import pytest
from pytest import approx

from rohm_backlight import aio
from rohm_backlight.ambient import Ambient
from rohm_backlight.background import Background
from rohm_backlight.core import Closed
from rohm_backlight.derating import Derating
from rohm_backlight.idle import Idle
from rohm_backlight.memory import Memory
from rohm_backlight.monitor import FaultMonitor

KINDS = (Ambient, Derating, Idle, Memory)
every_order = pytest.mark.parametrize(
    "order", list(itertools.permutations(KINDS)), ids=lambda o: "".join(k.__name__[0] for k in o)
)
every_kind = pytest.mark.parametrize("kind", KINDS)


@pytest.fixture
def store():
    return bytearray(24)


@pytest.fixture
def make(lux, celsius, store):
    """`make(light, kinds)` constructs them in that order, and returns them by kind."""
    arguments = {
        Ambient: {"read_lux": lux},
        Derating: {"read_celsius": celsius, "start": 60, "end": 80},
        Idle: {},
        Memory: {"store": store},
    }
    return lambda light, kinds=KINDS: {kind: kind(light, **arguments[kind]) for kind in kinds}


@pytest.fixture
def story(lux, celsius, store):
    """An afternoon, told through `play(seconds)`."""

    def tell(bench, parts, play):
        light, chip = bench.light, bench.chip
        play(2)
        assert light.brightness == approx(0.55, abs=1e-4)
        light.brightness = 0.65
        play(6)
        saved = bytes(store)
        lux.value, celsius.value = 2000, 90
        play(10)
        assert (light.brightness, chip.output) == (approx(1, abs=1e-4), approx(0.25, abs=0.01))
        play(20)
        assert parts[Idle].state == "dimmed" and 0 < chip.output < 0.15
        lux.value, celsius.value = 10, 25
        play(100)
        assert (parts[Idle].state, chip.output, light.limit) == ("blank", 0, 1)
        parts[Idle].activity()
        play(1)
        assert light.brightness == approx(0.35, abs=1e-4)
        assert (chip.starts, chip.output) == (2, approx(0.087, abs=0.01))
        assert parts[Memory].saved == approx(0.65, abs=1e-4) and store == saved

    return tell


@every_order
def test_in_any_order(bench, run, make, story, order):
    parts = make(bench.light, order)
    story(bench, parts, lambda seconds: run(bench, seconds, *parts.values(), every=0.25))


def test_on_any_chip_beside_a_monitor_and_without_a_wait(any_bench, run, make, story):
    monitor, parts = FaultMonitor(any_bench.light), make(any_bench.light)
    longest_us = [0]

    def turn():
        for part in monitor, *parts.values():
            began = any_bench.clock.now_us
            part.update()
            longest_us[0] = max(longest_us[0], any_bench.clock.now_us - began)

    story(any_bench, parts, lambda seconds: any_bench.run(seconds, turn, 0.05))
    assert monitor.state == "ok" and 0 < longest_us[0] < 1000


def test_from_asyncio(bench, make, story):
    parts = make(bench.light)

    async def turns(seconds):
        for _ in range(seconds * 4):
            bench.clock.advance(0.25)
            await asyncio.sleep(0)

    loop = asyncio.new_event_loop()
    task = loop.create_task(aio.supervise(*parts.values(), interval=0))
    story(bench, parts, lambda seconds: loop.run_until_complete(turns(seconds)))
    bench.light.deinit()
    loop.run_until_complete(asyncio.wait_for(task, 60))
    loop.close()


def test_from_a_background_thread(bench, make, story):
    class Time:
        """Passes only in the thread, and only as far as the story has come."""

        turns = 0

        def update(self):
            if self.turns:
                bench.clock.advance(0.25)
                self.turns -= 1

    def play(seconds):
        passing.turns, deadline = seconds * 4, time.monotonic() + 60
        while passing.turns:
            assert time.monotonic() < deadline
            time.sleep(0.001)

    parts, passing = make(bench.light), Time()
    with Background(*parts.values(), passing, interval=0.001):
        story(bench, parts, play)


@every_order
@pytest.mark.parametrize(
    ("chosen", "reading", "heat", "brightness", "most"),
    [(0.95, 0, 70, 0.5, 0.19), (0.95, 200, 90, 0.95, 0.25), (0, 5000, 70, 0, 0)],
    ids=["at night", "hot", "off"],
)
def test_a_start_shows_no_light_that_is_not_due(
    backlight_bench, run, make, lux, celsius, order, chosen, reading, heat, brightness, most
):
    before, after = backlight_bench("BD65B60"), backlight_bench("BD65B60")
    parts = make(before.light)
    run(before, 2, *parts.values(), every=0.25)
    before.light.brightness = chosen
    run(before, 6, *parts.values(), every=0.25)

    lux.value, celsius.value = reading, heat
    parts = make(after.light, order)
    assert after.chip.starts == 0
    run(after, 3, *parts.values(), every=0.1)
    assert after.light.brightness == approx(brightness, abs=1e-4)
    assert max(ma for _, ma, _ in after.chip.history) == after.chip.current_ma
    assert after.chip.output == approx(most, abs=0.005)


@pytest.mark.parametrize("order", [(Ambient, Memory), (Memory, Ambient)])
@pytest.mark.parametrize("end", ["the sensor is dead", "Ambient is ended"])
def test_without_the_room_the_saved_brightness_shows(backlight_bench, run, make, lux, order, end):
    before, after = backlight_bench("BD65B60"), backlight_bench("BD65B60")
    memory = make(before.light, [Memory])[Memory]
    before.light.brightness = 0.8
    memory.save()
    parts, lux.value = make(after.light, order), None
    if end == "Ambient is ended":
        parts.pop(Ambient).deinit()
    run(after, 2, *parts.values())
    assert after.light.brightness == approx(0.8) and after.chip.output > 0.5


def test_none_of_them_lights_a_chip_that_is_locked_out(backlight_bench, run, make, lux):
    bench = backlight_bench("BD83A44")
    monitor, parts = FaultMonitor(bench.light, retries=0), make(bench.light)
    bench.chip.inject("scp")
    run(bench, 3, monitor, *parts.values(), every=0.005)
    starts, lux.value = bench.chip.starts, 5000
    run(bench, 130, monitor, *parts.values(), every=0.25)
    parts[Idle].activity()
    assert (monitor.state, bench.chip.starts) == ("locked_out", starts)


def test_a_dead_bus_ends_no_loop_and_all_is_made_good(bench, run, make, lux, celsius):
    monitor, parts = FaultMonitor(bench.light), make(bench.light)
    run(bench, 2, monitor, *parts.values())
    device = bench.i2c.detach(0x64)
    lux.value, celsius.value = 5000, 70
    run(bench, 10, monitor, *parts.values())
    bench.i2c.attach(0x64, device)
    run(bench, 5, monitor, *parts.values())
    assert (bench.light.brightness, bench.chip.output) == (1, 0.625)
    assert [part.error for part in parts.values()] == [None] * 4 and monitor.state == "ok"


@every_kind
def test_each_advances_the_lights_fades(bench, run, make, kind):
    part = make(bench.light, [kind])[kind]
    bench.light.fade_to(1, 1)
    assert part.update() is True
    run(bench, 1.1, part)
    assert (bench.chip.output, part.update()) == (1, False)


@every_kind
def test_each_needs_a_light(make, kind):
    with pytest.raises(TypeError, match=f"{kind.__name__}: light needs a backlight driver"):
        make(None, [kind])


@every_kind
def test_each_ends_with_its_light(bench, run, make, kind):
    part = make(bench.light, [kind])[kind]
    run(bench, 2, part)
    bench.light.deinit()
    for call in part.update, lambda: make(bench.light, [kind]):
        with pytest.raises(Closed, match="BD65B60: used after deinit"):
            call()
    part.deinit()
    assert bench.chip.output == 0


@every_kind
def test_each_can_end_alone(bench, run, make, kind):
    parts = make(bench.light)
    part = parts.pop(kind)
    part.deinit()
    part.deinit()
    with pytest.raises(Closed, match=f"{kind.__name__}: used after deinit"):
        part.update()
    assert run(bench, 2, *parts.values())[-1] > 0.15


@pytest.mark.parametrize("kind", [Ambient, Idle])
def test_a_second_of_a_kind_that_would_fight_ends_the_first(bench, run, make, kind):
    bench.light.brightness = 1
    first = make(bench.light, [kind])[kind]
    second = make(bench.light, [kind])[kind]
    with pytest.raises(Closed):
        first.update()
    first.deinit()
    assert run(bench, 2, second)[-1] > 0


def test_the_end_of_an_idle_that_was_replaced_leaves_the_second_dimming(bench, run, make):
    bench.light.brightness = 1
    first, second = (make(bench.light, [Idle])[Idle] for _ in range(2))
    dimmed = run(bench, 40, second, every=1)[-1]
    first.deinit()
    assert bench.chip.output == dimmed < 0.2


@every_kind
def test_none_of_them_hides_a_lack_of_memory(bench, make, kind):
    def fail(_):
        raise MemoryError

    part = make(bench.light, [kind])[kind]
    bench.light.fade_to(1, 0.1)
    bench.clock.advance(0.05)
    bench.board.before_write = fail
    with pytest.raises(MemoryError):
        part.update()


@pytest.mark.parametrize("kind", [Ambient, Derating])
def test_one_that_joins_a_restored_light_leaves_no_dark_gap(bench, run, make, celsius, kind):
    run(bench, 0.1, *make(bench.light, [Memory]).values())
    celsius.value = 70
    outputs = run(bench, 1, *make(bench.light, [kind]).values())
    assert min(outputs) > 0 and bench.chip.starts == 1


def test_derating_caps_a_restored_light_before_it_shows(bench, make, celsius):
    celsius.value = 90
    make(bench.light, [Memory, Derating])
    assert (bench.light.limit, bench.light.level, bench.chip.starts) == (0.25, 32768, 0)


def test_a_saved_off_beats_the_room(backlight_bench, bench, run, make):
    before = backlight_bench("BD65B60")
    before.light.brightness = 0
    make(before.light, [Memory])[Memory].save()
    ambient = make(bench.light, [Ambient])[Ambient]
    run(bench, 2, ambient)
    assert max(run(bench, 2, ambient, make(bench.light, [Memory])[Memory])) == 0


def test_a_shift_alone_is_saved(backlight_bench, bench, run, make):
    parts = make(bench.light, [Ambient, Memory])
    parts[Ambient].shift = 0.2
    run(bench, 7, *parts.values(), every=0.25)
    assert make(backlight_bench("BD65B60").light, [Ambient, Memory])[Ambient].shift == 0.2
