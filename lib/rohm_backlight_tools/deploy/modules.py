"""Works out from the imports in the drivers' source which of their modules a board gets.

An import inside a function counts too, whether or not this board's arguments would reach it.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from importlib.util import resolve_name
from pathlib import Path

import rohm_backlight

PACKAGE = rohm_backlight.__name__
_ROOT = Path(rohm_backlight.__file__).parent

# What a program may import beside its drivers. Every board gets these.
COMMON = (
    *("aio", "ambient", "background", "derating", "effects", "events", "idle", "inverted"),
    *("memory", "monitor"),
)

# The modules of earlier releases. What they held now comes with the drivers.
FORMER = {
    f"{PACKAGE}.{name}"
    for name in (
        *("bd65b60_adopt", "bd65b60_pwm", "bd65b60_settings", "bd65b60_setup", "engine", "fade"),
        *("hybrid", "sync", "hal.analog", "hal.checks", "hal.coarse", "hal.flag", "hal.i2c"),
        *("hal.protocols", "hal.pwm", "hal.rounding"),
    )
}


def onboard_source(name: str) -> str:
    """One of deploy's own files for a board."""
    return (Path(__file__).parent / "onboard" / f"{name}.py").read_text(encoding="ascii")


def module_name(path: str) -> str:
    """The module in "rohm_backlight/hal/__init__.mpy" is "rohm_backlight.hal"."""
    return path.rpartition(".")[0].removesuffix("/__init__").replace("/", ".")


def all_modules() -> dict[str, str]:
    """Each module's path under lib/, by its name."""
    paths = (path.relative_to(_ROOT.parent).as_posix() for path in _ROOT.rglob("*.py"))
    return {module_name(path): path for path in sorted(paths)}


def needed_modules(names: Iterable[str]) -> dict[str, bytes]:
    """The source of these modules, the common ones and all that they import, by path under lib/."""
    paths = all_modules()
    wanted = [*names, *(f"{PACKAGE}.{name}" for name in COMMON)]
    found: dict[str, bytes] = {}
    for name in wanted:  # grows as it goes
        if name in paths and paths[name] not in found:
            path = paths[name]
            found[path] = (_ROOT.parent / path).read_bytes()
            wanted.append(name.rpartition(".")[0])
            wanted += _imports(ast.parse(found[path]), path.rpartition("/")[0].replace("/", "."))
    return dict(sorted(found.items()))


def _imports(node: ast.AST, package: str) -> Iterator[str]:
    """The names that may be modules, in the imports under `node`."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        base = resolve_name("." * node.level + (node.module or ""), package)
        yield from (base, *(f"{base}.{alias.name}" for alias in node.names))
    elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        for child in node.orelse:
            yield from _imports(child, package)
    else:
        for part in ast.iter_child_nodes(node):
            yield from _imports(part, package)
