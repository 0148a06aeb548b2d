"""Put the drivers, and the wiring of one or more lights, onto the microcontroller.

CircuitPython gets them on its CIRCUITPY drive, MicroPython through mpremote. A program of
your own is never overwritten; where there is none, a starter fades the lights in.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from ..board import Board, chip_names, load_board
from ..board.fields import did_you_mean
from ..deploy.compiler import mpy_version
from ..deploy.devices import Contents, Drive, Remote, find_drive
from ..deploy.modules import COMMON, FORMER, PACKAGE, all_modules
from ..deploy.plan import Plan, make_plan
from ..deploy.wiring import MODULE
from ..errors import UserError
from ..preflight import preflight
from ..rules.sharing import conflicts
from ..terminal import printable, quoted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("boards", nargs="+", metavar="BOARD", help="a board file for each light")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--to", type=Path, metavar="FOLDER", help="the drive, or any folder")
    where.add_argument("--port", help="for MicroPython; default: the first that mpremote finds")
    parser.add_argument(
        "--with",
        dest="extra",
        action="append",
        default=[],
        metavar="MODULE",
        help="also this module, such as another chip's driver; may be repeated",
    )
    parser.add_argument(
        "--mpy",
        action=argparse.BooleanOptionalAction,
        help="compile for MicroPython; default: if the board is asked and takes it",
    )
    parser.add_argument("--dry-run", action="store_true", help="show the plan, and change nothing")


def run(args: argparse.Namespace) -> int:
    boards = [load_board(path) for path in args.boards]
    extra = [_module(name) for name in args.extra]
    cautions = _check(boards)
    firmware = boards[0].target.firmware
    if args.mpy and firmware != "micropython":
        raise UserError("--mpy is for MicroPython. CircuitPython refuses its .mpy files")
    try:
        device = _device(firmware, args)
        contents = device.survey() if device else Contents()
        mpy, advice = _choose_mpy(args.mpy, contents) if firmware == "micropython" else (False, [])
        plan = make_plan(boards, contents, extra, mpy)
        names = ", ".join(board.name for board in boards)
        place = device.name if device else "an empty board, as none was looked at"
        print(printable(f"{'Dry run of ' * args.dry_run}{names} to {place}"))
        _carry_out(plan, None if args.dry_run else device)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UserError(
            f"{error.filename or 'the drive'}: {error.strerror}\n"
            "See that the drive is mounted, writable and not full, then deploy again."
        ) from None
    if args.dry_run:
        print(f"\n{plan.writes[f'{MODULE}.py'].decode()}")
    for remark in (*advice, *plan.remarks, *cautions):
        print(printable(remark))
    size = f"{len(plan.writes)} files, {sum(map(len, plan.writes.values())) / 1024:.0f} KiB"
    print(f"Nothing was changed: {size} would be written." if args.dry_run else f"Done: {size}.")
    return 0


def _check(boards: list[Board]) -> list[str]:
    """Refuse lights that cannot work, alone or together. Returns the warnings."""
    cautions = []
    for board in boards:
        if board.target.firmware == "blinka":
            raise UserError(
                f"a {board.target.board} needs no deploy. Install this package on it with pip, "
                "and use `rohm-backlight set`"
            )
        which = f"{board.path.name}: " if len(boards) > 1 else ""
        cautions += [which + caution for caution in preflight(board)]
    if found := conflicts(boards):
        raise UserError("\n".join([*map(printable, found), "Nothing was changed."]))
    return cautions


def _module(name: str) -> str:
    module = f"{PACKAGE}.{name.lower().replace('/', '.')}"
    if module not in all_modules() and module not in FORMER:
        known = [*map(str.lower, chip_names()), *COMMON]
        raise UserError(f"--with: there is no module {quoted(name)}. {did_you_mean(name, known)}")
    return module


def _choose_mpy(asked: bool | None, contents: Contents) -> tuple[bool, list[str]]:
    """Whether to compile, and why not if that costs a slow start which the user did not ask for."""
    if asked is False:
        return False, []
    version = mpy_version()
    if version is None:
        reason = "mpy-cross is not installed: pip install mpy-cross"
    elif contents.mpy is None and not asked:
        reason = "no board was asked for its version: add --mpy for MicroPython 1.19 or later"
    elif contents.mpy not in (None, version):
        reason = f"the board does not load the .mpy files of version {version} that mpy-cross makes"
    else:
        return True, []
    if asked:
        raise UserError(f"--mpy: {reason}")
    return False, [f"The modules go as .py, which start more slowly, since {reason}"]


def _device(firmware: str, args: argparse.Namespace) -> Drive | Remote | None:
    if args.to:
        return Drive(args.to)
    if firmware == "micropython":
        # Even a look at its files would stop the program that runs on it.
        return None if args.dry_run else Remote(args.port or "auto")
    if args.port:
        raise UserError("--port is for MicroPython. Name a CIRCUITPY drive with --to")
    drive = find_drive()
    if drive is None and not args.dry_run:
        raise UserError("no CIRCUITPY drive is mounted. Plug the board in, or name it with --to")
    return drive


def _carry_out(plan: Plan, device: Drive | Remote | None) -> None:
    """Show each step before it is taken. With no device, only show it."""
    total = len(plan.writes) + len(plan.removals)
    if device:
        device.prepare(plan.writes)
    for count, path in enumerate([*plan.writes, *plan.removals], 1):
        content = plan.writes.get(path)
        step = f"remove {path}, of an earlier install" if content is None else f"write {path}"
        print(printable(f"[{count:2}/{total}] {step}"), flush=True)
        if device and content is None:
            device.remove(path)
        elif device and content is not None:
            device.write(path, content)
    if device:
        device.finish()
