"""Each platform's PWM finds its port, by what the firmware or the library calls it."""

import sys
from types import SimpleNamespace

import pytest
from adafruit_pca9685 import PWMChannel

from rohm_backlight.hal.ports import timer_of
from rohm_backlight_sim import CHIPS, Bench

BLINKA = "adafruit_blinka.microcontroller."


def port_of(pwm):
    timer = timer_of(pwm, 200)
    return type(timer).__name__, timer.reaches_full, timer.reads_back


UNKNOWN = ("Timer", True, False)


@pytest.mark.parametrize(
    ("platform", "version", "name", "port"),
    [
        ("Espressif", (9, 1, 4, ""), "PWMOut", ("Esp32", False, True)),
        ("Espressif", (10, 0, 0, ""), "PWMOut", ("Esp32", False, True)),
        ("esp32", (1, 22, 2), "PWM", ("Esp32", False, True)),
        ("esp32", (1, 25, 9, ""), "PWM", ("Esp32", False, True)),
        ("esp32", (1, 26, 0, ""), "PWM", ("Esp32", True, True)),
        ("esp32", (2, 0, 0, "preview"), "PWM", ("Esp32", True, True)),
        ("Atmel SAMD21", (10, 0, 0), "PWMOut", ("Counter", False, True)),
        ("MicroChip SAMD51", (10, 0, 0), "PWMOut", ("Counter", False, True)),
        ("MicroChip SAME54", (10, 0, 0), "PWMOut", ("Counter", False, True)),
        ("NXP IMXRT10XX", (10, 0, 0), "PWMOut", ("Counter", False, True)),
        ("nRF52840", (10, 0, 0), "PWMOut", ("Counter", True, True)),
        *[
            (platform, (1, minor, 1), "PWM", ("Counter", minor > 24, True))
            for platform in ("samd", "nrf", "nrf52", "mimxrt")
            for minor in (24, 25)
        ],
        (None, (10, 0, 0), "PWMOut", UNKNOWN),  # CircuitPython on an STM32
        ("pyboard", (1, 28, 0), "PWM", UNKNOWN),
        ("esp8266", (1, 26, 0), "PWM", UNKNOWN),
        *[(on, (1, 26, 0), "ExpanderPin", UNKNOWN) for on in ("esp32", "Espressif", "rp2")],
        *[(on, (1, 26, 0), "PWMChannel", ("Pca9685", True, True)) for on in ("esp32", "RP2040")],
    ],
)
def test_a_firmwares_pwm_and_its_subclasses(boot, platform, version, name, port):
    boot(platform, version)
    kind = type(name, (), {})
    assert port_of(kind()) == port_of(type("Mine", (kind,), {})()) == port


@pytest.mark.parametrize(
    ("module", "port"),
    [
        ("generic_linux.sysfs_pwmout", ("Kernel", True, True)),
        ("am335x.sysfs_pwmout", ("Kernel", True, True)),
        ("generic_linux.lgpio_pwmout", ("Software", True, True)),
        ("generic_linux.rpi_gpio_pwmout", ("Software", True, True)),
        ("bcm283x.pwmio.PWMOut", ("Software", True, True)),
        ("rp2040_u2if.pwmio", UNKNOWN),
    ],
)
def test_blinkas_pwms(module, port):
    assert port_of(type("PWMOut", (), {"__module__": BLINKA + module})()) == port


@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize(
    ("engine", "controller", "port"),
    [
        ("HardwarePWM", "bcm2711", ("RaspberryPi", True, True)),
        ("HardwarePWM", "rp1", ("RaspberryPi5", False, True)),
        ("SoftwarePWM", "rp1", ("Software", True, True)),
    ],
)
def test_a_raspberry_pis_pwm(engine, controller, port, wrapped):
    engine = type(engine, (), {"route": SimpleNamespace(controller=controller)})()
    members = {"__module__": "adafruit_blinka_raspberry_pi_pwm", "_engine": engine}
    pwm = type("PWMOut", (), members)()
    if wrapped:
        members = {"__module__": BLINKA + "generic_linux.raspberry_pi_pwmout", "_pwm": pwm}
        pwm = type("PWMOut", (), members)()
    assert port_of(pwm) == port


def test_adafruits_pca9685():
    assert port_of(PWMChannel(None, 0)) == ("Pca9685", True, True)


@pytest.mark.parametrize("chip", CHIPS)
def test_a_firmware_without_sys_platform_dims(boot, native, chip):
    boot(None)
    name = "pwmdrv" if chip == "BD6581" else "pwm"
    options = {"adim": "analog"} if chip in ("BD83A44", "BD9486") else {name: True}
    bench = Bench(chip, driver=False, **options)
    bench.build(curve="linear", **{name: native(getattr(bench, name))}).brightness = 0.5
    bench.settle()
    assert (bench.chip.output, bench.violations) == (pytest.approx(0.5, abs=0.02), [])


@pytest.fixture
def boot_pico(boot, load, monkeypatch):
    """boot_pico(platform, board, **modules) makes the RP2040's port run as on that firmware."""

    def boot_pico(platform, board, **modules):
        port = load("ports.rp2040", sys=boot(platform, (1, 27, 0), board), **modules)
        monkeypatch.setitem(sys.modules, port.__name__, port)

    return boot_pico


def machine_pwm(text):
    return type("PWM", (), {"__repr__": lambda _: text})()


@pytest.mark.parametrize(
    ("chip", "number", "csr"),
    [("RP2040", 0, 0x40050000), ("RP2040", 7, 0x4005008C), ("RP2350", 11, 0x400A80DC)],
)
def test_micropython_on_a_pico_shows_a_stopped_slice(boot_pico, chip, number, csr):
    memory = {csr: 0b1101}
    boot_pico("rp2", "Raspberry Pi Pico with " + chip, machine={"mem32": memory})
    timer = timer_of(machine_pwm(f"<PWM slice={number} channel=1 invert=0>"), 200)
    assert (timer.stopped(), timer.clock_changed(), timer.reads_back) == (False, False, True)
    memory[csr] = 0b1110
    assert timer.stopped()


def test_no_register_is_read_for_a_pwm_that_names_no_slice(boot_pico):
    boot_pico("rp2", "RP2040", machine={"mem32": {}})
    assert not timer_of(machine_pwm("<PWM object at 20001000>"), 200).stopped()
    simulated = machine_pwm("<PWM slice=0 channel=1>")
    simulated.rounding = "rp2040"
    boot_pico("linux", "")
    assert not timer_of(simulated, 200).stopped()


@pytest.mark.parametrize("chip", ["RP2040", "RP2350"])
def test_circuitpython_on_a_pico_shows_a_new_cpu_clock(boot_pico, chip):
    cpu = SimpleNamespace(frequency=125_000_000)
    boot_pico(chip, "", microcontroller={"cpu": cpu})
    timer = timer_of(type("PWMOut", (), {})(), 200)
    assert (timer.stopped(), timer.clock_changed()) == (False, False)
    cpu.frequency = 200_000_000
    assert timer.clock_changed()


@pytest.mark.parametrize("platform", ["rp2", "RP2040"])
def test_an_expanders_channel_on_a_pico_is_not_the_picos_own(boot, platform):
    boot(platform)
    assert port_of(PWMChannel(None, 0)) == ("Pca9685", True, True)


def test_one_pin_on_a_bus_counts_whatever_pins_follow(wiring):
    for members in {"_i2c": SimpleNamespace(i2c=Bench("BD65B60").i2c)}, {}:
        wiring.bounded(type("Pin", (), {"__module__": "adafruit_any", **members})(), print)
    assert wiring.expanders
