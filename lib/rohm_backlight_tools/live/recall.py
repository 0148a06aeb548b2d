"""The brightness that `set --restore` comes back to."""

from __future__ import annotations

import contextlib
import os
import sys
from pathlib import Path
from typing import Any

from rohm_backlight.memory import Memory


class Recall:
    """Keeps the last brightness above off, so that no boot is dark. A failing disk only warns.

    Nothing is written until the first `--restore` has made the file.
    """

    def __init__(self, light: Any, name: str) -> None:
        state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
        self._file = Path(state, "rohm-backlight", name)
        self._light = light
        self._memory = self._open() if os.path.exists(self._file) else None

    @property
    def saved(self) -> float | None:
        return self._memory.saved if self._memory else None

    def begin(self) -> None:
        """Keep the brightness from now on."""
        self._memory = self._memory or self._open()

    def update(self) -> None:
        """Save a brightness that has settled."""
        if self._memory and self._light.target:
            self._memory.update()

    def save(self) -> None:
        """Save now: the light is about to go off, or the process to end."""
        if self._memory and self._light.target:
            try:
                self._memory.save()
            except OSError as error:
                _warn(f"the brightness is not saved: {error}")

    def _open(self) -> Memory | None:
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            self._file.touch()
            return Memory(self._light, self._file, restore=False, on_error=_warn)
        except OSError as error:
            _warn(f"the brightness is neither restored nor saved: {error}")
            return None


def _warn(text: object) -> None:
    with contextlib.suppress(OSError):  # the log may lie on that same disk
        print(f"Warning: {text}", file=sys.stderr)
