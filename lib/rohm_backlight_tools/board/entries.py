"""A file's entries by dotted key: reads them, and explains a key that is unknown."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from ..terminal import printable, quoted
from .doubts import doubt
from .fields import Field, Quantity, did_you_mean
from .model import Chip
from .values import BadValue


class BadKey(Exception):
    """One entry cannot be understood. The loader adds the file."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{printable(key.removesuffix('.gpio')[:80])}: {problem}")


class Entries:
    """What was typed, and the warnings that reading it has raised."""

    def __init__(self, typed: dict[str, object]) -> None:
        self.typed = typed
        self.warnings: list[str] = []

    def __contains__(self, key: str) -> bool:
        return key in self.typed

    def has_table(self, name: str) -> bool:
        return any(key.startswith(name + ".") for key in self.typed)

    def parse(self, key: str, raw: object, field: Field) -> Any:
        try:
            value = field(raw)
        except BadValue as error:
            raise BadKey(key, str(error)) from None
        if isinstance(field, Quantity) and (warning := doubt(key, raw, float(value), field.unit)):
            self.warnings.append(warning)
        return value

    def optional(self, key: str, field: Field, default: Any = None) -> Any:
        return self.parse(key, self.typed[key], field) if key in self else default

    def required(self, key: str, field: Field, advice: str) -> Any:
        if key not in self:
            raise BadKey(key, f"is missing. {advice}")
        return self.optional(key, field)

    def require_known(self, known: Collection[str], chip: Chip) -> None:
        for key in self.typed:
            if key not in known:
                raise BadKey(key, _unknown(key, known, chip))


def tidy_key(key: str) -> str:
    return re.sub(r"[\s-]+", "_", key.strip().lower())


def flatten(table: dict[str, Any], prefix: str = "") -> dict[str, object]:
    """The values by dotted key, in lower case, since datasheets write R_ISET."""
    flat: dict[str, object] = {}
    for typed_key, value in table.items():
        key = prefix + tidy_key(typed_key)
        if prefix == "pins." and not isinstance(value, dict):
            value = {"gpio": value}
        nested = isinstance(value, dict) and key.count(".") < 2
        for full_key, leaf in (flatten(value, key + ".") if nested else {key: value}).items():
            if full_key in flat:
                raise BadKey(full_key, "is given twice")
            flat[full_key] = leaf
    return flat


def _unknown(key: str, known: Collection[str], chip: Chip) -> str:
    """Why a key is refused, with the key that was probably meant."""
    table, _, leaf = key.rpartition(".")
    if table.startswith("pins.") and table[5:] not in chip.pins:
        if f"i2c.{table[5:]}" in known:
            return "is in the wrong place. It belongs under [i2c]"
        return f"the {chip.name} has no such pin. {did_you_mean(table[5:], chip.pins)}"
    if f"i2c.{table[5:]}" in known and f"i2c.{leaf}" in known:  # sda = { gpio = 2, level = 1.8 }
        return "is in the wrong place. It belongs under [i2c]"
    inside = [each for each in known if each.startswith(key + ".")]
    if inside:
        return f"is a table, with keys such as {inside[0]}"
    if table in known:
        return f"{table} takes one value, not a table"
    elsewhere = [each for each in known if each.rpartition(".")[2] == leaf]
    if elsewhere and not table.startswith("pins."):
        home = elsewhere[0].rpartition(".")[0]
        return f"is in the wrong place. It belongs {f'under [{home}]' if home else 'at the top'}"
    beside = [each.rpartition(".")[2] for each in known if each.rpartition(".")[0] == table]
    if beside:
        return f"is not a key for the {chip.name}. {did_you_mean(leaf, beside)}"
    tables = dict.fromkeys(each.partition(".")[0] for each in known if "." in each)
    return f"there is no table {quoted(table)}. {did_you_mean(table, tables)}"
