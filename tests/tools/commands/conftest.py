"""The command line, called as a user would, and board files to give it."""

import json
import os
import subprocess
import sys
import tempfile
from collections import namedtuple
from pathlib import Path

import pytest

import rohm_backlight_tools
from rohm_backlight_tools.board import reference_file
from rohm_backlight_tools.cli import main

Result = namedtuple("Result", "status out err")


@pytest.fixture
def cli(capsys):
    """Run a command in this process."""

    def call(*words):
        status = main([str(word) for word in words])
        return Result(status, *capsys.readouterr())

    return call


@pytest.fixture
def spawn():
    """Start a command in a process of its own, with pipes. It is ended with the test."""
    started = []

    def start(*words, **variables):
        lib = str(Path(rohm_backlight_tools.__file__).parents[1])
        process = subprocess.Popen(
            [sys.executable, "-m", "rohm_backlight_tools", *map(str, words)],
            env={**os.environ, "PYTHONPATH": lib, **variables},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def edited(tmp_path):
    """Write a chip's reference file with pairs of old and new text swapped in."""

    def write(chip, *changes):
        text = reference_file(chip).read_text(encoding="utf-8")
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        path = tmp_path / f"{chip.lower()}.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture(autouse=True)
def own_temporary_folder(monkeypatch, tmp_path_factory):
    """Keep each test's files apart from a real `set`. pytest's paths are too long for sockets."""
    tmp_path_factory.getbasetemp()  # or pytest would settle in the folder below
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setenv("TMPDIR", folder)
        monkeypatch.setenv("XDG_STATE_HOME", f"{folder}/state")
        monkeypatch.setattr(tempfile, "tempdir", folder)
        yield Path(folder)


@pytest.fixture(scope="session")
def hostile_name():
    """A change for `edited`: a board name that tries to be code, VCD, TeX and terminal control."""
    text = "'\"\nraise SystemExit # \\ $end $var \x1b[2J\x9b\u202e $\\bad$ <b> 灯"
    return text, ('name = "', f"name = {json.dumps(text)} # ")
