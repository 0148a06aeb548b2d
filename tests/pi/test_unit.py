"""The unit of docs/service.md, word for word, under systemd and as its unprivileged user."""

import os
import re
import signal
from pathlib import Path

import pytest

from . import wires
from .circuits import ENABLE, board_text
from .programs import run

MANUAL = Path(__file__).parents[2] / "docs/service.md"
BOARD = Path("/home/pi/board.toml")


def systemctl(*words):
    done = run("systemctl", *words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def as_pi(*words):
    user = {"user": "pi", "group": "pi", "extra_groups": ["gpio", "i2c"]}
    return run("rohm-backlight", *words, env={**os.environ, "HOME": "/home/pi"}, **user)


def is_at(duty):
    return wires.level(ENABLE) and wires.duty() == pytest.approx(duty, abs=0.002)


def is_dark():
    return not (wires.level(ENABLE) or wires.duty())


@pytest.fixture
def unit():
    text = re.search(r"```ini\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S)[1]
    Path("/etc/systemd/system/backlight.service").write_text(text)
    BOARD.write_text(board_text("BD83A44"), encoding="utf-8")
    systemctl("start", "backlight")
    yield
    systemctl("stop", "backlight")
    print(run("journalctl", "-u", "backlight").stdout)  # shown if the test has failed


def test_the_light_dies_with_the_process_and_comes_back_as_it_was(unit):
    wires.until(lambda: is_at(0.567))  # 80 %
    assert as_pi("set", BOARD, "50%").returncode == 0 and is_at(0.184)

    systemctl("restart", "backlight")
    assert is_dark()
    wires.until(lambda: is_at(0.184))

    process = int(systemctl("show", "--property=MainPID", "--value", "backlight"))
    os.kill(process, signal.SIGKILL)
    wires.until(is_dark, seconds=3)  # well before the restart
    wires.until(lambda: is_at(0.184))
    assert "50%" in as_pi("status", BOARD).stdout

    systemctl("stop", "backlight")
    assert is_dark() and "success" in systemctl("show", "--property=Result", "backlight")
