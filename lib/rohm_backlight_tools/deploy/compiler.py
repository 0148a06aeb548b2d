"""Compiles modules to MicroPython's .mpy, which spares the board that work at each start."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ..errors import UserError
from .modules import PACKAGE, onboard_source

_FOLDER = f"lib/{PACKAGE}"
PACK = f"{_FOLDER}/modules.pack"


def mpy_version() -> int | None:
    """The version of .mpy that mpy-cross writes here; None if it is not installed."""
    try:
        return compiled({"empty.py": b""})["empty.mpy"][1]
    except ImportError:
        return None


def compiled(sources: Mapping[str, bytes]) -> dict[str, bytes]:
    """Pure bytecode, which any board of that version loads, whatever its core or sub-version."""
    import mpy_cross

    made = {}
    with tempfile.TemporaryDirectory() as folder:
        local = Path(folder, "module.py")
        for path, source in sources.items():
            local.write_bytes(source)
            shown = path.removeprefix("lib/")  # in tracebacks
            process = mpy_cross.run("-s", shown, str(local), stderr=subprocess.PIPE)
            said = process.communicate()[1].decode(errors="replace")
            if process.returncode:
                raise UserError(f"mpy-cross failed on {shown}: {said.strip()}\nTry --no-mpy.")
            made[path.removesuffix(".py") + ".mpy"] = local.with_suffix(".mpy").read_bytes()
    return made


def packed(sources: Mapping[str, bytes]) -> dict[str, bytes]:
    """The package as two files: its compiled modules in one, and the __init__ that serves them."""
    init = f"{_FOLDER}/__init__.py"
    index: dict[str, tuple[int, int] | None] = {}
    content = b""
    for path, module in compiled({p: text for p, text in sources.items() if p != init}).items():
        name = path.removeprefix(_FOLDER)
        index[name] = (len(content), len(module))
        index[name.rpartition("/")[0] or "/"] = None
        content += module
    loader = onboard_source("loader").replace(" = {}", f" = {index!r}", 1)
    return {PACK: content, **compiled({init: loader.encode()})}
