"""One process at a time drives a chip. The others ask it, through a socket in a private folder."""

from __future__ import annotations

import contextlib
import json
import socket
import time
from collections.abc import Iterator
from typing import Any

from ..board import Board
from ..errors import UserError
from .folder import POSIX, kept, locked, meeting_folder

Message = dict[str, Any]

_ANSWER_SECONDS = 15.0  # Blinka is slow to load on a small Pi, and a stop sequence can take 10 s
_RETRY_SECONDS = 0.02


class Channel:
    """The meeting place for one chip. Two files that name the same chip meet at the same one."""

    def __init__(self, board: Board, simulated: bool) -> None:
        self.path = meeting_folder() / f"{board.chip.name}-{_place(board)}{'-sim' * simulated}"
        self.listener: socket.socket | None = None  # while this process drives the chip
        self._address = self.path.with_suffix(".socket")

    def ask(self, question: Message) -> Message | None:
        """The answer of the process that drives the chip, or None if there is none."""
        if not POSIX:
            return None
        with socket.socket(socket.AF_UNIX) as line, line.makefile("rb") as stream:
            line.settimeout(_ANSWER_SECONDS)
            try:
                line.connect(str(self._address))
                line.sendall(json.dumps(question).encode() + b"\n")
                return dict(json.loads(stream.readline()))
            except (FileNotFoundError, ConnectionError, BlockingIOError, ValueError):
                return None  # gone, leaving, or with too many callers
            except OSError as error:
                raise UserError(f"no answer from a `set` at {self._address}: {error}") from None

    @contextlib.contextmanager
    def reach(self) -> Iterator[Message | None]:
        """The report of the process that drives the chip; None if that is now this process."""
        for _ in range(round(_ANSWER_SECONDS / _RETRY_SECONDS)):
            if report := self.ask({}):
                yield report
                return
            with locked(self.path.with_suffix(".lock")) as claimed:
                if claimed:
                    with self._listening() if POSIX else contextlib.nullcontext():
                        yield None
                    return
            time.sleep(_RETRY_SECONDS)  # its owner is starting or stopping
        raise UserError(f"a `set` drives this chip, but does not answer at {self._address}")

    @contextlib.contextmanager
    def _listening(self) -> Iterator[None]:
        with kept(self.path.parent), socket.socket(socket.AF_UNIX) as listener:
            self._address.unlink(missing_ok=True)
            try:
                listener.bind(str(self._address))
            except OSError as error:
                raise UserError(f"no socket at {self._address}: {error}. Set TMPDIR") from None
            listener.listen()
            listener.setblocking(False)
            self.listener = listener
            try:
                yield
            finally:
                self.listener = None


def _place(board: Board) -> str:
    """The bus of a chip that has one, else its first pin."""
    first = board.pins[0]
    if board.bus and first.argument == "i2c":
        return f"i2c{board.target.i2c_unit(board.bus)}"
    return f"pin{first.gpio}"
