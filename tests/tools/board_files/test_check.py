"""The `check` command, and the command line around it."""

import json
import os
import subprocess
import sys

import pytest

from rohm_backlight_tools.cli import main


def test_a_row_has_verdict_value_limit_and_section(board_file, capsys):
    assert main(["check", str(board_file("BD83A44", {"parts.r_ovp2": "200k"}))]) == 1
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    row = lines.index("FAIL Output against OVP 28.07 V max 24.17 V Selection of Components, 7")
    assert lines[row + 1] == 'try r_ovp2 = "240 kΩ" (E24)'
    assert lines[-1].startswith("FAIL: ") and lines[-1].endswith(" 1 failed")


@pytest.mark.parametrize(
    ("changes", "result", "status", "strict_status"),
    [
        ({}, "pass", 0, 0),
        ({"parts.l": None}, "incomplete", 0, 1),
        ({"parts.l": "1u"}, "fail", 1, 1),
    ],
)
def test_exit_status_and_json(board_file, capsys, changes, result, status, strict_status):
    path = str(board_file("BD83A44", changes))
    assert main(["check", "--json", path]) == status
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert report["result"] == result
    assert sum(report["counts"].values()) == len(report["rules"])
    assert main(["check", "--strict", path]) == strict_status


def test_json_gives_numbers_missing_keys_and_suggestions(board_file, capsys):
    main(["check", "--json", str(board_file("BD83A44", {"parts.r_rt": "47k", "parts.l": None}))])
    rules = {rule["id"]: rule for rule in json.loads(capsys.readouterr().out)["rules"]}
    assert rules["r_rt"]["value_range"] == [46530, 47470]
    assert rules["r_rt"]["limit_range"] == [3800, 45000]
    assert rules["r_rt"]["suggestion"] == {"part": "r_rt", "value": 43000, "series": "E24"}
    assert (rules["l"]["verdict"], rules["l"]["missing"]) == ("unchecked", ["parts.l"])


@pytest.mark.parametrize("words", [[], ["chek"], ["check"], ["check", "absent.toml"]])
def test_a_call_that_cannot_be_understood(capsys, words):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert not printed.out and "rohm-backlight" in printed.err


def test_help_and_version(capsys):
    assert main(["--help"]) == 0
    assert "Check a board's parts" in capsys.readouterr().out
    assert main(["--version"]) == 0
    assert len(capsys.readouterr().out.split()) > 1


@pytest.mark.parametrize(
    "changes", [{"name": "?"}, {"chip": "?"}, {"parts.?": 1}, {"parts.l": "?"}]
)
def test_text_from_the_file_cannot_drive_the_terminal(board_file, capsys, changes):
    text = "\x1b[2J\x9b\u202e\nPASS\r"
    typed = {k.replace("?", text): text if v == "?" else v for k, v in changes.items()}
    main(["check", str(board_file("BD83A44", typed))])
    lines = "".join(capsys.readouterr()).split("\n")
    assert "\\x1b" in lines[0]
    assert all(line.isprintable() for line in lines)
    assert "PASS" not in lines


def test_an_ascii_terminal_and_no_needless_imports(board_file):
    words = ["-X", "importtime", "-m", "rohm_backlight_tools", "check", board_file("BD83A44")]
    env = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, *words], env=env, capture_output=True, text=True)
    assert done.returncode == 0
    assert "14.85 kOhm" in done.stdout
    assert not [name for name in ("eseries", "matplotlib", "vcd") if name in done.stderr]


def test_an_ambiguous_value_is_printed_and_fails_strict(board_file, capsys):
    path = str(board_file("BD83A44", {"limits.ripple": 50}))
    assert main(["check", path]) == 0
    *_, warning, summary = capsys.readouterr().out.splitlines()
    assert warning.startswith("Warning: limits.ripple") and summary.endswith(", 1 warning")
    assert main(["check", "--strict", "--json", path]) == 1
    assert json.loads(capsys.readouterr().out)["warnings"] == [warning.removeprefix("Warning: ")]
