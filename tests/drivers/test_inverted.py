"""Wires with an inverter in them: `Inverted`, and MicroPython's machine.Signal."""

from types import SimpleNamespace

import pytest
from pytest import approx

from rohm_backlight.inverted import Inverted
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import Bench, Board

LEVELS = (1, 2, 500, 20000, 50000, 65000, 65534, 65535)


class Signal:
    """machine.Signal(pin, invert=True), which has neither init() nor irq()."""

    def __init__(self, pin):
        self._pin = pin

    def value(self, *value):
        return self._pin.value(not value[0]) if value else int(not self._pin.value())

    def on(self):
        self.value(1)

    def off(self):
        self.value(0)


def invertible(chip, options):
    wires = Bench(chip, driver=False, **options).wires
    return [name for name, wire in wires.items() if wire.kind != "analog"]


def life(bench):
    """What the chip sees, in standby, at each level, after a reset and at the end."""
    seen = []

    def look():
        bench.settle() if bench.light.level else None
        levels = [wire.level for name, wire in bench.wires.items() if name[:4] != "fail"]
        seen.extend([bench.chip.output, bench.chip.starts, len(bench.chip.lit), *levels])

    look()
    for level in LEVELS:
        bench.light.level = level
        look()
    bench.light.reset()
    look()
    bench.light.deinit()
    look()
    return seen


def test_the_chip_sees_the_same_whichever_wires_are_inverted(backlight_bench, chip, fully_wired):
    names = invertible(chip, fully_wired)
    straight = life(backlight_bench(chip, **fully_wired))
    for inverted in [*names, names]:
        bench = backlight_bench(chip, inverted=inverted, **fully_wired)
        assert life(bench) == approx(straight, abs=4e-5), inverted


@pytest.mark.parametrize(
    "platform", ["micropython-rp2040", "micropython-esp32-s3", "blinka-pi3", "pca9685"]
)
@pytest.mark.parametrize("frequency", [200, 900])
def test_the_shortest_pulse_and_pause_stay_legal(backlight_bench, chip, platform, frequency):
    name = "pwmdrv" if chip == "BD6581" else "pwm"
    options = {"pwm": True} if chip == "BD65B60" else {}
    bench = backlight_bench(chip, platform=platform, frequency=frequency, inverted=name, **options)
    for level in LEVELS:
        bench.light.level = level
        bench.settle()
        assert 0 < bench.chip.output == approx(bench.light.output, abs=1e-4)
    assert (bench.chip.output, getattr(bench, name).wire.level) == (1, 0)
    bench.light.level = 0
    assert getattr(bench, name).wire.level == 1


@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_adim_from_an_inverted_pwm(backlight_bench, chip, platform):
    options = {"adim": "pwm", "platform": platform}
    straight = life(backlight_bench(chip, **options))
    assert life(backlight_bench(chip, inverted="adim", **options)) == approx(straight, abs=5e-4)


def test_a_pwm_that_cannot_stay_high_cannot_be_inverted(refused):
    wiring = {"platform": "circuitpython-esp32", "inverted": "pwm"}
    refused("BD83A44", ValueError, "PWM cannot be Inverted", wiring)


@pytest.mark.parametrize("signal", [False, True])
@pytest.mark.parametrize(
    "chip, flag, fault",
    [("BD81A74", "fail2", "led_open"), ("BD83A44", "fail", "led_open"), ("BD9486", "fail", "ovp")],
)
def test_a_monitor_reads_an_inverted_flag(backlight_bench, chip, flag, fault, signal):
    bench = backlight_bench(chip, platform="micropython-rp2040", inverted=(flag, "pwm"))
    light = bench.build(**{flag: Signal(getattr(bench, flag))}) if signal else bench.light
    monitor = FaultMonitor(light, retries=0)
    light.brightness = 0.7
    bench.run(0.5, monitor.update)
    assert (monitor.state, monitor.events) == ("ok", [])
    bench.chip.inject(fault)
    bench.run(0.2, monitor.update)
    assert [event.kind for event in monitor.events][-2:] == ["fault", "locked_out"]


def test_an_interrupt_catches_a_pulse_on_an_inverted_flag(backlight_bench):
    bench = backlight_bench("BD83A44", platform="micropython-rp2040", inverted="fail")
    monitor = FaultMonitor(bench.light)
    bench.light.brightness = 1
    bench.run(0.1, monitor.update)
    bench.chip.inject("ovp")
    bench.clock.advance(0.01)
    bench.chip.remove("ovp")
    bench.run(0.1, monitor.update, every=0.05)
    assert ([event.kind for event in monitor.events], monitor.self_test) == (["pulse"], "passed")


@pytest.mark.parametrize("platform", ["micropython-rp2040"])
def test_signals_as_outputs(backlight_bench, chip, fully_wired):
    wires = Bench(chip, driver=False, **fully_wired).wires
    names = [n for n, wire in wires.items() if wire.kind == "digital" and n.rstrip("12") != "fail"]
    bench = backlight_bench(chip, inverted=names, driver=False, **fully_wired)
    for name in names:
        getattr(bench, name).init(1, value=1)  # the maker of a Signal sets its pin's mode
    bench.build(**{name: Signal(getattr(bench, name)) for name in names})
    assert life(bench) == life(backlight_bench(chip, **fully_wired))


def test_two_inverters_cancel(backlight_bench, platform):
    bench = backlight_bench("BD83A44", platform=platform, driver=False)
    bench.build(en=Inverted(Inverted(bench.en)), pwm=Inverted(Inverted(bench.pwm)))
    assert life(bench) == life(backlight_bench("BD83A44", platform=platform))


def test_a_pin_and_its_inverse_are_one_pin(refused):
    pin = Board().pin("one")
    refused("BD83A44", ValueError, "given for two pins", en=pin, fail=Inverted(pin))


@pytest.mark.parametrize("wrong", [2, None, "GP2", SimpleNamespace(value=0), Board().dac("dac")])
def test_only_a_pin_or_a_pwm_can_be_inverted(wrong):
    with pytest.raises(TypeError, match="Inverted needs a digital pin or a PWM"):
        Inverted(wrong)


def test_a_program_can_use_an_inverted_circuitpython_pin_itself():
    board = Board("circuitpython-rp2040")
    pin, pwm = Inverted(board.pin("pin")), Inverted(board.pwm("pwm", 20000))
    pin.switch_to_output()
    assert (pin.value, pin.wire.level) == (False, 1)
    pin.value = True
    assert (pin.value, pin.wire.level) == (True, 0)
    pwm.duty_cycle = 16384
    assert (pwm.duty_cycle, pwm.frequency, pwm.inverts.duty_cycle) == (16384, 20000, 49151)


def test_a_program_can_use_an_inverted_micropython_pin_itself():
    board = Board("micropython-rp2040")
    pin, pwm = Inverted(board.pin("pin")), Inverted(board.pwm("pwm", 200))
    pin.init(pin.OUT)
    for write, seen in (pin.off, 0), (pin.on, 1), (lambda: pin.value(0), 0):
        assert write() is None
        assert (pin.value(), pin.wire.level) == (seen, 1 - seen)
    assert pwm.duty_u16(16384) is None
    assert (pwm.duty_u16(), pwm.freq(), pwm.inverts.duty_u16()) == (16384, 200, 49151)


@pytest.mark.parametrize("way", ["input", "output"])
def test_a_pin_that_works_one_way_only_can_be_inverted(way):
    pin = type("OneWay", (), {"switch_to_" + way: print, "value": True})()
    assert Inverted(pin).value is False
