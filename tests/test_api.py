"""The record of the public API. A line may be added to api.txt, but never changed or removed."""

import argparse
import importlib
import inspect
from pathlib import Path

import rohm_backlight_sim as sim
from rohm_backlight.ambient import Ambient
from rohm_backlight.background import Background
from rohm_backlight.derating import Derating
from rohm_backlight.idle import Idle
from rohm_backlight.inverted import Inverted
from rohm_backlight.memory import Memory
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_tools import cli

RECORD = Path(__file__).with_name("api.txt")
FUNCTIONS = {"effects": ("blink", "pulse"), "aio": ("fade_to", "supervise")}


def parameters(name, function):
    """A line for each parameter, so that adding one later changes no line."""
    yield name + "()"
    listed = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, parameter in enumerate(listed):
        how = f"at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        stars = {parameter.VAR_KEYWORD: "**", parameter.VAR_POSITIONAL: "*"}.get(parameter.kind, "")
        yield f"{name}({stars}{parameter.name}{default}) {how}".strip()


def members(name, instance):
    for member in dir(instance):
        if not member.startswith("_") or member in ("__enter__", "__exit__"):
            found = inspect.getattr_static(instance, member)
            if inspect.isfunction(found):
                yield from parameters(f"{name}.{member}", found)
            elif isinstance(found, property) and not found.fset:
                yield f"{name}.{member} (read)"
            else:
                yield f"{name}.{member}"


def whole(instance):
    kind = type(instance)
    name = f"{kind.__module__.partition('._')[0]}.{kind.__name__}"
    yield from parameters(name, kind.__init__)
    yield from members(name, instance)


def drivers():
    for chip in sim.CHIPS:
        yield from whole(sim.Bench(chip).light)
    monitor = FaultMonitor(sim.Bench("BD6581").light)
    yield from whole(monitor)
    yield from members("rohm_backlight.events.Event", monitor.events[0])
    with Background(monitor, interval=60) as background:
        yield from whole(background)
    yield from parameters("rohm_backlight.inverted.Inverted", Inverted.__init__)
    light = sim.Bench("BD6581").light
    yield from whole(Ambient(light, int))
    yield from whole(Derating(light, int, start=60, end=80))
    yield from whole(Idle(light))
    yield from whole(Memory(light, bytearray(24)))
    for module, names in FUNCTIONS.items():
        module = importlib.import_module("rohm_backlight." + module)
        for name in names:
            yield from parameters(f"{module.__name__}.{name}", getattr(module, name))


def simulator():
    yield from (f"rohm_backlight_sim.{name}" for name in sim.__all__)
    yield from (f"sim platform {name}" for name in sim.PLATFORMS)
    bench = sim.Bench("BD83A44")
    for instance in (bench, bench.board, bench.clock, sim.Counter(bench.fail)):
        yield from whole(instance)
    yield from members("sim wire", bench.en.wire)
    yield from members("sim fault", bench.chip.faults["ovp"])
    for platform in ("circuitpython-rp2040", "micropython-rp2040"):
        yield from members(f"sim {platform} i2c", sim.Board(platform).i2c)
    for chip in sim.CHIPS:
        model = sim.Bench(chip).chip
        yield from members(f"sim {chip}", model)
        yield from (f"sim {chip} fault {name}" for name in model.faults)
        yield from (f"sim {chip} rule {name}" for name in model.rules)


def commands():
    actions = cli._parser([])._actions
    (group,) = [action for action in actions if isinstance(action, argparse._SubParsersAction)]
    for name, parser in group.choices.items():
        for action in parser._actions:
            for option in action.option_strings or [action.metavar or action.dest]:
                yield f"rohm-backlight {name} {option}"


def present():
    return sorted({*drivers(), *simulator(), *commands()})


def test_nothing_that_was_released_is_gone():
    assert sorted(set(RECORD.read_text(encoding="utf-8").splitlines()) - set(present())) == []


def test_nothing_is_public_by_accident():
    assert sorted(set(present()) - set(RECORD.read_text(encoding="utf-8").splitlines())) == []
