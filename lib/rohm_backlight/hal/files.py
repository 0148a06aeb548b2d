"""A file that is read and written by slices, as a board's non-volatile memory is."""

from micropython import const

from . import THREADS

if THREADS:
    import os

_ENOENT = const(2)


def path_of(store: object) -> "str | None":
    """The path that ``store`` is, if it is one."""
    if THREADS and isinstance(store, os.PathLike):
        return os.fsdecode(store)
    return store if isinstance(store, str) else None


class File:
    """One that does not exist reads as empty, and the first write makes it."""

    def __init__(self, path: str) -> None:
        if not path:
            raise ValueError("a file's path must not be empty")
        self._path = path

    def __getitem__(self, part: slice) -> bytes:
        try:
            with open(self._path, "rb") as file:
                file.seek(part.start)
                return file.read(part.stop - part.start)
        except OSError as error:
            if error.args[0] != _ENOENT:
                raise
            return b""

    def __setitem__(self, part: slice, data: bytes) -> None:
        # In place: a file that is opened with "w" is empty until it is closed.
        with open(self._path, "r+b" if self[0:1] else "wb") as file:
            file.seek(part.start)
            file.write(data)
            if THREADS:  # a board's close() reaches the flash by itself
                file.flush()
                os.fsync(file.fileno())
