"""What each controller's pins can do. docs/controllers.md names the source of every table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Strap:
    """A pin whose level in reset is not ours to choose."""

    high: bool  # the level that it needs, or has
    fatal: bool  # whether a wire that rests at the other level cannot work there
    why: str
    boots: bool = False  # whether the program's start depends on it


@dataclass(frozen=True)
class Controller:
    """A chip, or a board with one, under any firmware."""

    chip: str
    family: str  # "rp2", "esp32" or "pi"
    source: str
    gpios: frozenset[int]
    pwm_model: str = ""  # the simulator's name for its PWM, where that is not the chip's
    i2c_units: int = 2
    pwm_channels: int | None = None  # of a PWM unit that reaches any pin
    inputs_only: frozenset[int] = frozenset()
    dacs: frozenset[int] = frozenset()
    reserved: Mapping[int, str] = field(default_factory=dict)  # with what it serves
    caveats: Mapping[int, str] = field(default_factory=dict)  # free on some boards only
    straps: Mapping[int, Strap] = field(default_factory=dict)
    optional_console: frozenset[int] = frozenset()
    in_board_module: bool = False  # whether `board` is known to hold each pin under its number


def _each(gpios: Iterable[int], words: str) -> dict[int, str]:
    return dict.fromkeys(gpios, words)


_RP2040 = Controller("rp2040", "rp2", "RP2040 pinout", frozenset(range(30)))
_RP2350A = Controller("rp2350", "rp2", "RP2350A pinout", frozenset(range(30)))
_RP2350 = replace(
    _RP2350A,
    source="RP2350 pinout",
    gpios=frozenset(range(48)),
    caveats=_each(range(30, 48), "only the RP2350B has it"),
)
_PICO_OWN = {**_each((23, 24, 29), "the power supply"), 25: "the LED"}
_PICO_W_OWN = _each((23, 24, 25, 29), "the radio")


def _pico(chip: Controller, title: str, own: Mapping[int, str]) -> Controller:
    return replace(chip, source=f"{title} pinout", reserved=own, in_board_module=True)


_FLASH, _CONSOLE, _USB = "the flash", "the serial console", "USB"
_BOOT = Strap(True, True, "must be high in reset, or the program does not start", boots=True)
_PULLED_UP = Strap(True, True, "is a strapping pin that boards pull up")
_FLASH_VOLTAGE = Strap(
    False, True, "must be low in reset, or the flash gets only 1.8 V", boots=True
)
_DOWNLOAD = Strap(False, False, "must be low in reset to load new firmware")
_WEAKLY_UP = Strap(True, False, "is pulled up in reset, so its pull-down must be 10 kΩ or less")

# The first ESP32, with the pins that a WROOM module leads out.
_ESP32 = Controller(
    "esp32",
    "esp32",
    "ESP32 pinout",
    frozenset([*range(20), 21, 22, 23, 25, 26, 27, *range(32, 37), 39]),
    pwm_channels=8,
    inputs_only=frozenset([34, 35, 36, 39]),
    dacs=frozenset([25, 26]),
    reserved={**_each(range(6, 12), _FLASH), **_each((1, 3), _CONSOLE)},
    caveats=_each((16, 17), "some modules take it for PSRAM or flash"),
    straps={0: _BOOT, 2: _DOWNLOAD, 5: _WEAKLY_UP, 12: _FLASH_VOLTAGE, 15: _WEAKLY_UP},
)
_WROVER_OWN = {12: "the flash's voltage", **_each((16, 17), "the PSRAM")}
_ESP32_S2 = Controller(
    "esp32-s2",
    "esp32",
    "ESP32-S2 pinout",
    frozenset([*range(22), *range(26, 47)]),
    pwm_channels=8,
    inputs_only=frozenset([46]),
    dacs=frozenset([17, 18]),
    reserved={**_each(range(26, 33), _FLASH), **_each((43, 44), _CONSOLE), **_each((19, 20), _USB)},
    straps={0: _BOOT, 45: _FLASH_VOLTAGE, 46: _DOWNLOAD},
)
_ESP32_S3 = replace(
    _ESP32_S2,
    chip="esp32-s3",
    source="ESP32-S3 pinout",
    gpios=frozenset([*range(22), *range(26, 49)]),
    inputs_only=frozenset(),
    dacs=frozenset(),
    caveats=_each(range(33, 38), "a module with octal flash or PSRAM takes it"),
)
_ESP32_C3 = Controller(
    "esp32-c3",
    "esp32",
    "ESP32-C3 pinout",
    frozenset(range(22)),
    i2c_units=1,
    pwm_channels=6,
    reserved={**_each(range(11, 18), _FLASH), **_each((20, 21), _CONSOLE), **_each((18, 19), _USB)},
    straps={2: _PULLED_UP, 8: _PULLED_UP, 9: _BOOT},
)
_ESP32_C6 = Controller(
    "esp32-c6",
    "esp32",
    "ESP32-C6 pinout",
    frozenset(range(31)),
    i2c_units=1,
    pwm_channels=6,
    reserved={**_each(range(24, 31), _FLASH), **_each((16, 17), _CONSOLE), **_each((12, 13), _USB)},
    caveats={
        **_each((10, 11), "a chip with built-in flash lacks it"),
        14: "only a chip with built-in flash has it",
    },
    straps={8: _PULLED_UP, 9: _BOOT},
)

_PI = Controller(
    "bcm",
    "pi",
    "Raspberry Pi pinout",
    frozenset(range(28)),
    pwm_model="hardware",
    reserved=_each((0, 1), "a HAT's EEPROM"),
    straps=dict.fromkeys((2, 3), Strap(True, True, "has a fixed pull-up")),
    optional_console=frozenset([14, 15]),
    in_board_module=True,
)
_PI_UP_TO_4 = replace(_PI, pwm_model="pi3")
_LONG_HEADER = _each((5, 6, 12, 13, 16, 19, 20, 21, 26), "the header of 26 pins lacks it")

CONTROLLERS = {
    "pico": _pico(_RP2040, "Pico", _PICO_OWN),
    "pico-w": _pico(_RP2040, "Pico W", _PICO_W_OWN),
    "pico-2": _pico(_RP2350A, "Pico 2", _PICO_OWN),
    "pico-2-w": _pico(_RP2350A, "Pico 2 W", _PICO_W_OWN),
    "rp2040": _RP2040,
    "rp2350": _RP2350,
    "rp2350a": _RP2350A,
    "esp32": _ESP32,
    "esp32-wrover": replace(_ESP32, reserved={**_ESP32.reserved, **_WROVER_OWN}),
    "esp32-s2": _ESP32_S2,
    "esp32-s3": _ESP32_S3,
    "esp32-c3": _ESP32_C3,
    "esp32-c6": _ESP32_C6,
    "raspberry-pi": _PI,
    "raspberry-pi-1": replace(_PI_UP_TO_4, caveats=_LONG_HEADER),
    **{f"raspberry-pi-{model}": _PI_UP_TO_4 for model in ("2", "3", "4", "zero", "zero-2")},
    "raspberry-pi-5": replace(_PI, chip="rp1", pwm_model="pi5", source="Raspberry Pi 5 pinout"),
}
