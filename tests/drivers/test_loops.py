"""Programs that ask in every turn of their loop: for the same thing, or for a goal that moves."""

import random
from itertools import permutations

import pytest
from pytest import approx

from rohm_backlight.effects import blink, pulse
from rohm_backlight_sim import Bench

ORDERS = [" ".join(order) for order in permutations(("ask", "update", "sleep"))]


def loop(bench, ask, seconds, order="ask update sleep", sleep=0.01):
    """Runs the loop, and lists the brightness after each turn. `ask` gets the time so far."""
    began, shown = bench.clock.now, []
    moves = {
        "ask": lambda: ask(bench.clock.now - began),
        "update": bench.light.update,
        "sleep": lambda: bench.clock.advance(sleep),
    }
    while bench.clock.now - began < seconds:
        for move in order.split():
            moves[move]()
        shown.append(bench.light.level / 65535)
    return shown


@pytest.fixture
def plain(backlight_bench):
    return backlight_bench("BD83A44", curve="linear", start_ms=-300, history=0)


@pytest.mark.parametrize("order", ORDERS)
def test_a_fade_that_is_asked_for_in_every_turn_keeps_its_time(backlight_bench, chip, order):
    bench = backlight_bench(chip)
    light = bench.light
    loop(bench, lambda _: light.fade_to(1, 1), 0.5, order)
    assert light.brightness == approx(0.49, abs=0.015)
    loop(bench, lambda _: light.fade_to(1, 1), 0.53, order)
    assert (bench.chip.output, bench.chip.starts) == (1, 1)
    loop(bench, lambda _: light.fade_to(0, 1), 2.1, order)
    assert (bench.chip.output, bench.chip.starts) == (0, 1)


def test_a_loop_that_turns_faster_than_the_clock_ticks(plain):
    loop(plain, lambda _: plain.light.fade_to(1, 0.1), 0.102, sleep=0.0001)
    assert plain.chip.output == 1


@pytest.mark.parametrize("effect", [blink, pulse])
@pytest.mark.parametrize("order", ORDERS)
def test_an_effect_that_is_asked_for_in_every_turn_plays_as_if_asked_once(chip, effect, order):
    def play(asks):
        bench = Bench(chip)
        turns = iter(range(1000))
        loop(bench, lambda _: next(turns) < asks and effect(bench.light, 0.1, 0.1), 0.55, order)
        assert (bench.violations, bench.chip.starts > 0) == ([], True)
        return list(bench.chip.history)

    assert play(1000) == play(1)


@pytest.mark.parametrize("change", [{"on": 0.3}, {"off": 0.3}, {"low": 0.1}, {"count": 5}])
def test_another_effect_starts_from_its_beginning(plain, change):
    blink(plain.light)
    plain.run(0.75)
    assert plain.chip.output == 0
    blink(plain.light, **change)
    plain.run(0.02)
    assert plain.chip.output == 1


def test_a_fade_and_an_effect_take_over_from_each_other(plain):
    plain.light.fade_to(0.2, 1)
    blink(plain.light, 2, 2)
    plain.run(0.5)
    plain.light.fade_to(0.2, 1)
    plain.run(0.5)
    assert plain.chip.output == approx(0.6, abs=0.005)


@pytest.mark.parametrize(
    "goal, seconds, lasts",
    [
        (0.8, 1, 0.5),  # the same
        (0.89, 1, 0.5),  # within a quarter of the 0.4 that remains
        (0.71, 1, 0.5),
        (0.91, 1, 1),
        (0.69, 1, 1),
        (0.1, 1, 1),
        (0.8, 2, 2),  # another duration
        (0.81, 0.2, 0.2),
    ],
)
def test_the_deadline_of_a_fade_that_is_changed_half_way(plain, goal, seconds, lasts):
    plain.light.fade_to(0.8, 1)
    plain.run(0.5)
    plain.light.fade_to(goal, seconds)
    began = plain.clock.now
    plain.run(lasts / 2)
    assert plain.chip.output == approx((0.4 + goal) / 2, abs=0.005)
    plain.light.wait()
    assert plain.clock.now - began == approx(lasts, abs=0.003)
    assert plain.chip.output == approx(goal, abs=0.001)


def test_a_new_goal_after_a_pause_in_the_updates_gets_its_whole_time(plain):
    plain.light.fade_to(1, 1)
    plain.run(0.02)
    plain.clock.advance(0.5)
    plain.light.fade_to(0.5, 1)
    plain.run(0.5)
    assert plain.chip.output == approx(0.26, abs=0.005)


def test_a_goal_that_moves_a_little_in_a_pause_of_the_updates_keeps_its_deadline(plain):
    plain.light.fade_to(1, 1)
    plain.run(0.02)
    plain.clock.advance(0.5)
    plain.light.fade_to(0.99, 1)
    plain.light.wait()
    assert plain.clock.now == approx(1, abs=0.005)


@pytest.mark.parametrize("sleep", [0.0004, 0.01, 0.1])
@pytest.mark.parametrize("order", ORDERS)
def test_a_noisy_goal_is_reached_nearly_on_time(plain, order, sleep):
    noise = random.Random(1)
    shown = loop(
        plain, lambda _: plain.light.fade_to(noise.uniform(0.79, 0.81), 1), 1.25, order, sleep
    )
    assert plain.chip.output == approx(0.8, abs=0.07)
    assert shown[len(shown) * 2 // 5] == approx(0.4, abs=0.11)
    assert max(shown) <= 0.81


@pytest.mark.parametrize("sleep", [0.0004, 0.01, 0.3])
@pytest.mark.parametrize("order", ORDERS)
def test_a_goal_that_keeps_rising_is_followed(plain, order, sleep):
    seconds = max(1000 * sleep, 1) if sleep < 0.1 else 10
    fade = seconds / 50
    shown = loop(
        plain, lambda now: plain.light.fade_to(min(now / seconds, 1), fade), seconds, order, sleep
    )
    assert shown == sorted(shown)
    for turn, brightness in enumerate(shown, 1):
        lag = min(turn * sleep / seconds, 1) - brightness
        assert -0.01 <= lag <= (1.3 * fade + 3 * sleep) / seconds + 0.002


@pytest.mark.parametrize("order", ORDERS)
def test_a_goal_that_jumps_in_every_turn_gives_its_mean(plain, order):
    goals = iter([0.3, 0.9] * 1000)
    loop(plain, lambda _: plain.light.fade_to(next(goals), 0.5), 3, order)
    assert plain.chip.output == approx(0.6, abs=0.02)


@pytest.mark.parametrize("seconds", [10, 3600])
@pytest.mark.parametrize("start, end", [(1000, 1100), (1100, 1000)])
def test_steps_of_under_one_level_a_turn_add_up(plain, start, end, seconds):
    light, goals = plain.light, iter([end, end + 1] * 1000)
    light.level = start
    loop(
        plain,
        lambda _: light.fade_to(next(goals) / 65535, seconds),
        seconds / 2,
        sleep=seconds / 1000,
    )
    assert light.level == approx(1050, abs=2)
