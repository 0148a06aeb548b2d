"""Starts and stops each chip with all its optional pins wired."""

from . import wiring
from .pico import (
    MICROPYTHON,
    build,
    driver,
    mark,
    pin,
    pwm,
    release,
    report,
    sleep_ms,
    wired,
    wires,
)


def _step(light, *names, **settings):
    mark(*names)
    for name, value in settings.items():
        setattr(light, name, value)
    sleep_ms(6)


def _close(light, name):
    mark(name, "stop")
    light.level = 0
    while light.update():
        sleep_ms(10)
    sleep_ms(2)
    mark(name, "close")
    light.deinit()
    sleep_ms(2)
    mark("idle")
    release()


def _pin_chips():
    wired("BD83A44+ADIM", pins={"sync": wiring.SYNC})
    light = build("BD83A44+ADIM", sync=pwm(wiring.SYNC, 300000))
    _step(light, "BD83A44", "start", level=9000)
    _step(light, "BD83A44", "bright", brightness=0.8)
    _close(light, "BD83A44")

    wired("BD81A74", pins={"sync": wiring.SYNC, "leden1": wiring.LEDEN1, "leden2": wiring.LEDEN2})
    leden = {"leden1": pin(wiring.LEDEN1), "leden2": pin(wiring.LEDEN2), "channels": 3}
    light = build("BD81A74", sync=pwm(wiring.SYNC, 300000), **leden)
    _step(light, "BD81A74", "start", level=9000)
    _step(light, "BD81A74", "channels", channels=2)
    _step(light, "BD81A74", "bright", brightness=1)
    _close(light, "BD81A74")

    wired("BD6581", dim="pwmpow", pins={"pwmdrv": wiring.HELD, "failsel": wiring.FAILSEL})
    light = driver("BD6581")(
        pin(wiring.ENABLE),
        pwmpow=pwm(wiring.PWM, 800),
        pwmdrv=pin(wiring.HELD),
        failsel=pin(wiring.FAILSEL),
        latch=True,
    )
    _step(light, "BD6581", "start", level=9000)
    _step(light, "BD6581", "bright", brightness=1)
    _close(light, "BD6581")

    wired("BD9486+ADIM", parts={"c_reg50": 0.5e-6})
    light = build("BD9486+ADIM", c_reg50=0.5e-6)
    _step(light, "BD9486", "start", level=9000)
    _step(light, "BD9486", "bright", brightness=0.8)
    _close(light, "BD9486")


def _bus_chip():
    wired("BD65B60")
    bus = wires("BD65B60")
    mark("BD65B60", "construct")
    light = driver("BD65B60")(curve="linear", **bus)
    _step(light, "BD65B60", "start", brightness=1)
    _step(light, "BD65B60", "dim", brightness=0.25)
    _step(light, "BD65B60", "same", brightness=0.25)
    _step(light, "BD65B60", "ovp", ovp=31)
    mark("BD65B60", "verify")
    report("verify", light.verify())
    mark("BD65B60", "adopt")
    light = driver("BD65B60")(curve="linear", adopt=True, **bus)
    report("adopted", (light.output, light.ovp))
    _close(light, "BD65B60")


def _refuse(name, make):
    mark("refuse", name)
    try:
        make()
    except (TypeError, ValueError) as error:
        report(name, (type(error).__name__, str(error)))
    sleep_ms(2)
    mark("idle")
    release()


def _refusals():
    wired("BD83A44", pins={"sync": wiring.PWM + 1})
    if MICROPYTHON:
        bare = wiring.ENABLE
        _refuse("slice, SYNC first", lambda: build("BD83A44", sync=pwm(wiring.PWM + 1, 300000)))
        _refuse(
            "slice, SYNC last",
            lambda: driver("BD83A44")(**dict(wires("BD83A44"), sync=pwm(wiring.PWM + 1, 300000))),
        )
    else:
        import board

        bare = board.GP2
    _refuse("bare pin", lambda: driver("BD83A44")(bare, pwm(wiring.PWM, 200)))


def play():
    _pin_chips()
    _bus_chip()
    _refusals()
