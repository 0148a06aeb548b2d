"""The controller that a board file names, with its firmware: pin names, buses and PWM units."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from ..terminal import quoted
from .controllers import CONTROLLERS, Controller
from .values import BadValue

LOGIC_VOLTS = 3.3  # of every target
PI_BUS = 1  # the one on GPIO2 and GPIO3
PI_BUS_PINS = (2, 3)

# Of a pin's name. The first is the usual one.
_PREFIXES = {"rp2": ("GP", "GPIO"), "esp32": ("GPIO", "IO", "GP"), "pi": ("GPIO", "D", "BCM", "GP")}
_PI_PWM = {
    "bcm": {12: 0, 13: 1, 18: 0, 19: 1},
    "rp1": {12: 0, 13: 1, 14: 2, 15: 3, 18: 2, 19: 3},
}

_PI = "(?:raspberrypi|raspberry|raspi|rpi|pi)"
_MODULE = r"(?:(?:wroom|wrover|mini|solo|devkit|supermini)\w*|(?:fh|fn|[nrh])\d\w*)?"
# The tails of the first ESP32's names are spelt out, as "ESP32-DevKit-C3" is another chip.
_VARIANT = r"(?:32(?:d|da|e|u|ue|se)?|i?[be]|i)?(?:n\d+(?:r\d)?)?"
_DEVKIT = r"devkit(?:c|m1)?(?:v[1-4])?(?:32(?:d|e|u|ue))?"
# What MicroPython puts before a chip, and Linux after a Pi's model.
_NOISE = r"^espressif|(?<=^esp32)generic|rev[0-9.]+$"
# Names without their case, spaces and dashes. The first that fits counts.
_SPELLINGS = {
    "pico": f"{_PI}?pico1?h?",
    "pico-w": f"{_PI}?pico1?wh?",
    "pico-2": f"{_PI}?pico2h?",
    "pico-2-w": f"{_PI}?pico(?:2wh?|w2)",
    "rp2040": f"{_PI}?rp2040",
    "rp2350": f"{_PI}?rp235[04]b?",
    "rp2350a": f"{_PI}?rp235[04]a",
    "esp32": f"esp32(?:wroom{_VARIANT}|{_DEVKIT}|d0wd(?:q6|r2)?(?:v3)?)?",
    "esp32-wrover": f"esp32wrover{_VARIANT}",
    **{f"esp32-{kind}": f"esp32{kind}{_MODULE}" for kind in ("s2", "s3", "c3", "c6")},
    "raspberry-pi": _PI,
    "raspberry-pi-1": rf"{_PI}(?:1|1?(?:model)?[ab](?:\+|plus)?)",
    **{
        f"raspberry-pi-{n}": (
            rf"{_PI}{n}(?:00|(?:model)?[ab]?)(?:\+|plus)?|{_PI}?(?:cm|computemodule){n}\+?"
        )
        for n in "2345"
    },
    "raspberry-pi-zero": f"{_PI}(?:zero|0)(?:wh?)?",
    "raspberry-pi-zero-2": f"{_PI}(?:zero|0)2(?:wh?)?",
}


def controller_name(raw: object) -> str:
    """The key of CONTROLLERS for a name such as "Raspberry Pi Pico 2 W" or "ESP32-S3-WROOM-1"."""
    typed = unicodedata.normalize("NFKC", raw).lower() if isinstance(raw, str) else ""
    bare = re.sub(_NOISE, "", re.sub(r"[\s_\-‐-―]", "", typed))
    for name, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, bare):
            return name
    # No "did you mean": the nearest name is often another chip, with its flash on other pins.
    if held := re.search(r"rp2040|rp2350|esp32(s2|s3|c3|c6)(?![0-9])", bare):
        chip = f"esp32-{held[1]}" if held[1] else held[0]
        raise BadValue(f'{quoted(raw)} is not known. Name the chip on it: board = "{chip}"')
    if re.search(r"esp32(?:[chp][0-9]|s3[0-9])|esp8266", bare):
        raise BadValue(f"{quoted(raw)} has no pin table yet, and that of another chip does not fit")
    raise BadValue(f"{quoted(raw)} is not known. {name_advice()}")


def name_advice() -> str:
    names = [name for name in CONTROLLERS if not name.startswith("raspberry-pi-")]
    return f"Name the board or the chip on it, if it is one of: {', '.join(names)}"


@dataclass(frozen=True)
class Bus:
    """An I2C bus. Linux finds one by its number, so there the pins may be unknown."""

    sda: int | None
    scl: int | None
    number: int | None = None  # as the file gives it
    level: float | None = None  # the high level behind a level shifter


@dataclass(frozen=True)
class Target:
    """The controller and the firmware on it."""

    board: str  # a key of CONTROLLERS
    firmware: str  # "circuitpython", "micropython" or "blinka"

    @property
    def controller(self) -> Controller:
        return CONTROLLERS[self.board]

    @property
    def family(self) -> str:
        return self.controller.family

    @property
    def chip(self) -> str:
        return self.controller.chip

    @property
    def platform(self) -> str:
        """The simulator's name for this target."""
        return f"{self.firmware}-{self.controller.pwm_model or self.chip}"

    def pin_name(self, gpio: int) -> str:
        """The pin as the controller's pinout names it: "GP2" or "GPIO18"."""
        return f"{_PREFIXES[self.family][0]}{gpio}"

    def circuitpython_pin(self, gpio: int) -> str:
        """The pin in a program for CircuitPython or Blinka."""
        if not self.controller.in_board_module:  # each board has names of its own in `board`
            return f"microcontroller.pin.GPIO{gpio}"
        return f"board.D{gpio}" if self.family == "pi" else f"board.GP{gpio}"

    def parse_pin(self, raw: object) -> int:
        """The GPIO number in 2, "GP2" or "board.GP2". Whether it exists is for `check` to say."""
        home = r"(?:BOARD\.|MICROCONTROLLER\.PIN\.)?"
        prefixes = "|".join(_PREFIXES[self.family])
        typed = (raw if isinstance(raw, str) else quoted(raw)).strip().upper()
        if found := re.fullmatch(rf"{home}(?:(?:{prefixes})[ _-]?)?([0-9]{{1,3}})", typed):
            return int(found[1])
        raise BadValue(
            f"{quoted(raw)} is not a pin of the {self.board}. "
            f'Give its GPIO number, as in "{self.pin_name(4)}", not its place on the header'
        )

    def i2c_unit(self, bus: Bus) -> int:
        """The N of machine.I2C(N) or of /dev/i2c-N."""
        if bus.number is not None:
            return bus.number
        if self.family == "rp2" and bus.sda is not None:
            return bus.sda // 2 % 2
        return PI_BUS if self.family == "pi" else 0

    def pwm_channel(self, gpio: int) -> tuple[int, int] | None:
        """The counter behind a pin and the channel on it. None where the pin has no fixed one."""
        if self.family == "rp2":  # eight slices repeat from GP16 on, and four more from GP40
            return (gpio // 2 % 8 if gpio < 32 else 8 + gpio // 2 % 4), gpio % 2
        counter = _PI_PWM.get(self.chip, {}).get(gpio)
        return None if counter is None else (counter, 0)
