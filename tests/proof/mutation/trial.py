"""Runs collected tests in a forked process: to learn what each covers, or against a mutant."""

from __future__ import annotations

import importlib
import inspect
import os
import pickle
import resource
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

NAME = "rohm_backlight"
STUCK_SECONDS = 60  # of real time in one test: a deadlock
MOST_BYTES = 4 << 30


class Trace(NamedTuple):
    lines: list[tuple[str, int]]  # file and number
    seconds: float  # of CPU time, which tracing about doubles
    failed: bool


def in_child(job: Callable[[Callable[[object], None]], None], patience: float) -> Iterator:
    """What `job(send)` sends from a forked process. Ends when that does, or falls silent."""
    reading, writing = os.pipe()
    pid = os.fork()
    if not pid:
        try:
            silence = os.open(os.devnull, os.O_WRONLY)
            os.dup2(silence, 1)
            os.dup2(silence, 2)
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            with open(writing, "wb") as pipe:
                job(lambda message: (pickle.dump(message, pipe), pipe.flush()))
        finally:
            os._exit(0)
    os.close(writing)
    try:
        with open(reading, "rb") as pipe:
            os.set_blocking(reading, False)
            while pipe.peek(1) or select.select([pipe], [], [], patience)[0]:
                os.set_blocking(reading, True)
                yield pickle.load(pipe)
                os.set_blocking(reading, False)
    except EOFError:
        pass
    finally:
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)


def compiled(package: Path) -> dict[str, CodeType]:
    """The package's files by path. Compiling them for each mutant would cost more than testing."""
    return {str(path): compile(path.read_bytes(), path, "exec") for path in package.rglob("*.py")}


def load_afresh(items: list[pytest.Item], code: dict[str, CodeType]) -> None:
    """Import the package again, from this code, and point the tests' names at the result."""
    get_code = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: code.get(loader.path) or get_code(loader, name)
    old = {n: sys.modules.pop(n) for n in list(sys.modules) if n.partition(".")[0] == NAME}
    fresh = {}
    for name, module in old.items():
        fresh[id(module)] = new = importlib.import_module(name)
        for attribute, value in vars(module).items():
            if callable(value) and getattr(value, "__module__", None) == name:
                fresh[id(value)] = getattr(new, attribute, value)
    users = [vars(module) for name, module in sys.modules.items() if uses_package(name, module)]
    for names in users + [item.callspec.params for item in items if hasattr(item, "callspec")]:
        names.update({name: renewed(each, fresh) for name, each in names.items()})


def renewed(value: object, fresh: dict[int, object]) -> object:
    """The new counterpart of a module, class or function, or of a tuple that holds some."""
    if type(value) is tuple:
        return tuple(renewed(each, fresh) for each in value)
    return fresh.get(id(value), value)


def uses_package(name: str, module: ModuleType) -> bool:
    return isinstance(module, ModuleType) and name.startswith(("tests", NAME + "_"))


def fails(item: pytest.Item, following: pytest.Item | None) -> bool:
    return any(report.failed for report in runtestprotocol(item, False, following))


def traced(items: list[pytest.Item], package: Path) -> Iterator[Trace]:
    """Run the tests on the sound package, and note the lines of its functions that each runs."""
    prefix = f"{package}{os.sep}"

    def job(send):
        seen = set()

        def line(frame, event, argument):
            seen.add((frame.f_code.co_filename, frame.f_lineno))
            return line

        def call(frame, event, argument):
            code = frame.f_code
            is_function = code.co_flags & inspect.CO_OPTIMIZED  # an import uses no constant yet
            return line if is_function and code.co_filename.startswith(prefix) else None

        load_afresh(items, {})
        for item, following in zip(items, [*items[1:], None]):
            seen.clear()
            began = time.process_time()
            threading.settrace(call)
            sys.settrace(call)
            failed = fails(item, following)
            sys.settrace(None)
            lines = [(path.removeprefix(prefix), number) for path, number in seen]
            send(Trace(lines, time.process_time() - began, failed))

    return in_child(job, 10 * STUCK_SECONDS)


def first_failure(
    items: list[pytest.Item], seconds: list[float], code: dict[str, CodeType]
) -> int | None:
    """The place of the first test that fails or hangs; 0 if the mutant cannot even load."""

    def job(send):
        signal.setitimer(signal.ITIMER_PROF, 5)  # its signal ends the process
        load_afresh(items, code)
        for item, following, usual in zip(items, [*items[1:], None], seconds):
            signal.setitimer(signal.ITIMER_PROF, 1 + 3 * usual)
            if fails(item, following):
                return
            send(True)

    passed = sum(in_child(job, STUCK_SECONDS))
    return passed if passed < len(items) else None
