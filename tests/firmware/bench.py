"""Measures the drivers on the emulated Pico, and holds each figure against its budget.

Exits with 1 if a "must" is missed, and with 2 if it cannot run.
"""

from __future__ import annotations

import argparse
import os
import sys

from .figures import report
from .page import PAGE, refreshed
from .probes.wiring import CIRCUITS
from .rig import DOWNLOADS, VARIABLE, NoFirmware, Pico, RigError
from .sections import SECTIONS
from .survey import LIMITS, chip_of


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tests.firmware.bench", description=__doc__)
    parser.add_argument("--firmware", default=os.environ.get(VARIABLE), help="folder of images")
    parser.add_argument("--images", nargs="+", help="parts of their names: 1.27, CircuitPython-9")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--chips", nargs="+", choices=LIMITS, default=list(LIMITS))
    which.add_argument("--circuits", nargs="+", choices=CIRCUITS)
    which.add_argument("--write", action="store_true", help=f"put the figures into {PAGE.name}")
    options = parser.parse_args()
    if options.write and options.images:
        parser.error("--write needs every image")
    return options


def _picos(folder: str | None, parts: list[str] | None) -> list[Pico]:
    picos = Pico.every(folder)
    if parts is None or not picos:
        for name in DOWNLOADS:  # each has peers that the other lacks
            Pico.find(name, folder)
        return picos
    named = {part: [pico for pico in picos if part.lower() in str(pico).lower()] for part in parts}
    for part, found in named.items():
        if not found:
            raise NoFirmware(f"no image has {part} in its name: {', '.join(map(str, picos))}")
    return [pico for pico in picos if any(pico in found for found in named.values())]


def main() -> int:
    options = _options()
    circuits = options.circuits or [each for each in CIRCUITS if chip_of(each) in options.chips]
    figures = {}
    try:
        picos = _picos(options.firmware, options.images)
        for name in options.only:
            figures[name] = list(SECTIONS[name](picos, circuits))
            print(f"### {name}\n\n{report(figures[name])}", flush=True)
    except (NoFirmware, RigError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 2
    if options.write:
        PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8"), figures), encoding="utf-8")
    missed = [each for section in figures.values() for each in section if each.missed]
    print(f"### {len(missed)} missed\n\n{report(missed)}" if missed else "Every must is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
