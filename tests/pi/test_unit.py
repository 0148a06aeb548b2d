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
UNIT = Path("/etc/systemd/system/backlight.service")
ILED, PON = 0x05, 0x0E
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
    """Start it for a circuit, with any more lines under [Service]."""

    def start(circuit, more=""):
        text = re.search(r"```ini\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S)[1]
        UNIT.write_text(text.replace("[Service]\n", f"[Service]\n{more}"))
        BOARD.write_text(board_text(circuit), encoding="utf-8")
        systemctl("daemon-reload")
        systemctl("start", "backlight")

    yield start
    systemctl("stop", "backlight")
    print(run("journalctl", "-u", "backlight").stdout)  # shown if the test has failed


def test_the_light_dies_with_the_process_and_comes_back_as_it_was(unit):
    unit("BD83A44")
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


def test_a_chip_that_stays_lit_by_itself_comes_back_as_it_was(unit):
    unit("BD65B60", "Type=oneshot\nRemainAfterExit=yes\n")
    assert wires.peek(PON) and (wires.peek(ILED) + 1) / 256 == pytest.approx(0.567, abs=0.004)
    assert as_pi("set", BOARD, "50%").returncode == 0

    systemctl("stop", "backlight")
    assert not wires.peek(PON)
    wires.poke(ILED, 0xFF)  # as after a loss of its supply
    systemctl("start", "backlight")
    assert wires.peek(PON) and (wires.peek(ILED) + 1) / 256 == pytest.approx(0.184, abs=0.004)
