import pytest


@pytest.fixture
def bench(backlight_bench):
    """A chip that lights at once, on ticks that wrap three seconds in."""
    return backlight_bench("BD65B60", start_ms=-3000)


@pytest.fixture
def run():
    """`run(bench, seconds, *parts)` is a program's loop."""

    def run(bench, seconds, *parts, every=0.02):
        bench.run(seconds, lambda: [part.update() for part in parts], every)

    return run
