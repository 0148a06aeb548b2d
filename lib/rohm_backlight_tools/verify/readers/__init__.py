"""Opens a capture, whatever program saved it. The content tells the format, not the name."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

from ...errors import UserError
from ...terminal import printable
from ..trace import BadCapture
from .csv import CsvReader
from .reader import Reader
from .sigrok import SigrokReader
from .text import Text
from .vcd import VcdReader

__all__ = ["Reader", "open_capture"]


@contextlib.contextmanager
def open_capture(path: Path, rate: float | None = None) -> Iterator[Reader]:
    """The file's reader. `rate` is the sample rate, where the user knows better than the file."""
    try:
        if path.exists() and not path.is_file():
            raise BadCapture("is not a file")
        with path.open("rb") as file:
            magic = file.read(8)
            file.seek(0)
            if magic.startswith(b"PK"):
                yield SigrokReader(file, rate)
            elif magic == b"<SALEAE>":
                raise BadCapture("is Saleae's binary export. Export the raw data as CSV")
            else:
                text = Text(file)
                yield (VcdReader if text.is_vcd() else CsvReader)(text, rate)
    except BadCapture as error:
        raise UserError(f"{printable(path)}: {error}") from None
    except OSError as error:
        raise UserError(f"{printable(path)}: cannot be read: {error.strerror or error}") from None
