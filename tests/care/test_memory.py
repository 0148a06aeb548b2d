"""Memory alone: when it restores, and when it saves."""

import pytest
from pytest import approx

from rohm_backlight import effects
from rohm_backlight.core import Closed
from rohm_backlight.memory import Memory
from rohm_backlight_sim import Bench


class Store(bytearray):
    """Counts its reads and writes, and can refuse or drop a write."""

    reads, writes, refuses, drops = 0, 0, False, False

    def __getitem__(self, part):
        self.reads += 1
        return super().__getitem__(part)

    def __setitem__(self, part, data):
        self.writes += 1
        if self.refuses:
            raise OSError(30, "read-only")
        if not self.drops:
            super().__setitem__(part, data)


@pytest.fixture
def store():
    return Store(b"\xff" * 24)


def saved(store):
    return Memory(Bench("BD65B60").light, store, restore=False).saved


def put(store, brightness):
    light = Bench("BD65B60").light
    memory = Memory(light, store, restore=False)
    light.brightness = brightness
    memory.save()


@pytest.mark.parametrize("brightness", [0, 1 / 65535, 0.2, 1])
@pytest.mark.parametrize("kind", ["buffer", "str", "Path"])
def test_the_saved_brightness_is_the_only_light_that_shows(bench, run, tmp_path, kind, brightness):
    store = {"buffer": bytearray(24), "str": str(tmp_path / "b"), "Path": tmp_path / "b"}[kind]
    put(store, brightness)
    memory = Memory(bench.light, store)
    assert bench.light.brightness == memory.saved == brightness
    run(bench, 1, memory)
    assert {ma for _, ma, _ in bench.chip.history} - {0} == {bench.light.current_ma} - {0}
    assert (bench.chip.current_ma > 0) == (brightness > 0)


def test_the_lights_own_update_shows_it_too(bench, store):
    put(store, 1)
    Memory(bench.light, store)
    bench.light.wait()
    assert bench.chip.output == 1


def test_a_blank_store_gives_the_default_and_stays_blank(bench, run, store):
    memory = Memory(bench.light, store, default=0.2)
    run(bench, 100, memory, every=1)
    assert (bench.light.brightness, memory.saved, store.writes) == (0.2, None, 0)


def test_a_brightness_that_was_set_before_beats_the_default_but_not_a_record(bench, run, store):
    bench.light.brightness = 0.8
    run(bench, 6, Memory(bench.light, store))
    assert bench.light.brightness == saved(store) == 0.8
    bench.light.brightness = 0.2
    Memory(bench.light, store)
    assert bench.light.brightness == approx(0.8)


def test_a_record_ends_a_running_fade(bench, run, store):
    put(store, 0.2)
    bench.light.fade_to(1, 1)
    run(bench, 2, Memory(bench.light, store))
    assert bench.light.brightness == 0.2


def test_an_adopted_light_goes_to_the_record_at_once(bench, store):
    put(store, 1)
    bench.light.brightness = 0.5
    Memory(bench.build(adopt=True), store)
    assert (bench.chip.output, bench.chip.starts) == (1, 1)


def test_without_restore_a_new_light_stays_dark_and_the_record_stands(bench, run, store):
    put(store, 0.8)
    memory = Memory(bench.light, store, restore=False)
    run(bench, 70, memory, every=1)
    memory.save()
    assert (bench.chip.starts, memory.saved, store.writes) == (0, 0.8, 1)
    bench.light.brightness = 0
    memory.save()
    assert saved(store) == 0


def test_a_change_is_saved_once_it_has_settled(bench, run, store):
    memory = Memory(bench.light, store)
    for step in range(1, 6):
        bench.light.brightness = step / 5
        run(bench, 4.9, memory)
    assert store.writes == 0
    run(bench, 0.2, memory)
    assert (store.writes, saved(store), memory.saved) == (1, 1, 1)


def test_it_saves_at_most_once_a_minute_and_the_last_change_wins(bench, run, store):
    memory, times = Memory(bench.light, store), []
    for second in range(400):
        if second % 7 == 0 and second < 300:
            bench.light.level = 1000 + second
        run(bench, 1, memory, every=0.25)
        times += [second] * (store.writes - len(times))
    assert len(times) == 6
    assert min(later - earlier for earlier, later in zip(times, times[1:])) >= 60
    assert saved(store) == bench.light.brightness


def test_a_change_that_is_taken_back_costs_no_write(bench, run, store):
    put(store, 0.8)
    memory = Memory(bench.light, store)
    for brightness, seconds in (0.2, 1), (0.8, 10):
        bench.light.brightness = brightness
        run(bench, seconds, memory)
    assert store.writes == 1
    bench.light.brightness = 0.2
    run(bench, 6, memory)
    assert store.writes == 2  # nor the minute that follows one


def test_a_change_just_as_a_save_falls_due_puts_it_off(bench, run, store):
    memory = Memory(bench.light, store)
    bench.light.brightness = 0.8
    run(bench, 12, memory, every=6)
    bench.light.brightness = 0.2
    run(bench, 1, memory)
    assert store.writes == 0


def test_at_rest_it_leaves_the_store_alone(bench, run, store):
    memory = Memory(bench.light, store)
    bench.light.brightness = 0.8
    run(bench, 6, memory, every=0.5)
    before = store.reads, store.writes
    run(bench, 200, memory, every=1)
    assert (store.reads, store.writes) == before and store.writes == 1


@pytest.mark.parametrize("settle", [0, 5])
def test_no_step_of_a_fade_or_an_effect_is_saved(bench, run, store, settle):
    memory = Memory(bench.light, store, settle=settle, interval=0)
    bench.light.fade_to(0.8, 30)
    run(bench, 29.9 + settle, memory, every=0.1)
    assert store.writes == 0
    run(bench, 0.5, memory)
    effects.blink(bench.light, 20, 20)
    run(bench, 100, memory, every=0.5)
    memory.save()
    assert (store.writes, saved(store)) == (1, 0.8)


def test_blanking_and_limits_are_not_saved(bench, run, store):
    memory = Memory(bench.light, store)
    bench.light.limit, bench.light.enabled = 0.1, False
    run(bench, 10, memory)
    assert store.writes == 0


def test_save_writes_the_target_now_and_only_if_it_differs(bench, store):
    memory = Memory(bench.light, store)
    for writes, brightness in (1, 0.2), (2, 0.8), (2, 0.8):
        bench.light.fade_to(brightness, 10)
        memory.save()
        assert (store.writes, saved(store)) == (writes, brightness)


def test_a_save_that_interrupts_a_save_comes_after_it(bench):
    class Interrupted(Store):
        def __setitem__(self, part, data):
            if bench.light.brightness != 0.8:
                bench.light.brightness = 0.8
                memory.save()
            super().__setitem__(part, data)

    store = Interrupted(24)
    memory = Memory(bench.light, store)
    memory.save()
    assert saved(store) == memory.saved == 0.8


def test_the_dark_of_deinit_is_never_saved(bench, run, store):
    put(store, 0.8)
    memory = Memory(bench.light, store, settle=0)
    bench.light.deinit()
    for call in memory.update, memory.save:
        with pytest.raises(Closed):
            call()
    assert saved(store) == 0.8


@pytest.mark.parametrize(("fault", "word"), [("refuses", "read-only"), ("drops", "does not keep")])
def test_a_failing_store_is_reported_once_and_tried_each_minute(bench, run, store, fault, word):
    said = []
    memory = Memory(bench.light, store, on_error=said.append)
    setattr(store, fault, True)
    bench.light.brightness = 0.8
    run(bench, 130, memory, every=0.5)
    assert (store.writes, said, memory.saved) == (3, [memory.error], None)
    assert word in memory.error
    with pytest.raises(OSError, match=word):
        memory.save()
    setattr(store, fault, False)
    run(bench, 61, memory, every=0.5)
    assert (saved(store), memory.error) == (0.8, None)


def test_a_change_after_a_whole_lap_of_the_ticks_is_saved_on_time(bench, run, store):
    memory = Memory(bench.light, store)
    memory.save()
    run(bench, 2**29 / 1000, memory, every=3600)
    bench.light.brightness = 0.8
    run(bench, 6, memory)
    assert saved(store) == 0.8


@pytest.mark.parametrize(
    ("store", "options", "error", "words"),
    [
        (None, {}, TypeError, "store needs a path, or a byte buffer"),
        (bytes(24), {}, TypeError, "can be written"),
        (memoryview(bytes(24)), {}, TypeError, "can be written"),
        ({}, {}, TypeError, "store"),
        ("", {}, ValueError, "path"),
        (bytearray(23), {}, ValueError, "has 23 bytes, and needs 24"),
        (bytearray(24), {"offset": 1}, ValueError, "needs 25"),
        (bytearray(24), {"offset": -1}, ValueError, "offset"),
        (bytearray(24), {"default": 50}, ValueError, "default"),
        (bytearray(24), {"settle": -1}, ValueError, "settle"),
        (bytearray(24), {"interval": "60"}, TypeError, "interval"),
        (bytearray(24), {"restore": "no"}, TypeError, "restore"),
        (bytearray(24), {"on_error": 1}, TypeError, "on_error"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(bench, store, options, error, words):
    with pytest.raises(error, match=words):
        Memory(bench.light, store, **options)
    assert bench.light.level == 0


def test_a_path_that_cannot_be_read_is_refused(bench, tmp_path):
    with pytest.raises(OSError, match=tmp_path.name):
        Memory(bench.light, tmp_path)
