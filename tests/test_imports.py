"""Imports point down, stand at the top and never go round; only the hal knows its platform."""

import ast
import graphlib
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

from rohm_backlight_sim import CHIPS

LIB = Path(__file__).parents[1] / "lib"
SOURCES = sorted(LIB.rglob("*.py"))
ON_BOARD = sorted((LIB / "rohm_backlight").rglob("*.py"))
# From the top down. A module may import its own layer and those below it.
LAYERS = [
    r"rohm_backlight_tools",
    r"rohm_backlight_sim",
    r"rohm_backlight\.(aio|background|effects|ambient|derating|idle|memory|care)",
    r"rohm_backlight\.(monitor|events)",
    r"rohm_backlight\.bd",
    r"rohm_backlight\.backlight",
    r"rohm_backlight\.core",
    r"rohm_backlight\.(power|faults|sync|inverted)",
    r"rohm_backlight\.dimming",
    r"rohm_backlight\.hal",
    r"rohm_backlight$",
]
# What a function may import: a port, or a part that a constructor's arguments call for.
OPTIONAL = r"digitalio|rohm_backlight\.(hal\.ports|dimming\.hybrid|sync|bd65b60\.(pulsed|adoption))"


def module_of(path):
    return ".".join(path.relative_to(LIB).with_suffix("").parts).removesuffix(".__init__")


MODULES = {module_of(path) for path in SOURCES}


def layer_of(module):
    return next(i for i, pattern in enumerate(LAYERS) if re.match(pattern, module))


def tree_of(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def imports(path, tree=None):
    """The modules that a file imports, for the type checker too."""
    package = ".".join(path.relative_to(LIB).parts[:-1])
    for node in ast.walk(tree or tree_of(path)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield name if (name := f"{base}.{alias.name}") in MODULES else base


@pytest.mark.parametrize("path", SOURCES, ids=module_of)
def test_imports_point_down(path):
    module = module_of(path)
    for name in imports(path):
        if name.startswith("rohm_backlight"):
            assert layer_of(name) >= layer_of(module), name
            if module.startswith("rohm_backlight_sim"):
                assert name.startswith("rohm_backlight_sim"), "a model must not read a driver"
        elif module.startswith("rohm_backlight.") and not module.startswith("rohm_backlight.hal"):
            assert name.partition(".")[0] in ("micropython", "typing", "asyncio"), name


def test_no_import_goes_round():
    graph = {module_of(path): set(imports(path)) & MODULES for path in SOURCES}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == MODULES


def test_no_import_goes_round_the_folders_of_the_tools():
    def folder(module):
        return ".".join(module.split(".")[:2])

    graph = {}
    for path in (LIB / "rohm_backlight_tools").rglob("*.py"):
        own = folder(module_of(path))
        graph.setdefault(own, set()).update(set(map(folder, imports(path))) - {own})
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("rohm_backlight_tools.board") < order.index("rohm_backlight_tools.rules")


@pytest.mark.parametrize("path", ON_BOARD, ids=module_of)
def test_a_function_imports_only_what_is_optional(path):
    for function in ast.walk(tree_of(path)):
        if isinstance(function, (ast.FunctionDef, ast.AsyncFunctionDef)):
            assert [name for name in imports(path, function) if not re.match(OPTIONAL, name)] == []


@pytest.mark.parametrize("path", ON_BOARD, ids=module_of)
def test_a_private_member_is_used_only_in_the_file_that_sets_it(path):
    attributes = [node for node in ast.walk(tree_of(path)) if isinstance(node, ast.Attribute)]
    own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
    own |= {node.name for node in ast.walk(tree_of(path)) if isinstance(node, ast.FunctionDef)}
    foreign = [node for node in attributes if ast.unparse(node.value) != "self"]
    assert [n.attr for n in foreign if re.match(r"_[a-z]", n.attr) and n.attr not in own] == []


@pytest.mark.parametrize("path", SOURCES, ids=module_of)
def test_the_monitor_and_the_commands_name_no_chip(path):
    module = module_of(path)
    general = re.match(r".*\.(core|power|cli|commands)\b", module) or layer_of(module) in (2, 3)
    named = [chip for chip in CHIPS if chip in path.read_text(encoding="utf-8").upper()]
    assert not (general and named)


def test_one_module_of_the_tools_wires_a_simulated_board():
    makers = {
        module_of(path)
        for path in (LIB / "rohm_backlight_tools").rglob("*.py")
        for node in ast.walk(tree_of(path))
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "Bench"
    }
    assert makers == {"rohm_backlight_tools.simulation.bench"}


def loaded_by(script):
    script += "\nimport sys; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    return {name for name in run.stdout.split() if name.startswith("rohm_backlight.")}


def test_a_driver_loads_no_other_and_nothing_optional():
    loaded = loaded_by("import rohm_backlight.bd83a44")
    assert "rohm_backlight.bd83a44" in loaded
    unwanted = r".*\.(bd6|bd81|bd9|monitor|events|effects|hybrid|analog|i2c|rp2040|others)"
    assert [name for name in loaded if re.match(unwanted, name)] == []


def test_nothing_is_loaded_once_a_light_and_its_monitor_are_made():
    made = (
        "from rohm_backlight.monitor import FaultMonitor\n"
        "from rohm_backlight_sim import CHIPS, Bench\n"
        "pairs = [(b := Bench(chip), FaultMonitor(b.light, on_event=str)) for chip in CHIPS]\n"
    )
    used = (
        "for bench, monitor in pairs:\n"
        "    bench.light.fade_to(1, 0.1)\n"
        "    bench.light.limit, bench.light.curve = 0.5, 2\n"
        "    bench.chip.inject('brownout' if 'brownout' in bench.chip.faults else 'ovp')\n"
        "    bench.run(3, monitor.update, 0.005)\n"
        "    assert monitor.events or not bench.chip.latched\n"
    )
    assert loaded_by(made + used) == loaded_by(made)
