"""sigrok's session file: a zip archive of `version`, `metadata` and the raw samples."""

from __future__ import annotations

import configparser
import contextlib
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from typing import BinaryIO

import numpy as np

from ...terminal import quoted
from ..trace import LONGEST, SECOND, BadCapture, Capture, Levels, Trace
from .reader import MOST_CHANNELS, parse_rate

MOST_BYTES = 10_000_000_000  # of samples, unpacked
_MOST_METADATA = 1 << 20
_BLOCK = 1 << 18  # bytes


@contextlib.contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except BadCapture:
        raise
    # zipfile has no one error for a bad archive. RuntimeError is a password or a strange method.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise BadCapture(f"is a damaged archive: {quoted(error) or 'it ends early'}") from None


class _Scanner:
    """Finds the edges of the channels that share one byte of each sample.

    This is the hot path. It keeps its buffers, as fresh ones cost more than the work in them.
    """

    def __init__(self, sample: float) -> None:
        self._sample = sample
        self._traces: list[tuple[Trace, int]] = []
        self._mask = 0
        self._levels = np.zeros(_BLOCK + 1, np.uint8)  # led by the last of the block before
        self._moved = np.empty(_BLOCK, bool)

    def add(self, trace: Trace, mask: int) -> None:
        self._traces.append((trace, mask))
        self._mask |= mask

    def scan(self, column: Levels, done: int) -> None:
        """Take the samples that follow the first `done`."""
        levels = self._levels[: len(column) + 1]
        np.bitwise_and(column, self._mask, out=levels[1:])
        if not done:
            levels[0] = levels[1]
            for trace, mask in self._traces:
                trace.first = int(levels[0] & mask > 0)
        at = np.flatnonzero(np.not_equal(levels[1:], levels[:-1], out=self._moved[: len(column)]))
        flips = levels[at] ^ levels[1:][at]
        times = ((at + done) * self._sample + 0.5).astype(np.int64)
        for trace, mask in self._traces:
            trace.flip(times[flips & mask > 0])
        levels[0] = levels[-1]


class SigrokReader:
    def __init__(self, file: BinaryIO, rate: float | None) -> None:
        with _damage():
            self._archive = zipfile.ZipFile(file)
            device = self._device()
        if "capturefile" not in device:
            raise BadCapture("holds no logic channels")
        if not rate and "samplerate" not in device:
            raise BadCapture("does not state its sample rate. Give it as --sample-rate")
        self._rate_from = "option" if rate else "file"
        self._sample = SECOND / (rate or parse_rate(device["samplerate"]))
        size = device.get("unitsize", "")
        if not re.fullmatch("[1-9][0-9]{0,2}", size) or int(size) * 8 > MOST_CHANNELS:
            raise BadCapture(f"is damaged: its samples have a size of {quoted(size)} bytes")
        self._size = int(size)
        self._bits = [bit for bit in range(self._size * 8) if f"probe{bit + 1}" in device]
        self.channels = [device[f"probe{bit + 1}"].replace(r"\s", " ") for bit in self._bits]
        self._parts = self._find_parts(device["capturefile"])
        total = sum(part.file_size for part in self._parts)
        if total > MOST_BYTES:
            raise BadCapture(
                f"holds more than {MOST_BYTES:,} bytes of samples. Save a shorter part"
            )
        if total / self._size * self._sample > LONGEST:
            raise BadCapture("lasts more than a week. Is its sample rate right?")
        if not total or any(part.file_size % self._size for part in self._parts):
            raise BadCapture("is damaged: it ends within a sample" if total else "holds no samples")

    def read(self, wanted: Mapping[str, int]) -> Capture:
        traces = {name: Trace() for name in wanted}
        scanners: dict[int, _Scanner] = {}
        for name, index in wanted.items():
            byte, bit = divmod(self._bits[index], 8)
            scanners.setdefault(byte, _Scanner(self._sample)).add(traces[name], 1 << bit)
        done = 0
        for block in self._blocks():
            for byte, scanner in scanners.items():
                scanner.scan(block[:, byte], done)
            done += len(block)
        return Capture(traces, 0, round(done * self._sample), self._sample, self._rate_from)

    def _blocks(self) -> Iterator[Levels]:
        with _damage():
            for part in self._parts:
                with self._open(part) as file:
                    while data := file.read(_BLOCK // self._size * self._size):
                        yield np.frombuffer(data, np.uint8).reshape(-1, self._size)

    def _open(self, part: zipfile.ZipInfo) -> contextlib.AbstractContextManager[BinaryIO]:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise BadCapture("is packed by a method that sigrok does not use")
        return self._archive.open(part)  # type: ignore[return-value]

    def _text(self, name: str) -> str:
        with self._open(self._archive.getinfo(name)) as file:
            return file.read(_MOST_METADATA).decode("utf-8", "replace")

    def _device(self) -> Mapping[str, str]:
        names = set(self._archive.namelist())
        if "meta.json" in names:
            raise BadCapture("is a session of Saleae Logic 2. Export its raw data as CSV")
        if not names >= {"version", "metadata"}:
            raise BadCapture("is a zip archive, but no sigrok session")
        version = self._text("version").strip()
        if version not in ("1", "2"):
            raise BadCapture(f"is a sigrok session of version {quoted(version)}, not 1 or 2")
        parser = configparser.ConfigParser(delimiters="=", interpolation=None, strict=False)
        try:
            parser.read_string(self._text("metadata"))
            return dict(parser["device 1"])
        except (configparser.Error, KeyError):
            raise BadCapture("is damaged: its metadata describes no device") from None

    def _find_parts(self, base: str) -> list[zipfile.ZipInfo]:
        """The one file of an old session, or the numbered chunks of a new one."""
        entries = {entry.filename: entry for entry in self._archive.infolist()}
        if base in entries:
            return [entries[base]]
        count = sum(name.startswith(base + "-") for name in entries)
        try:
            return [entries[f"{base}-{number}"] for number in range(1, count + 1)]
        except KeyError as error:
            raise BadCapture(f"is damaged: {quoted(error.args[0])} is missing") from None
