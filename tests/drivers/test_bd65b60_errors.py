"""A BD65B60 whose bus fails, or whose calls are cut short."""

import errno
from types import SimpleNamespace

import pytest
from pytest import approx


@pytest.mark.parametrize("options", [{}, {"reset": True}, {"adopt": True}])
def test_an_absent_chip(make, options):
    bench = make(driver=False, **options)
    bench.i2c.detach(0x64)
    with pytest.raises(OSError, match="BD65B60: no answer at I2C address 0x64"):
        bench.build()
    assert not any(wire.level for wire in bench.wires.values())


def test_a_constructor_does_not_hide_a_setting_that_was_refused(make):
    bench = make(driver=False)
    bench.i2c.nack(3)
    with pytest.raises(OSError, match="no answer"):
        bench.build()


def test_a_stop_that_fails_leaves_the_fade_running(make):
    bench = make()
    bench.light.brightness = 0.5
    bench.light.fade_to(1, 1)
    bench.i2c.nack()
    with pytest.raises(OSError):
        bench.light.brightness = 0
    assert bench.light.target == 1


def test_deinit_darkens_through_reset_when_the_bus_is_dead(make):
    bench = make(reset=True)
    bench.light.brightness = 1
    bench.i2c.nack(1)
    with pytest.raises(OSError):
        bench.light.deinit()
    assert bench.chip.output == 0


CALLS = {
    "start": (0, lambda light: setattr(light, "brightness", 0.5)),
    "dim": (0.9, lambda light: setattr(light, "brightness", 0.5)),
    "stop": (0.9, lambda light: setattr(light, "brightness", 0)),
    "disable": (0.9, lambda light: setattr(light, "enabled", False)),
    "ovp": (0.9, lambda light: setattr(light, "ovp", 28)),
    "channels": (0.9, lambda light: setattr(light, "channels", (1,))),
    "reset": (0.9, lambda light: light.reset()),
    "verify": (0.9, lambda light: light.verify()),
    "deinit": (0.9, lambda light: light.deinit()),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("options", [{}, {"reset": True, "pwm": True}])
@pytest.mark.parametrize("after", [None, 0])
def test_a_bus_error_at_any_transfer(make, name, options, after):
    brightness, call = CALLS[name]

    def lit():
        bench = make(**options)
        bench.i2c.soft = True
        bench.light.brightness = brightness
        bench.i2c.transfers.clear()
        return bench

    sound = lit()
    call(sound.light)
    transfers = list(sound.i2c.transfers)
    assert transfers
    for nth, transfer in enumerate(transfers, 1):
        bench = lit()
        light = bench.light
        bench.i2c.nack(nth, after=None if transfer.read else after)
        with pytest.raises(OSError):
            call(light)
        assert not getattr(bench.i2c, "locked", False)
        assert light.output == approx(bench.chip.output, rel=0.001)
        if bench.chip.output:
            assert (light.brightness, light.enabled, light.verify()) == (brightness, True, True)
        call(light)
        assert bench.chip.registers == sound.chip.registers
        assert (light.brightness, bench.chip.output) == (sound.light.brightness, sound.chip.output)


def test_soft_i2c_hides_a_nack_in_a_read_but_the_driver_does_not(backlight_bench):
    bench = backlight_bench("BD65B60", platform="micropython-rp2040", curve="linear")
    bench.i2c.soft = True
    for code in (0xAA, 0x55):
        bench.light.level = code * 257
        assert (bench.chip.registers[5], bench.light.verify()) == (code, True)
    bench.i2c.nack(1, after=0)
    assert bench.light.verify()
    bench.i2c.nack(1, after=0)
    bench.i2c.nack(2, after=0)
    with pytest.raises(OSError) as caught:
        bench.light.verify()
    assert caught.value.args == (errno.EIO,)


def test_a_stop_that_landed_though_the_bus_reported_an_error(make):
    bench = make()
    bench.light.brightness = 1

    def lose_the_acknowledge(_):
        bench.board.after_write = None
        raise OSError(5)

    bench.board.after_write = lose_the_acknowledge
    with pytest.raises(OSError):
        bench.light.brightness = 0
    bench.light.brightness = 1
    assert bench.chip.output == 1


def test_a_failed_enable_is_not_remembered(make):
    bench = make()
    bench.light.enabled = False
    bench.light.brightness = 1
    bench.i2c.nack(1)
    with pytest.raises(OSError):
        bench.light.enabled = True
    assert (bench.light.enabled, bench.light.update(), bench.chip.output) == (False, False, 0)


def test_update_relights_after_a_change_of_channels_failed(make):
    bench = make()
    bench.light.brightness = 1
    bench.i2c.nack(2)
    with pytest.raises(OSError):
        bench.light.channels = (1,)
    bench.light.update()
    assert (bench.light.channels, bench.chip.lit) == ((1, 2), (1, 2))


def test_a_deinit_cut_short_in_reset_leaves_the_driver_usable(make):
    bench = make(reset=True)
    falls = []

    def interrupt(name):
        if name == "reset" and not bench.reset.wire.level and bench.i2c.transfers:
            falls.append(name)
            raise KeyboardInterrupt

    bench.i2c.transfers.clear()  # the last fall of RESET is the one after the registers' restoring
    bench.board.after_write = interrupt
    with pytest.raises(KeyboardInterrupt):
        bench.light.deinit()
    bench.board.after_write = None
    bench.light.ovp = 28
    assert (len(falls), bench.chip.registers[1], bench.light.verify()) == (1, 0x09, True)


@pytest.mark.parametrize("nack, starts", [(False, 1), (True, 2)])
def test_a_setting_that_landed_in_an_interrupted_call_is_taken_back(make, nack, starts):
    bench = make()
    bench.light.brightness = 1

    def interrupt(_):
        bench.board.after_write = None
        if nack:
            bench.i2c.nack()
        raise KeyboardInterrupt

    bench.board.after_write = interrupt
    with pytest.raises(OSError if nack else KeyboardInterrupt):
        bench.light.ovp = 31
    bench.light.update()
    assert (bench.light.ovp, bench.chip.settings["ovp"], bench.chip.starts) == (23.5, 23.5, starts)


def test_the_bus_rests_after_a_rise_of_reset_that_reported_an_error(make):
    bench = make(reset=True)
    bench.light.brightness = 1

    def fail(name):
        if name == "reset" and bench.reset.wire.level:
            raise OSError(5)

    bench.board.after_write = fail
    with pytest.raises(OSError):
        bench.light.reset()
    assert (bench.light.verify(), bench.violations) == (False, [])


def test_the_bus_rests_after_a_reset_whose_wait_was_cut_short(make):
    def sleep_us(us):
        if us == 100 and errors:
            raise errors.pop()
        bench.clock.sleep_us(us)

    bench, errors = make(reset=True, driver=False), []
    light = bench.build(clock=SimpleNamespace(ticks_ms=bench.clock.ticks_ms, sleep_us=sleep_us))
    light.brightness = 1
    errors.append(TimeoutError)  # as from a signal handler
    with pytest.raises(TimeoutError):
        light.reset()
    assert (light.verify(), bench.violations) == (False, [])
