import pytest

from rohm_backlight_sim import CHIPS


class Sensor:
    """Reads as `value`, or raises it."""

    def __init__(self, value):
        self.value, self.reads = value, 0

    def __call__(self):
        self.reads += 1
        if isinstance(self.value, BaseException):
            raise self.value
        return self.value


@pytest.fixture
def lux():
    """An office, for which the default table has 0.55."""
    return Sensor(200)


@pytest.fixture
def celsius():
    return Sensor(25)


@pytest.fixture
def bench(backlight_bench):
    """A chip that lights at once, on ticks that wrap three seconds in."""
    return backlight_bench("BD65B60", start_ms=-3000)


@pytest.fixture(params=[*CHIPS, "BD65B60+pwm", "BD83A44+adim", "BD9486+adim"])
def any_bench(request, backlight_bench):
    """Each chip, with each of its ways to dim."""
    chip, *pins = request.param.split("+")
    return backlight_bench(chip, start_ms=-3000, **dict.fromkeys(pins, True))


@pytest.fixture
def run():
    """`run(bench, seconds, *parts)` is a program's loop. It returns the output at each turn."""

    def run(bench, seconds, *parts, every=0.02):
        outputs = []

        def turn():
            for part in parts:
                part.update()
            outputs.append(bench.chip.output)

        bench.run(seconds, turn, every)
        return outputs

    return run
