"""What a killed `set` leaves behind, with a folder for sysfs. tests/pi has it on a real kernel."""

import errno
import shutil
import sys
from pathlib import Path

import pytest

from rohm_backlight_tools.live import exports, ledger

from .fake_pi import ON_A_PI, wire_a_pi  # noqa: F401

FRESH = {"period": "5000000", "duty_cycle": "0", "enable": "1", "polarity": "normal"}


def export(channel):
    channel.mkdir(parents=True)
    for name, text in FRESH.items():
        (channel / name).write_text(text)


class Killed:
    """A board that is lit, with the export and the ledger that its `set` had as it died."""

    def __init__(self, bench, board, folder):
        self.bench, self.board = bench, board
        self.channel = exports.SYSFS / "pwmchip0/pwm0"
        pwmio = sys.modules["pwmio"]
        make = pwmio.PWMOut
        pwmio.PWMOut = lambda *pin, **named: export(self.channel) or make(*pin, **named)
        with bench.service(board, "50%"):
            self.ledger = next(folder.glob("*/*.ledger"))
            noted = self.ledger.read_text()
        pwmio.PWMOut = make
        self.ledger.write_text(noted)
        (self.channel / "duty_cycle").write_text("920000")
        bench.build().brightness = 0.5

    def was_freed(self):
        unexport = self.channel.with_name("unexport")
        state = [(self.channel / name).read_text() for name in ("duty_cycle", "enable")]
        assert state == (["0", "0"] if unexport.exists() else ["920000", "1"])
        return unexport.exists() and unexport.read_text() == "0"


@pytest.fixture
def killed(pi, edited, own_temporary_folder):
    board = edited("BD83A44", *ON_A_PI)
    return Killed(pi(board), board, own_temporary_folder)


def test_status_tells_of_it_and_the_next_set_reclaims_it(cli, killed):
    status, out, _ = cli("status", killed.board)
    assert status == 1 and "died" in out and not killed.was_freed()
    with killed.bench.service(killed.board, "100%"):
        assert killed.was_freed() and not killed.ledger.exists()
    assert "died" not in cli("status", killed.board).out


def test_off_needs_only_the_files_name(cli, killed):
    killed.board.unlink()
    assert cli("set", killed.board, "off").status == 2
    assert killed.was_freed() and killed.bench.chip.state == "off"


def test_a_copy_of_the_file_reclaims_by_its_pins(cli, killed):
    cli("set", shutil.copy(killed.board, killed.board.with_name("copy.toml")), "off")
    assert killed.was_freed()


def test_a_note_that_was_cut_short_counts_up_to_there(cli, killed):
    killed.ledger.write_text(killed.ledger.read_text()[:-9])
    cli("set", killed.board, "off")
    assert killed.was_freed()


def test_the_simulator_reclaims_nothing(cli, killed):
    assert cli("set", killed.board, "off", "--sim").status == 0 and not killed.was_freed()


def made_anew(killed, monkeypatch):
    shutil.copytree(killed.channel.rename(killed.channel.with_name("old")), killed.channel)


def retuned(killed, monkeypatch):
    (killed.channel / "period").write_text("1000000")


def enable_pin_held(killed, monkeypatch):
    def busy(gpio):
        raise OSError(errno.EBUSY, "Device or resource busy")

    sys.modules["digitalio"].DigitalInOut = busy


def booted_since(killed, monkeypatch):
    monkeypatch.setattr(ledger, "_boot", lambda: "another")


@pytest.mark.parametrize("since", [made_anew, retuned, enable_pin_held, booted_since])
def test_a_channel_that_may_be_anothers_is_left_alone(cli, killed, monkeypatch, since):
    since(killed, monkeypatch)
    cli("set", killed.board, "off")
    assert not killed.was_freed()


@pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="needs Linux")
def test_so_is_one_that_a_program_has_open(cli, killed):
    with open(killed.channel / "duty_cycle"):
        cli("set", killed.board, "off")
    assert not killed.was_freed()
