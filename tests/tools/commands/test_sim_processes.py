"""get, set and status with --sim, in real processes and with real signals."""

import os
import signal

import pytest

from rohm_backlight_sim import CHIPS
from rohm_backlight_tools.board import reference_file

I2C_BOARD = reference_file("BD65B60")
PIN_BOARD = reference_file("BD83A44")


@pytest.fixture
def foreground(spawn):
    """A `set` that has lit its chip and now supervises it."""

    def start(board, *words):
        process = spawn("set", board, *words, "--sim")
        assert any("Ctrl-C" in line for line in process.stdout)
        return process

    return start


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_turns_the_light_off(cli, foreground, number):
    process = foreground(PIN_BOARD, "100%", "--fade", "10min")
    assert "fading to 100%" in cli("status", PIN_BOARD, "--sim").out
    process.send_signal(number)
    assert process.communicate() == ("BD83A44: off\n", "") and process.returncode == 0
    assert cli("get", PIN_BOARD, "--sim") == (0, "0\n", "")


@pytest.mark.parametrize("chip", sorted(set(CHIPS) - {"BD65B60"}))
def test_other_commands_reach_the_foreground_process(cli, foreground, chip):
    board = reference_file(chip)
    process = foreground(board, "50%")
    assert cli("get", board, "--sim", "--percent").out == "50%\n"
    assert cli("set", board, "-10%", "--sim") == (0, f"{chip}: 40% (level 26214)\n", "")
    status, out, _ = cli("status", board, "--sim")
    assert status == 0 and f"process {process.pid}" in out and "40%" in out and "ok, wat" in out


def test_a_killed_process_leaves_no_claim_behind(cli, foreground):
    process = foreground(PIN_BOARD, "50%")
    process.kill()
    process.wait()
    assert cli("get", PIN_BOARD, "--sim").out == "0\n"
    foreground(PIN_BOARD, "100%")
    assert cli("get", PIN_BOARD, "--sim").out == "65535\n"


def test_steps_from_processes_that_run_at_once_all_count(cli, spawn):
    processes = [spawn("set", I2C_BOARD, "+1", "--sim") for _ in range(4)]
    assert [process.wait() for process in processes] == [0] * 4
    assert f"{4 / 256:.2%} of full" in cli("status", I2C_BOARD, "--sim").out


def test_the_simulated_chip_starts_afresh_from_a_damaged_memory(cli, own_temporary_folder):
    cli("set", I2C_BOARD, "100%", "--sim")
    assert cli("get", I2C_BOARD, "--sim").out == "65535\n"
    next(own_temporary_folder.glob("*/*.json")).write_text("[[5,")
    assert cli("get", I2C_BOARD, "--sim").out == "0\n"


def test_a_folder_that_others_can_write_is_refused(cli, own_temporary_folder):
    folder = own_temporary_folder / f"rohm-backlight-{os.getuid()}"
    folder.mkdir()
    folder.chmod(0o777)
    status, _, err = cli("set", I2C_BOARD, "5%", "--sim")
    assert status == 2 and "other users" in err and not any(folder.iterdir())


def test_the_boards_name_cannot_drive_the_terminal(cli, edited, hostile_name):
    lines = cli("status", edited("BD65B60", hostile_name[1]), "--sim").out.split("\n")
    assert "raise SystemExit" in lines[0] and all(line.isprintable() for line in lines)
