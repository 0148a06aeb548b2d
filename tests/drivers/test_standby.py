"""What other code leaves on the wires while the chip is off does not reach the next start."""

import pytest

from rohm_backlight_sim import Bench


def pulses_of(bench):
    return bench.pwmdrv if bench.chip.name == "BD6581" else bench.pwm


@pytest.mark.parametrize("polled", [False, True])
def test_a_stray_duty_is_stopped_before_the_chip_starts(chip, platform, polled):
    wiring = {"pwm": True} if chip == "BD65B60" else {}
    bench = Bench(chip, platform=platform, curve="linear", **wiring)
    bench.settle()
    pwm = pulses_of(bench)
    pwm.overwrite(60000)
    brightest = []
    bench.board.after_write = lambda name: brightest.append(bench.chip.output)

    if polled:
        bench.light.fade_to(0.1, 0.001)
    else:
        bench.light.brightness = 0.1
    bench.settle()

    assert bench.chip.output == pytest.approx(0.1, abs=0.01)
    assert max(brightest) < 0.11
    levels = [level for _, level, _ in pwm.wire.history]
    assert levels[-3] > 0.9 and levels[-2] == 0
    assert bench.violations == []


def test_an_inverted_enable_that_is_an_output_is_claimed_without_a_pulse():
    bench = Bench("BD83A44", platform="blinka-hardware", inverted=("en",))
    bench.light.deinit()
    edges = len(bench.wires["en"].history)
    bench.build()
    assert len(bench.wires["en"].history) == edges
