"""From TOML tables to a Board. Whether the design is sound is left to `rules`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..terminal import printable
from .catalog import find_chip
from .controllers import CONTROLLERS
from .entries import BadKey, Entries, flatten, tidy_key
from .fields import COMMON_FIELDS, Field, did_you_mean, text, whole, word
from .markings import is_unfitted, split_marking
from .model import Board
from .reading import read_tables
from .targets import Target, controller_name, name_advice
from .values import BadValue
from .wires import read_wires, wire_keys

_FORMAT = 1
_HEAD = ("format", "name", "chip", "target.board", "target.firmware")


def load_board(path: str | os.PathLike[str]) -> Board:
    """Read a board file. UserError names the file, the key and the likely intent."""
    file = Path(path)
    tables = read_tables(file)
    try:
        return _board(file, tables)
    except BadKey as error:
        raise UserError(f"{printable(file)}: {error}") from None


def _board(path: Path, tables: dict[str, Any]) -> Board:
    _require_format(tables)
    entries = Entries(flatten(tables))
    chip = entries.required("chip", find_chip, 'Name it, as in chip = "BD..."')
    fields = {**COMMON_FIELDS, **chip.fields}
    entries.require_known([*_HEAD, *fields, *wire_keys(chip)], chip)
    target = _target(entries)
    pins, bus = read_wires(entries, chip, target)
    values, unfitted = _values(entries, fields)
    _require_order(values)
    name = entries.optional("name", text, chip.name)
    return Board(path, name, chip, target, pins, values, bus, unfitted, tuple(entries.warnings))


def _require_format(tables: dict[str, Any]) -> None:
    # Before all else, as a later format may give any other key a new shape.
    top = Entries({tidy_key(key): value for key, value in tables.items()})
    version = top.required("format", whole(1, 10**9), f"Start the file with format = {_FORMAT}")
    if version > _FORMAT:
        raise BadKey(
            "format",
            f"the file has format {version}, and this release reads up to format {_FORMAT}. "
            "Upgrade rohm-backlight",
        )


def _target(entries: Entries) -> Target:
    board = entries.required("target.board", controller_name, name_advice())
    if CONTROLLERS[board].family == "pi":
        return Target(board, entries.optional("target.firmware", word("blinka"), "blinka"))
    firmwares = ("circuitpython", "micropython")
    advice = did_you_mean("", firmwares)
    return Target(board, entries.required("target.firmware", word(*firmwares), advice))


def _values(entries: Entries, fields: Mapping[str, Field]) -> tuple[dict[str, Any], frozenset[str]]:
    """The values by key, and the names of the parts that are not fitted."""
    values: dict[str, Any] = {}
    unfitted = set()
    for key in filter(entries.__contains__, fields):
        raw = entries.typed[key]
        if key.startswith("parts.") and is_unfitted(raw):
            unfitted.add(key.removeprefix("parts."))
            continue
        for each, piece in _pieces(key, raw).items():
            value = entries.parse(each, piece, fields[each])
            if values.setdefault(each, value) != value:
                raise BadKey(each, "differs from what is written with the part's value")
    return values, frozenset(unfitted)


def _pieces(key: str, raw: object) -> dict[str, object]:
    table, _, name = key.partition(".")
    try:
        return split_marking(name, raw) if table == "parts" else {key: raw}
    except BadValue as error:
        raise BadKey(key, str(error)) from None


def _require_order(values: Mapping[str, Any]) -> None:
    for key, lowest in values.items():
        partner = key.removesuffix("min") + "max"
        if key.endswith("min") and lowest > values.get(partner, lowest):
            raise BadKey(key, f"is above {partner}. Are the two swapped?")
    if values.get("driver.minimum", 0) >= values.get("driver.maximum", 1):
        raise BadKey("driver.maximum", "must be above driver.minimum, which is 0 if left out")
