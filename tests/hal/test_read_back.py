"""A duty that other code has written is noticed, and a counter that only lags is not blamed."""

import pytest

from rohm_backlight.hal.pwm import Pwm
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import PLATFORMS, Bench

pytestmark = pytest.mark.filterwarnings("ignore:.*software PWM")


class Lagging:
    """As an ESP32's, or a SAMD51's TC: a duty reads back only once a period has passed."""

    def __init__(self, pwm, clock):
        self.rounding, self.frequency = pwm.rounding, pwm.frequency
        self._pwm, self._clock = pwm, clock
        self._old = self._until = 0

    @property
    def duty_cycle(self):
        return self._old if self._clock.now < self._until else self._pwm.duty_cycle

    @duty_cycle.setter
    def duty_cycle(self, duty):
        self._old, self._until = self.duty_cycle, self._clock.now + 1 / self.frequency
        self._pwm.duty_cycle = duty


@pytest.fixture(params=["circuitpython-esp32", "circuitpython-samd21"])
def lagging(request):
    bench = Bench("BD83A44", platform=request.param, frequency=100, driver=False)
    bench.build(pwm=Lagging(bench.pwm, bench.clock))
    return bench


@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_foreign_duty_is_mended_within_100_ms(platform):
    bench = Bench("BD83A44", platform=platform)
    monitor = FaultMonitor(bench.light)
    bench.light.brightness = 0.3
    bench.run(0.1, monitor.update)
    bench.light.brightness = 0.4
    wanted = bench.chip.output
    bench.pwm.overwrite(50_000)
    bench.run(0.1, monitor.update)
    assert [event.kind for event in monitor.events] == ["pwm"]
    assert bench.chip.output in (0, wanted)
    bench.run(0.1, monitor.update)
    assert (bench.chip.output, bench.violations) == (wanted, [])


@pytest.mark.parametrize("gap", [0, 0.001, 0.009, 0.02, 0.04])
def test_a_lagging_counter_is_not_blamed(lagging, gap):
    monitor = FaultMonitor(lagging.light)
    for _ in range(20):  # each look finds the duty before the last, and the same one
        lagging.light.level = 60_000
        lagging.clock.advance(0.04)
        lagging.light.level = 10_000
        lagging.clock.advance(gap)
        monitor.update()
    assert (monitor.events, lagging.chip.starts) == ([], 1)


@pytest.mark.parametrize("polled", [False, True])
def test_a_restart_waits_for_a_lagging_counters_last_pulse(lagging, polled):
    lagging.light.brightness = 0.9
    lagging.run(0.1)
    lagging.light.brightness = 0
    stopped = lagging.clock.now
    lagging.light.fade_to(0.1, 0.001 * polled)
    lagging.light.wait()
    assert lagging.chip.starts == 2
    assert 0.01 <= lagging.en.wire.history[-1][0] - stopped < 0.025


@pytest.mark.parametrize(("hz", "lag_ms"), [(100, 22), (1000, 4), (20_000, 2)])
def test_it_is_believed_two_periods_and_a_tick_after_a_write(wiring, hz, lag_ms):
    output = Bench("BD83A44", platform="micropython-esp32", frequency=hz, driver=False).pwm
    pwm = Pwm(wiring, "PWM", output, 100, 25_000)
    pwm.write(32768)
    output.overwrite(8192)
    wiring.clock.sleep_us(1000 * (lag_ms - 1))
    assert not pwm.disturbed(32768)
    wiring.clock.sleep_us(1000)
    assert pwm.disturbed(32768)


@pytest.mark.parametrize(("lost", "disturbed"), [(320, False), (352, True)])
def test_the_coarse_ticks_of_an_esp32s_light_sleep_clock_are_no_disturbance(
    wiring, lost, disturbed
):
    output = Bench("BD83A44", platform="micropython-esp32", frequency=20_000, driver=False).pwm
    pwm = Pwm(wiring, "PWM", output, 100, 25_000)
    pwm.write(32768)
    output.overwrite(32768 - lost)
    wiring.clock.sleep_us(10_000)
    assert pwm.disturbed(32768) == disturbed


def test_micropythons_samd_reads_back_though_it_had_no_duty_at_first(boot, wiring):
    boot("samd", (1, 27, 0))
    duties = [-1]
    members = {"freq": lambda _: 200, "duty_u16": lambda _, *new: duties.extend(new) or duties[-1]}
    pwm = Pwm(wiring, "PWM", type("PWM", (), members)(), 100, 1000)
    assert pwm.disturbed(30_000)


@pytest.mark.parametrize("platform", ["micropython-rp2040", "circuitpython-mimxrt", "blinka-pi5"])
def test_the_faintest_duty_left_in_standby_does_not_reach_the_start(platform):
    bench = Bench("BD83A44", platform=platform, frequency=25_000)
    bench.pwm.overwrite(40)
    assert 0 < bench.pwm.wire.high_ns < 50
    bench.light.brightness = 0.5
    bench.settle()
    assert bench.violations == []


@pytest.mark.parametrize("seconds", [0, 1])
def test_a_counter_that_was_never_written_reads_as_dark(wiring, seconds):
    output = Bench("BD83A44", platform="micropython-esp32", frequency=20_000, driver=False).pwm
    pwm = Pwm(wiring, "PWM", output, 100, 25_000)
    wiring.clock.advance(seconds)
    assert not pwm.left(0)
