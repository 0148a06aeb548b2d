"""Print the brightness as a level from 0 to 65535. Changes nothing.

Exit status: 0, or 1 if the brightness cannot be known.
"""

from __future__ import annotations

import argparse
import sys

from ..board import load_board
from ..live.light import add_common_arguments, percent
from ..live.reading import UnknownState, read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    parser.add_argument("--percent", action="store_true", help="print it as in 50%%")


def run(args: argparse.Namespace) -> int:
    try:
        report = read(load_board(args.board), args.sim)
    except UnknownState as reason:
        print(reason, file=sys.stderr)
        return 1
    print(percent(report["level"]) if args.percent else report["level"])
    return 0
