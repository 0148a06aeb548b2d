"""Turns a bench's options into wires and part values for a model, and arguments for a driver."""

from ._clock import NEVER
from ._panel import Panel
from ._platforms import find_platform
from ._wire import Wire, invert

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ._board import Board
    from ._clock import Alarm
    from ._pins import Digital
    from ._terminal import Terminal

_CORNERS = ("min", "typ", "max")


class Flag:
    """The chip's end of an open-drain output."""

    def __init__(self, wire: Wire, reader: "Digital | None") -> None:
        self.name = wire.name
        self.wire = wire
        self._reader = reader

    def show(self, high: bool, unstable: bool) -> None:
        """Set the level. While it is unstable, the controller reads noise."""
        if self._reader:
            self._reader.unstable = unstable
        if high != self.wire.level:
            self.wire.drive(int(high))


class Circuit:
    """A model asks for each of its pins and parts by name. What is left is the driver's.

    `pins` are the controller's ends and `wires` the chip's. They differ behind an inverter.
    """

    def __init__(
        self,
        chip: str,
        board: "Board",
        frequency: "float | None",
        corner: str,
        options: "dict[str, Any]",
    ) -> None:
        self.chip = chip
        self.board = board
        self.arguments = dict(options)
        self.pins: dict[str, Terminal | None] = {}
        self.wires: dict[str, Wire] = {}
        self.panel: Panel | None = None
        self.inverted = self._names("inverted")
        self._expanded = self._names("pca9685")
        self._oscillator = self.arguments.pop("pca9685_oscillator", 25e6)
        self._alarms: list[Alarm] = []
        self._frequency = frequency
        self._corner = _CORNERS.index(self._one_of("corner", corner, _CORNERS))

    def corner(self, least: float, typical: float, most: float) -> float:
        """The figure that holds at this bench's timing corner."""
        return (least, typical, most)[self._corner]

    def part(self, name: str, reference: float, *, told: bool = True) -> float:
        """A part's value. With None the driver is not told, and the reference part is fitted."""
        value = self.arguments.setdefault(name, reference if told else None)
        if value is None:
            del self.arguments[name]
            return reference
        if not isinstance(value, (int, float)):
            raise TypeError("%s: %s must be a number, not %r" % (self.chip, name, value))
        if not 0 < value < float("inf"):
            raise ValueError("%s: %s must be above 0 and finite, not %r" % (self.chip, name, value))
        return value

    def choice(self, name: str, default: object, *others: object) -> "Any":
        """An option of the bench, which the driver does not get."""
        return self._one_of(name, self.arguments.pop(name, default), (default,) + others)

    def output(self, name: str, *, required: bool = False, tied: int = 0) -> Wire:
        """A digital output of the controller, or the level that the board ties the pin to."""
        return (
            self._output(name) if self._wanted(name, required, required) else self._tie(name, tied)
        )

    def dimming(self, name: str, *, may_tie_high: bool = False) -> Wire:
        """The PWM that dims, at the bench's frequency if it has one."""
        if self._wanted(name, True, not may_tie_high):
            return self._pwm(name, self._dimming_hz(200))
        self.arguments[name] = None
        return self._tie(name, 1)

    def shared_dimming(self, name: str, frequency: float) -> Wire:
        """A PWM input that the controller drives, or a display panel, or nothing."""
        hz = self._dimming_hz(frequency)
        ours = self._wanted(name, False, False)
        panel = self._wanted("panel", bool(self.arguments.get("cabc")) and not ours, False)
        if ours and panel:
            raise ValueError("%s: the panel and the controller cannot both drive PWM" % self.chip)
        if ours:
            return self._pwm(name, hz)
        if not panel:
            return self._tie(name, 0)
        self.pins[name] = None
        wire = self.wires[name] = Wire(self.board, name, "pwm", 1)
        self.panel = Panel(wire, hz)
        return wire

    def flag(self, name: str) -> Flag:
        """An open-drain output of the chip, pulled up."""
        if not self._wanted(name, True, False):
            return Flag(self._tie(name, 1), None)
        pin = self.pins[name] = self.arguments[name] = self.board.pin(name)
        pin.driven_by_chip = True
        if name in self.inverted:
            self.wires[name] = Wire(self.board, name, "digital", 1)
            invert(self.wires[name], pin.wire)
        else:
            self.wires[name] = pin.wire
            pin.fit_pull_up()
        return Flag(self.wires[name], pin)

    def sync(self, oscillator_hz: float, spread_spectrum: bool = False) -> Wire:
        """SYNC: a clock, a digital pin, or tied to the level that selects the mode."""
        source = self.choice("sync", None, False, True, "pwm", "pin")
        hz = self.arguments.pop("sync_frequency", None)
        if not source:
            return self._tie("sync", int(spread_spectrum))
        if source == "pin" or (source != "pwm" and spread_spectrum):
            return self._output("sync")
        return self._pwm("sync", oscillator_hz if hz is None else hz)

    def adim(self) -> "tuple[Wire, float]":
        """ADIM and its voltage at full scale. Unwired, it is at `adim_volts` or the chip's 5 V."""
        source = self.choice("adim", None, False, True, "pwm", "analog", "dac")
        hz = self.arguments.pop("adim_frequency", None)
        bits = self.arguments.pop("adim_bits", None)
        volts = self.part("adim_volts", 3.3 if source else 5.0, told=False)
        if source == "analog":
            return self._connect(
                "adim", self.board.analog("adim", 16 if bits is None else bits)
            ), volts
        if source == "dac":
            return self._connect("adim", self.board.dac("adim", bits)), volts
        if bits is not None:
            raise ValueError("%s: adim_bits needs adim='analog' or 'dac'" % self.chip)
        if not source:
            return self._tie("adim", 1), volts
        if hz is None:
            platform = "pca9685" if "adim" in self._expanded else self.board.platform
            hz = min(10_000, find_platform(platform).highest)
        return self._pwm("adim", hz), volts

    def alarm(self, action: "Callable[[], object]") -> "Alarm":
        """An alarm on the board's clock, which `await_alarm()` will wait for."""
        self._alarms.append(self.board.clock.alarm(action))
        return self._alarms[-1]

    def await_alarm(self) -> None:
        """Let time pass until the model's next alarm."""
        clock, due = self.board.clock, min([alarm.at_ns for alarm in self._alarms])
        if due != NEVER:
            clock.advance_ns(max(due - clock.now_ns, 0))

    def check_complete(self) -> None:
        """Refuse an inverter or a PCA9685 in a wire that the model did not ask for."""
        for option, names, kinds in (
            ("inverted", self.inverted, ("digital", "pwm")),
            ("pca9685", self._expanded, ("pwm",)),
        ):
            fit = [name for name, pin in self.pins.items() if pin and pin.wire.kind in kinds]
            for name in names:
                if name not in fit:
                    raise ValueError(
                        "%s: %s cannot name %r: this bench has %s"
                        % (self.chip, option, name, ", ".join(sorted(fit)) or "no such pin")
                    )

    def _names(self, option: str) -> "tuple[str, ...]":
        names = self.arguments.pop(option, None) or ()
        if isinstance(names, str):
            return (names,)
        if not isinstance(names, (tuple, list, set)):
            raise TypeError("%s: %s takes the names of pins, not %r" % (self.chip, option, names))
        return tuple(names)

    def _one_of(self, name: str, value: "Any", allowed: "tuple[object, ...]") -> "Any":
        if value not in allowed:
            raise ValueError(
                "%s: %s must be %s, not %r"
                % (self.chip, name, " or ".join(repr(each) for each in allowed), value)
            )
        return value

    def _wanted(self, name: str, default: bool, required: bool) -> bool:
        others = () if required else (not default, None)
        return bool(self.choice(name, default, *others))

    def _dimming_hz(self, default: float) -> float:
        return default if self._frequency is None else self._frequency

    def _output(self, name: str) -> Wire:
        pin = self.board.pin(name)
        if name in self.inverted:
            pin.fit_pull_up()  # so that the chip sees low until the pin is driven
        return self._connect(name, pin)

    def _pwm(self, name: str, hz: float) -> Wire:
        if name in self._expanded or self.board.platform == "pca9685":
            return self._connect(name, self.board.pca9685(name, hz, self._oscillator))
        return self._connect(name, self.board.pwm(name, hz))

    def _connect(self, name: str, pin: "Terminal") -> Wire:
        self.pins[name] = self.arguments[name] = pin
        wire = pin.wire
        if name in self.inverted:
            wire = Wire(self.board, name, wire.kind, 1 - wire.level)
            invert(pin.wire, wire)
        self.wires[name] = wire
        return wire

    def _tie(self, name: str, level: int) -> Wire:
        self.pins[name] = None
        return Wire(self.board, name, "digital", level)
