"""What other code leaves on the wires while the chip is off does not reach the next start."""

from types import SimpleNamespace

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


@pytest.mark.parametrize("nth", range(12))
def test_a_stray_duty_is_stopped_wherever_in_a_poll_the_gap_ends(backlight_bench, nth):
    def ticks_ms():
        bench.clock.advance(0.02 * (next(readings, None) == nth))
        return bench.clock.ticks_ms()

    bench, readings = backlight_bench("BD6581", driver=False), iter(())
    light = bench.build(clock=SimpleNamespace(ticks_ms=ticks_ms, sleep_us=bench.clock.sleep_us))
    bench.pwmdrv.overwrite(30000)
    bench.violations.clear()
    light.fade_to(1, 0.001)
    bench.clock.advance(0.001)
    readings = iter(range(12))
    light.wait()
    assert [level for _, level, _ in bench.pwmdrv.wire.history][-2:] == [0, 1]


def test_the_poll_that_stops_a_stray_duty_does_not_sit_out_its_last_pulse(backlight_bench):
    bench = backlight_bench("BD83A44")
    bench.settle()
    bench.pwm.overwrite(30000)
    bench.light.fade_to(1, 0.001)
    bench.clock.advance(0.005)

    began = bench.clock.now
    assert bench.light.update()
    assert bench.clock.now - began < 0.001 and bench.pwm.duty_cycle == 0
    bench.light.wait()
    assert bench.pwm.duty_cycle == 65535


def test_polls_that_wait_for_a_restart_do_not_read_the_pwm(backlight_bench, monkeypatch):
    """On a Pi each reading opens a file, and on a PCA9685 it takes the bus."""
    bench = backlight_bench("BD81A74")
    bench.light.brightness = 1
    bench.light.brightness = 0
    reads, kind = [], type(bench.pwm)
    real = kind.frequency
    noting = property(lambda pwm: reads.append(pwm) or real.fget(pwm), real.fset)
    monkeypatch.setattr(kind, "frequency", noting)

    bench.light.fade_to(1, 0.001)
    assert bench.light.update() and reads == []
    bench.light.wait()
    assert reads


@pytest.mark.parametrize("pin, wiring", [("adim", "pwm"), ("sync", True)])
def test_a_stray_duty_on_another_pwm_is_written_over(backlight_bench, pin, wiring):
    sound, bench = (backlight_bench("BD83A44", **{pin: wiring}) for _ in range(2))
    getattr(bench, pin).overwrite(20000)
    sound.light.brightness = bench.light.brightness = 0.1
    assert bench.wires[pin].level == sound.wires[pin].level


def test_a_pwm_that_was_released_in_standby_is_named(backlight_bench, monkeypatch):
    def released(_):
        raise ValueError("Object has been deinitialized")

    bench = backlight_bench("BD83A44")
    kind = type(bench.pwm)
    monkeypatch.setattr(kind, "frequency", property(released))
    monkeypatch.setattr(kind, "duty_cycle", property(released, kind.duty_cycle.fset))
    with pytest.raises(RuntimeError, match="BD83A44: PWM is no longer at"):
        bench.light.brightness = 1


def test_a_pin_that_is_an_output_already_is_set_up_afresh():
    """It may have been left as an open drain."""
    calls = []
    pin = SimpleNamespace(direction="Direction.OUTPUT", switch_to_output=calls.append)
    Bench("BD83A44", driver=False).build(en=pin)
    assert calls == [False]


def test_an_inverted_enable_that_is_an_output_is_claimed_without_a_pulse():
    bench = Bench("BD83A44", platform="blinka-hardware", inverted=("en",))
    bench.light.deinit()
    edges = len(bench.wires["en"].history)
    bench.build()
    assert len(bench.wires["en"].history) == edges
