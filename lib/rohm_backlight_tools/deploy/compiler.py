"""Compiles modules to MicroPython's .mpy, which spares the board that work at each start."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ..errors import UserError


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
