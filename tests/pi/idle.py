"""Measures what a `set` at rest costs: wake-ups a second, and its share of one core.

make bench-pi                        in the emulated Pi
python -m tests.pi.idle --sim        on any Linux, with the simulator for the pins
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from . import wires
from .circuits import board_text
from .programs import running_set

SECONDS = 10
CASES = [
    ("BD83A44", "50%"),
    ("BD6581", "50%"),
    ("BD65B60 with RESET", "50%"),
    ("BD83A44", "0"),
]


def used(process):
    """The nanoseconds that a process has run, and the times that it has gone to sleep."""
    folder = Path(f"/proc/{process.pid}")
    status = dict(line.split(":", 1) for line in (folder / "status").read_text().splitlines())
    return int((folder / "schedstat").read_text().split()[0]), int(
        status["voluntary_ctxt_switches"]
    )


def main(options):
    if os.environ.get("EMULATED_PI"):
        wires.settle_flags()
    print("| Board | Brightness | Wake-ups a second | Share of a core |\n| --- | --- | --- | --- |")
    for circuit, value in CASES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "board.toml")
            path.write_text(board_text(circuit), encoding="utf-8")
            with running_set(path, value, *options) as process:
                time.sleep(1)
                before = used(process)
                time.sleep(SECONDS)
                ns, wakes = ((b - a) / SECONDS for a, b in zip(before, used(process)))
        print(f"| {circuit} | {value} | {wakes:.0f} | {ns / 1e7:.2f} % |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
