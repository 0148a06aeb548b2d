"""Times single calls, each as a pulse on the stopwatch pin."""

import gc

from . import wiring
from .pico import build, driver, i2c, mark, output, pin, pwm, report, sleep_ms

_CALLS = 21
_POLLS = 200
_POLL_MS = 5  # as aio and Background do
_SCRAPS = 1000
_scraps = []
_stopwatch = output(wiring.STOPWATCH)


def _time(name, call, values, written=object, between=object, ms=2):
    """``written()`` must differ after each call, so that no call gets away without a write."""
    stopwatch = _stopwatch
    mark(name)
    for value in values:
        between()
        sleep_ms(ms - 1)  # a fade moves only as time passes
        before = written()
        stopwatch(True)
        call(value)
        stopwatch(False)
        assert written() != before, name + " wrote nothing"
    mark("idle")


def _spread(low, high):
    """Values that jump about between the two, and never twice to the same place."""
    return [low + (high - low) * (step * 8 % _CALLS + 1) // _CALLS for step in range(_CALLS)]


def _time_nothing():
    _time("empty", lambda value: None, range(_CALLS))


def _time_dimming(light, between=object):
    def set_level(level):
        light.level = level

    def shown():
        return light.output

    _time_nothing()
    light.level = 1
    _time("level", set_level, _spread(12000, 65000), shown, between)
    light.brightness = 0.6
    light.fade_to(1, 0.2)
    _time("fade", lambda _: light.update(), range(_CALLS), shown, between, 3)


def _time_polls(light, monitor, between=object):
    light.brightness = 0.5
    for _ in range(20):  # until the slowest start-up is over, and the flags are being read
        monitor.update()
        sleep_ms(20)
    _time("poll", lambda _: monitor.update(), range(_POLLS), object, between, _POLL_MS)
    assert monitor.state == "ok"


def _fragment():
    """Leave small gaps in the heap, as imports and a running program do, but every time.

    MicroPython takes the frame of a large function from the heap, and must search past them.
    """
    gc.collect()
    for _ in range(_SCRAPS):
        _scraps.append((None, len(_scraps)))
    for at in range(0, _SCRAPS, 2):
        _scraps[at] = None
    gc.collect()


def alone(circuit):
    """A program of one light, which loads the monitor only to poll it."""
    light = build(circuit)
    _time_dimming(light)
    from rohm_backlight.monitor import FaultMonitor

    _time_polls(light, FaultMonitor(light))


def fuller(circuit):
    """A program of two drivers and a monitor, which dims its other light between the calls."""
    from rohm_backlight.monitor import FaultMonitor

    if circuit.startswith("BD65B60"):
        other = driver("BD83A44")(pin(wiring.SECOND_ENABLE), pwm(wiring.SECOND_PWM, 1000))
    else:
        other = build("BD65B60")
    light = build(circuit)
    monitor = FaultMonitor(light)

    def dim_other():
        other.level = 50000 - other.level % 20000

    def rest_of_loop():
        dim_other()
        monitor.update()

    _fragment()
    _time_dimming(light, rest_of_loop)
    _time_polls(light, monitor, dim_other)


def picozero():
    from picozero import PWMLED

    led = PWMLED(wiring.PWM)

    def set_brightness(brightness):
        led.brightness = brightness

    _time_nothing()
    values = [value / 65535 for value in _spread(12000, 65000)]
    _time("picozero", set_brightness, values, lambda: led.brightness)


def rwbits():
    from adafruit_bus_device.i2c_device import I2CDevice
    from adafruit_register.i2c_bits import RWBits

    class Chip:
        iled = RWBits(8, 0x05, 0)

    chip = Chip()
    chip.i2c_device = I2CDevice(i2c(), 0x64)

    def set_code(code):
        chip.iled = code

    _time_nothing()
    _time("RWBits", set_code, _spread(0, 250), lambda: chip.iled)


def jled():
    """It cannot be asked for its duty, so the desktop counts its writes on the wire."""
    from jled import JLed

    from .pico import gpio

    _time_nothing()
    led = JLed(gpio(wiring.PWM)).fade(100, 255, 200)
    led.update()
    sleep_ms(40)  # past the flat start of its curve
    _time("JLed", lambda _: led.update(), range(_CALLS), ms=3)


def ten_lights():
    """The time to set one light and ten, and the RAM that they hold."""
    _time_nothing()
    make = driver("BD83A44")
    pins = [(pin(10 + number), pwm(number, 1000)) for number in range(10)]
    make(*pins[0]).deinit()  # so that the modules, which all lights share, are not counted
    lights = [None] * 10
    for count in 1, 10:
        for number in range(count):
            lights[number] = make(*pins[number])
            lights[number].level = 1

        def set_all(level, count=count):
            for number in range(count):
                lights[number].level = level

        _time(count, set_all, _spread(12000, 65000), lambda: lights[0].output)
        gc.collect()
        held = gc.mem_alloc()
        for number in range(count):
            lights[number] = None
        gc.collect()
        report(str(count), held - gc.mem_alloc())
