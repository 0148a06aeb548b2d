"""Every level, judged by the model's current: legal, lit, rising, and with no gap or dead zone."""

from collections import namedtuple

import pytest

from .circuits import CIRCUITS, FASTEST, REFUSED, Circuit
from .soak import SOAK_STEPS

FULL = 65535
STRIDE = 61  # a prime, so that it falls on every phase of a table or a DAC step
COMMONEST = ("circuitpython-rp2040", "micropython-rp2040")

Point = namedtuple("Point", "level output duty")


def ideal(level):
    """CIE 1931: the luminance of a lightness."""
    lightness = 100 * level / FULL
    return ((lightness + 16) / 116) ** 3 if lightness > 8 else lightness / 903.3


def levels_for(circuit):
    if SOAK_STEPS or (circuit.name.endswith("-plain") and circuit.platform in COMMONEST):
        return range(1, FULL + 1)
    return [*range(1, FULL - 1, STRIDE), FULL - 1, FULL]


def sweep(circuit, bench, levels):
    light, chip, pwm = bench.light, bench.chip, bench.wires.get(circuit.dims_on)
    points = []
    last = Point(0, 0, 0)
    for level in levels:
        light.level = level
        if chip.output != last.output or not points:
            assert chip.output > last.output, f"level {level} is no brighter than {last}"
            error = abs(light.current_ma / chip.current_ma - 1)
            assert error <= circuit.tolerance(bench), f"current_ma is wrong at level {level}"
        last = Point(level, chip.output, pwm.level if pwm else 1)
        points.append(last)
    return points


def full_light(circuit):
    """The BD9486's ADIM ends at 3 V, and its current at 3.045 V."""
    if circuit.chip != "BD9486":
        return 1
    return circuit.options.get("adim_volts", 3.0 if circuit.adim_tick else 3.045) / 3.045


def check_range(circuit, points):
    """No step, and no run of levels with the same light, is wider than it has to be."""
    top_duty = points[-1].duty
    full = full_light(circuit)
    span = points[-1].output - points[0].output
    if circuit.hz and not circuit.adim_tick and circuit.chip != "BD65B60":
        span = points[-2].output - points[0].output  # without the leap to steady on
        assert span / full >= 1 - 2 * circuit.pause - circuit.step, (
            "a part of the legal range is unused"
        )
    joint = next(point for point in points if point.duty == top_duty)
    flat = points[0]
    for before, after in zip(points, points[1:]):
        if after.output == before.output and after.level < FULL:
            continue
        # At the ADIM joint, or else at the top, no duty is legal from the shortest pause to none.
        leap = circuit.pause * after.output / after.duty if circuit.chip != "BD65B60" else 0
        allowed = circuit.step + leap * (after.duty == top_duty > before.duty)
        # The curve is drawn in straight pieces, which end at level 65536.
        asked = 1.1 * (ideal(after.level + (after.level == FULL)) - ideal(before.level))
        assert after.output - before.output <= allowed + asked, f"a step at {after}"
        # The light waits for the curve to cross that pause, also where the platform has no 100 %.
        if circuit.gapped and joint is flat:
            allowed += leap
        width = (ideal(before.level) - ideal(flat.level)) * span
        # Twice: rounding to the nearest tick, beside a limit that was rounded inwards.
        assert width <= 2 * allowed, f"a dead zone from {flat} to {before}"
        flat = after

    lost = circuit.adim_step + (circuit.pause if circuit.gapped else 0)
    assert -lost - 1e-12 <= points[-1].output - full <= circuit.adim_step + 1e-12, (
        "the top is not full light"
    )


def some_circuits():
    """In an ordinary run, a fourth of those on the less common platforms."""
    every = [circuit for mode in CIRCUITS.values() for circuit in mode]
    return [c for i, c in enumerate(every) if SOAK_STEPS or c.platform in COMMONEST or i % 4 == 0]


@pytest.mark.parametrize("circuit", some_circuits(), ids=repr)
def test_every_level(circuit, record_property):
    bench = circuit.bench()
    starts = bench.chip.starts
    light = bench.build()
    light.level = 1
    bench.settle()
    shortest = bench.wires[circuit.dims_on].high_ns / 1e9 if circuit.hz else 0
    points = sweep(circuit, bench, levels_for(circuit))
    light.level = 0
    record_property("levels swept", len(points) + 1)
    assert bench.chip.output == 0
    assert bench.violations == []
    assert bench.chip.starts == starts + 1
    check_range(circuit, points)

    # At the highest frequencies a period has no room for both a pulse and a pause.
    if circuit.hz and "rp2040" in circuit.platform and circuit.pulse * circuit.hz < 0.5:
        least = max(circuit.pulse, 0.1 / circuit.hz if circuit.options.get("filtered") else 0)
        assert circuit.pulse <= shortest <= least * 1.1 + 0.3e-6


@pytest.mark.parametrize(("name", "platform", "hz"), REFUSED)
def test_what_cannot_be_kept_is_refused(name, platform, hz):
    bench = Circuit(name, platform, hz or FASTEST.get(platform, 200)).bench()
    writes = []
    bench.board.before_write = writes.append
    with pytest.raises(ValueError, match=REFUSED[name, platform, hz]):
        bench.build()
    assert writes == []
