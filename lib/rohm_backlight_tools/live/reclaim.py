"""Darkens and frees what a `set` left when it was killed, and nothing that is another program's."""

from __future__ import annotations

import sys
from pathlib import Path

from ..board import Board
from ..errors import UserError
from .hardware import gpios_of, put_out
from .ledger import Ledger, ledgers


def reclaim(board: Board) -> None:
    """Make way for this board. Refuses if a living `set` has its file or one of its pins."""
    with ledgers(board.path, gpios_of(board)) as (living, dead):
        for ledger in living:
            pins = ", ".join(f"GPIO{gpio}" for gpio in ledger.gpios)
            raise UserError(
                f"process {ledger.process} is a `set` that started from {ledger.board} with "
                f"{pins}.\nIt cannot change its chip or its pins. Restart it, or stop it first."
            )
        for ledger in dead:
            _reclaim(ledger)


def reclaim_file(path: Path) -> None:
    """The same by the board file's name alone, for that file may since have been spoilt."""
    with ledgers(path, []) as (_, dead):
        for ledger in dead:
            _reclaim(ledger)


def abandoned_by(board: Board) -> int | None:
    """The process that died while it drove this board."""
    with ledgers(board.path, gpios_of(board)) as (_, dead):
        return dead[0].process if dead else None


def _reclaim(ledger: Ledger) -> None:
    # The enable pin comes first, as SYNC must outlast it. A program that has taken one of the
    # pins drives the chip now, and may be using its PWM too.
    if not all(put_out(gpio, inverted) for gpio, inverted in ledger.outputs):
        return
    for export in ledger.standing():
        if export.is_open():
            return
        try:
            export.remove()
        except OSError as error:
            raise UserError(f"a killed `set` left {export.path}, which stays: {error}") from None
    ledger.file.unlink()
    print(f"Took back the pins that process {ledger.process} left when it died.", file=sys.stderr)
