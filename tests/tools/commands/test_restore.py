"""`set --restore`, on the virtual clock. A new simulated Pi stands for each boot."""

import os
import shutil
from pathlib import Path

import pytest

from rohm_backlight.care.record import Record

from .fake_pi import I2C_BOARD, ON_A_PI, wire_a_pi  # noqa: F401


@pytest.fixture
def board(edited):
    return edited("BD83A44", *ON_A_PI)


@pytest.fixture
def folder():
    return Path(os.environ["XDG_STATE_HOME"], "rohm-backlight")


@pytest.fixture
def saved(folder):
    """What a power cut would leave, in per cent."""

    def read():
        record = Record(folder / "BD83A44-pin17", 0).read()
        return record and round(record[0] / 655.35)

    return read


def percent(cli, board):
    return cli("get", board, "--percent").out.split()[-1]


def test_the_value_is_for_the_first_time_and_never_shows_again(cli, pi, board):
    with pi(board).service(board, "80%", "--restore"):
        assert percent(cli, board) == "80%"
        cli("set", board, "50%")
    bench = pi(board)
    with bench.service(board, "80%", "--restore", "--fade", "1") as service:
        service.wait(0.5)
        assert 0 < bench.chip.output < 0.1
        service.wait(1)
        assert percent(cli, board) == "50%"
    assert max(each.current_ma for each in bench.chip.history) < 0.185 * bench.chip.full_ma


def test_a_change_is_saved_once_it_has_settled_and_once_a_minute(cli, pi, board, saved):
    with pi(board).service(board, "--restore") as service:
        service.wait(4)
        assert saved() is None
        service.wait(2)
        assert saved() == 50
        cli("set", board, "30%", "--fade", "20")
        service.wait(55)
        assert saved() == 50
        assert len(service.wait(10)) <= 230 and saved() == 30


@pytest.mark.parametrize("off", [["off"], ["99%-"], ["0", "--fade", "10"]])
def test_off_is_never_saved_and_restore_undoes_it(cli, pi, board, saved, off):
    with pi(board).service(board, "--restore") as service:
        cli("set", board, "30%")
        cli("set", board, *off)
        service.wait(130)
        assert saved() == 30 and percent(cli, board) == "0%"
        assert cli("set", board, "--restore").out == "BD83A44: 30% (level 19660)\n"
        cli("set", board, *off)
    assert saved() == 30


def test_restore_leaves_a_lit_service_where_it_is(cli, pi, board):
    with pi(board).service(board, "30%"):
        assert cli("set", board, "80%", "--restore").status == 0
        assert percent(cli, board) == "30%"
        cli("set", board, "60%")
        cli("set", board, "--restore")
        assert percent(cli, board) == "60%"


def test_a_chip_with_no_process_comes_back_too(cli, pi, own_temporary_folder):
    pi(I2C_BOARD)
    for words in ["80%", "--restore"], ["50%-"], ["off"]:
        assert cli("set", I2C_BOARD, *words).status == 0
    shutil.rmtree(next(own_temporary_folder.glob("rohm-backlight-*")))
    bench = pi(I2C_BOARD)
    bench.build().brightness = 1  # as a boot loader might
    assert cli("set", I2C_BOARD, "80%", "--restore").status == 0
    assert percent(cli, I2C_BOARD) == "30%" and bench.chip.starts == 1


def test_nothing_is_written_before_the_first_restore(cli, pi, board, folder):
    with pi(board).service(board, "50%") as service:
        service.wait(10)
        cli("set", board, "off")
    assert not folder.exists()


def test_the_simulator_has_a_brightness_of_its_own(cli, pi):
    pi(I2C_BOARD)
    cli("set", I2C_BOARD, "10%", "--restore", "--sim")
    assert "80%" in cli("set", I2C_BOARD, "80%", "--restore").out


def test_a_spoilt_file_gives_the_value_and_is_mended(cli, pi, board, folder, saved):
    folder.mkdir(parents=True)
    (folder / "BD83A44-pin17").write_text("not a brightness at all, and longer than one")
    with pi(board).service(board, "80%", "--restore"):
        assert percent(cli, board) == "80%"
    assert saved() == 80


def test_a_folder_that_cannot_be_made_only_warns(cli, pi, folder):
    folder.parent.touch()
    bench = pi(I2C_BOARD)
    status, _, err = cli("set", I2C_BOARD, "100%", "--restore")
    assert status == 0 and "neither restored nor saved" in err and bench.chip.output == 1


def test_a_disk_that_fails_later_only_warns(cli, pi, board, folder, capsys):
    bench = pi(board)
    with bench.service(board, "100%", "--restore") as service:
        shutil.rmtree(folder)
        service.wait(200)
        assert capsys.readouterr().err.count("not saved") == 1 and bench.chip.output == 1
        status, _, err = cli("set", board, "off")
        assert status == 0 and "not saved" in err and bench.chip.state == "off"


@pytest.mark.parametrize("value", ["+10%", "10%-", "off", "0"])
def test_a_step_or_off_is_no_value_for_the_first_time(cli, pi, folder, value):
    bench = pi(I2C_BOARD)
    status, _, err = cli("set", I2C_BOARD, value, "--restore")
    assert status == 2 and "--restore" in err and not bench.i2c.transfers and not folder.exists()
