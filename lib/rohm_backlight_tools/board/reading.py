"""From a file on disk to TOML tables, whichever editor saved it."""

from __future__ import annotations

import codecs
import re
import sys
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..terminal import printable, quoted
from .values import TypedFloat

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_MOST_BYTES = 1_000_000
_MOST_DOTS = 200  # the parser's time and memory grow with the square of a dotted key's length
_NOT_UTF8 = "[\udc80-\udcff]"  # such a byte, as surrogateescape keeps it
_MARKS = (  # UTF-32 first, as its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_tables(path: Path) -> dict[str, Any]:
    """The file's tables, or UserError with the file, the line and the likely mend."""
    name = printable(path)
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except FileNotFoundError:
        raise UserError(f"{name}: no such file. `rohm-backlight new CHIP` writes one") from None
    except OSError as error:
        raise UserError(f"{name}: cannot be read: {error.strerror}") from None
    if len(data) > _MOST_BYTES:
        raise UserError(f"{name}: is over 1 MB, too large for a board file")
    text = _decode(data)
    if text is None or "\0" in text:
        raise UserError(f"{name}: is not text in UTF-8, UTF-16 or Windows-1252")
    # Pasting from a web page brings no-break spaces, and DOS ends a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\xa0", " ")
    lines = re.split(r"\r\n|\r|\n", text)
    for number, line in enumerate(lines, 1):
        if line.count(".") > _MOST_DOTS and not line.lstrip().startswith("#"):
            raise UserError(f"{name}: line {number} is too long for a board file")
        # Western text has its accents in ones and twos. Longer runs are another alphabet.
        if re.search(_NOT_UTF8 + "{3}", line.partition("#")[0]):
            raise UserError(f"{name}: line {number} is in an unknown code page. Save it as UTF-8")
    lines = [re.sub(_NOT_UTF8, _as_windows_1252, line) for line in lines]
    try:
        return tomllib.loads("\n".join(lines), parse_float=TypedFloat)
    except tomllib.TOMLDecodeError as error:
        raise UserError(f"{name}: is not valid TOML: {_explain(str(error), lines)}") from None
    except (RecursionError, ValueError):
        raise UserError(f"{name}: holds a number or a nesting too large to read") from None


def _decode(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:  # UTF-16 without a mark: TOML starts with ASCII
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    try:
        return data.decode(*encodings or ("utf-8", "surrogateescape"))
    except UnicodeDecodeError:
        return None


def _as_windows_1252(byte: re.Match[str]) -> str:
    # Byte by byte, so that one stray byte does not garble the µ signs of a UTF-8 file.
    return bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace").replace("\xa0", " ")


def _explain(complaint: str, lines: list[str]) -> str:
    """The parser's complaint, the line that it means and, for the usual slips, the mend."""
    place = re.search(r"at line (\d+), column \d+\)$", complaint)
    line = lines[int(place[1]) - 1] if place else lines[-1]
    key, equals, value = (part.strip() for part in line.partition("#")[0].partition("="))
    hint = ""
    if key.startswith("```"):
        hint = "Delete the line: it came with a copy from a web page"
    elif re.fullmatch(r'"[^"]*"', value) and re.search(r"[^\x00-\x7f]\\", value):
        hint = "Save the file as UTF-8"  # in Shift JIS, half of a letter can be a backslash
    elif re.search("[“”„‘’]", key + value):
        hint = 'Use straight quotes: "'
    elif re.search(r"[^\S \t]|[\u200b\ufeff]", line.partition("#")[0]):
        hint = "Retype the line: it holds an unusual space"
    elif "overwrite" in complaint or "twice" in complaint:
        hint = f"{quoted(key)} is given twice"
    elif equals and value.lower() in ("true", "false") and not value.islower():
        hint = f"Write {key[:40]} = {value.lower()}"
    elif equals and value and not re.search(r"""["'\[{]""", value):
        hint = f"Text and values with units need quotes: {key[:40]} = {quoted(value)}"
    parts = (complaint[-200:], f"  {line.strip()[:100]}".rstrip(), hint)
    return "\n".join(printable(part) for part in parts if part)
