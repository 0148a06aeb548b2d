"""The `new` command."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rohm_backlight_tools
from rohm_backlight_tools.board import chip_names, reference_file
from rohm_backlight_tools.cli import main


@pytest.mark.parametrize("chip", chip_names())
def test_a_new_file_passes_its_check(tmp_path, monkeypatch, chip):
    monkeypatch.chdir(tmp_path)
    assert main(["new", chip]) == 0
    assert main(["check", "--strict", f"{chip.lower()}.toml"]) == 0


def test_a_dash_prints_it(capsys):
    assert main(["new", "bd83a44efv-m", "-"]) == 0
    assert capsys.readouterr().out == reference_file("BD83A44").read_text()


def test_an_existing_file_is_left_alone(tmp_path, capsys):
    mine = tmp_path / "mine.toml"
    mine.write_text("mine")
    assert main(["new", "BD9486", str(mine)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert mine.read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "message"),
    [(["BD9468"], "Did you mean BD9486?"), (["BD9486", "no/folder.toml"], "cannot be written")],
)
def test_a_refusal_writes_nothing(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    assert main(["new", *words]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_new_chip_is_found_by_its_module_and_its_file_in_a_wheels_layout(tmp_path):
    tools = tmp_path / "rohm_backlight_tools"
    shutil.copytree(Path(rohm_backlight_tools.__file__).parent, tools)
    (tools / "boards").mkdir(exist_ok=True)
    chip = (tools / "board/chips/bd9486.py").read_text(encoding="utf-8")
    (tools / "board/chips/bd1234.py").write_text(chip.replace("BD9486", "BD1234"), encoding="utf-8")
    text = reference_file("BD9486").read_text().replace("BD9486", "BD1234")
    (tools / "boards/bd1234.toml").write_text(text)
    script = (
        "from rohm_backlight_tools import board, cli; cli.main(['new', 'bd1234f']);"
        "print(board.load_board('bd1234.toml').chip.driver_module)"
    )
    env = {**os.environ, "PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=env)
    assert printed.split()[-1] == b"rohm_backlight.bd1234"
