"""Which tests can tell anything about a mutant, and in which order to run them."""

from __future__ import annotations

import pickle
import re
import zlib
from collections import Counter, defaultdict
from pathlib import Path

import pytest

from .mutants import Mutant
from .trial import traced

# The proof's own tests are slow and much alike: only one in so many of their cases is used.
ONE_IN = {"test_every_level": 16, "test_a_mishap_at_every_moment": 3}
RECORD = "test_api.py"  # holds the defaults, even of functions that it never enters


def checksum(paths) -> int:
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(paths)))


def is_used(item: pytest.Item) -> bool:
    return zlib.crc32(item.name.encode()) % ONE_IN.get(item.originalname, 1) == 0


def sees(mutant: Mutant, file: str) -> bool:
    """Whether the mutant's constant can be used in that file."""
    return file == mutant.file or not mutant.name.startswith("_")


class Survey:
    """Traces each test once. `cache` keeps that until the package or the test's file changes."""

    def __init__(self, items: list[pytest.Item], package: Path, cache: Path) -> None:
        paths = list(package.rglob("*.py"))
        self._sources = {str(p.relative_to(package)): p.read_text().splitlines() for p in paths}
        state = checksum(paths)
        files = {path: checksum([path]) for path in {item.path for item in items}}
        keys = {item: (state, files[item.path], item.nodeid) for item in filter(is_used, items)}
        known = pickle.loads(cache.read_bytes()) if cache.exists() else {}
        new = [item for item, key in keys.items() if key not in known or known[key].failed]
        known.update(zip(map(keys.get, new), traced(new, package)))
        cache.write_bytes(pickle.dumps({key: known[key] for key in keys.values() if key in known}))
        self.failing = [
            i.nodeid for i, key in keys.items() if key not in known or known[key].failed
        ]
        self.seconds = {}
        self._covering = defaultdict(set)
        self._ways = Counter()  # a checksum of the lines that a test runs in a file
        for item, key in keys.items():
            if key in known:
                self.seconds[item] = known[key].seconds
                for file, number in known[key].lines:
                    self._covering[file, number].add(item)
                    self._ways[item, file] += number**3

    def tests_for(self, mutant: Mutant, killers: list[str], budget: float) -> list[pytest.Item]:
        """The likeliest first, given the tests that killed this file's other mutants, in order.

        Those come first, then the other cases of their functions. Cases that take one way through
        the file are much alike, so each further one counts as slower.
        """
        ages = {name: len(killers) - place for place, name in enumerate(killers)}
        proven = {name.partition("[")[0] for name in killers}
        turn, ranked = Counter(), []
        for item in sorted(self._meeting(mutant), key=lambda i: zlib.crc32(i.nodeid.encode())):
            function, seconds = item.nodeid.partition("[")[0], self.seconds[item]
            way = self._ways[item, mutant.file]
            turn.update([way, (function, way)])
            cost = turn[function, way] * turn[way] ** 0.5 * (seconds + 0.01)
            if item.path.name == RECORD and not mutant.lines:
                cost = 0
            elif item.nodeid in ages:
                cost = min(cost, ages[item.nodeid] * seconds / 200)
            ranked.append((cost / 30 if function in proven else cost, item))
        chosen = []
        for _, item in sorted(ranked, key=lambda rank: rank[0]):
            budget -= self.seconds[item]
            chosen.append(item)
            if budget < 0:
                break
        return chosen

    def _meeting(self, mutant: Mutant) -> set[pytest.Item]:
        covering = self._covering
        if mutant.lines:
            return set().union(*(covering.get((mutant.file, n), ()) for n in mutant.lines))
        # It acts on import: take the tests that run a line with its name, or else enter its file,
        # and those that read it themselves.
        name = mutant.name or ""
        users = [line for line in covering if name in self._words(line) and sees(mutant, line[0])]
        lines = users or [line for line in covering if line[0] == mutant.file]
        record = {item for item in self.seconds if item.path.name == RECORD}
        readers = {item for item in self.seconds if name in item.function.__code__.co_names}
        return record.union(readers, *(covering[line] for line in lines))

    def _words(self, line: tuple[str, int]) -> list[str]:
        file, number = line
        return re.findall(r"\w+", self._sources[file][number - 1])
