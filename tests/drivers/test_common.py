"""The API that all five drivers share."""

import pytest
from pytest import approx

from rohm_backlight.backlight import core_of


def test_starts_dark_and_enabled(bench):
    light = bench.light
    assert (light.brightness, light.level, light.enabled, light.output) == (0, 0, True, 0)
    assert not light.update()
    assert (bench.chip.starts, bench.chip.current_ma) == (0, 0)


@pytest.mark.parametrize("brightness", [1e-9, 0.01, 0.3, 0.999, 1])
def test_brightness_reads_back_and_gives_the_current_it_reports(bench, brightness):
    bench.light.brightness = brightness
    bench.settle()
    assert bench.light.brightness == brightness
    assert bench.light.level == max(1, round(brightness * 65535))
    assert bench.chip.current_ma > 0
    assert bench.light.current_ma == approx(bench.chip.current_ma, rel=0.01)
    assert bench.light.output == approx(bench.chip.output, rel=0.01)


def test_full_brightness_is_the_full_current(bench):
    bench.light.level = 65535
    bench.settle()
    assert bench.light.brightness == bench.light.output == bench.chip.output == 1
    assert bench.light.current_ma == approx(bench.chip.full_ma, rel=1e-6)


def test_brightness_follows_a_level_set_after_it(bench):
    bench.light.brightness = 0.9
    bench.light.level = 13107
    assert bench.light.brightness == approx(0.2)


def test_zero_is_standby_with_every_signal_low(backlight_bench, chip, fully_wired):
    bench = backlight_bench(chip, **fully_wired)
    bench.light.brightness = 0.5
    bench.light.brightness = 0
    bench.light.wait()
    assert bench.chip.current_ma == bench.light.current_ma == 0
    up = {name for name, wire in bench.wires.items() if wire.level and "fail" not in name}
    assert up <= {"adim", "reset"}


def test_a_new_level_does_not_restart_the_chip(bench):
    for level in (1, 65535, 300, 30000):
        bench.light.level = level
    assert bench.chip.starts == 1


def test_disabling_blanks_and_keeps_the_brightness(bench):
    light = bench.light
    light.brightness = 0.5
    light.enabled = False
    light.brightness = 0.7
    bench.settle()
    assert (light.enabled, light.brightness, light.output, bench.chip.output) == (False, 0.7, 0, 0)
    light.enabled = True
    bench.settle()
    assert bench.chip.output == approx(0.41, abs=0.01)


def test_current_is_unknown_without_the_resistor(backlight_bench, chip):
    resistor = {"BD6581": "r_iseth", "BD9486": "r_isense"}.get(chip, "r_iset")
    light = backlight_bench(chip, **{resistor: None}).light
    light.brightness = 1
    assert light.current_ma is None
    assert light.output == 1


def test_reset_clears_a_latch_and_restores_the_light(backlight_bench, chip, fully_wired):
    fully_wired.pop("channels", None)
    bench = backlight_bench(chip, **fully_wired)
    bench.light.brightness = 0.9
    bench.settle()
    before = (bench.chip.current_ma, bench.chip.lit)
    fault = next(fault.name for fault in bench.chip.faults.values() if fault.latches)
    bench.chip.inject(fault)
    bench.run(2)
    bench.chip.remove(fault)
    assert bench.chip.latched
    bench.light.reset()
    bench.settle()
    assert not bench.chip.latched
    assert (bench.chip.current_ma, bench.chip.lit) == before


def test_reset_of_a_dark_chip_leaves_it_dark(bench):
    bench.light.reset()
    assert (bench.chip.starts, bench.light.update()) == (0, False)


def test_construction_stops_whatever_was_running(backlight_bench, chip, fully_wired):
    bench = backlight_bench(chip, **fully_wired)
    bench.light.brightness = 0.5
    bench.settle()
    bench.build()
    if chip == "BD9486":  # a new driver cannot know that VOUT was up
        assert [violation.rule for violation in bench.violations] == ["vout_discharge"]
        bench.violations.clear()
    assert bench.chip.current_ma == 0
    for name in ("pwm", "pwmpow", "pwmdrv", "sync", "leden1", "leden2"):
        assert name not in bench.wires or bench.wires[name].level == 0
    bench.light.brightness = 0.5  # at once: the restart gap counts from the construction
    assert bench.chip.starts == 2


def test_every_output_is_claimed(backlight_bench, chip, fully_wired, writes):
    bench = backlight_bench(chip, driver=False, **fully_wired)
    written = writes(bench)
    bench.build()
    assert set(written) >= set(bench.wires) - {"fail", "fail1", "fail2"}


def test_deinit_leaves_every_wire_low_and_is_safe_twice(backlight_bench, chip, fully_wired, writes):
    bench = backlight_bench(chip, **fully_wired)
    with bench.light as light:
        light.brightness = 1
        light.fade_to(0.5, 10)
    assert (bench.chip.current_ma, light.output, light.brightness) == (0, 0, 0)
    for name, wire in bench.wires.items():
        assert wire.level == 0 or name in ("fail", "fail1", "fail2")
    written = writes(bench)
    light.deinit()
    assert written == []


@pytest.mark.parametrize(
    "use",
    [
        lambda light: setattr(light, "brightness", 0.5),
        lambda light: setattr(light, "level", 0),
        lambda light: setattr(light, "enabled", False),
        lambda light: light.fade_to(1, 1),
        lambda light: light.update(),
        lambda light: light.wait(),
        lambda light: light.reset(),
    ],
)
def test_use_after_deinit(bench, chip, writes, use):
    bench.light.brightness = 1
    bench.light.deinit()
    written = writes(bench)
    with pytest.raises(RuntimeError, match=chip + ": used after deinit"):
        use(bench.light)
    assert written == []
    assert bench.light.enabled


def test_a_pwm_that_was_retuned_is_not_started(backlight_bench, chip, fully_wired):
    bench = backlight_bench(chip, **{**fully_wired, "platform": "micropython-rp2040"})
    for name in {"pwm", "pwmpow", "sync"} & set(bench.wires):
        pwm = getattr(bench, name)
        hz = pwm.freq()
        pwm.freq(hz * 2)
        with pytest.raises(RuntimeError, match=f"{name.upper()} is no longer at {hz} Hz"):
            bench.light.brightness = 0.5
        assert (bench.chip.starts, bench.light.brightness) == (0, 0)
        pwm.freq(hz)


@pytest.mark.parametrize("error", [KeyboardInterrupt, TimeoutError, LookupError])
@pytest.mark.parametrize("hook", ["before_write", "after_write"])
@pytest.mark.parametrize("call", ["start", "stop", "reset"])
def test_an_exception_at_any_write_leaves_legal_wires(
    backlight_bench, chip, fully_wired, error, hook, call
):
    if error is TimeoutError and hook == "after_write":
        error = SystemExit  # an OSError means that the write did not happen
    for nth in range(100):
        bench = backlight_bench(chip, **fully_wired)
        light = bench.light
        light.level = 0 if call == "start" else 30000
        countdown = iter(range(nth, -1000, -1))

        def interrupt(_, countdown=countdown):
            if next(countdown) == 0:
                raise error

        setattr(bench.board, hook, interrupt)
        try:
            if call == "reset":
                light.reset()
            else:
                light.level = 30000 - light.level
        except error:
            pass
        else:
            break
        if error is not TimeoutError:
            bench.clock.advance(2)  # nobody calls update() after a Ctrl-C
            assert bench.chip.current_ma == approx(light.current_ma, rel=0.001)
        bench.settle()
        assert bench.chip.current_ma == approx(light.current_ma, rel=0.001)
        assert (light.output > 0) == (light.level > 0)
    assert 0 < nth < 99


def test_a_level_that_was_interrupted_is_put_right(bench):
    bench.light.brightness = 0.5
    bench.settle()
    before = bench.chip.output

    def interrupt(_):
        bench.board.after_write = None
        raise KeyboardInterrupt

    bench.board.after_write = interrupt
    with pytest.raises(KeyboardInterrupt):
        bench.light.brightness = 1
    bench.light.update()
    assert (bench.light.brightness, bench.chip.output) == (0.5, before)


def test_a_chip_paused_for_a_setting_comes_back_if_the_setter_gets_no_further(bench):
    bench.light.brightness = 1
    core_of(bench.light, "test").pause()
    bench.settle()
    assert (bench.chip.starts, bench.chip.output) == (2, 1)
