"""Whatever the file, `verify` gives a verdict or a refusal. FUZZ_ROUNDS makes it try longer."""

import io
import json
import os
import random
import zipfile

import pytest

from rohm_backlight_sim import CHIPS
from rohm_backlight_tools.board import load_board

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "60"))
SCRAPS = [
    *(bytes([byte]) for byte in b'\0\xff\n\r\t ,;"#$-.01xXbre'),
    *b"nan 1e999 99999999999999999999 $end $comment $var $scope logic Time [ ] = % GHz".split(),
    "−²٣".encode(),
]
SIGROK_HEAD = "; Channels (3/8): sda, scl, pwm\n; Samplerate: 24 MHz\n"


def mutated(data, dice):
    data = bytearray(data)
    for _ in range(dice.choice([1, 1, 2, 5])):
        at = dice.randrange(min(len(data), dice.choice([200, len(data)]) or 1) + 1)
        other = dice.randrange(len(data) + 1)
        new = [b"", dice.choice(SCRAPS), dice.randbytes(1), data[other : other + 40]]
        data[at : at + dice.choice([0, 1, 1, 3, 30, 10**6])] = dice.choice(new)
    return bytes(data)


def repacked(data, dice):
    """The archive itself stays sound, so that the damage reaches what it holds."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        victim = dice.choice(["metadata", *old.namelist()])
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), dice) if name == victim else old.read(name))
    return file.getvalue()


def assert_sound(done):
    if done.status == 2:
        assert not done.out and done.err.startswith("rohm-backlight: ") and len(done.err) < 2000
    else:
        report = json.loads(done.out, parse_constant=pytest.fail)
        assert done.status == (report["result"] == "fail") == bool(report["violations"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", ["sr", "members", "vcd", "logic1", "logic2", "sigrok", "timed"])
def test_damaged_files(run, board, waves, tmp_path, form):
    made = waves(1300, sda=1, scl=1, pwm=0).write(10, (7, 0x22), (14, 1)).pwm("pwm", 850, 40, 9, 9)
    path, dice, board_file = tmp_path / "capture", random.Random(form), board("BD65B60")
    if form in ("sigrok", "timed"):
        rows = [",".join(map(str, row)) for row in made.rows(1e6)[1]]
        rows = [f"{41 * (n + 1)}," * (form == "timed") + row for n, row in enumerate(rows)]
        labels = "nanoseconds," * (form == "timed") + "logic,logic,logic"
        sound = (SIGROK_HEAD + "\n".join([labels, *rows])).encode()
    else:
        sound = made.save(path, 2e6, form.replace("members", "sr")).read_bytes()
    statuses = set()
    for _ in range(ROUNDS):
        path.write_bytes((repacked if form == "members" else mutated)(sound, dice))
        assert_sound(done := run("verify", board_file, path, "--json"))
        statuses.add(done.status == 2)
    assert statuses == {True, False} or form == "sr"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("chip", CHIPS)
def test_random_wires(run, board, tmp_path, chip):
    path, dice, board_file = tmp_path / "a.csv", random.Random(chip), board(chip)
    pins = list(load_board(board_file).chip.pins)
    for _ in range(ROUNDS // 2):
        names = [pin for pin in pins if dice.random() < 0.85] or pins
        levels, now, rows = [dice.choice("01") for _ in names], dice.uniform(-1, 1), []
        for _ in range(dice.choice([1, 2, 5, 40])):
            at, pause = dice.randrange(len(names)), 10 ** dice.uniform(-9.5, -0.5)
            for _ in range(dice.choice([1, 1, 2, 3, 4, 9, 80])):
                rows.append(f"{now:.9f},{','.join(levels)}")
                levels[at] = "X" if dice.random() < 0.01 else "10"[levels[at] == "1"]
                now += pause * dice.choice([1, 1, 1, 0, 1.5])
        path.write_text("\n".join([f"Time [s],{','.join(names)}", *rows]))
        done = run("verify", board_file, path, "--json")
        assert done.status < 2
        assert_sound(done)
