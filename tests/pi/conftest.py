"""These tests run inside the emulated Raspberry Pi that `make test-pi` boots; see rig/."""

import os
from pathlib import Path

import pytest

from . import wires
from .circuits import board_text


def pytest_runtest_setup(item):
    if not os.environ.get("EMULATED_PI"):
        pytest.skip("needs the emulated Raspberry Pi: make test-pi")


@pytest.fixture(autouse=True)
def nothing_left_behind(monkeypatch):
    """Each test begins with healthy flags, and must end with every PWM channel free."""
    monkeypatch.setenv("PATH", f"/usr/local/bin:{os.environ['PATH']}")
    wires.settle_flags()
    yield
    left = sorted(wires.PWM_CHIP.glob("pwm[01]"))
    for channel in left:
        wires.free(int(channel.name[-1]))
    assert not left


@pytest.fixture
def board_file(tmp_path):
    """Write one of circuits.py's board files, with more lines under [driver]."""

    def write(circuit, driver="", name="board.toml"):
        path = Path(tmp_path, name)
        path.write_text(board_text(circuit, driver), encoding="utf-8")
        return path

    return write
