"""Stands in for rohm_backlight/__init__.py, and serves the package's modules from one file.

An import walks the flash's folders five times, which takes longer than the loading itself.
"""

from io import BytesIO

try:
    from vfs import mount, umount  # type: ignore[import-not-found]
except ImportError:  # before MicroPython 1.23
    from os import mount, umount  # type: ignore[attr-defined]

_MOUNT = "/rohm_pack"
_FOLDER, _FILE, _ENOENT = 0x4000, 0x8000, 2
_INDEX: "dict[str, tuple[int, int] | None]" = {}  # deploy's: a file's offset and size, or a folder


class _Pack:
    """As much of a read-only file system as imports and listings need."""

    def __init__(self, path: str) -> None:
        self._file = open(path, "rb")  # noqa: SIM115  # a module may be imported at any time

    def stat(self, path: str) -> "tuple[int, ...]":
        if path not in _INDEX:
            raise OSError(_ENOENT)
        return (_FILE if _INDEX[path] else _FOLDER,) + (0,) * 9

    def open(self, path: str, mode: str) -> BytesIO:
        offset, size = _INDEX[path] or (0, 0)
        self._file.seek(offset)
        return BytesIO(self._file.read(size))

    def ilistdir(self, path: str) -> object:
        return iter(())

    def mount(self, *options: bool) -> None:
        pass

    umount = mount


try:
    umount(_MOUNT)  # if the package is being imported anew
except OSError:
    pass
mount(_Pack(__path__ + "/modules.pack"), _MOUNT)  # type: ignore  # noqa: F821
__path__ = _MOUNT
