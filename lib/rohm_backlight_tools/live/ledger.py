"""A `set` notes each pin that it takes, so that a later one can tell what its death left behind.

The note is a file that its process holds locked, and removes once it has given everything back.
"""

from __future__ import annotations

import contextlib
import json
import os
import uuid
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .exports import Export, exports
from .folder import POSIX, locked, meeting_folder

_BOOT = Path("/proc/sys/kernel/random/boot_id")


@dataclass
class Ledger:
    file: Path
    board: str  # the board file's whole path
    process: int
    boot: str
    gpios: list[int]  # all that the board uses
    outputs: list[tuple[int, bool]] = field(default_factory=list)  # GPIO, and whether inverted
    pwms: list[Export] = field(default_factory=list)

    def concerns(self, board: Path, gpios: list[int]) -> bool:
        return self.board == str(board.resolve()) or any(gpio in self.gpios for gpio in gpios)

    def standing(self) -> list[Export]:
        """Its exports that are still there, and that nobody has made anew or retuned."""
        present = exports()
        return [each for each in self.pwms if each in present]

    def save(self) -> None:
        """One more line, of which the last whole one counts."""
        with open(self.file, "a", encoding="utf-8") as stream:
            print(json.dumps({**asdict(self), "file": None}), file=stream)


@contextlib.contextmanager
def new_ledger(board: Path, gpios: list[int]) -> Iterator[Ledger]:
    file = meeting_folder() / f"{uuid.uuid4().hex}.ledger"
    ledger = Ledger(file, str(board.resolve()), os.getpid(), _boot(), gpios)
    try:
        with locked(file, wait=True):
            yield ledger
    finally:
        if not ledger.standing():
            file.unlink(missing_ok=True)


@contextlib.contextmanager
def ledgers(board: Path, gpios: list[int]) -> Iterator[tuple[list[Ledger], list[Ledger]]]:
    """Those of the living and of the dead for this file or these pins. Others wait meanwhile."""
    living: list[Ledger] = []
    dead: list[Ledger] = []
    folder = meeting_folder()
    with locked(folder / "ledgers.lock", wait=True):
        for file in folder.glob("*.ledger") if POSIX else ():
            with locked(file) as free:
                ledger = _read(file)
            if ledger and ledger.boot != _boot():  # /tmp has outlasted a boot, and no pin has
                file.unlink(missing_ok=True)
            elif ledger and ledger.concerns(board, gpios):
                (dead if free else living).append(ledger)
        yield living, dead


def _read(file: Path) -> Ledger | None:
    ledger = None
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError):  # gone, or cut short
        for line in file.read_text(encoding="utf-8").splitlines():
            noted = json.loads(line)
            pwms = [Export(**each) for each in noted["pwms"]]
            ledger = Ledger(**{**noted, "file": file, "pwms": pwms})
    return ledger


def _boot() -> str:
    return _BOOT.read_text().strip() if _BOOT.exists() else ""
