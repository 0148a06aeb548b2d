"""What the monitor reports, and what it must not."""

from types import SimpleNamespace

import pytest
from pytest import approx

from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import CHIPS, Bench, Counter

FLAGGED = [chip for chip in CHIPS if chip != "BD6581"]


class Wire:
    """A flag that the test drives by hand."""

    def __init__(self, value):
        self.value = value
        self.pull = "unset"

    def switch_to_input(self, pull):
        self.pull = pull


def by_hand(chip, name, value, frequency=None, **options):
    bench = Bench(chip, driver=False, frequency=frequency)
    wire = Wire(value)
    bench.build(**{name: wire}, **options)
    bench.monitor = FaultMonitor(bench.light)
    return bench, wire


@pytest.mark.parametrize("platform", ["circuitpython-rp2040", "micropython-rp2040"])
@pytest.mark.parametrize("corner", ["min", "max"])
@pytest.mark.parametrize("every", [0.0003, 0.007, 5])
@pytest.mark.parametrize("chip", FLAGGED)
def test_no_false_alarm_while_off_or_starting(watched, chip, every, corner, platform):
    bench = watched(chip, 0, corner=corner, platform=platform)
    for brightness in (0, 0.01, 0, 1, 0, 0.5):
        bench.light.brightness = brightness
        bench.poll(max(0.25, 3 * every), every)
    bench.light.reset()
    bench.poll(0.25, every)
    assert (bench.monitor.state, bench.told, bench.chip.starts) == ("ok", [], 4)


@pytest.mark.parametrize(
    "chip, name, active, options, ms",
    [
        ("BD83A44", "fail", False, {}, 28),
        ("BD81A74", "fail2", False, {}, 100),
        ("BD81A74", "fail2", False, {"c_ss": None}, 470),
        ("BD9486", "fail", True, {}, 182),
        ("BD9486", "fail", True, {"c_ss": 1e-9, "frequency": 90}, 17),
        ("BD9486", "fail", False, {"fail_active_high": False, "c_ss": None}, 1500),
    ],
)
def test_a_flag_counts_once_the_start_up_is_over(chip, name, active, options, ms):
    bench, _ = by_hand(chip, name, active, **options)
    bench.clock.advance(10.0001 - bench.clock.now)
    bench.light.brightness = 1
    began = bench.clock.now
    while bench.monitor.state == "ok":
        bench.run(0.001, bench.monitor.update)
    assert (bench.clock.now - began) * 1000 == approx(ms + 4, abs=0.1)


def test_one_noisy_sample_is_not_believed_either_way():
    bench, fail = by_hand("BD83A44", "fail", False)
    monitor = bench.monitor
    bench.light.brightness = 1
    bench.run(0.01, monitor.update)
    for level, state in ((True, "ok"), (False, "fault")):
        fail.value = level
        bench.run(0.03, monitor.update)
        events = len(monitor.events)
        for every in (0.0001, 0.003):
            fail.value = not level
            bench.run(every, monitor.update, every)
            fail.value = level
            bench.run(0.005, monitor.update)
        assert (monitor.state, len(monitor.events)) == (state, events)


def test_a_flag_is_pulled_up_if_its_pin_can_be():
    class Plain(Wire):
        def switch_to_input(self, pull):
            if pull is not None:
                raise NotImplementedError("no pull-ups on this expander")
            self.pull = None

    digitalio = pytest.importorskip("digitalio")
    for wire, pull in ((Wire(True), digitalio.Pull.UP), (Plain(True), None)):
        FaultMonitor(Bench("BD83A44", driver=False).build(fail=wire))
        assert wire.pull is pull


def test_a_machine_pin_is_pulled_up():
    class Pin:
        IN, PULL_UP = "in", "up"

        def init(self, *arguments):
            self.arguments = arguments

        def value(self):
            return 1

    pin = Pin()
    FaultMonitor(Bench("BD83A44", driver=False).build(fail=pin))
    assert pin.arguments == ("in", "up")


@pytest.mark.parametrize("corner", ["min", "typ", "max"])
def test_the_self_test_checks_the_fail_wire(watched, corner):
    bench = watched(corner=corner)
    bench.poll(0.1)
    assert (bench.monitor.self_test, bench.told) == ("passed", [])
    bench.chip.inject("fail_open")
    bench.light.reset()
    bench.poll(0.1)
    assert (bench.monitor.self_test, bench.kinds()) == ("failed", ["wire"])
    assert bench.told[0].causes == ("open wire", "no supply")
    assert (bench.monitor.state, bench.chip.starts) == ("ok", 2)


@pytest.mark.parametrize("fault", [None, "fail_open"])
@pytest.mark.parametrize("phase", [0, 0.0005, 0.00095])
def test_a_poll_outside_the_self_test_says_nothing(watched, fault, phase):
    verdicts = set()
    for us in range(100, 12000, 100):
        bench = watched(brightness=0, corner="min")
        if fault:
            bench.chip.inject(fault)
        bench.clock.advance(0.01 + phase)
        bench.light.brightness = 1
        bench.poll(us / 1e6, us / 1e6)
        verdict = bench.monitor.self_test
        verdicts.add(verdict)
        if us > 5000 or (fault and us < 2000):
            assert verdict == "not checked"
        elif 3000 < us < 4000:
            assert verdict == ("failed" if fault else "passed")
    assert verdicts == {"not checked", "failed" if fault else "passed"}


def test_one_noisy_reading_does_not_fail_the_self_test():
    class Noisy(Wire):
        value = property(lambda self: next(readings), lambda self, value: None)

    readings = iter([True, False])
    bench = Bench("BD83A44", driver=False)
    monitor = FaultMonitor(bench.build(fail=Noisy(True)))
    bench.light.brightness = 1
    bench.run(0.0035, monitor.update, 0.0035)
    assert monitor.self_test == "passed"


def test_a_start_that_stalls_past_the_self_test_says_nothing(watched):
    bench = watched(brightness=0)
    bench.board.after_write = lambda name: bench.clock.advance(0.01 * (name == "en"))
    bench.light.brightness = 1
    bench.poll(0.05)
    assert (bench.monitor.self_test, bench.told) == ("not checked", [])


def test_fail1_alone_is_noted_once_and_leaves_the_display_lit(watched):
    bench = watched("BD81A74")
    bench.poll(0.2)
    bench.chip.inject("ovp")
    bench.chip.remove("ovp")
    bench.poll(5, 0.01)
    assert (bench.monitor.state, bench.kinds(), bench.chip.starts) == ("ok", ["notice"], 1)
    assert (bench.told[0].flag, bench.told[0].causes) == ("FAIL1", ("overvoltage", "overcurrent"))
    bench.monitor.clear()
    assert (bench.chip.starts, bench.fail1.value) == (2, True)


def test_strict_takes_fail1_for_a_fault(watched):
    bench = watched("BD81A74", monitor={"strict": True})
    bench.poll(0.2)
    bench.chip.inject("ovp")
    bench.chip.remove("ovp")
    bench.poll(1)
    assert bench.kinds() == ["fault", "reset", "recovered"]


def blip(bench, fault, seconds):
    bench.chip.inject(fault)
    bench.clock.advance(seconds)
    bench.chip.remove(fault)


@pytest.mark.parametrize("chip, fault", [("BD83A44", "ovp"), ("BD9486", "rt_short")])
@pytest.mark.parametrize(
    "platform, counter, kinds",
    [
        ("micropython-rp2040", False, ["pulse"]),
        ("circuitpython-rp2040", True, ["pulse"]),
        ("circuitpython-rp2040", False, []),
    ],
)
def test_a_pulse_between_two_polls(backlight_bench, chip, fault, platform, counter, kinds):
    bench = backlight_bench(chip, platform=platform)
    counter = Counter(bench.fail, rising=chip == "BD9486") if counter else None
    monitor = FaultMonitor(bench.light, counter=counter)
    bench.light.brightness = 1
    bench.run(1, monitor.update, 0.1)
    blip(bench, fault, 0.001)
    bench.run(1, monitor.update, 0.1)
    assert [event.kind for event in monitor.events] == kinds
    assert (monitor.state, bench.chip.starts) == ("ok", 1)


def test_a_fault_that_was_reported_is_not_a_pulse_as_well(watched):
    bench = watched(platform="micropython-rp2040")
    bench.poll(0.1)
    bench.chip.inject("ovp")
    bench.poll(0.05)
    bench.chip.remove("ovp")
    bench.poll(0.1)
    assert bench.kinds() == ["fault", "cleared"]


def test_a_fault_that_one_poll_saw_is_a_pulse(watched):
    bench = watched(platform="micropython-rp2040")
    bench.poll(0.1)
    bench.chip.inject("ovp")
    bench.poll(0.001)
    bench.chip.remove("ovp")
    bench.poll(0.01)
    assert bench.kinds() == ["pulse"]


def test_a_fault_that_flickers_between_two_polls_is_one_fault(watched):
    bench = watched(platform="micropython-rp2040")
    bench.poll(0.1)
    for _ in range(2):
        bench.chip.remove("ovp")
        bench.chip.inject("ovp")
        bench.poll(0.01)
    assert bench.kinds() == ["fault"]


def test_a_spike_that_is_over_before_its_interrupt_is_no_pulse():
    class Pin:
        IRQ_FALLING = on = None

        def value(self):
            return 1

        def irq(self, handler, trigger):
            self.handler = handler

    bench = Bench("BD81A74", driver=False)
    monitor = FaultMonitor(bench.build(fail2=(pin := Pin())))
    bench.light.brightness = 1
    bench.run(0.2, monitor.update, 0.01)
    pin.handler(pin)
    bench.run(0.05, monitor.update, 0.01)
    assert monitor.events == []


def test_a_counter_belongs_to_the_first_flag(backlight_bench):
    bench, counter = backlight_bench("BD81A74"), SimpleNamespace(count=0)
    monitor = FaultMonitor(bench.light, counter=counter)
    bench.light.brightness = 1
    for counter.count in 0, 1:
        bench.run(0.2, monitor.update, 0.01)
    assert [(event.kind, event.flag) for event in monitor.events] == [("pulse", "FAIL1")]
    with pytest.raises(TypeError, match="and a flag pin"):
        FaultMonitor(backlight_bench("BD6581").light, counter=counter)


def test_causes_narrow_with_what_was_seen(watched):
    bench = watched()
    bench.poll(0.1)
    bench.chip.inject("tsd_led")
    bench.poll(0.05)
    bench.chip.remove("tsd_led")
    bench.poll(0.05)
    fault, cleared = bench.told
    assert {"LED open", "LED short", "overheating"} < set(fault.causes)
    assert (fault.flag, fault.time_ms) == ("FAIL", approx(103, abs=1))
    assert str(cleared) == (
        f"BD83A44 at 0.{cleared.time_ms} s: the fault on FAIL cleared by itself. Possible causes: "
        "overvoltage, overheating, input overcurrent, ISET short, supply dip. "
        "If it recurs, check the board for these."
    )


def test_event_times_go_on_past_the_tick_wrap(watched):
    bench = watched()
    bench.poll(20 * 86400, 86400)
    bench.chip.inject("ovp")
    bench.poll(0.01)
    assert bench.told[0].time_ms == approx(20 * 86400_000, abs=10)


@pytest.mark.parametrize("chip, options", [("BD6581", {}), ("BD83A44", {"fail": False})])
def test_with_no_flag_it_says_so_and_still_resets(watched, chip, options):
    bench = watched(chip, **options)
    assert bench.monitor.watching == ()
    bench.poll(0.1)
    assert [str(event) for event in bench.told] == [
        f"{chip} at 0.000 s: no fault flag is wired, so nothing can be watched. "
        "If the light stays dark, clear() resets the chip's latches."
    ]
    bench.monitor.clear()
    assert bench.chip.starts == 2


def test_watching_names_the_wired_flags(watched):
    assert watched("BD81A74").monitor.watching == ("FAIL1", "FAIL2")
    assert watched("BD81A74", fail1=False).monitor.watching == ("FAIL2",)


def test_the_log_is_bounded(watched):
    bench = watched(platform="micropython-rp2040")
    bench.poll(0.1)
    for _ in range(40):
        blip(bench, "ovp", 0.001)
        bench.poll(0.01)
    assert len(bench.told) == 40
    assert bench.monitor.events == bench.told[-16:]


@pytest.mark.parametrize("error", [OSError, RuntimeError])
def test_a_callback_that_raises_leaves_the_monitor_sound(backlight_bench, error):
    bench = backlight_bench("BD81A74")
    told, raised = [], []

    def on_event(event):
        told.append(event)
        raise error

    def poll():
        try:
            monitor.update()
        except error:
            raised.append(error)

    monitor = FaultMonitor(bench.light, on_event=on_event)
    bench.light.brightness = 1
    bench.chip.inject("led_open")
    bench.run(4, poll)
    assert (monitor.state, bench.chip.starts, bench.chip.output) == ("locked_out", 4, 0)
    assert told == monitor.events
    assert len(raised) == len(told) == 12


def test_an_event_behind_one_whose_callback_raised_is_told_at_the_next_poll():
    def on_event(event):
        told.append(event.flag)
        if (event.kind, event.flag) == ("cleared", "FAIL1"):
            raise RuntimeError

    bench, first, second, told = Bench("BD81A74", driver=False), Wire(True), Wire(True), []
    monitor = FaultMonitor(bench.build(fail1=first, fail2=second), on_event=on_event)
    bench.light.brightness = 1
    with pytest.raises(RuntimeError):
        for level, seconds in (True, 0.2), (False, 0.03), (True, 0.03):
            first.value = second.value = level
            bench.run(seconds, monitor.update, 0.01)
    monitor.update()
    assert told == ["FAIL1", "FAIL2"] * 2


@pytest.mark.parametrize(
    "arguments, error, message",
    [
        ({"retries": -1}, ValueError, "retries -1 is outside"),
        ({"ride_out": float("nan")}, ValueError, "ride_out nan s is outside"),
        ({"pause": 61}, ValueError, "pause 61 s is outside"),
        ({"on_event": "print"}, TypeError, "on_event needs a function"),
        ({"recover": "no"}, TypeError, "recover must be True or False"),
        ({"keep_lit": 0.5}, TypeError, "keep_lit must be True or False"),
        ({"retries": 2.5}, TypeError, "retries needs a whole number"),
        ({"counter": 7}, TypeError, "counter needs a countio.Counter"),
    ],
)
def test_bad_arguments(backlight_bench, arguments, error, message):
    with pytest.raises(error, match="BD83A44: " + message):
        FaultMonitor(backlight_bench("BD83A44").light, **arguments)


def test_it_needs_a_living_driver(watched):
    with pytest.raises(TypeError, match="light needs a backlight driver"):
        FaultMonitor(object())
    bench = watched()
    bench.light.deinit()
    for call in (bench.monitor.update, bench.monitor.clear, lambda: FaultMonitor(bench.light)):
        with pytest.raises(RuntimeError, match="after deinit"):
            call()
