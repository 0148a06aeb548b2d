"""Writes the module that makes the lights and monitors of some board files."""

from __future__ import annotations

from collections.abc import Sequence

from ..board import Board, Bus, Pin, Role, Target

MODULE = "backlight_wiring"
EXPANDERS = "backlight_expanders"
MARK = "# Written by rohm-backlight deploy"
HEADER = f"{MARK}, which overwrites it. Edit the board file instead."


class _Wires:
    """Turns pins into expressions. A bus or an expander is made once, and gets a name."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.imports: set[str] = set()
        self.shared: list[str] = []
        self._names: dict[object, str] = {}

    def wire(self, board: Board, pin: Pin) -> str:
        if pin.expander and board.bus:
            chip = self._expander(board.bus, pin)
            code = f"{chip}.channels[{pin.expander.channel}]" if pin.role is Role.PWM else chip
        elif pin.argument == "i2c" and board.bus:
            code = self._bus(board.bus)
        else:
            code = self.own(pin)
        return f"Inverted({code})" if pin.inverted else code

    def own(self, pin: Pin) -> str:
        """A pin of the controller. A PWM starts out dark at the chip."""
        raise NotImplementedError

    def make_bus(self, bus: Bus) -> str:
        raise NotImplementedError

    def make_expander(self, name: str, kind: str, arguments: str, hz: int | None) -> list[str]:
        raise NotImplementedError

    def use(self, code: str) -> str:
        """Note the module that `code` begins with."""
        self.imports.add(code.partition(".")[0])
        return code

    def _bus(self, bus: Bus) -> str:
        key = (bus.sda, bus.scl)
        if key not in self._names:
            self.shared.append(f"{self._name(key, 'i2c')} = {self.make_bus(bus)}")
        return self._names[key]

    def _expander(self, bus: Bus, pin: Pin) -> str:
        assert pin.expander
        kind, arguments = pin.expander.kind, f"{self._bus(bus)}, address={pin.expander.address:#x}"
        if arguments not in self._names:
            name = self._name(arguments, kind)
            self.shared += self.make_expander(name, kind, arguments, pin.frequency)
        return self._names[arguments]

    def _name(self, key: object, stem: str) -> str:
        count = sum(name.startswith(stem) for name in self._names.values())
        self._names[key] = f"{stem}_{count + 1}" if count else stem
        return self._names[key]


class _CircuitPython(_Wires):
    def own(self, pin: Pin) -> str:
        place = self._place(pin.gpio)
        if pin.role is Role.PWM:
            dark = ", duty_cycle=65535" * pin.inverted
            return self.use(f"pwmio.PWMOut({place}, frequency={pin.frequency}{dark})")
        kind = "analogio.AnalogOut" if pin.role is Role.DAC else "digitalio.DigitalInOut"
        return self.use(f"{kind}({place})")

    def make_bus(self, bus: Bus) -> str:
        return self.use(f"busio.I2C({self._place(bus.scl)}, {self._place(bus.sda)})")

    def make_expander(self, name: str, kind: str, arguments: str, hz: int | None) -> list[str]:
        made = f"{name} = " + self.use(f"adafruit_{kind}.{kind.upper()}({arguments})")
        return [made, f"{name}.frequency = {hz}"] if hz else [made]

    def _place(self, gpio: int | None) -> str:
        assert gpio is not None
        return self.use(self.target.circuitpython_pin(gpio))


class _MicroPython(_Wires):
    def own(self, pin: Pin) -> str:
        place = self.use(f"machine.Pin({pin.gpio})")
        if pin.role is Role.PWM:  # with no duty given, an ESP32 starts at 50 %
            return f"machine.PWM({place}, freq={pin.frequency}, duty_u16={65535 * pin.inverted})"
        return f"machine.DAC({place})" if pin.role is Role.DAC else place

    def make_bus(self, bus: Bus) -> str:
        pins = f"sda=machine.Pin({bus.sda}), scl=machine.Pin({bus.scl})"
        return self.use(f"machine.I2C({self.target.i2c_unit(bus)}, {pins})")

    def make_expander(self, name: str, kind: str, arguments: str, hz: int | None) -> list[str]:
        arguments += f", frequency={hz}" if hz else ""
        return [f"{name} = " + self.use(f"{EXPANDERS}.{kind.upper()}({arguments})")]


def wiring_source(*boards: Board) -> str:
    """What the files say goes in as literals only."""
    target = boards[0].target
    wires = (_CircuitPython if target.firmware == "circuitpython" else _MicroPython)(target)
    suffixes = ["", *(f"_{number}" for number in range(2, len(boards) + 1))]
    blocks = [_light(board, suffix, wires) for board, suffix in zip(boards, suffixes)]
    ours = {f"from {each.chip.driver_module} import {each.chip.driver_class}" for each in boards}
    ours.add("from rohm_backlight.monitor import FaultMonitor")
    if any(pin.inverted for board in boards for pin in board.pins):
        ours.add("from rohm_backlight.inverted import Inverted")
    every = [
        f"{kind}s = [{', '.join(kind + s for s in suffixes)}]" for kind in ("light", "monitor")
    ]
    imports = [f"import {name}" for name in sorted(wires.imports)]
    parts: Sequence[list[str]] = ([HEADER], imports, sorted(ours), wires.shared, *blocks, every)
    return "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"


def _light(board: Board, suffix: str, wires: _Wires) -> list[str]:
    pins = {pin.argument: wires.wire(board, pin) for pin in board.pins}
    values = {name: ascii(value) for name, value in board.driver_arguments().items()}
    options = "".join(f", {name}={value!a}" for name, value in board.monitor_arguments().items())
    return [
        f"NAME{suffix} = {board.name!a}",
        f"light{suffix} = {board.chip.driver_class}(",
        *(f"    {name}={code}," for name, code in {**pins, **values}.items()),
        ")",
        f"monitor{suffix} = FaultMonitor(light{suffix}, on_event=print{options})",
    ]
