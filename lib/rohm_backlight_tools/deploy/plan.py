"""Decides what to write and what to remove, from what is on the board already."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..board import Board, chip_names
from ..errors import UserError
from .compiler import PACK, compiled, packed
from .devices import Contents
from .modules import FORMER, PACKAGE, all_modules, module_name, needed_modules, onboard_source
from .programs import BOOT, GUARD, STARTER, guard_source
from .wiring import EXPANDERS, MARK, MODULE, wiring_source

# The starter's name, and those that mean a program of the user's. CircuitPython starts the first
# of code.txt, code.py, main.py and main.txt, so a new code.py would hide the last two; it warns
# of names with two endings, which are programs as well.
_PROGRAMS = {
    "circuitpython": ("code.py", r"(code|main)(\.py|\.txt){1,2}"),
    "micropython": ("main.py", r"main\.m?py"),
}


@dataclass
class Plan:
    writes: dict[str, bytes] = field(default_factory=dict)  # the programs come last
    removals: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def make_plan(boards: Sequence[Board], contents: Contents, extra: Iterable[str], mpy: bool) -> Plan:
    there = {path.lower(): path for path in sorted(contents.paths)}  # FAT ignores case
    firmware = boards[0].target.firmware
    generated = _generated(boards)
    _refuse_clashes(there, contents, generated)
    plan = Plan()
    _add_package(plan, there, [*(board.chip.driver_module for board in boards), *extra], mpy)
    for name, source in generated.items():
        plan.writes[f"{name}.py"] = source.encode("ascii")
        hidden = (there.get(key) for key in (f"{name}.mpy", f"lib/{name}.py", f"lib/{name}.mpy"))
        plan.remarks += [f"{p} is hidden by {name}.py, and is left alone." for p in hidden if p]
    if firmware == "micropython":
        _add_boot(plan, there, contents)
    else:
        _ask_for_libraries(plan, there, boards)
    _add_starter(plan, there, firmware, len(boards))
    return plan


def _generated(boards: Sequence[Board]) -> dict[str, str]:
    sources = {}
    if boards[0].target.firmware == "micropython":
        sources[GUARD] = guard_source(*boards)
        if _expanders(boards):
            sources[EXPANDERS] = f"{MARK}, which overwrites it.\n{onboard_source('expanders')}"
    return {**sources, MODULE: wiring_source(*boards)}


def _expanders(boards: Sequence[Board]) -> set[str]:
    return {pin.expander.kind for board in boards for pin in board.pins if pin.expander}


def _refuse_clashes(there: dict[str, str], contents: Contents, generated: Iterable[str]) -> None:
    for key in (PACKAGE, f"{PACKAGE}.py", f"{PACKAGE}.mpy", *generated):
        if key in there:  # the top folder is searched before lib/, and a folder before a file
            raise UserError(
                f"{there[key]} on the board would hide what deploy writes. Move or remove it"
            )
    for key in (f"{name}.py" for name in generated):
        if key in there and not contents.heads.get(key, b"").startswith(MARK.encode()):
            raise UserError(f"{key} on the board was not written by deploy. Move or remove it")


def _add_package(plan: Plan, there: dict[str, str], wanted: list[str], mpy: bool) -> None:
    installed = {
        key: module_name(key.removeprefix("lib/"))
        for key in there
        if re.fullmatch(rf"lib/{PACKAGE}/(.*/)?\w+\.m?py", key)
    }
    ours = FORMER | set(all_modules())  # any other name may be the user's own
    foreign = [there[key] for key, name in installed.items() if name not in ours]
    plan.remarks += [f"{path} is not part of this release, and is left alone." for path in foreign]
    pack = mpy and not foreign  # which a pack would hide
    # A module that an earlier install left may be in use, and must not stay at an older release.
    # So a pack, which cannot be looked into from here, has every driver.
    wanted += installed.values()
    if pack or PACK in there:
        wanted += (f"{PACKAGE}.{chip.lower()}" for chip in chip_names())
    files = {f"lib/{path}": source for path, source in needed_modules(wanted).items()}
    plan.writes.update(packed(files) if pack else compiled(files) if mpy else files)
    # A folder is preferred to a .py, and that to a .mpy. So any other form of a module either
    # hides the new one, or is dead now and stale once the new one goes.
    old = [key for key, name in installed.items() if name in ours] + [PACK] * (PACK in there)
    plan.removals += [there[key] for key in old if key not in plan.writes]


def _add_boot(plan: Plan, there: dict[str, str], contents: Contents) -> None:
    boot = contents.heads.get("boot.py", b"")
    code = re.sub(rb"#.*", b"", boot)
    if GUARD.encode() in code:
        return
    if code.strip() or not contents.is_whole("boot.py") or "boot.mpy" in there:
        plan.remarks.append("Your boot.py is left alone. A soft reset can leave the light full on,")
        plan.remarks.append(f"unless it begins with:  import {GUARD}")
    else:  # there is none, or the one of mere comments that an ESP32 comes with
        plan.writes["boot.py"] = (boot.rstrip() + b"\n\n").lstrip() + BOOT.encode()


def _ask_for_libraries(plan: Plan, there: dict[str, str], boards: Sequence[Board]) -> None:
    for name in (f"adafruit_{kind}" for kind in sorted(_expanders(boards))):
        if not any(re.fullmatch(rf"(lib/)?{name}\.m?py", key) for key in there):
            plan.remarks.append(f"The wiring needs Adafruit's driver: circup install {name}")


def _add_starter(plan: Plan, there: dict[str, str], firmware: str, lights: int) -> None:
    starter, pattern = _PROGRAMS[firmware]
    programs = [path for key, path in there.items() if re.fullmatch(pattern, key)]
    if programs:
        what, names = ("light", "light, monitor") if lights == 1 else ("lights", "lights, monitors")
        plan.remarks.append(f"Your {', '.join(programs)} is left alone. To use the {what} in it:")
        plan.remarks.append(f"  from {MODULE} import {names}")
    else:
        plan.writes[starter] = STARTER.encode("ascii")
