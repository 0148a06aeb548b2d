"""The clock, the fake pins and the bus."""

import pytest
from adafruit_bus_device.i2c_device import I2CDevice

from rohm_backlight_sim import PLATFORMS, Bench, Board, Clock, Counter

MACHINE = "micropython-rp2040"


def levels(pin):
    return [sample.level for sample in pin.wire.history]


@pytest.mark.parametrize(("platform", "bits"), [(PLATFORMS[0], 29), (MACHINE, 30)])
def test_ticks_wrap(platform, bits):
    clock = Board(platform, start_ms=-2).clock
    assert clock.ticks_ms() == 2**bits - 2
    clock.sleep_us(1500)
    clock.advance(0.002)
    assert (clock.ticks_ms(), clock.now, clock.now_us, clock.slept_us) == (1, 0.0035, 3500, 1500)


def test_calls_come_in_order_and_on_time_inside_a_sleep():
    clock, seen = Clock(), []
    for name, seconds in (("late", 0.002), ("first", 0.001), ("second", 0.001), ("never", 9)):
        clock.call_later(seconds, lambda name=name: seen.append((name, clock.now)))
    clock.sleep_us(5000)
    assert seen == [("first", 0.001), ("second", 0.001), ("late", 0.002)]


@pytest.mark.parametrize("seconds", [-1, float("nan"), float("inf")])
def test_time_runs_forwards(seconds):
    with pytest.raises(ValueError, match="finite and not negative"):
        Clock().advance(seconds)


@pytest.mark.parametrize(
    ("platform", "expected"), [(PLATFORMS[0], [0, 1]), ("blinka-hardware", [0, 1, 0, 1])]
)
def test_only_blinka_drives_low_first(platform, expected):
    pin = Board(platform).pin("en")
    with pytest.raises(AttributeError, match="is an input"):
        pin.value = True
    pin.switch_to_output(True)
    pin.switch_to_output(True)
    assert levels(pin) == expected
    pin.deinit()
    assert not pin.value


def test_machine_pin_interrupt_and_counter():
    bench = Bench("BD83A44", platform=MACHINE, driver=False)
    en, fail, seen = bench.en, bench.fail, []
    fail.init(fail.IN, fail.PULL_UP)
    fail.irq(lambda pin: seen.append((pin.value(), bench.clock.now_us)), fail.IRQ_RISING)
    falls = Counter(fail)
    en.value(1)
    assert levels(en) == [0]  # still an input
    en.init(en.OUT)
    bench.run(1)
    assert (seen, falls.count) == ([(1, 7121)], 1)
    with pytest.raises(RuntimeError, match="output of the chip"):
        fail.init(fail.OUT)


def test_converters():
    board = Board()
    analog, dac = board.analog("a"), board.dac("b")
    analog.value = 13107
    dac.write(51)
    assert analog.wire.level == dac.wire.level == 0.2
    with pytest.raises(ValueError, match="0 to 255"):
        dac.write(256)


def test_converters_of_other_widths():
    board = Board("micropython-1.24-samd21")
    mcp4725, mcp2221, dac = board.analog("a", 12), board.analog("b", 5), board.dac("c")
    mcp4725.value = mcp2221.value = 65535
    dac.write(1023)
    assert [each.wire.level for each in (mcp4725, mcp2221, dac)] == [4095 / 4096, 31 / 32, 1]
    assert (mcp4725.value, mcp4725.bits, dac.bits) == (65520, 12, 10)


@pytest.mark.parametrize(("hook", "duty"), [("before_write", 0), ("after_write", 65535)])
def test_a_hook_can_interrupt_on_either_side_of_a_write(hook, duty):
    def interrupt(name):
        raise KeyboardInterrupt(name)

    board = Board()
    pwm = board.pwm("dim", 200)
    setattr(board, hook, interrupt)
    with pytest.raises(KeyboardInterrupt, match="dim"):
        pwm.duty_cycle = 65535
    assert pwm.duty_cycle == pwm.wire.level * 65535 == duty


@pytest.mark.parametrize(("history", "fewest", "most"), [(0, 0, 0), (8, 6, 8), (None, 100, 100)])
def test_histories_are_bounded(history, fewest, most):
    pwm = Board(history=history).pwm("pwm", 200)
    for duty in range(100):
        pwm.duty_cycle = duty
    assert fewest <= len(pwm.wire.history) <= most
    assert levels(pwm)[-1:] == [pwm.wire.level][:most]


class Memory:
    data = b""

    def select(self):
        return True

    def receive(self, data):
        self.data = data
        return len(data)

    def send(self, count):
        return self.data[:count]


def test_the_real_i2cdevice_works_on_the_bus():
    bus, answer = Board().i2c, bytearray(2)
    bus.attach(0x40, Memory())
    bus.attach(0x41, Memory())
    with I2CDevice(bus, 0x41) as device:
        device.write_then_readinto(b"abc", answer, out_start=1)
    assert (answer, bus.locked, bus.scan()) == (b"bc", False, [0x40, 0x41])
    assert bus.transfers[-1][1:] == (0x41, b"bc", b"bc", True)
    assert bus.transfers[0].time < bus.transfers[1].time
    bus.detach(0x41)
    with pytest.raises(ValueError, match="No I2C device"):
        I2CDevice(bus, 0x41)


def test_the_lock_is_needed_and_a_forgotten_one_does_not_hang():
    bus = Board().i2c
    with pytest.raises(RuntimeError, match="needs the bus's lock"):
        bus.writeto(0x40, b"")
    assert bus.try_lock()
    with pytest.raises(RuntimeError, match="left locked"):
        I2CDevice(bus, 0x40)


def test_nack_at_the_nth_transfer():
    bus, memory = Board(MACHINE).i2c, Memory()
    bus.attach(0x40, memory)
    bus.nack(2)
    bus.nack(3, after=1)
    bus.nack(4, after=2)
    assert bus.writeto(0x40, b"abc") == 3
    for errno in (19, 5):
        with pytest.raises(OSError, match=f"Errno {errno}"):
            bus.writeto(0x40, b"def")
    bus.soft = True
    assert (bus.writeto(0x40, b"ghi"), memory.data) == (2, b"gh")
    assert bus.writeto(0x40, b"jkl") == 3
    assert [transfer.ok for transfer in bus.transfers] == [True, False, False, False, True]
