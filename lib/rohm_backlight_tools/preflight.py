"""The check that comes before a command lets real pins be driven."""

from __future__ import annotations

from .board import Board
from .errors import UserError
from .rules.report import judge_board
from .rules.rows import Row
from .rules.trial import DRIVER_ACCEPTS
from .rules.wiring import wiring_rules
from .terminal import printable


def preflight(board: Board) -> list[str]:
    """Refuse wiring that cannot work, and return a warning for all else that is wrong."""
    rows = judge_board(board)
    failed = [row for row in rows if row.verdict == "fail"]
    fatal = {rule.id for rule in (*wiring_rules(board), DRIVER_ACCEPTS)}
    if board.target.family == "pi":
        fatal.discard("pins-pwm")  # software PWM dims too
    for row in failed:
        if row.rule.id in fatal and row.finding:
            raise UserError(
                f"{printable(board.path)}: {row.rule.title}: {row.finding.value}: "
                f"{row.finding.note or row.finding.limit}\nNothing was changed."
            )
    # A missing part leaves a rule unchecked, but a missing setting leaves the driver to guess.
    guessed = {key for row in rows for key in row.missing if key.startswith("driver.")}
    warnings = [
        *board.warnings,
        *map(_failure, failed),
        *(f"the file does not give {key}, so the driver must guess it" for key in sorted(guessed)),
    ]
    return [printable(f"Warning: {warning}") for warning in warnings]


def _failure(row: Row) -> str:
    figures = f" ({row.finding.value}; limit: {row.finding.limit})" if row.finding else ""
    return f"`rohm-backlight check` fails on: {row.rule.title}{figures}"
