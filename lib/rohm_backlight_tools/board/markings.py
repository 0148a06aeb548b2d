"""A part as a bill of materials writes it: "100nF/50V", "75m 1% 1/4W" or "not fitted"."""

from __future__ import annotations

import re

from ..terminal import quoted
from .values import BadValue, tidy

_UNFITTED = re.compile(
    r"(?i)^(open|none|n[./]? ?[acfmp]\.?)$|\(NC\)$"  # after a number, NF would be nanofarads
    r"|\b((not|un) ?(fitted|populated|mounted|placed)|do not (fit|populate|place)|dn[pfi])\)?$"
)
_NUMBER = r"[0-9]*[.,]?[0-9]+"
_SHARE = rf"{_NUMBER} ?%?"
_REMARKS = {
    "tolerance": rf"(?:[+-]{_SHARE} ?/? ?[+-]|± ?|\+/?- ?)?{_NUMBER} ?%",
    "voltage": rf"{_NUMBER} ?k?V(?: ?DC)?|[0-9]+V[0-9]",
    "power": rf"(?:1/[0-9]+|3/4|{_NUMBER}) ?m?W",
    "current": rf"{_NUMBER} ?m?A",
    # A ceramic's dielectric, a package size and a drift say nothing that a rule needs.
    "": r"[XYZ][5-8][PRSTUV]|C[0O]G|NP[0O]|[CLR]?(?:0201|0402|0603|0805|1206|1210|1812|2010|2512)"
    r"|±?[0-9]+ ?ppm(?:/°?[CK])?",
}
# Between digits, a comma is a decimal mark and an underscore groups them.
_GAP = r"(?: ?[/;@] ?|, |(?<![0-9])[,_]|(?<![0-9e%])-| |(?=±)|(?<=[FHΩ]))"
_RATINGS = {"r": ("power", "voltage"), "c": ("voltage",), "l": ("current",)}
_NOT_PARTS = ("r_esr", "c_iss")  # figures of another part


def rating_keys(name: str) -> dict[str, str]:
    """The keys for what a part bears, by "voltage", "current" or "power"."""
    owner = "inductor" if name == "l" else name
    kinds = () if name in _NOT_PARTS else _RATINGS[name[0]]
    return {kind: f"ratings.{owner}_{kind}" for kind in kinds}


def is_unfitted(raw: object) -> bool:
    """Whether the text says so, alone or after the value that the part would have."""
    return isinstance(raw, str) and bool(_UNFITTED.search(tidy(raw)))


def split_marking(name: str, raw: object) -> dict[str, object]:
    """A part's value and what is written after it, each under the key that it stands for."""
    if not isinstance(raw, str) or len(raw) > 100:
        return {f"parts.{name}": raw}
    keys = {"tolerance": f"tolerances.{name}", **rating_keys(name)}
    rest = tidy(re.sub(r"[()]", " ", raw))
    if re.fullmatch(f"(?i){_REMARKS['power']}", rest):  # or 1/4W would be 1 Ω at 4 W
        raise BadValue(f'{quoted(raw)} is only a rating. Give the value first, as in "15k 1/4W"')
    found: dict[str, object] = {}
    while remark := _last_remark(rest):
        rest, kind, text = remark
        found[f"parts.{name}"] = rest
        if not kind:
            continue
        if kind not in keys:
            raise BadValue(f"{quoted(raw)} gives a {kind}, which is not a rating of {name}")
        if keys[kind] in found:
            raise BadValue(f"{quoted(raw)} gives two figures for its {kind}")
        found[keys[kind]] = text
    return found or {f"parts.{name}": raw}


def _last_remark(text: str) -> tuple[str, str, str] | None:
    """What stands before the last remark, its kind, and the remark."""
    for kind, pattern in _REMARKS.items():
        if found := re.fullmatch(f"(?i)(.+?){_GAP}({pattern})", text):
            return found[1], kind, found[2]
    return None
