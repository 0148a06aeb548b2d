"""Every type of real number puts on the wires what the plain one does."""

from decimal import Decimal
from fractions import Fraction

import numpy
import pytest

from rohm_backlight.effects import blink, pulse
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import Bench

WHOLE = [numpy.uint16, numpy.int32, numpy.int64, numpy.uint64, numpy.array]
REAL = [numpy.float32, numpy.float64, numpy.longdouble, numpy.array, Fraction, Decimal]

# Each takes a light and a type. Their numbers are exact in every type.
PROGRAMS = {
    "brightness": lambda light, n: setattr(light, "brightness", n(0.375)),
    "limit": lambda light, n: setattr(light, "limit", n(0.125)),
    "minimum": lambda light, n: setattr(light, "minimum", n(0.25)),
    "maximum": lambda light, n: setattr(light, "maximum", n(0.5)),
    "curve": lambda light, n: setattr(light, "curve", n(2.5)),
    "fade": lambda light, n: light.fade_to(n(0.25), n(0.125)),
    "blink": lambda light, n: blink(light, n(0.0625), n(0.03125), high=n(0.5), low=n(0.25)),
    "pulse": lambda light, n: pulse(light, n(0.0625), n(0.03125), high=n(0.5), low=n(0.25)),
}


def outcome(chip, program, **options):
    """All that `program(bench)` leaves to be seen."""
    bench = Bench(chip, **options)
    bench.light.brightness = 0.75
    program(bench)
    bench.run(0.15, every=0.01)
    assert bench.violations == []
    names = ("level", "brightness", "target", "limit", "minimum", "maximum", "curve", "current_ma")
    readings = [repr(getattr(bench.light, name)) for name in names]
    return readings, list(bench.chip.history)


@pytest.mark.parametrize("name", PROGRAMS)
def test_shares_and_times(chip, name):
    def run(kind):
        return outcome(chip, lambda bench: PROGRAMS[name](bench.light, kind))

    plain = run(float)
    assert plain != outcome(chip, lambda bench: None)
    for kind in REAL:
        assert run(kind) == plain, kind


@pytest.mark.parametrize("kind", [Fraction, Decimal, numpy.float64, numpy.longdouble])
@pytest.mark.parametrize("value", [2**-17, 1 - 2**-17])
def test_an_exact_number_near_an_end_is_not_taken_for_residue(kind, value):
    def run(kind):
        return outcome("BD83A44", lambda bench: setattr(bench.light, "brightness", kind(value)))

    assert run(kind) == run(float)


@pytest.mark.parametrize("level", [0, 998, 40000, 65535])
def test_levels(chip, fully_wired, level):
    def run(kind):
        return outcome(
            chip, lambda bench: setattr(bench.light, "level", kind(level)), **fully_wired
        )

    plain = run(int)
    for kind in WHOLE:
        assert run(kind) == plain, kind


def test_a_level_may_be_anything_with_an_index(bench):
    bench.light.level = type("Step", (), {"__index__": lambda self: 998})()
    assert repr(bench.light.level) == "998"


def test_narrow_integers_do_not_overflow(chip):
    def run(kind):
        def program(bench):
            bench.light.level = kind(100)
            bench.light.fade_to(kind(1), kind(100))
            bench.run(0.1)
            pulse(bench.light, kind(1), kind(70), count=kind(100))

        return outcome(chip, program)

    assert run(numpy.int8) == run(numpy.uint8) == run(int)


@pytest.mark.parametrize("kind", [numpy.float64, numpy.longdouble, numpy.array, Fraction, Decimal])
def test_the_arguments_of_a_constructor(chip, fully_wired, kind):
    def run(kind):
        def program(bench):
            parts = {name: each for name, each in bench.arguments.items() if type(each) is float}
            parts.update({name: each for name, each in bench.arguments.items() if name[:2] == "r_"})
            parts.update(curve=2.5, minimum=0.125, maximum=0.5, pwm_steps=4096)
            bench.light.deinit()
            bench.build(**{name: kind(float(each)) for name, each in parts.items()}).level = 30000

        return outcome(chip, program, **fully_wired)

    assert run(kind) == run(float)


@pytest.mark.parametrize("kind", [numpy.float32, numpy.array, Fraction, Decimal])
def test_the_settings_of_a_bd65b60(make, kind):
    bench = make(ovp=kind(28.0), channels=[numpy.uint8(2)])
    bench.light.current_limit = kind(1.7)
    bench.light.switching_frequency = kind(1.1e6)
    bench.light.slew_cycle = (kind(0.4), kind(0.8))
    plain = make(ovp=28, channels=(2,), current_limit=1.7, switching_frequency=1.1e6)
    plain.light.slew_cycle = (0.4, 0.8)
    assert bench.chip.registers == plain.chip.registers


def test_the_channels_of_a_bd81a74(backlight_bench):
    bench = backlight_bench("BD81A74", leden1=True, leden2=True)
    bench.light.brightness = 1
    bench.light.channels = numpy.uint8(2)
    assert (bench.chip.lit, repr(bench.light.channels)) == ((1, 2), "2")


@pytest.mark.parametrize("kind", REAL)
def test_the_arguments_of_a_monitor(kind):
    def run(whole, real):
        def program(bench):
            monitor = FaultMonitor(
                bench.light, retries=whole(1), ride_out=real(0.0625), pause=real(0.125)
            )
            bench.chip.inject("led_open")
            bench.run(0.5, monitor.update, every=0.005)
            assert monitor.state == "locked_out"

        return outcome("BD83A44", program)

    assert run(numpy.uint8, kind) == run(int, float)


def test_the_result_of_a_numpy_comparison_is_a_switch(bench):
    bench.light.brightness = 1
    bench.light.enabled = numpy.float32(3) > 5
    assert (bench.light.enabled is False, bench.chip.output) == (True, 0)


@pytest.mark.parametrize(
    "value, error",
    [
        (0.5 + 0j, TypeError),
        (numpy.complex64(0.5), TypeError),
        (numpy.array([0.5]), TypeError),
        (numpy.array([0.5, 0.5]), TypeError),
        (numpy.str_("0.5"), TypeError),
        (Decimal("NaN"), ValueError),
        (numpy.float32("inf"), ValueError),
        (Fraction(3, 2), ValueError),
    ],
    ids=repr,
)
def test_what_is_no_real_number_in_range_is_refused(backlight_bench, writes, value, error):
    bench = backlight_bench("BD83A44")
    bench.light.brightness = 1
    written = writes(bench)
    with pytest.raises(error, match="BD83A44: brightness"):
        bench.light.brightness = value
    assert (written, bench.light.brightness) == ([], 1)
