"""The private folder where a user's commands meet, and locks that die with their process."""

from __future__ import annotations

import contextlib
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ..errors import UserError

POSIX = sys.platform != "win32"  # Windows has neither these locks nor Unix sockets

if POSIX:
    import fcntl


def meeting_folder() -> Path:
    # Not XDG_RUNTIME_DIR: a login has that and a system service has not, so they would never meet.
    user = os.getuid() if POSIX else 0
    folder = Path(tempfile.gettempdir(), f"rohm-backlight-{user}")
    with contextlib.suppress(FileExistsError):
        folder.mkdir(mode=0o700)
    found = folder.lstat()
    if POSIX and (found.st_uid != user or found.st_mode & (stat.S_IWGRP | stat.S_IWOTH)):
        raise UserError(f"{folder} can be written by other users. Remove it, or set TMPDIR")
    return folder


@contextlib.contextmanager
def locked(path: Path, *, wait: bool = False) -> Iterator[bool]:
    """Try to hold a file, which is made if need be. False if another process holds it."""
    with open(path, "a") as file:
        try:
            if POSIX:
                fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            held = False
        else:
            held = True
        yield held


@contextlib.contextmanager
def kept(folder: Path) -> Iterator[None]:
    """Keep systemd-tmpfiles, which removes what is old in /tmp, out of a folder."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        yield
    finally:
        os.close(descriptor)
