"""A Raspberry Pi for the real Blinka: the kernel's side is faked, and wired to a chip model."""

import importlib
import shutil
import struct
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from adafruit_platformdetect import Detector

GPIOS = {"pwm": 12, "pwmdrv": 12, "sync": 13, "en": 5, "stb": 5, "rstb": 5, "reset": 5}
GPIOS |= {"fail": 6, "fail1": 6, "fail2": 16, "leden1": 20, "leden2": 21}
PWM_GPIOS = (12, 13)  # by channel
LINUX = "adafruit_blinka.microcontroller.generic_linux."
# Blinka picks its back ends as it is imported, so each test imports it anew.
BLINKA = ("adafruit_blinka", "board", "busio", "digitalio", "microcontroller", "pwmio")


class Header:
    """The pins of a bench by GPIO number. The board pulls each down, or up if in `pulled_up`."""

    def __init__(self, bench):
        self.pins = {GPIOS[name]: getattr(bench, name) for name in bench.wires}
        self.flags = {GPIOS[name] for name in bench.wires if name.startswith("fail")}
        self.pulled_up = set()
        self.biased = set()
        self.duties = []  # each that reached the operating system, from 0 to 1
        for gpio, pin in self.pins.items():
            if pin.wire.kind == "digital" and gpio not in self.flags:
                pin.switch_to_output(False)

    def drive(self, gpio, high):
        self.pins[gpio].value = bool(high)

    def release(self, gpio, pull_up):
        (self.biased.add if pull_up else self.biased.discard)(gpio)
        if gpio not in self.flags:
            self.drive(gpio, pull_up or gpio in self.pulled_up)

    def read(self, gpio):
        return int(self.pins[gpio].value)

    def modulate(self, gpio, high, period):
        self.duties.append(high / period)
        self.pins[gpio].duty_cycle = -(-high * 65535 // period)  # which the bench rounds down
        return 0


def fake_gpiod(patch, header):
    """/dev/gpiochip0, as gpiod shows it."""
    import gpiod
    from gpiod.line import Bias, Direction, Value

    class Request:
        def __init__(self, config, consumer):
            (self.fd,) = config

        def reconfigure_lines(self, config):
            settings = config[self.fd]
            if settings.direction == Direction.OUTPUT:
                self.set_value(self.fd, settings.output_value)
            else:
                header.release(self.fd, settings.bias == Bias.PULL_UP)

        def set_value(self, gpio, value):
            header.drive(gpio, value == Value.ACTIVE)

        def get_value(self, gpio):
            return Value(header.read(gpio))

        def release(self):
            pass

    class Chip:
        request_lines = Request

        def __init__(self, path):
            pass

        def get_info(self):
            return SimpleNamespace(label="pinctrl-bcm2711", num_lines=54)

        def __enter__(self):
            return self

        def close(self, *error):
            pass

        __exit__ = close

    devices = {"/dev": [Path("/dev/gpiochip0")], "/sys/bus/gpio/devices": []}

    def glob(folder, pattern, real=Path.glob, **options):
        return devices[str(folder)] if str(folder) in devices else real(folder, pattern, **options)

    patch.setattr(Path, "glob", glob)
    patch.setattr(gpiod, "Chip", Chip)
    patch.setattr(gpiod, "request_lines", lambda path, **options: Request(**options))


def fake_i2c_dev(patch, bus):
    """/dev/i2c-1: its reads, writes and ioctls."""
    from Adafruit_PureIO import smbus

    device = SimpleNamespace(fileno=lambda: -1, close=lambda: None)

    def transfer(address, written, count=0):
        answer = bytearray(count)
        assert bus.try_lock()
        try:
            bus.writeto_then_readfrom(address, written, answer)
        finally:
            bus.unlock()
        return answer

    def ioctl(descriptor, request, argument):
        if request == smbus.I2C_SLAVE:
            device.write = lambda data: transfer(argument, data)
            return
        assert (request, argument.nmsgs) == (smbus.I2C_RDWR, 2)
        out, back = argument.msgs[:2]
        for index, byte in enumerate(transfer(out.addr, bytes(out.buf[: out.len]), back.len)):
            back.buf[index] = byte

    patch.setattr(smbus, "open", lambda *path, **options: device, raising=False)
    patch.setattr(smbus, "ioctl", ioctl)


def cells(*values):
    return struct.pack(f">{len(values)}I", *values)


def device_tree(model):
    """What `dtoverlay=pwm-2chan` on GPIO 12 and 13 adds: PWM node, driver and properties."""
    rp1 = model == "pi5"
    pwm = "soc/pwm@98000" if rp1 else "soc/pwm@7e20c000"
    tree = {
        "compatible": b"raspberrypi,model-b\0" + (b"brcm,bcm2712\0" if rp1 else b"brcm,bcm2711\0"),
        "soc/gpio/compatible": b"raspberrypi,rp1-gpio\0" if rp1 else b"brcm,bcm2711-gpio\0",
        "soc/gpio/pwm_pins/phandle": cells(1),
        "soc/gpio/pwm_pins/brcm,pins": cells(*PWM_GPIOS),
        "soc/gpio/pwm_pins/brcm,function": cells(4),
        f"{pwm}/compatible": b"raspberrypi,rp1-pwm\0" if rp1 else b"brcm,bcm2835-pwm\0",
        f"{pwm}/pinctrl-names": b"default\0",
        f"{pwm}/pinctrl-0": cells(1),
    }
    if rp1:
        tree |= {
            "soc/clocks@18000/compatible": b"raspberrypi,rp1-clocks\0",
            "soc/clocks@18000/phandle": cells(2),
            "soc/clocks@18000/#clock-cells": cells(1),
            f"{pwm}/clocks": cells(2, 17),
            f"{pwm}/assigned-clocks": cells(2, 17),
            f"{pwm}/assigned-clock-rates": cells(50_000_000),
        }
    return pwm, "rpi-pwm" if rp1 else "bcm2835-pwm", tree


def fake_sysfs(patch, header, root, model):
    """/sys/class/pwm and the device tree. Without a model, no overlay is loaded."""
    from adafruit_blinka_raspberry_pi_pwm import _hardware

    patch.setattr(_hardware, "SYSFS_PWM", root / "class")
    patch.setattr(_hardware, "DEVICE_TREE", root / "tree")
    if model not in ("pi4", "pi5"):
        return
    node, driver, tree = device_tree(model)
    for name, data in tree.items():
        (root / "tree" / name).parent.mkdir(parents=True, exist_ok=True)
        (root / "tree" / name).write_bytes(data)
    chip = root / "class/pwmchip0"
    (chip / "device").mkdir(parents=True)
    (root / driver).mkdir()
    (chip / "device/driver").symlink_to(root / driver)
    (chip / "device/of_node").symlink_to(root / "tree" / node)
    (chip / "npwm").write_text("4" if model == "pi5" else "2")
    fresh = {"period": "0", "duty_cycle": "0", "enable": "0", "polarity": "normal"}

    def write(path, value):
        if path.name == "export":
            (chip / f"pwm{value}").mkdir()
            for name, text in fresh.items():
                (chip / f"pwm{value}" / name).write_text(text)
        elif path.name == "unexport":
            shutil.rmtree(chip / f"pwm{value}")
        else:
            path.write_text(str(value))
            period, high, enable, polarity = (path.with_name(name).read_text() for name in fresh)
            high = int(high) if polarity == "normal" else int(period) - int(high)
            gpio = PWM_GPIOS[int(path.parent.name[-1])]
            header.modulate(gpio, high * int(enable), int(period) or 1)

    patch.setattr(_hardware, "_write_text", write)


def fake_thread(patch, header):
    """The C thread that toggles a line for Blinka 10's software PWM."""
    from adafruit_blinka_raspberry_pi_pwm import _native

    patch.setattr(_native, "start", lambda gpio, *settings: gpio)
    patch.setattr(_native, "configure", lambda gpio, hz, duty: header.modulate(gpio, duty, 65535))
    patch.setattr(_native, "check", lambda gpio: None)
    patch.setattr(_native, "stop", lambda gpio: None)


def fake_rpi_gpio(header):
    def pwm(gpio, hz):
        def change(percent):
            header.modulate(gpio, percent, 100)

        return SimpleNamespace(
            start=change, ChangeDutyCycle=change, ChangeFrequency=ignore, stop=ignore
        )

    def setup(gpio, mode, pull_up_down=None):
        if mode == "in":
            header.release(gpio, pull_up_down == "up")

    gpio = SimpleNamespace(BCM=0, IN="in", OUT="out", PUD_UP="up", PWM=pwm, setup=setup)
    gpio.output, gpio.input = header.drive, header.read
    gpio.setmode = gpio.setwarnings = gpio.cleanup = ignore
    return SimpleNamespace(GPIO=gpio)


def fake_lgpio(header):
    def write(chip, gpio, level=0, lFlags=0):
        if header.pins[gpio].wire.kind == "digital":
            header.drive(gpio, level)
        return 0

    return SimpleNamespace(
        SET_PULL_NONE=0x80,
        gpiochip_open=ignore,
        gpio_free=ignore,
        gpio_claim_output=write,
        gpio_write=write,
        gpio_claim_input=lambda chip, gpio, lFlags: header.release(gpio, lFlags == 0x20) or 0,
        gpio_read=lambda chip, gpio: header.read(gpio),
        tx_pwm=lambda chip, gpio, hz, percent: header.modulate(gpio, percent, 100),
    )


def ignore(*arguments):
    pass


def take_blinka():
    names = [name for name in sys.modules if name.split(".")[0] in BLINKA]
    return {name: sys.modules.pop(name) for name in names}


@pytest.fixture
def pi(monkeypatch, tmp_path, request):
    """`pi(bench, back_end)` gives Blinka's modules, the header, and `build()` for the driver.

    "pi4" and "pi5" have hardware PWM, and "thread" is Blinka 10 without the overlay.
    "rpi_gpio" and "lgpio" are the pins and PWM that Blinka 9 picks.
    """
    pytest.importorskip("gpiod")
    pytest.importorskip("adafruit_blinka_raspberry_pi_pwm")
    before = take_blinka()
    request.addfinalizer(lambda: (take_blinka(), sys.modules.update(before)))

    def boot(bench, back_end):
        cpuinfo = {"Revision": "d04170" if back_end in ("pi5", "lgpio") else "c03111"}  # 5 or 4B
        monkeypatch.setattr(Detector, "get_cpuinfo_field", lambda _, field: cpuinfo.get(field))
        monkeypatch.setenv("BLINKA_FORCECHIP", "BCM2XXX")
        monkeypatch.setenv("BLINKA_SKIP_DEPENDENCY_CHECK", "1")
        header = Header(bench)
        fake_gpiod(monkeypatch, header)
        fake_i2c_dev(monkeypatch, bench.i2c)
        fake_sysfs(monkeypatch, header, tmp_path, back_end)
        fake_thread(monkeypatch, header)
        monkeypatch.setitem(sys.modules, "RPi", fake_rpi_gpio(header))
        monkeypatch.setitem(sys.modules, "lgpio", fake_lgpio(header))
        board, busio, digitalio, pwmio = map(
            importlib.import_module, ("board", "busio", "digitalio", "pwmio")
        )
        if back_end in ("rpi_gpio", "lgpio"):
            digitalio.Pin = importlib.import_module(f"{LINUX}{back_end}_pin").Pin
            pwmio = importlib.import_module(f"{LINUX}{back_end}_pwmout")

        def real(name):
            if name == "i2c":
                return busio.I2C(board.SCL, board.SDA)
            pin = getattr(board, f"D{GPIOS[name]}")
            if bench.wires[name].kind == "digital":
                return digitalio.DigitalInOut(pin)
            pwm = pwmio.PWMOut(pin, frequency=getattr(bench, name).frequency)
            request.addfinalizer(pwm.deinit)
            return pwm

        def build(**changes):
            names = [name for name in bench.arguments if name in bench.wires or name == "i2c"]
            return bench.build(**{name: real(name) for name in names} | changes)

        def meddle(name, text):
            """Write to the dimming channel's file, as another process would."""
            kernel = importlib.import_module("adafruit_blinka_raspberry_pi_pwm._hardware")
            kernel._write_text(tmp_path / "class/pwmchip0/pwm0" / name, text)

        return SimpleNamespace(
            board=board, digitalio=digitalio, header=header, build=build, meddle=meddle
        )

    return boot
