"""Two Picos for the tests: `pico` is emulated and runs real firmware, `fake_pico` is simulated."""

import ast
import asyncio
import builtins
import copy
import importlib
import inspect
import os
import selectors
import signal
from types import SimpleNamespace

import pytest

from rohm_backlight_sim import CHIPS, Bench, Board, Counter

from .firmware.rig import VARIABLE, NoFirmware, Pico


def pytest_configure(config):
    config.addinivalue_line("markers", "firmware: runs on the emulated Pico (make test-firmware)")


def pytest_itemcollected(item):
    if "pico" in getattr(item, "fixturenames", ()):
        item.add_marker("firmware")


def pytest_runtest_setup(item):
    if "pico" in getattr(item, "fixturenames", ()):
        try:
            Pico.find(item.callspec.params["pico"], os.environ.get(VARIABLE))
        except NoFirmware as error:  # from here, the summary shows it once and not for each test
            pytest.skip(str(error))


@pytest.fixture
def fake_pico(monkeypatch):
    """`fake_pico.run(source)` runs a board's program here. A datasheet violation fails it."""
    fake = FakePico()
    for chip in CHIPS:
        driver = getattr(importlib.import_module("rohm_backlight." + chip.lower()), chip)
        monkeypatch.setattr(driver, "__init__", fake.wiring(chip, driver.__init__))
    return fake


class FakePico:
    """Gives a program simulated hardware modules, and `time` and `asyncio` on the virtual clock.

    Each driver that the program makes gets a model on whichever pins it was given, as a new entry
    of `benches`. Each turn of a `while` loop takes a millisecond, and a `while True` loop or an
    `asyncio.run()` ends after `seconds`. `volts` has the analog inputs by pin name, 1 V if not
    given, and a module that is set to None in `modules` is missing.
    """

    def __init__(self):
        self.seconds = 5
        self.benches = []
        self._circuitpython = Board("circuitpython-rp2040")
        self._micropython = Board("micropython-rp2040")
        self.clock = self._micropython.clock = self._circuitpython.clock
        self._wired = {}
        self.volts = {}
        self.modules = self._make_modules()

    def run(self, source, namespace=None, filename="<program>"):
        """Return the program's globals. Pass them in again to carry on from there."""
        namespace = {} if namespace is None else namespace
        namespace.setdefault("__name__", "__main__")
        namespace["__builtins__"] = {**vars(builtins), "__import__": self._import}
        namespace["__builtins__"]["_turn"] = self._turn
        tree = ast.parse(source, filename)
        for loop in [node for node in ast.walk(tree) if isinstance(node, ast.While)]:
            endless = isinstance(loop.test, ast.Constant)
            turn = ast.parse(f"_turn({endless})", mode="eval").body
            loop.test = ast.BoolOp(ast.And(), [turn, loop.test])
        self._deadline = None
        exec(compile(ast.fix_missing_locations(tree), filename, "exec"), namespace)
        assert [str(each) for bench in self.benches for each in bench.violations] == []
        return namespace

    def wiring(self, chip, construct):
        """Wrap a driver's constructor, so that it first puts a model on its pins."""
        positions = list(inspect.signature(construct).parameters)[1:]

        def wired(light, *arguments, **named):
            given = dict(zip(positions, arguments), **named)
            if "clock" in given:  # a bench of the program's own
                return construct(light, *arguments, **named)
            try:
                bench = self._bench(chip, given)
            except (TypeError, ValueError):
                construct(light, *arguments, **named, clock=self.clock)  # its own error is clearer
                raise
            bench.light = light
            return construct(light, *arguments, **named, clock=self.clock)

        return wired

    def _bench(self, chip, given):
        bus = given.pop("i2c", None)
        pins = {name: pin for name, pin in given.items() if hasattr(pin, "wire")}
        inverted = [name for name, pin in pins.items() if hasattr(pin, "inverts")]
        pins.update({name: pins[name].inverts for name in inverted})
        key = (chip, bus, *pins.values())
        if key in self._wired:  # a new driver on the same chip
            return self._wired[key]
        options = dict(given, **dict.fromkeys(pins, True), inverted=inverted)
        for name, pin in pins.items():
            if name == "sync":
                options[name] = "pwm" if pin.wire.kind == "pwm" else "pin"
            elif name == "adim":
                options[name] = pin.wire.kind
            elif name == "pwmpow" and pin.wire.kind == "pwm":
                options["dim"] = name

        # A board that hands the bench the program's own pins.
        board = copy.copy(self._circuitpython)
        board.pin = board.pwm = board.analog = lambda name, *_: (
            pins.get(name) or self._circuitpython.pin(name)
        )
        if bus is not None:
            board.i2c = bus
            if any(other[1] is bus for other in self._wired):
                bus.detach(0x64)
        self.benches.append(Bench(chip, board=board, driver=False, **options))
        self._wired[key] = self.benches[-1]
        return self.benches[-1]

    def _turn(self, endless):
        self.clock.advance(0.001)
        if endless:
            if self._deadline is None:
                self._deadline = self.clock.now + self.seconds
            if self.clock.now >= self._deadline:
                self._deadline = None
                return False
        return True

    def _import(self, name, *arguments, **named):
        if self.modules.get(name, True) is None:
            raise ImportError(name)
        return self.modules.get(name) or __import__(name, *arguments, **named)

    def _make_modules(self):
        circuitpython, micropython, clock = self._circuitpython, self._micropython, self.clock
        names = [f"{prefix}{number}" for prefix in ("GP", "D") for number in range(29)]
        shape = type(micropython.pin("any"))

        class Pin(shape):
            def __init__(self, number, *mode, **named):
                super().__init__(micropython.pin(f"GP{number}").wire)
                self.init(*mode, **named)

        def machine_pwm(pin, *, freq, duty_u16=0):
            pwm = micropython.pwm(pin.wire.name, freq)
            pwm.duty_u16(duty_u16)
            return pwm

        def pwm_out(pin, *, frequency=500, duty_cycle=0):
            pwm = circuitpython.pwm(pin, frequency)
            pwm.duty_cycle = duty_cycle
            return pwm

        def bus(*pins, frequency=100_000):
            return circuitpython.i2c

        class Analog:
            def __init__(self, pin):
                self._name = f"GP{pin}" if isinstance(pin, int) else pin

            def read_u16(self):
                return round(volts.get(self._name, 1) / 3.3 * 65535)

            value = property(read_u16)

        volts = self.volts
        modules = {
            "analogio": {"AnalogIn": Analog},
            "board": dict({name: name for name in (*names, "SCL", "SDA")}, I2C=bus),
            "busio": {"I2C": bus},
            "countio": {
                "Counter": lambda pin, **named: Counter(circuitpython.pin(pin)),
                "Edge": SimpleNamespace(FALL="fall"),
            },
            "digitalio": {"DigitalInOut": circuitpython.pin, "Pull": SimpleNamespace(UP="up")},
            "pwmio": {"PWMOut": pwm_out},
            "signal": dict(vars(signal), signal=lambda number, handler: None),
            "machine": {
                "ADC": Analog,
                "I2C": lambda *_, **__: micropython.i2c,
                "Pin": Pin,
                "PWM": machine_pwm,
            },
            "microcontroller": {"nvm": bytearray(b"\xff" * 4096)},
            "time": {
                "monotonic": lambda: clock.now,
                "sleep": clock.advance,
                "sleep_ms": lambda ms: clock.advance(ms / 1000),
                "ticks_ms": clock.ticks_ms,
            },
            "asyncio": dict(vars(asyncio), run=self._run_coroutine),
        }
        return {name: SimpleNamespace(**members) for name, members in modules.items()}

    def _run_coroutine(self, coroutine):
        clock = self.clock

        class Selector(selectors.DefaultSelector):
            def select(self, timeout):
                clock.advance(timeout + 1e-6)
                return []

        async def limited():
            task = asyncio.ensure_future(coroutine)
            await asyncio.wait([task], timeout=self.seconds)
            others = asyncio.all_tasks() - {asyncio.current_task()}
            for other in others:
                other.cancel()
            await asyncio.gather(*others, return_exceptions=True)
            return None if task.cancelled() else task.result()

        loop = asyncio.SelectorEventLoop(Selector())
        loop.time = lambda: clock.now
        try:
            return loop.run_until_complete(limited())
        finally:
            loop.close()
