"""Ambient, Derating, Idle and Memory: the dashboard example, the heap, Background and asyncio."""

from dataclasses import replace

import pytest
from pytest import approx

from .circuits import board_text
from .probes.wiring import CIRCUITS, ENABLE, FAIL, PWM
from .rig import CIRCUITPYTHON, MICROPYTHON, ROOT, Answer, installed
from .survey import LIMITS

WAKE, UP, DOWN = 13, 14, 15
SLOWDOWN = 16


def cie(brightness):
    return ((brightness + 0.16) / 1.16) ** 3


def test_dashboard(pico):
    """The emulator's ADC reads 0, which is a dark, cold room, and its flash takes no write."""
    keys = {UP: (2e6, 6e6), DOWN: (7e6, 7.5e6), WAKE: (41e6, 42e6)}
    answers = [Answer(ENABLE, key, [held]) for key, held in keys.items()]
    run = pico.run(
        files={pico.entry: (ROOT / "examples" / "dashboard.py").read_bytes()},
        boards=[board_text("BD83A44")],
        answers=[Answer(ENABLE, FAIL, [(300, 7400)]), *answers],
        seconds=130,
        then=[("\x03", 2)],
        slowdown=SLOWDOWN,
        watch=(ENABLE, PWM, FAIL),
    )
    (lit,) = run.rises(ENABLE)
    room, raised, lowered, dimmed, woken = (
        replace(run, end=lit + seconds * 1e6).duty(PWM) for seconds in (1.5, 6.5, 30, 40, 44)
    )
    assert (room, raised) == approx((cie(0.1), 1), abs=0.001) and 0.3 < lowered < 0.8
    brightness = lowered ** (1 / 3) * 1.16 - 0.16
    assert (dimmed, woken) == approx((cie(0.4 * brightness), lowered), abs=0.001)
    assert run.printed.count("Memory: the brightness is not saved") == 1
    assert not run.is_high(ENABLE)


@pytest.fixture(scope="session")
def heap(pico):
    return pico.probe("care.heap", CIRCUITS, seconds=120).results


@pytest.mark.parametrize("circuit", CIRCUITS)
def test_no_heap_between_samples(heap, circuit):
    found = heap[circuit]
    assert len(found["between"]) > 30 and set(found["between"]) == {0}
    assert max(found["samples"]) > 0, "the count misses an allocation"
    assert found["outputs"] == approx([cie(0.55), cie(0.65), cie(0.4), 0, 0.25], abs=0.05)
    assert found["saved"] == approx(0.65, abs=1e-4)


def assert_story(run):
    duties = [run.during(name).duty(PWM) for name in ("room", "user", "sun", "dimmed", "blank")]
    assert duties == approx([cie(0.55), cie(0.65), 0.625, cie(0.4), 0], abs=0.005)
    assert run.during("woken").duty(PWM) == approx(0.625, abs=0.005)
    assert len(run.rises(ENABLE)) == 2 and not run.is_high(ENABLE)
    assert min(run.highs(PWM) + run.lows(PWM)) >= LIMITS["BD83A44"].pulse_us
    assert run.results["saved"] == approx(0.65, abs=1e-4)


@pytest.mark.only(MICROPYTHON)
def test_from_background(pico):
    assert_story(pico.probe("care.in_background"))


def test_from_asyncio(pico):
    libraries = "adafruit-circuitpython-asyncio", "adafruit-circuitpython-ticks"
    files = installed(*libraries) if pico.name == CIRCUITPYTHON else {}
    assert_story(pico.probe("care.in_asyncio", files=files))
