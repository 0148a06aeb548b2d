import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from vcd.reader import TokenKind, tokenize

from rohm_backlight_sim import CHIPS, Bench
from rohm_backlight_tools.board import load_board, reference_file
from rohm_backlight_tools.simulation.bench import bench_for

BOARD = reference_file("BD83A44")
LINEAR = ('curve = "cie"', 'curve = "linear"')
SYNC = ("# sync = {", "sync = {")
needs_sigrok = pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is missing")


def _decode(vcd, decoder, annotations):
    command = ["sigrok-cli", "-I", "vcd", "-i", vcd, "-P", decoder, "-A", annotations]
    out = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [line.split(": ", 1)[1] for line in out.splitlines()]


def _duties(vcd, wire="pwm"):
    return [float(text[:-1]) for text in _decode(vcd, f"pwm:data={wire}", "pwm=duty-cycle")]


def _times(out, pattern):
    return [float(ms) for ms in re.findall(rf"([0-9.]+) ms +{pattern}", out)]


@pytest.mark.parametrize("chip", CHIPS)
def test_each_reference_board_lights_and_ends_dark(cli, tmp_path, chip):
    status, out, _ = cli("simulate", reference_file(chip), "--vcd", tmp_path / "run.vcd")
    assert status == 0 and "Starts: 1. Monitor: ok. Violations: 0." in out
    assert re.findall(r"LEDs +(dark|\d)", out)[-1] == "dark" and " mA in string" in out
    assert max(len(line) for line in out.splitlines()[:-1]) < 80


@pytest.mark.parametrize("chip", CHIPS)
def test_every_listed_fault_can_be_injected(cli, chip):
    board = reference_file(chip)
    rows = cli("simulate", board, "--list-faults").out.splitlines()[1:]
    assert len(rows) == len(bench_for(load_board(board)).chip.faults)
    for row in rows:
        name = row.split()[0].replace(":N", ":1")
        cues = ["--fade", "1", "--fault", f"{name}@0.2", "--duration", "0.4"]
        status, out, _ = cli("simulate", board, *cues)
        assert status == 0 and _times(out, r"fault +\w+.* begins") == [200]


@pytest.mark.parametrize(
    ("fault", "ending"),
    [
        ("ovp+60ms", "Starts: 1. Monitor: ok."),
        ("scp+50ms", "Starts: 2. Monitor: ok."),
        ("led_open:2", "Starts: 4. Monitor: locked_out."),
    ],
)
def test_the_run_lasts_until_the_story_is_over(cli, fault, ending):
    assert ending in cli("simulate", BOARD, "--fault", fault).out


def test_it_waits_for_a_short_that_is_counted_only_while_pwm_is_high(cli):
    out = cli("simulate", reference_file("BD81A74"), "--fade", "30%", "--fault", "led_short").out
    assert _times(out, "monitor +FAIL2 shows")[0] > 1500 and "Monitor: locked_out" in out


def test_the_files_monitor_settings_are_used(cli, edited):
    board = edited("BD83A44", ("retries = 3", "retries = 1"))
    assert "Starts: 2. Monitor: locked_out" in cli("simulate", board, "--fault", "scp").out


def test_the_corner_moves_the_chips_delays(cli):
    ends = [
        _times(cli("simulate", BOARD, "--corner", corner).out, "FAIL +high")[0]
        for corner in ("min", "max")
    ]
    assert ends[1] - ends[0] == pytest.approx(8.9 - 5.34, abs=0.01)


@pytest.mark.parametrize("chip", ["BD65B60", "BD9486"])
def test_a_slow_fade_takes_few_lines(cli, chip):
    assert len(cli("simulate", reference_file(chip), "--fade", "100%+10").out.splitlines()) < 40


def test_a_violation_is_printed_and_gives_status_1(cli, monkeypatch):
    def leave_a_sliver(bench, **changes):
        light = build(bench, **changes)
        bench.clock.call_later(0.6, lambda: setattr(bench.pwm, "duty_cycle", 1))
        return light

    build = Bench.build
    monkeypatch.setattr(Bench, "build", leave_a_sliver)
    status, out, _ = cli("simulate", BOARD)
    assert status == 1 and "VIOLATION" in out


def test_a_part_that_the_file_leaves_out_is_not_told_to_the_driver(edited):
    bench = bench_for(load_board(edited("BD83A44", ('r_iset = "15k"', ""))))
    assert bench.build().current_ma is None


def test_the_pin_with_a_frequency_dims(cli, edited):
    board = edited("BD6581", ("pwmdrv = {", 'pwmdrv = "GPIO21"\npwmpow = {'))
    status, out, _ = cli("simulate", board)
    assert status == 0 and re.search(r"PWMPOW +[0-9.]+ % at", out) and _times(out, "PWMDRV +high")


@needs_sigrok
@pytest.mark.parametrize("percent", [1, 25, 90])
def test_sigrok_reads_the_duty(cli, edited, tmp_path, percent):
    vcd, board = tmp_path / "run.vcd", edited("BD83A44", LINEAR)
    cli("simulate", board, "--fade", f"{percent}%", "--duration", "60ms", "--vcd", vcd)
    duties = _duties(vcd)
    assert len(duties) >= 8 and duties == pytest.approx([percent] * len(duties), abs=0.02)


@needs_sigrok
def test_sigrok_sees_a_fade_rise_period_by_period(cli, edited, tmp_path):
    vcd, board = tmp_path / "run.vcd", edited("BD83A44", LINEAR)
    cli("simulate", board, "--fade", "100%+100ms", "--duration", "100ms", "--vcd", vcd)
    duties = _duties(vcd)
    steps = [after - before for before, after in zip(duties, duties[1:])]
    assert len(steps) > 12 and steps == pytest.approx([5] * len(steps), abs=1.1)


@needs_sigrok
def test_a_window_shows_every_pulse_of_a_sync_clock(cli, edited, tmp_path):
    vcd = tmp_path / "run.vcd"
    out = cli("simulate", edited("BD83A44", SYNC), "--vcd", vcd, "--window", "1+1ms").out
    duties = _duties(vcd, "sync")
    assert "is drawn for" not in out
    assert 300 <= len(duties) <= 303 and duties == pytest.approx([50] * len(duties), abs=1)


@needs_sigrok
def test_sigrok_reads_the_bus(cli, tmp_path):
    vcd = tmp_path / "run.vcd"
    cli("simulate", reference_file("BD65B60"), "--fade", "1", "--duration", "20ms", "--vcd", vcd)
    rows = _decode(vcd, "i2c:scl=scl:sda=sda", "i2c=address-write:data-write:data-read")
    text = " ".join(row.split()[-1] for row in rows)
    assert "64 05 FF Write 64 0E 01" in text
    assert "Data read: 11" in rows


@pytest.mark.parametrize(
    ("chip", "change", "cues"),
    [
        ("BD83A44", SYNC, ["--duration", "5"]),
        ("BD83A44", ('"200 Hz"', '"20 kHz"'), ["--fade", "50%", "--duration", "20"]),
        ("BD65B60", LINEAR, ["--fade", "100%+0.3", "--fade", "1%+0.3"] * 5),
    ],
)
def test_a_vcd_stays_small_and_says_what_it_left_out(cli, edited, tmp_path, chip, change, cues):
    vcd = tmp_path / "run.vcd"
    assert " drawn for " in cli("simulate", edited(chip, change), *cues, "--vcd", vcd).out
    assert vcd.stat().st_size < 4_000_000 and "\nx" in vcd.read_text()


def test_text_from_the_file_stays_text(cli, edited, tmp_path, hostile_name):
    vcd, svg = tmp_path / "run.vcd", tmp_path / "run.svg"
    board = edited("BD83A44", hostile_name[1])
    status, out, err = cli("simulate", board, "--vcd", vcd, "--plot", svg)
    assert (status, err) == (0, "") and out.replace("\n", "").isprintable()
    assert "raise SystemExit" in out.splitlines()[0]
    with vcd.open("rb") as file:
        tokens = list(tokenize(file))
    names = [token.var.reference for token in tokens if token.kind is TokenKind.VAR]
    assert names == ["en", "pwm", "fail", "led_ma", "pwm_percent"]
    assert "$" not in tokens[0].comment and "\\u706f" in tokens[0].comment
    assert ElementTree.parse(svg).getroot().tag.endswith("svg")


@pytest.mark.parametrize(("chip", "label"), [("BD65B60", "I2C"), ("BD9486", "ADIM")])
def test_the_picture_has_a_lane_for_each_signal(cli, tmp_path, chip, label):
    svg = tmp_path / "run.svg"
    cli("simulate", reference_file(chip), "--fault", "brownout+0.6", "--plot", svg)
    assert all(f"<!-- {text} -->" in svg.read_text() for text in (label, "brownout", "Monitor"))


def test_the_picture_can_be_a_png_of_a_window(cli, tmp_path):
    assert cli("simulate", BOARD, "--plot", tmp_path / "run.PNG", "--window", "0+40ms").status == 0
    assert (tmp_path / "run.PNG").read_bytes().startswith(b"\x89PNG")


def test_without_matplotlib_it_names_the_package(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rohm_backlight_tools.simulation.picture", None)
    status, out, err = cli("simulate", BOARD, "--plot", tmp_path / "run.png")
    assert (status, out) == (2, "") and "pip install matplotlib" in err


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["--fade", "50"], '"50 %"'),
        (["--fade", "nan"], "--fade"),
        (["--fade", "50%+1V"], "a voltage"),
        (["--fade", "50%+1@2"], "WHAT@START+LENGTH"),
        (["--fault", "led_opn"], "Did you mean led_open?"),
        (["--fault", "led_open:5"], "1 to 4"),
        (["--fault", "scp:1"], "one string"),
        (["--fault", "scp@3", "--duration", "1"], "--duration ends before"),
        (["--duration", "1e9"], "outside"),
        (["--window", "1"], "a start and a length"),
        (["--window", "99+1"], "after the run's end"),
        (["--plot", "run.jpg"], ".png or .svg"),
        (["--vcd", "absent/run.vcd"], "no folder"),
        (["--vcd", "."], "cannot be written"),
        (["--vcd", "bd83a44.toml"], "is the board file"),
    ],
)
def test_a_bad_call_is_explained(cli, edited, tmp_path, monkeypatch, words, hint):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli("simulate", edited("BD83A44"), *words)
    assert (status, out) == (2, "") and hint in err
    assert [path.name for path in tmp_path.iterdir()] == ["bd83a44.toml"]


@pytest.mark.parametrize(
    ("chip", "change", "hint"),
    [
        ("BD83A44", ('"200 Hz"', '"50 Hz"'), "is outside 100 to 25000 Hz"),
        ("BD6581", (', frequency = "200 Hz"', ""), "exactly one of pwmdrv and pwmpow"),
    ],
)
def test_a_board_that_the_driver_refuses_is_explained(cli, edited, chip, change, hint):
    status, _, err = cli("simulate", edited(chip, change))
    assert status == 2 and hint in err
