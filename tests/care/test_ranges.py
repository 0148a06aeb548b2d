"""The range of each number that the four parts take: its ends work, and an error names them."""

import pytest

from rohm_backlight.ambient import Ambient
from rohm_backlight.derating import Derating
from rohm_backlight.idle import Idle
from rohm_backlight.memory import Memory

HOUR, DAY = 3600, 86400
OTHER_ARGUMENTS = {
    "Ambient": {"read_lux": lambda: 200},
    "Derating": {"read_celsius": lambda: 25, "start": -60, "end": 200},
    "Idle": {"dim_after": None, "off_after": None},
    "Memory": {},
}


@pytest.mark.parametrize(
    ("kind", "name", "low", "high"),
    [
        (Ambient, "hysteresis", 0, 10),
        (Ambient, "brighten_after", 0, DAY),
        (Ambient, "darken_after", 0, DAY),
        (Ambient, "fade", 0, DAY),
        (Ambient, "interval", 0.001, HOUR),
        (Derating, "floor", 0, 1),
        (Derating, "hysteresis", 0, 50),
        (Idle, "dim_after", 0.001, DAY),
        (Idle, "off_after", 0.001, DAY),
        (Idle, "dim", 0, 1),
        (Idle, "fade", 0, DAY),
        (Memory, "default", 0, 1),
        (Memory, "settle", 0, DAY),
        (Memory, "interval", 0, DAY),
        (Memory, "offset", 0, 16 * 1024 * 1024),
    ],
)
def test_an_argument(bench, run, tmp_path, kind, name, low, high):
    def make(value):
        store = [tmp_path / "brightness"] if kind is Memory else []
        return kind(bench.light, *store, **{**OTHER_ARGUMENTS[kind.__name__], name: value})

    for value in low, high:
        part = make(value)
        run(bench, 0.1, part)
        assert part.error is None
    for value in low - 0.0001, high + 0.0001:
        with pytest.raises(ValueError, match=rf": {name} .* is outside {low} to {high}\b"):
            make(value)


@pytest.mark.parametrize(
    ("kind", "reading", "low", "high"),
    [(Ambient, "lux", 0, 1_000_000), (Derating, "celsius", -60, 200)],
)
def test_a_reading(bench, run, lux, kind, reading, low, high):
    arguments = {**OTHER_ARGUMENTS[kind.__name__], "read_" + reading: lux}
    part = kind(bench.light, **arguments, on_error=None)
    for lux.value, credible in (low, True), (low - 0.01, False), (high, True), (high + 0.01, False):
        run(bench, 0.3, part)
        assert getattr(part, reading) == (lux.value if credible else None)
        assert (part.error is None) == credible


def test_a_shift(bench, lux):
    ambient = Ambient(bench.light, lux)
    for shift in -1, 1:
        ambient.shift = shift
        with pytest.raises(ValueError, match=r"Ambient: shift .* is outside -1 to 1"):
            ambient.shift = shift * 1.001
        assert ambient.shift == shift
