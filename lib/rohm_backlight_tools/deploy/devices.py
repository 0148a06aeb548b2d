"""Where the files go: a mounted drive, or a MicroPython board behind mpremote."""

from __future__ import annotations

import ast
import glob
import os
import shutil
import subprocess
import sysconfig
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import UserError
from .modules import PACKAGE
from .programs import GUARD
from .wiring import EXPANDERS, MODULE

_MOUNTS = (
    "/media/CIRCUITPY*",
    "/media/*/CIRCUITPY*",
    "/run/media/*/CIRCUITPY*",
    "/mnt/CIRCUITPY*",
    "/Volumes/CIRCUITPY*",
    *(f"{letter}:/" for letter in "DEFGHIJKLMNOPQRSTUVWXYZ" if os.name == "nt"),
)
_TIMEOUT = 60  # seconds, for one call of mpremote
_READ = [f"{name}.py" for name in ("boot", MODULE, GUARD, EXPANDERS)]
_HEAD = 1024  # bytes of each

# Runs on the board. The paths are relative, as not every port has its flash at "/".
_SURVEY = f"""
import os, sys
def walk(folder, found):
    for name in os.listdir(folder):
        path = name if folder == '.' else folder + '/' + name
        found.append(path)
        if (path + '/').startswith('lib/{PACKAGE}/') or path == 'lib':
            if os.stat(path)[0] & 0x4000:
                walk(path, found)
    return found
heads = {{}}
for name in {_READ!r}:
    try:
        with open(name, 'rb') as file:
            heads[name] = file.read({_HEAD})
    except OSError:
        pass
print(repr((walk('.', []), heads, getattr(sys.implementation, '_mpy', 0) & 0xFF)))
"""


@dataclass(frozen=True)
class Contents:
    """What a survey finds on a board."""

    paths: frozenset[str] = frozenset()  # at the top, in lib/ and all through our package
    heads: Mapping[str, bytes] = field(default_factory=dict)  # of boot.py and generated files
    mpy: int | None = None  # the version of .mpy that it loads; 0 for none, None if not known

    def is_whole(self, name: str) -> bool:
        """Whether the head is all of this file."""
        return len(self.heads.get(name, b"")) < _HEAD


class Drive:
    """A CIRCUITPY drive, or any folder. One that is absent is made at the first write."""

    def __init__(self, root: Path) -> None:
        if not (root.is_dir() or _may_be_made(root)):
            lacking = root if root.parent.is_dir() else root.parent
            raise UserError(f"{lacking} is not a folder. Is the board plugged in and mounted?")
        self._root = root
        self.name = str(root)

    def survey(self) -> Contents:
        patterns = ("*", "lib/*", f"lib/{PACKAGE}/**/*")
        found = (path for pattern in patterns for path in self._root.glob(pattern))
        files = (self._root / name for name in _READ)
        return Contents(
            frozenset(path.relative_to(self._root).as_posix() for path in found),
            {file.name: file.read_bytes()[:_HEAD] for file in files if file.is_file()},
        )

    def prepare(self, files: dict[str, bytes]) -> None:
        """Fail before the first write if the files will not fit."""
        there = (self._root / path for path in files)
        growth = sum(map(len, files.values())) - sum(p.stat().st_size for p in there if p.is_file())
        free = shutil.disk_usage(self._root if self._root.exists() else self._root.parent).free
        if growth > free:
            raise UserError(f"{self.name} has {free} bytes free, and {growth} are needed")

    def write(self, path: str, content: bytes) -> None:
        target = self._root / path
        if target.is_file() and target.read_bytes() == content:
            return  # each write wears the flash and restarts the board's program
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # or an unplugged drive would be left with half a file

    def remove(self, path: str) -> None:
        (self._root / path).unlink()

    def finish(self) -> None:
        """CircuitPython restarts by itself."""


def _may_be_made(root: Path) -> bool:
    """An absent CIRCUITPY is a board that is unplugged, and a folder would take its mount point."""
    return root.parent.is_dir() and not root.exists() and not root.name.startswith("CIRCUITPY")


def find_drive() -> Drive | None:
    """The one CIRCUITPY drive that is mounted."""
    mounts = (Path(path) for pattern in _MOUNTS for path in sorted(glob.glob(pattern)))
    drives = [str(path) for path in mounts if os.path.isfile(path / "boot_out.txt")]
    if len(drives) > 1:
        raise UserError(f"there are several drives: {', '.join(drives)}. Name one with --to")
    return Drive(Path(drives[0])) if drives else None


class Remote:
    """A MicroPython board on a serial port."""

    def __init__(self, port: str) -> None:
        # pipx does not put the scripts of an extra on the PATH.
        folders = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
        program = shutil.which("mpremote", path=folders)
        if program is None:
            raise UserError("MicroPython needs mpremote: pip install mpremote mpy-cross")
        self._command = [program, "connect", port]
        self._paths: frozenset[str] = frozenset()
        self.name = f"the board (mpremote connect {port})"

    def survey(self) -> Contents:
        answer = self._call("exec", _SURVEY)
        try:
            paths, heads, mpy = ast.literal_eval(answer.strip().splitlines()[-1])
        except (ValueError, SyntaxError, IndexError, TypeError):
            raise UserError(f"the board's list of files makes no sense: {answer[-200:]}") from None
        self._paths = frozenset(paths)
        return Contents(self._paths, heads, mpy)

    def prepare(self, files: dict[str, bytes]) -> None:
        folders = {parent.as_posix() for path in files for parent in Path(path).parents}
        if missing := sorted(folders - self._paths - {"."}):
            self._call("fs", "mkdir", *(f":{folder}" for folder in missing))

    def write(self, path: str, content: bytes) -> None:
        with tempfile.TemporaryDirectory() as folder:
            local = Path(folder, "file")
            local.write_bytes(content)
            self._call("fs", "cp", str(local), f":{path}")

    def remove(self, path: str) -> None:
        self._call("fs", "rm", f":{path}")

    def finish(self) -> None:
        self._call("reset")  # mpremote has stopped the board's program

    def _call(self, *words: str) -> str:
        try:
            done = subprocess.run([*self._command, *words], capture_output=True, timeout=_TIMEOUT)
        except subprocess.TimeoutExpired:
            raise UserError("the board does not answer. Reset it, and deploy again") from None
        out, err = (stream.decode(errors="replace") for stream in (done.stdout, done.stderr))
        if done.returncode:
            said = (err.strip() or out.strip() or "no reason given").splitlines()[-1]
            raise UserError(
                f"mpremote failed: {said.removeprefix('mpremote: ')}\n"
                "Plug the board in, close other programs that use its port, or name it with --port."
            )
        return out
