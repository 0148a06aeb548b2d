"""Shows that the tests bite: breaks the package one way at a time, and expects a test to fail.

Each number is raised and lowered by a tenth (an integer by at least 1), each truth value is turned,
each condition is fixed both ways and loses each of its terms, and each statement that calls, raises
or stores is dropped. A mutant meets only the tests that run its line, up to the first failure.
Exits with 1 if one survives that equivalent/ does not explain.
"""

from __future__ import annotations

import argparse
import gc
import json
import sys
from pathlib import Path

import pytest

from .equivalent import reason_for
from .mutants import Mutant, mutants
from .survey import RECORD, Survey, checksum
from .trial import NAME, compiled, first_failure

ROOT = Path(__file__).resolve().parents[3]
PACKAGE = ROOT / "lib" / NAME
FOLDERS = ("hal", "drivers", "monitor", "care", "runtimes", "proof")
TESTS = [ROOT / "tests" / name for name in (*FOLDERS, RECORD)]
BUILD = ROOT / "build" / "mutation"
JOURNAL = BUILD / "verdicts.jsonl"


class Journal:
    """The verdicts so far. A kill holds until its function changes, a survival until any does."""

    def __init__(self, resume: bool, budget: int) -> None:
        self.state = checksum(path for folder in (PACKAGE, *TESTS) for path in folder.rglob("*.py"))
        self.state += budget
        BUILD.mkdir(parents=True, exist_ok=True)
        lines = JOURNAL.read_text().splitlines() if resume and JOURNAL.exists() else []
        JOURNAL.write_text("".join(line + "\n" for line in lines))
        self.killers = {
            key: killer
            for key, killer, state in map(json.loads, lines)
            if killer or state == self.state
        }

    def killers_in(self, file: str) -> list[str]:
        return [test for key, test in self.killers.items() if test and key.startswith(file)]

    def note(self, mutant: Mutant, killer: str | None) -> None:
        self.killers[mutant.key] = killer
        with JOURNAL.open("a") as file:
            print(json.dumps([mutant.key, killer, self.state]), file=file)


class Campaign:
    """A pytest plugin that collects the tests once, and tries each mutant in a fork."""

    def __init__(self, todo: list[Mutant], journal: Journal, budget: int) -> None:
        self.todo, self.journal, self.budget = todo, journal, budget

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        """Spares pytest the traceback, which costs more than most tests."""
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            return pytest.TestReport(item.nodeid, item.location, {}, "failed", "", call.when)
        return None

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("The tests cannot be collected.", 2)
        gc.freeze()  # or each fork's first collection would copy the whole heap
        survey = Survey(session.items, PACKAGE, BUILD / "traces.pickle")
        if survey.failing:
            pytest.exit("\n".join(["These fail without any mutation:", *survey.failing]), 2)
        sound = compiled(PACKAGE)
        for mutant in self.todo:
            items = survey.tests_for(mutant, self.journal.killers_in(mutant.file), self.budget)
            seconds = [survey.seconds[item] for item in items]
            code = {**sound, str(PACKAGE / mutant.file): mutant.compile(PACKAGE)}
            place = first_failure(items, seconds, code) if items else None
            self.journal.note(mutant, None if place is None else items[place].nodeid)
            if place is None:
                print(f"SURVIVED {mutant}", flush=True)
        return True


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
    parser.add_argument("--seconds", type=int, default=20, help="of tests for one mutant, at most")
    options = parser.parse_args()
    sys.path.insert(0, str(PACKAGE.parent))
    every = [mutant for file in files(options.names) for mutant in mutants(PACKAGE, file)]
    journal = Journal(options.resume, options.seconds)
    open_cases = [mutant for mutant in every if not reason_for(mutant)]
    todo = [mutant for mutant in open_cases if mutant.key not in journal.killers]
    print(f"{len(every)} mutants, {len(todo)} to try", flush=True)
    if todo:
        arguments = ["-qqs", "-p", "no:cacheprovider", "-p", "no:logging", *map(str, TESTS)]
        if pytest.main(arguments, plugins=[Campaign(todo, journal, options.seconds)]):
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
