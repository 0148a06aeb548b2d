"""Runs programs on real Raspberry Pi Pico firmware, in the rp2040js emulator.

Nothing from the ``firmware`` extra is imported until a program runs.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any

from .capture import Capture, Transfer
from .probes.wiring import ENABLE, FAIL, FAIL2

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
VARIABLE = "PICO_FIRMWARE"
MICROPYTHON, CIRCUITPYTHON = "MicroPython", "CircuitPython"
DOWNLOADS = {
    MICROPYTHON: "https://micropython.org/download/RPI_PICO/",
    CIRCUITPYTHON: "https://circuitpython.org/board/raspberry_pi_pico/",
}
# What mpremote types before each command: Ctrl-C, the raw REPL, and a soft reset.
MPREMOTE = (("\r\x03", 0.1), ("\r\x01\x04", 0.2))
_EMULATOR = "rp2040js@1.4.1"
_ENTRIES = ("code.py", "main.py")
_UF2_MAGIC = b"UF2\n"


class NoFirmware(Exception):
    """The user has given no image of this firmware."""


class RigError(Exception):
    """A tool is missing, or the program on the Pico failed."""


@dataclass(frozen=True)
class Answer:
    """A chip pulls ``flag`` low for each (from, to) in ``lows``, in us after ``enable`` rises.

    It does so at every start, or only at start number ``start``, and lets go as ``enable`` falls.
    """

    enable: int
    flag: int
    lows: Sequence[tuple[float, float]]
    start: int | None = None


@dataclass(frozen=True)
class Pico:
    """A Pico with one firmware. Every run is a fresh boot."""

    name: str
    image: Path
    version: str = ""

    def __str__(self) -> str:
        return f"{self.name}-{self.version}"

    @classmethod
    def every(cls, folder: str | None) -> list[Pico]:
        """One for each version in ``folder``, told by content: MicroPython first, oldest first."""
        paths = sorted(Path(folder).expanduser().glob("*.[uU][fF]2")) if folder else []
        found = {firmware: path.resolve() for path in paths if (firmware := _firmware_in(path))}
        picos = [cls(name, path, version) for (name, version), path in found.items()]
        return sorted(picos, key=lambda pico: (pico.name != MICROPYTHON, pico.release))

    @classmethod
    def find(cls, name: str, folder: str | None) -> Pico:
        """The image called ``name``, such as "MicroPython-1.27.0"; with no version, the newest."""
        picos = [pico for pico in cls.every(folder) if name in (pico.name, str(pico))]
        if not picos:
            raise NoFirmware(
                f"no {name} image{f' in {folder}' if folder else ''}: download the Pico's .uf2 "
                f"from {DOWNLOADS[name.partition('-')[0]]} into a folder, and name that folder "
                f"as FIRMWARE=dir to make, or in {VARIABLE}"
            )
        return picos[-1]

    @property
    def release(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", self.version)))

    @property
    def entry(self) -> str:
        """The program that this firmware starts."""
        return "code.py" if self.name == CIRCUITPYTHON else "main.py"

    def run(
        self,
        script: str | None = None,
        *,
        files: Mapping[str, bytes] | None = None,
        library: bool = True,
        seconds: float = 30,
        since_lit: bool = False,
        tracebacks: int = 0,
        slowdown: int = 1,
        watch: Iterable[int] = range(29),
        pulled_up: Iterable[int] = (),
        answers: Iterable[Answer] = (),
        outage: int | None = None,
        then: Iterable[tuple[str, float]] = (),
        shortcut: bool = True,
    ) -> Capture:
        """Boot with ``files`` (by their path from the root) and, if ``library``, the drivers.

        A ``script`` must end within ``seconds`` of emulated time. Without one, the firmware
        starts the code.py or main.py among the files at a soft reboot, and runs until that ends
        or for ``seconds``; with ``since_lit``, these count from the start of a chip. An exception
        on the Pico raises RigError, but for a Ctrl-C and the ``tracebacks`` that are expected.

        ``slowdown`` divides the speed of the core alone, so that a program which waits for
        seconds takes fewer instructions to emulate. A script has GP21 and GP22 taken by probes/.
        The BD65B60 has no power while the pin ``outage`` is high. ``then`` lists keys to type
        afterwards, each with the seconds to let pass.
        """
        _check_tools()
        from rp2040py.device.bootrom import BOOTROM_B1

        tree = sources(ROOT / "lib" / "rohm_backlight") if library else {}
        if script is not None:
            tree.update(sources(HERE / "probes"), **{"script.py": script.encode()})
        tree.update(files or {})
        trees = [tree]
        if script is None:  # blanks of the same length, so that both disks have one layout
            blanks = {name: b" " * len(tree[name]) for name in _ENTRIES if name in tree}
            trees.insert(0, {**tree, **blanks})
        with tempfile.TemporaryDirectory() as scratch:
            job, result = Path(scratch, "job"), Path(scratch, "result")
            disks = [Path(scratch, f"{number}.img") for number in range(len(trees))]
            for disk, content in zip(disks, trees):
                (_write_fat if self.name == CIRCUITPYTHON else _write_littlefs)(disk, content)
            order = {
                "modules": str(_emulator()),
                "bootrom": list(BOOTROM_B1),
                "firmware": str(self.image),
                "disks": [str(disk) for disk in disks],
                "diskOffset": 0x100000 if self.name == CIRCUITPYTHON else 0xA0000,
                "command": None if script is None else "import script",
                "seconds": seconds,
                "enable": ENABLE if since_lit else None,
                "slowdown": slowdown,
                "shortcut": shortcut,
                "outage": outage,
                "then": list(then),
                "watch": list(watch),
                "pulledUp": list(pulled_up),
                "answers": [asdict(answer) for answer in answers],
                "result": str(result),
            }
            job.write_text(json.dumps(order))
            call("node", HERE / "engine.mjs", job)
            found = json.loads(result.read_text(encoding="utf-8"))
        edges = {int(pin): times for pin, times in found.pop("edges").items()}
        bus = [Transfer(**each) for each in found.pop("transfers")]
        capture = Capture(edges=edges, bus=bus, **found)
        expected = tracebacks + capture.printed.count("KeyboardInterrupt")
        if capture.printed.count("Traceback (most recent call last)") > expected:
            raise RigError(f"the program failed on {self}:\n{capture.printed[-2000:]}")
        if script is not None and not capture.finished:
            raise RigError(f"{self} was not done in {seconds} s:\n{capture.printed[-2000:]}")
        return capture

    def probe(self, function: str, *arguments: object, **options: Any) -> Capture:
        """Call a "module.function" of probes/, with the fault flags pulled up."""
        module, name = function.split(".")
        script = f"from probes.{module} import {name}\n{name}(*{arguments!r})"
        return self.run(script, pulled_up=(FAIL, FAIL2), **options)


def sources(package: Path) -> dict[str, bytes]:
    """A package's files, as they lie on a board."""
    return {
        "lib/" + path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in sorted(package.rglob("*.py"))
    }


def installed(*distributions: str) -> dict[str, bytes]:
    """The files of packages that pip has installed here, as they lie on a board."""
    try:
        paths = [path for name in distributions for path in metadata.files(name) or ()]
    except metadata.PackageNotFoundError as error:
        raise RigError(f"{error}: pip install -e '.[firmware]'") from None
    return {f"lib/{path}": path.read_binary() for path in paths if path.suffix == ".py"}


def call(*command: str | Path) -> str:
    """Run a tool and return what it printed."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RigError(f"{command[0]} failed:\n{(done.stdout + done.stderr)[-2000:]}")
    return done.stdout


@cache
def _firmware_in(path: Path) -> tuple[str, str] | None:
    """The name and version in an image's banner."""
    blocks = path.read_bytes()
    if not blocks.startswith(_UF2_MAGIC):
        return None
    flash = b"".join(blocks[at + 32 : at + 288] for at in range(0, len(blocks), 512))
    # In this order, since CircuitPython may name the firmware that it comes from.
    for name in CIRCUITPYTHON, MICROPYTHON:
        if banner := re.search(name.encode() + rb" v?(\d+\.\d+[\w.-]*)", flash):
            return name, banner[1].decode()
    return None


def _check_tools() -> None:
    for tool, package in ("node", "nodejs"), ("mformat", "mtools"), ("mcopy", "mtools"):
        if not shutil.which(tool):
            raise RigError(f"the emulated Pico needs {tool}: install the {package} package")
    if not (util.find_spec("rp2040py") and util.find_spec("littlefs")):
        raise RigError("the emulated Pico needs Python 3.10+ and pip install -e '.[firmware]'")


def _emulator() -> Path:
    """The folder that holds rp2040js, which npm installs on first use."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "rohm-backlight")
    folder = home / _EMULATOR
    if not folder.exists():
        if not shutil.which("npm"):
            raise RigError(f"the emulated Pico needs npm to fetch {_EMULATOR}: install it")
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=home) as scratch:  # whole or not at all
            fresh = Path(scratch, "emulator")
            call("npm", "install", "--ignore-scripts", "--prefix", fresh, _EMULATOR)
            with suppress(OSError):  # a parallel run was quicker
                fresh.rename(folder)
    return folder


def _write_littlefs(disk: Path, files: Mapping[str, bytes]) -> None:
    from littlefs import LittleFS, UserContext

    flash = UserContext(4096 * 352)
    system = LittleFS(flash, block_size=4096, block_count=352, prog_size=256, disk_version=0x20000)
    for name, content in files.items():
        if "/" in name:
            system.makedirs(name.rpartition("/")[0], exist_ok=True)
        with system.open(name, "wb") as file:
            file.write(content)
    disk.write_bytes(flash.buffer)


def _write_fat(disk: Path, files: Mapping[str, bytes]) -> None:
    tree = disk.with_suffix(".tree")
    for name, content in files.items():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_bytes(content)
    call("mformat", "-C", "-T", "2048", "-h", "2", "-s", "32", "-i", disk, "::")
    call("mcopy", "-s", "-i", disk, *sorted(tree.iterdir()), "::")
