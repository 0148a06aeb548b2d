"""Rules for the wires between the controller and the chip, whichever chip it is."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Callable

from ..board import Board, Pin, Role, Target
from ..board.targets import LOGIC_VOLTS, PI_BUS, PI_BUS_PINS
from ..board.values import VOLT
from . import sharing
from .engine import Design, Finding, Rule, within
from .sharing import Problem

_PCA9685_HERTZ = (24, 1526)


def wiring_rules(board: Board) -> list[Rule]:
    source = board.target.controller.source
    return [
        Rule("pins-exist", "Pins on the target", source, _exist),
        Rule("pins-console", "Serial console", source, _console),
        Rule("pins-reset", "Pins in reset", source, _reset),
        Rule("pins-unique", "Pins used once", source, _unique),
        Rule("pins-drive", "Pins that can drive", source, _drive),
        Rule("pins-pwm", "PWM hardware", source, _pwm),
        Rule("pins-dac", "DAC pin", source, _dac),
        Rule("pins-i2c", "I2C pins", source, _i2c),
        Rule("pins-expander", "Parts on the bus", "their own limits", _expanders),
        *(
            Rule(f"{pin.name}-pull-up", f"{pin.name.upper()} pull-up", source, _pull_up(pin))
            for pin in board.pins
            if pin.role is Role.FLAG
        ),
    ]


def _on_gpios(board: Board, *roles: Role) -> dict[Pin, int]:
    """The wires that end at the controller, with their GPIOs: all, or those with these roles."""
    pins = (pin for pin in sharing.all_pins(board) if not roles or pin.role in roles)
    return {pin: pin.gpio for pin in pins if pin.gpio is not None}


def _verdict(
    d: Design,
    looked_at: Iterable[Pin],
    limit: str,
    problems: Iterable[Problem],
    remarks: Sequence[Problem] = (),
) -> Finding | None:
    """Pass and show the pins that were looked at, or fail and show those with a problem."""
    found = list(problems)
    pins = [pin for problem in found for pin in problem.pins] or looked_at
    shown = ", ".join(dict.fromkeys(_place(d.board.target, pin) for pin in pins))
    return (
        Finding(not found, shown, limit, "; ".join(map(str, found or remarks))) if shown else None
    )


def _place(target: Target, pin: Pin) -> str:
    if pin.gpio is None or pin.expander:
        return str(pin.expander or pin.name)
    return target.pin_name(pin.gpio)


def _exist(d: Design) -> Finding | None:
    target, pins = d.board.target, _on_gpios(d.board)
    controller = target.controller
    # A Pi's bus 0 is the EEPROM's own, which other parts may join.
    on_bus_0 = target.family == "pi" and d.board.bus is not None and d.board.bus.number == 0
    problems, remarks = [], []
    for pin, gpio in pins.items():
        name = target.pin_name(gpio)
        if gpio not in controller.gpios:
            problems.append(Problem([pin], f"the {target.board} has no {name}"))
        elif gpio in controller.reserved and not (on_bus_0 and pin.argument == "i2c"):
            why = f"{name} is reserved for {controller.reserved[gpio]} on the {target.board}"
            problems.append(Problem([pin], why))
        elif gpio in controller.caveats:
            remarks.append(Problem([pin], controller.caveats[gpio]))
    return _verdict(d, pins, "free GPIOs", problems, remarks)


def _console(d: Design) -> Finding | None:
    console = d.board.target.controller.optional_console
    pins = [pin for pin, gpio in _on_gpios(d.board).items() if gpio in console]
    if not pins:
        return None
    why = "the serial console takes GPIO14 and GPIO15, and idles high"
    problems = [Problem(pins, why)] if d["target.serial_console"] else []
    return _verdict(d, pins, "console off", problems)


def _reset(d: Design) -> Finding | None:
    """A wire's pull resistor sets the level of its pin while the controller is in reset."""
    target, pins = d.board.target, _on_gpios(d.board)
    if not target.controller.straps:
        return None
    restless = d.board.chip.restless_flags
    problems: list[Problem] = []
    remarks: list[Problem] = []
    for pin, gpio in pins.items():
        strap = target.controller.straps.get(gpio)
        pulled_up = (pin.role in (Role.FLAG, Role.SDA, Role.SCL)) != pin.inverted
        if strap and strap.boots and pin.role is Role.FLAG and restless:
            problems.append(Problem([pin], f"{restless}, but {target.pin_name(gpio)} {strap.why}"))
        elif strap and strap.high != pulled_up:
            why = f"the wire must rest {'high' if pulled_up else 'low'}, but "
            why += f"{target.pin_name(gpio)} {strap.why}"
            (problems if strap.fatal else remarks).append(Problem([pin], why))
    return _verdict(d, pins, "boots, and stays dark", problems, remarks)


def _unique(d: Design) -> Finding | None:
    pins = _on_gpios(d.board)
    return _verdict(d, pins, "all different", sharing.pins_used_twice(d.board.target, pins))


def _drive(d: Design) -> Finding | None:
    inputs_only = d.board.target.controller.inputs_only
    if not inputs_only:
        return None
    driven = [pin for pin in _on_gpios(d.board) if pin.role is not Role.FLAG]
    wrong = (pin for pin in driven if pin.gpio in inputs_only)
    return _verdict(d, driven, "outputs", _each(wrong, "on a pin that is an input only"))


def _each(pins: Iterable[Pin], why: str) -> list[Problem]:
    return [Problem([pin], why) for pin in pins]


def _pwm(d: Design) -> Finding | None:
    target, pwms = d.board.target, _on_gpios(d.board, Role.PWM)
    problems = list(sharing.pwm_clashes(target, pwms))
    if target.family == "pi":
        able = [str(gpio) for gpio in sorted(target.controller.gpios) if target.pwm_channel(gpio)]
        soft = (pin for pin, gpio in pwms.items() if not target.pwm_channel(gpio))
        problems += _each(soft, "on a pin without hardware PWM")
        return _verdict(d, pwms, "GPIO" + ", ".join(able), problems)
    if target.family == "rp2" and len(pwms) > 1:
        return _verdict(d, pwms, "separate slices", problems)
    return None  # one board cannot use up an ESP32's timers


def _dac(d: Design) -> Finding | None:
    target, pins = d.board.target, _on_gpios(d.board, Role.DAC)
    dacs = sorted(target.controller.dacs)
    limit = ", ".join(map(target.pin_name, dacs)) or "none on this target"
    wrong = (pin for pin in pins if pin.gpio not in dacs)
    why = "no DAC there. Add a frequency, for PWM and a filter, or use an mcp4725"
    return _verdict(d, pins, limit, _each(wrong, why))


def _i2c(d: Design) -> Finding | None:
    target, bus = d.board.target, d.board.bus
    if bus is None or bus.sda is None or bus.scl is None:
        return None
    unit, why = target.i2c_unit(bus), "not the SDA and SCL of one bus"
    if target.family == "rp2":
        fits = (bus.sda % 4, bus.scl % 4) == (2 * unit, 2 * unit + 1)
        limit = "such as GP6, GP7" if bus.number == 1 else "such as GP4, GP5"
        why = why if bus.number is None else f"not the SDA and SCL of bus {unit}"
    elif target.family == "esp32":  # which routes I2C to any pins
        fits, limit = unit < target.controller.i2c_units, "any pins"
        why = f"the {target.chip} has no bus {unit}"
    elif unit == PI_BUS:
        fits, limit = (bus.sda, bus.scl) == PI_BUS_PINS, "GPIO2, GPIO3"
        why = f"not the SDA and SCL of bus {PI_BUS}. For another, give its number as i2c.bus"
    else:  # an overlay can put a bus on any pins
        return None
    pins = sharing.bus_pins(bus)
    return _verdict(d, pins, limit, [] if fits else [Problem(pins, why)])


def _expanders(d: Design) -> Finding | None:
    pins = [pin for pin in d.board.pins if pin.expander]
    low, high = _PCA9685_HERTZ
    beyond = (pin for pin in pins if pin.frequency and not low <= pin.frequency <= high)
    problems = _each(beyond, f"a PCA9685 makes {low} to {high} Hz")
    problems += sharing.address_clashes([d.board])
    return _verdict(d, pins, "own address, one frequency", problems)


def _pull_up(pin: Pin) -> Callable[[Design], Finding]:
    def judge(d: Design) -> Finding:
        volts = d.need(f"pins.{pin.name}.pull_up", pin.level or pin.pull_up)
        note = "pull it up to the controller's own supply" if volts > LOGIC_VOLTS else ""
        return within(volts, VOLT, 2.5, LOGIC_VOLTS, note)  # an ESP32 reads high from 2.5 V

    return judge
