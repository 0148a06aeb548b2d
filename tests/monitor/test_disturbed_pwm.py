"""A PWM that other code retunes, stops or overwrites, and what the monitor does about it."""

import pytest
from pytest import approx

from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import CHIPS, Bench

# Each PWM that a chip can have: the bench's options, and the name of that pin.
PWMS = {
    "BD65B60": ("BD65B60", {"pwm": True}, "pwm"),
    "BD6581": ("BD6581", {}, "pwmdrv"),
    "BD6581-pwmpow": ("BD6581", {"dim": "pwmpow"}, "pwmpow"),
    "BD81A74": ("BD81A74", {}, "pwm"),
    "BD81A74-sync": ("BD81A74", {"sync": True}, "sync"),
    "BD83A44": ("BD83A44", {}, "pwm"),
    "BD83A44-sync": ("BD83A44", {"sync": True, "sync_frequency": 300_000}, "sync"),
    "BD83A44-adim": ("BD83A44", {"adim": "pwm"}, "adim"),
    "BD83A44-beside-adim": ("BD83A44", {"adim": "analog"}, "pwm"),
    "BD9486": ("BD9486", {}, "pwm"),
    "BD9486-adim": ("BD9486", {"adim": "pwm"}, "adim"),
    "BD9486-tied-high": ("BD9486", {"adim": "pwm", "pwm": False}, "adim"),
}


@pytest.fixture(params=["circuitpython-rp2040", "micropython-rp2040"])
def platform(request):
    return request.param


@pytest.fixture(params=PWMS)
def make(request, watched, platform):
    """Makes a running bench, with `victim` to disturb and `retune(factor)` for it."""
    chip, options, name = PWMS[request.param]

    def make(brightness=0.05, **monitor):
        bench = watched(chip, brightness, monitor, platform=platform, **options)
        bench.victim, bench.label = getattr(bench, name), name.upper()
        hz = 300_000 if name == "sync" else 10_000 if name == "adim" else 200
        bench.retune = lambda factor: bench.victim.retune(hz * factor)
        bench.poll(0.3, every=0.005)
        bench.told.clear()
        return bench

    return make


def forgive(bench):
    """What the disturbance itself put on the wire is not the driver's doing."""
    bench.violations.clear()


def test_a_retuned_pwm_goes_dark_and_lights_again_when_it_is_back(make):
    bench = make()
    before = bench.chip.output
    bench.retune(3)
    forgive(bench)
    bench.poll(0.041)
    assert (bench.chip.output, bench.monitor.state) == (0, "fault")
    bench.poll(1, every=0.01)
    assert (bench.chip.output, bench.monitor.state, bench.chip.starts) == (0, "fault", 1)
    assert (bench.light.brightness, bench.light.output) == (0.05, 0)
    bench.retune(1)
    bench.poll(0.1)
    assert (bench.chip.output, bench.monitor.state, bench.chip.starts) == (before, "ok", 2)
    assert [(event.kind, event.flag) for event in bench.told] == [("pwm", bench.label)]
    assert f"{bench.label} no longer runs as the driver left it" in str(bench.told[0])
    assert "shared timer" in bench.told[0].causes


@pytest.mark.parametrize(
    "how, value", [("freeze", True), ("freeze", False), ("overwrite", 60000)], ids=str
)
def test_a_frozen_or_overwritten_pwm_is_restored(make, how, value):
    bench = make()
    before = bench.chip.output, bench.victim.wire.level
    for times in 1, 2:
        getattr(bench.victim, how)(value)
        bench.poll(0.041)
        assert (bench.chip.output, bench.monitor.state) == (0, "fault")
        forgive(bench)
        bench.poll(0.1)
        assert (bench.chip.output, bench.victim.wire.level) == before
        assert (bench.monitor.state, bench.kinds()) == ("ok", ["pwm"] * times)


def test_without_recovery_it_only_reports(make):
    bench = make(recover=False)
    bench.retune(1.05)
    bench.poll(0.5, every=0.005)
    assert (bench.kinds(), bench.monitor.state, bench.chip.output > 0) == (["pwm"], "fault", True)
    bench.retune(1)
    bench.poll(0.041)
    assert (bench.kinds(), bench.monitor.state, bench.chip.starts) == (["pwm"], "ok", 1)


def test_a_setter_does_not_start_on_a_changed_frequency(make):
    bench = make(0)
    bench.retune(1.6)
    with pytest.raises(RuntimeError, match=f"{bench.chip.name}: {bench.label} is no longer at"):
        bench.light.brightness = 0.5
    assert (bench.chip.starts, bench.light.brightness) == (0, 0)
    bench.retune(1)
    bench.light.brightness = 0.5
    assert bench.chip.starts == 1


def test_a_fade_that_cannot_start_is_an_event_and_goes_on_once_it_can(make):
    bench = make(0)
    bench.retune(1.6)
    bench.poll(30, every=1)
    assert (bench.kinds(), bench.monitor.state) == ([], "ok")  # in standby it does no harm
    bench.light.fade_to(0.5, 0.1)
    bench.poll(0.3, every=0.005)
    assert (bench.kinds(), bench.monitor.state, bench.chip.starts) == (["pwm"], "fault", 0)
    assert bench.told[0].flag == bench.label
    bench.retune(1)
    bench.poll(0.1)
    assert (bench.kinds(), bench.monitor.state, bench.light.brightness) == (["pwm"], "ok", 0.5)
    assert 0 < bench.chip.current_ma == approx(bench.light.current_ma, rel=0.01)


def test_requests_in_the_dark_are_kept_for_the_restart(make):
    bench = make()
    bench.retune(3)
    forgive(bench)
    bench.poll(0.05)
    bench.light.brightness = 1
    bench.light.reset()
    bench.monitor.clear()
    assert (bench.chip.starts, bench.monitor.state) == (1, "fault")
    bench.retune(1)
    bench.poll(0.1)
    assert bench.chip.output == approx(1, abs=0.02)


def test_fades_and_writes_are_no_disturbance(make):
    bench = make()
    for brightness in 1, 0.0001, 0.99, 0, 0.4:
        bench.light.fade_to(brightness, 0.15)
        bench.poll(0.25, every=0.007)
    assert (bench.kinds(), bench.chip.starts) == ([], 2)


@pytest.mark.parametrize("fading", [False, True])
@pytest.mark.parametrize("phase", range(0, 40, 7))
def test_it_is_noticed_within_40_ms_whenever_it_happens(watched, phase, fading):
    bench = watched("BD6581", maximum=0.3, start_ms=-250)
    if fading:
        bench.light.fade_to(0.2, 5)
    bench.poll(0.2 + phase / 1000)
    bench.pwmdrv.retune(4000)
    bench.poll(0.041)
    assert (bench.kinds()[-1], bench.chip.output) == ("pwm", 0)
    forgive(bench)


def test_the_pwm_is_looked_at_every_40_ms_and_no_oftener(watched, monkeypatch):
    bench, looks = watched(platform="micropython-rp2040"), []
    freq = type(bench.pwm).freq
    monkeypatch.setattr(bench.pwm, "freq", lambda: looks.append(bench.clock.now) or freq(bench.pwm))
    bench.build().brightness = 0.5
    monitor = FaultMonitor(bench.light)
    looks.clear()
    bench.run(1, monitor.update)
    assert len(looks) == 25


def test_a_pwm_that_was_released_is_an_event(watched, monkeypatch):
    def released(_):
        raise ValueError("Object has been deinitialized")

    bench = watched()
    monkeypatch.setattr(type(bench.pwm), "frequency", property(released))
    bench.poll(0.2)
    assert (bench.kinds(), bench.monitor.state, bench.chip.output) == (["pwm"], "fault", 0)


def test_a_lock_out_outlasts_the_return_of_the_pwm(watched):
    bench = watched(monitor={"retries": 0})
    bench.chip.inject("led_open")
    bench.poll(0.3)
    for hz in 400, 200:
        bench.pwm.retune(hz)
        bench.poll(0.1)
    assert (bench.monitor.state, bench.chip.output) == ("locked_out", 0)


def test_a_lock_out_that_stays_lit_is_still_one_when_the_pwm_fails(watched):
    bench = watched(monitor={"retries": 0, "keep_lit": True})
    bench.chip.inject("led_open")
    bench.poll(0.3, every=0.005)
    assert "locked out, as" in str(bench.told[-1])
    bench.pwm.retune(400)
    bench.poll(0.1, every=0.005)
    assert (bench.kinds()[-1], bench.monitor.state) == ("pwm", "locked_out")


def test_a_new_monitor_lights_what_the_last_held_dark(watched):
    bench = watched()
    bench.pwm.retune(400)
    bench.poll(0.1, every=0.005)
    bench.pwm.retune(200)
    bench.run(0.1, FaultMonitor(bench.light).update, 0.005)
    assert bench.chip.output > 0


def test_our_own_write_that_landed_though_it_raised_is_no_disturbance(watched):
    def fail(_):
        bench.board.after_write = None
        raise OSError(5)

    bench = watched()
    bench.poll(0.1, every=0.005)
    bench.board.after_write = fail
    with pytest.raises(OSError):
        bench.light.brightness = 0.3
    bench.poll(0.1, every=0.05)
    assert (bench.kinds(), bench.chip.starts) == ([], 1)


def test_without_a_monitor_update_refuses_the_start():
    bench = Bench("BD6581")
    bench.pwmdrv.retune(320)
    bench.light.fade_to(1, 0.1)
    with pytest.raises(RuntimeError, match="PWMDRV is no longer at"):
        bench.light.wait()
    assert (bench.chip.starts, bench.violations) == (0, [])


@pytest.mark.parametrize("name", CHIPS)
def test_a_duty_that_was_written_in_standby_does_not_reach_the_start(watched, name):
    chip, options, pin = PWMS[name]
    bench = watched(chip, 0, **options)
    bench.poll(0.3, every=0.01)
    getattr(bench, pin).overwrite(65535)
    forgive(bench)
    bench.light.brightness = 0.01
    bench.poll(0.1)
    assert 0 < max(ma for _, ma, _ in bench.chip.history) == bench.chip.current_ma
