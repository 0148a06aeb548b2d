"""Reads [pins] and [i2c]: where each of the chip's pins is wired to."""

from __future__ import annotations

import re

from ..terminal import quoted
from .entries import BadKey, Entries
from .fields import Field, quantity, switch, whole
from .model import Chip, Expander, Pin, Role
from .targets import PI_BUS, PI_BUS_PINS, Bus, Target
from .values import HERTZ, VOLT, BadValue

_OPTIONS = {
    Role.OUTPUT: ("inverted", "level"),
    Role.FLAG: ("pull_up", "inverted", "level"),
    Role.PWM: ("frequency", "inverted", "level", "pca9685", "channel"),
    Role.DAC: ("mcp4725",),
}
_ADDRESSES = {"pca9685": range(0x40, 0x80), "mcp4725": range(0x60, 0x68)}
_BUS_ROLES = (Role.SDA, Role.SCL)


def wire_keys(chip: Chip) -> list[str]:
    pins = [
        f"pins.{name}.{option}"
        for name, roles in chip.pins.items()
        for option in ("gpio", *(each for role in roles for each in _OPTIONS.get(role, ())))
    ]
    return [*pins, "i2c.sda", "i2c.scl", "i2c.bus", "i2c.level"]


def read_wires(entries: Entries, chip: Chip, target: Target) -> tuple[tuple[Pin, ...], Bus | None]:
    """The wired pins in the chip's order, and the bus if anything is on it."""
    on_bus = [name for name, roles in chip.pins.items() if roles[0] in _BUS_ROLES]
    pins = {
        name: pin
        for name in chip.pins
        if name not in on_bus and (pin := _pin(entries, name, chip, target))
    }
    bus = None
    if on_bus or any(pin.expander for pin in pins.values()):
        bus = _bus(entries, target, "pins" if on_bus else "i2c")
        for name in on_bus:
            role = chip.pins[name][0]
            pins[name] = Pin(name, role, bus.sda if role is Role.SDA else bus.scl, level=bus.level)
    elif entries.has_table("i2c"):
        raise BadKey("i2c", "nothing is on this bus. Put a pin on a pca9685 or an mcp4725")
    return tuple(pins[name] for name in chip.pins if name in pins), bus


def _pin(entries: Entries, name: str, chip: Chip, target: Target) -> Pin | None:
    key, roles = f"pins.{name}", chip.pins[name]
    if not entries.has_table(key):
        if name in chip.required_pins:
            raise BadKey(key, f"is missing. The {chip.name} cannot be driven without it")
        return None
    expander = _expander(entries, key)
    gpio = None if expander else entries.required(f"{key}.gpio", target.parse_pin, "Give it a gpio")
    pulsed = f"{key}.frequency" in entries or f"{key}.pca9685" in entries
    role = Role.DAC if f"{key}.mcp4725" in entries else Role.PWM if pulsed else roles[0]
    for option in _OPTIONS[Role.PWM]:
        if role is Role.DAC and f"{key}.{option}" in entries:
            raise BadKey(f"{key}.{option}", "is for a PWM, and this pin is on a DAC")
    hertz = None
    if role is Role.PWM:
        place = "..." if gpio is None else f'gpio = "{target.pin_name(gpio)}"'
        advice = f'Write {name} = {{ {place}, frequency = "200 Hz" }}'
        # Every platform takes whole hertz.
        hertz = round(entries.required(f"{key}.frequency", quantity(HERTZ), advice))
    return Pin(
        name,
        role,
        gpio,
        frequency=hertz,
        pull_up=entries.optional(f"{key}.pull_up", quantity(VOLT)),
        inverted=entries.optional(f"{key}.inverted", switch, False),
        level=entries.optional(f"{key}.level", quantity(VOLT)),
        expander=expander,
    )


def _expander(entries: Entries, key: str) -> Expander | None:
    places = [place for place in ("gpio", *_ADDRESSES) if f"{key}.{place}" in entries]
    if len(places) > 1:
        raise BadKey(key, f"has both {places[0]} and {places[1]}, but a wire comes from one place")
    if f"{key}.channel" in entries and places != ["pca9685"]:
        raise BadKey(f"{key}.channel", "is for a PCA9685. Give its address: pca9685 = 0x40")
    if places in ([], ["gpio"]):
        return None
    kind, channel = places[0], None
    address = entries.optional(f"{key}.{kind}", _address(_ADDRESSES[kind]))
    if kind == "pca9685":
        channel = entries.required(f"{key}.channel", whole(0, 15), "Give one from 0 to 15")
    return Expander(kind, address, channel)


def _address(offered: range) -> Field:
    def parse(raw: object) -> int:
        in_hex = re.fullmatch(r"(?i)0x([0-9a-f]{2})|([0-9a-f]{2})h", str(raw).strip())
        address = int(in_hex[1] or in_hex[2], 16) if in_hex else raw
        if not isinstance(address, int) or address not in offered:
            span = f"{offered[0]:#04x} to {offered[-1]:#04x}"
            raise BadValue(f"{quoted(raw)} is not an address from {span}, with its 0x")
        return address

    return parse


def _bus(entries: Entries, target: Target, home: str) -> Bus:
    """`home` is the table in which a missing SDA or SCL is asked for."""
    number = entries.optional("i2c.bus", whole(0, 255))
    level = entries.optional("i2c.level", quantity(VOLT))
    sda, scl = (_bus_pin(entries, target, name) for name in ("sda", "scl"))
    if target.family == "pi" and sda is None and scl is None:
        if number not in (None, PI_BUS):
            return Bus(None, None, number, level)
        if number == PI_BUS or home == "i2c":
            sda, scl = PI_BUS_PINS
    if sda is None or scl is None:
        key = f"{home}.{'sda' if sda is None else 'scl'}"
        raise BadKey(key, "is missing. The I2C bus needs both sda and scl")
    return Bus(sda, scl, number, level)


def _bus_pin(entries: Entries, target: Target, name: str) -> int | None:
    if f"pins.{name}.gpio" in entries and f"i2c.{name}" in entries:
        raise BadKey(f"i2c.{name}", "is given under [pins] too")
    key = f"i2c.{name}" if f"i2c.{name}" in entries else f"pins.{name}.gpio"
    gpio: int | None = entries.optional(key, target.parse_pin)
    return gpio
