"""Check a board's parts and wiring against the datasheet, at worst-case tolerances.

Exit status: 0 if no rule fails, 1 if one does, 2 if the file cannot be understood.
A rule that lacks an input is listed as unchecked, and is never counted as passed.
A value that may mean something else gives a warning. Either fails --strict.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from ..board import Board, load_board
from ..rules.report import check_board
from ..rules.rows import Row
from ..terminal import printable

_VERDICTS = {"pass": "passed", "fail": "failed", "unchecked": "unchecked", "info": "with no limit"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("board", metavar="BOARD", help="a board file")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--strict", action="store_true", help="exit with 1 for an unchecked rule or a warning too"
    )


def run(args: argparse.Namespace) -> int:
    board = load_board(args.board)
    rows = check_board(board)
    counts = {verdict: sum(row.verdict == verdict for row in rows) for verdict in _VERDICTS}
    result = "fail" if counts["fail"] else "incomplete" if counts["unchecked"] else "pass"
    if args.json:
        report = {
            "name": board.name,
            "chip": board.chip.name,
            "revision": board.chip.revision,
            "result": result,
            "counts": counts,
            "warnings": board.warnings,
            "rules": [_as_json(row) for row in rows],
        }
        print(json.dumps(report, indent=2))
    else:
        tally = ", ".join(f"{n} {_VERDICTS[verdict]}" for verdict, n in counts.items() if n)
        warnings = [f"Warning: {warning}" for warning in board.warnings]
        if warnings:
            tally += f", {len(warnings)} warning{'s' * (len(warnings) > 1)}"
        summary = f"{result.upper()}: {tally}"
        for line in (_heading(board), "", *_table(rows), "", *warnings, summary):
            print(printable(line))
    doubtful = result == "incomplete" or bool(board.warnings)
    return int(result == "fail" or (args.strict and doubtful))


def _heading(board: Board) -> str:
    chip, target = board.chip, board.target
    return (
        f"{board.name}: {chip.name} (datasheet revision {chip.revision}) "
        f"on {target.board} under {target.firmware}"
    )


def _table(rows: Sequence[Row]) -> Iterator[str]:
    cells = [("Verdict", "Rule", "Value", "Limit", "Section"), *map(_cells, rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for line, row in zip(cells, (None, *rows)):
        yield "  ".join(map(str.ljust, line, widths)).rstrip()
        for remark in _remarks(row) if row else ():
            yield " " * (widths[0] + 4) + remark


def _cells(row: Row) -> tuple[str, ...]:
    value, limit = (row.finding.value, row.finding.limit) if row.finding else ("?", "?")
    verdict = "FAIL" if row.verdict == "fail" else row.verdict
    return verdict, row.rule.title, value, limit, row.rule.section


def _remarks(row: Row) -> Iterator[str]:
    if row.missing:
        yield "needs " + ", ".join(row.missing)
    if row.dispensable:
        yield f'or "not fitted" for {" and ".join(sorted(row.dispensable))}'
    if row.finding and row.finding.note:
        yield row.finding.note
    if row.suggestion:
        yield f"try {row.suggestion}"


def _as_json(row: Row) -> dict[str, Any]:
    finding = row.finding
    return {
        "id": row.rule.id,
        "title": row.rule.title,
        "verdict": row.verdict,
        "section": row.rule.section,
        **{
            key: getattr(finding, key, None)
            for key in ("value", "limit", "unit", "value_range", "limit_range", "note")
        },
        "missing": row.missing,
        "suggestion": row.suggestion and asdict(row.suggestion),
    }
