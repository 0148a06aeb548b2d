"""Finds the chips. Each has a module in `chips` and a file in `boards`, named after it."""

from __future__ import annotations

import importlib
import pkgutil
import re
from pathlib import Path

from ..terminal import quoted
from .fields import did_you_mean
from .model import Chip
from .values import BadValue

_TOOLS = Path(__file__).resolve().parents[1]


def chip_names() -> list[str]:
    """The chips that the tools know, such as "BD83A44"."""
    modules = pkgutil.iter_modules([str(_TOOLS / "board" / "chips")])
    return [m.name.upper() for m in modules if re.fullmatch(r"[a-z]+[0-9][a-z0-9]+", m.name)]


def find_chip(raw: object) -> Chip:
    """The chip that a name or an order code, such as "bd83a44efv-m", stands for."""
    typed = re.sub(r"[\W_]", "", raw).upper().removeprefix("ROHM") if isinstance(raw, str) else ""
    for name in chip_names():
        if typed.startswith(name):
            chip: Chip = importlib.import_module(f".chips.{name.lower()}", __package__).CHIP
            # After the package come the product's rank and the reel's code.
            if re.fullmatch(f"{name}(({'|'.join(chip.packages)})[MG]?(E2)?)?", typed):
                return chip
    raise BadValue(f"{quoted(raw)} is not a known chip. {did_you_mean(typed[:7], chip_names())}")


def reference_file(chip_name: str) -> Path:
    """The board file of that chip's reference circuit."""
    # A wheel has boards/ inside this package. A checkout has it beside lib/.
    folder = _TOOLS / "boards" if (_TOOLS / "boards").is_dir() else _TOOLS.parents[1] / "boards"
    return folder / f"{chip_name.lower()}.toml"
