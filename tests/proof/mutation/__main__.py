"""Shows that the tests bite: breaks the package one way at a time, and expects a test to fail.

Each number is raised and lowered by a tenth (an integer by at least 1), each truth value is turned,
each condition is fixed both ways and loses each of its terms, and each statement that calls, raises
or stores is dropped. A mutant meets only the tests that run its line, up to the first failure.
Exits with 1 if one survives that equivalent.py does not explain.
"""

from __future__ import annotations

import argparse
import gc
import json
import re
import sys
import zlib
from collections import Counter
from pathlib import Path

import pytest

from .equivalent import reason_for
from .mutants import Mutant, mutants
from .trial import NAME, first_failure, survey

ROOT = Path(__file__).resolve().parents[3]
PACKAGE = ROOT / "lib" / NAME
TESTS = [ROOT / "tests" / name for name in ("drivers", "monitor")]
JOURNAL = ROOT / "build" / "mutants.jsonl"


class Journal:
    """The verdicts so far. A kill holds until its function changes, a survival until any does."""

    def __init__(self, resume: bool) -> None:
        sources = sorted(path for folder in (PACKAGE, *TESTS) for path in folder.rglob("*.py"))
        self.state = zlib.crc32(b"".join(path.read_bytes() for path in sources))
        JOURNAL.parent.mkdir(exist_ok=True)
        lines = JOURNAL.read_text().splitlines() if resume and JOURNAL.exists() else []
        JOURNAL.write_text("".join(line + "\n" for line in lines))
        self.killers = {
            key: killer
            for key, killer, state in map(json.loads, lines)
            if killer or state == self.state
        }

    def note(self, mutant: Mutant, killer: str | None) -> None:
        self.killers[mutant.key] = killer
        with JOURNAL.open("a") as file:
            print(json.dumps([mutant.key, killer, self.state]), file=file)


class Campaign:
    """A pytest plugin that collects the tests once, and tries each mutant in a fork."""

    def __init__(self, todo: list[Mutant], journal: Journal) -> None:
        self.todo, self.journal = todo, journal
        self.sources = {name: (PACKAGE / name).read_text() for name in files([])}

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        """Spares pytest the traceback, which costs more than most tests."""
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            return pytest.TestReport(item.nodeid, item.location, {}, "failed", "", call.when)
        return None

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("The tests cannot be collected.", 2)
        self.items = [item for item in session.items if not item.get_closest_marker("unmutated")]
        gc.freeze()  # or each fork's first collection would copy the whole heap
        self.found = survey(self.items, PACKAGE)
        if self.found.failing:
            names = [self.items[number].nodeid for number in self.found.failing]
            pytest.exit("\n".join(["These fail without any mutation:", *names]), 2)
        self.last_kill = dict.fromkeys(self.journal.killers.values(), 0)
        for count, mutant in enumerate(self.todo, 1):
            killer = self.try_out(mutant)
            self.journal.note(mutant, killer)
            self.last_kill[killer] = count
            if not killer:
                print(f"SURVIVED {mutant}", flush=True)
        return True

    def try_out(self, mutant: Mutant) -> str | None:
        numbers = self.in_order(self.covering(mutant))
        if not numbers:
            return None
        items = [self.items[number] for number in numbers]
        seconds = [self.found.seconds[number] for number in numbers]
        place = first_failure(items, seconds, mutant.compile(PACKAGE))
        return None if place is None else items[place].nodeid

    def covering(self, mutant: Mutant) -> set[int]:
        covering = self.found.covering
        if mutant.lines:
            return set().union(*(covering.get((mutant.file, n), ()) for n in mutant.lines))
        # It acts on import: take the tests that enter its file, or a file that names the constant.
        named = re.compile(rf"\b{mutant.name}\b")
        public = mutant.name and not mutant.name.startswith("_")
        users = {file for file, text in self.sources.items() if public and named.search(text)}
        users.add(mutant.file)
        return set().union(*(tests for (file, _), tests in covering.items() if file in users))

    def in_order(self, numbers: set[int]) -> list[int]:
        """The latest killers, then one case of each test function in turn, the quickest first."""
        turn, ranked = Counter(), []
        for number in sorted(numbers, key=self.found.seconds.__getitem__):
            name, seconds = self.items[number].nodeid, self.found.seconds[number]
            function = name.partition("[")[0]
            turn[function] += 1
            killed = self.last_kill.get(name, -1) if seconds < 0.1 else -1
            ranked.append((-killed, turn[function] * (seconds + 0.005), number))
        return [number for *_, number in sorted(ranked)]


def files(names: list[str]) -> list[str]:
    """The source files under these names, or all."""
    found = []
    for path in [PACKAGE / name for name in names or ["."]]:
        if not path.exists():
            sys.exit(f"{path} does not exist")
        found += sorted(path.rglob("*.py")) if path.is_dir() else [path]
    return [str(path.relative_to(PACKAGE)) for path in found]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.proof.mutation", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FILE", help=f"a file or folder in {NAME}")
    parser.add_argument("--resume", action="store_true", help="keep the verdicts that still hold")
    options = parser.parse_args()
    sys.path.insert(0, str(PACKAGE.parent))
    every = [mutant for file in files(options.names) for mutant in mutants(PACKAGE, file)]
    journal = Journal(options.resume)
    open_cases = [mutant for mutant in every if not reason_for(mutant)]
    todo = [mutant for mutant in open_cases if mutant.key not in journal.killers]
    print(f"{len(every)} mutants, {len(todo)} to try", flush=True)
    if todo:
        arguments = ["-qqs", "-p", "no:cacheprovider", "-p", "no:logging", *map(str, TESTS)]
        if pytest.main(arguments, plugins=[Campaign(todo, journal)]):
            return 2
    alive = [mutant for mutant in open_cases if not journal.killers[mutant.key]]
    for mutant in alive:
        if mutant not in todo:
            print(f"SURVIVED {mutant}")
    killed, equivalent = len(open_cases) - len(alive), len(every) - len(open_cases)
    print(f"{len(every)} mutants: {killed} killed, {equivalent} equivalent, {len(alive)} survived")
    return 1 if alive else 0


if __name__ == "__main__":
    sys.exit(main())
