"""Other code that disturbs a light: on its PWM slice, on the CPU's clock, and on its bus."""

import builtins

from rohm_backlight.monitor import FaultMonitor

from . import wiring
from .pico import (
    MICROPYTHON,
    build,
    i2c,
    mark,
    output,
    pwm,
    release,
    report,
    set_cpu,
    sleep_ms,
    wired,
)

_COUNTER = 0x40050008  # of the light's and the buzzer's slice
_stopwatch = output(wiring.STOPWATCH)
_fault = output(wiring.FAULT)


def _poll(monitor, ms, *names):
    """Under a mark, if there are ``names``."""
    if names:
        mark(*names)
        sleep_ms(2)
    for _ in range(ms // 5):
        _stopwatch(True)
        monitor.update()
        _stopwatch(False)
        sleep_ms(4)


def _lit(circuit, level, **options):
    wired(circuit)
    light = build(circuit, **options)
    monitor = FaultMonitor(light)
    light.level = level
    _poll(monitor, 50)
    del monitor.events[:]  # a BD6581 is "unwatched"
    return light, monitor


def _end(story, light, monitor, **more):
    mark("idle")
    report(story, dict(more, state=monitor.state, events=[each.kind for each in monitor.events]))
    light.deinit()
    release()


def _outcome(action):
    try:
        action()
    except Exception as error:
        kinds = [kind.__name__ for kind in (OSError, RuntimeError) if isinstance(error, kind)]
        return [kinds, str(error)]
    return None


def _retuned():
    light, monitor = _lit("BD6581", 1)
    mark("retuned", "buzzing")
    buzzer = pwm(wiring.BUZZER, 20000, 32768)
    _poll(monitor, 150)
    mark("retuned", "back")
    buzzer.freq(1000)
    _poll(monitor, 150)
    _end("retuned", light, monitor)


def _released(story, freeze_high):
    buzzer = pwm(wiring.BUZZER, 100)
    light, monitor = _lit("BD6581", 65535, hz=100, maximum=0.3)
    buzzer_duty = 20000
    if MICROPYTHON:
        from machine import mem32

        buzzer.duty_u16(buzzer_duty)
        _poll(monitor, 50, story, "beside")
        first = 1000 if freeze_high else 40000
        mark(story, "released")
        sleep_ms(10)  # a period, so that the pin's last edge comes after the mark
        while not first < mem32[_COUNTER] < first + 3000:
            pass
    else:
        buzzer.duty_cycle = buzzer_duty
        _poll(monitor, 50, story, "beside")
        mark(story, "released")
    quiet = not monitor.events
    buzzer.deinit()
    _poll(monitor, 200)
    _end(story, light, monitor, quiet=quiet)


def _overclocked():
    light, monitor = _lit("BD6581", 0)
    mark("overclocked", "standby")
    set_cpu(200_000_000)
    refusal = _outcome(lambda: setattr(light, "level", 1))
    sleep_ms(5)
    set_cpu(125_000_000)
    mark("overclocked", "back")
    light.level = 1
    _poll(monitor, 50)
    mark("overclocked", "lit")
    set_cpu(200_000_000)
    _poll(monitor, 150)
    mark("idle")
    set_cpu(125_000_000)
    _end("overclocked", light, monitor, refusal=refusal)


def _locked():
    light, monitor = _lit("BD65B60", 65535)
    assert i2c().try_lock()
    mark("locked", "setter")
    refusal = _outcome(lambda: setattr(light, "level", 30000))
    light.fade_to(0.5, 0.1)
    _poll(monitor, 400, "locked", "polls")
    state = monitor.state
    i2c().unlock()
    _poll(monitor, 700, "locked", "freed")
    _end("locked", light, monitor, refusal=refusal, meanwhile=state)

    light, monitor = _lit("BD65B60+PWM", 65535)
    assert i2c().try_lock()
    mark("locked for good")
    _outcome(light.deinit)
    sleep_ms(3)
    mark("idle")
    i2c().unlock()
    light.deinit()
    release()


def disturb():
    if MICROPYTHON:  # CircuitPython refuses a second frequency on a slice
        _retuned()
        _released("frozen high", True)
    else:  # MicroPython's bus has no lock
        _locked()
    _released("frozen low", False)
    _overclocked()


def imports():
    """Note each import statement that runs after construction, even of a module that is loaded."""
    real = builtins.__import__
    seen = []

    def noting(name, *arguments):
        seen.append(name)
        return real(name, *arguments)

    for circuit in wiring.CIRCUITS:
        wired(circuit)
        light = build(circuit)
        monitor = FaultMonitor(light, ride_out=0.01, pause=0.01, retries=1, on_event=str)
        builtins.__import__ = noting
        import gc  # noqa: F401  # shows that the hook works

        light.fade_to(0.5, 0.02)
        _poll(monitor, 200)
        light.maximum, light.curve, light.limit, light.enabled = 0.9, 2.2, 0.8, True
        for name in dir(type(light)):
            if not name.startswith("_"):
                getattr(light, name)
        if circuit.startswith("BD65B60"):
            light.ovp = 28
            light.verify()
        _outcome(lambda light=light: setattr(light, "brightness", 2))
        _fault(True)
        light.fade_to(1, 0.05)
        _poll(monitor, 300)
        _fault(False)
        monitor.clear()
        light.reset()
        light.deinit()
        builtins.__import__ = real
        report(circuit, {"imports": seen, "events": len(monitor.events)})
        seen.clear()
        release()
