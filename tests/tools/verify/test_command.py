"""Channels, flags, the report, the diagram, and what `simulate` writes."""

import sys

import pytest

from rohm_backlight_sim import CHIPS
from rohm_backlight_tools.verify import trains


def lit(waves, en="EN", pwm="PWM", high=100, **others):
    made = waves(200_000, **{en: 0, pwm: 0}, **others).flip(en, 1000)
    return made.pwm(pwm, 1100, 1000, high, 198)


@pytest.mark.parametrize(
    ("names", "options"),
    [
        (("en", "Pwm"), []),
        (("GP2", "gpio0"), []),
        (("D0", "D4"), ["EN=d0", "pwm = D4"]),
        (("Channel 0", "Channel 4"), ["en=0", "pwm=D4"]),
        (("PWM", "EN"), ["en=PWM", "pwm=EN"]),
    ],
)
def test_channels_are_matched(verify, waves, names, options):
    words = [word for option in options for word in ("--channel", option)]
    report = verify("BD83A44", lit(waves, *names, high=0.2), *words, form="logic2")
    assert report.broken == ["pwm_on_time"]
    assert (report.signals["en"]["channel"], report.signals["pwm"]["channel"]) == names


@pytest.mark.parametrize(
    ("name", "first", "options"),
    [("EN", 0, []), ("GP2", 1, []), ("D0", 1, ["--channel", "en=~D0"])],
)
def test_an_inverter_lies_between_the_controllers_pin_and_the_chips(
    verify, waves, board, name, first, options
):
    path = board("BD83A44", 'en = { gpio = "GP2", inverted = true }', drop=["en"])
    made = waves(9000, **{name: first}, PWM=1).flip(name, 100, 500, 505)
    assert verify(path, made, *options).broken == ["en_low_time"]


def test_a_voltage_stands_for_a_dac(verify, waves):
    made = lit(waves, "STB", high=500, ADIM=0)
    report = verify("BD9486", made)
    assert (
        report.unseen == {"adim_voltage"} and ("LEDs", "up to 241.7 mA in string 1") in report.notes
    )
    assert ("LEDs", "119 mA in string 1") in verify("BD9486", made, "--channel", "adim=1.5V").notes
    assert verify("BD9486", made, "--channel", "adim=150mV").broken == ["adim_voltage"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--channel", "pwm"], "is not PIN=CHANNEL"),
        (["--channel", "pmw=EN"], 'has no pin "pmw"'),
        (["--channel", "pwm=D9"], 'has no "D9", only "EN", "PWM"'),
        (["--channel", "en=high", "--channel", "EN=low"], "given twice"),
        (["--sample-rate", "fast"], "is no rate"),
        (["--window", "5+1"], "outside the capture"),
        (["--plot", "a.pdf"], "must end in .png or .svg"),
        (["--plot", "nowhere/a.png"], "no folder"),
    ],
)
def test_bad_options(run, board, waves, tmp_path, options, words):
    done = run("verify", board("BD83A44"), lit(waves).save(tmp_path / "a", 1e6), *options)
    assert (done.status, done.out) == (2, "") and words in done.err


def test_two_channels_of_one_name(run, board, waves, tmp_path):
    done = run("verify", board("BD83A44"), lit(waves, pwm="Pwm", PWM=0).save(tmp_path / "a", 1e6))
    assert done.status == 2 and '"Pwm", "PWM" could each be pwm' in done.err


def test_a_pin_that_changes_too_often(run, board, waves, tmp_path, monkeypatch):
    monkeypatch.setattr(trains, "MOST_EVENTS", 100)
    done = run("verify", board("BD83A44"), lit(waves, "PWM", "EN").save(tmp_path / "a", 1e6))
    assert done.status == 2 and "EN changes more than 100 times" in done.err


def test_the_report(run, board, waves, tmp_path):
    made = lit(waves, FAIL=1).flip("FAIL", 1000, 8000).flip("PWM", 50_500, 50_500.25)
    done = run("verify", board("BD83A44"), made.save(tmp_path / "a.sr", 8e6))
    text = " ".join(done.out.split())
    for part in (
        "200 ms with a sample every 125 ns",
        "PWM PWM 398 250 ns 300 µs",
        "1.000 ms EN high 1.000 ms FAIL shows the self test, 7 ms 1.100 ms PWM 10 % at 1 kHz",
        "15.240 ms LEDs 8.067 mA in strings 1, 2, 3, 4 50.500 ms VIOLATION",
        "Violations 50.500 ms pwm_on_time: PWM is high for 250 ns, but a pulse must last 0.5 us"
        " (Function Descriptions 1.3).",
        "never exercised: en_low_time",
    ):
        assert part in text
    assert (done.status, done.out.splitlines()[-1]) == (1, "FAIL: 1 rule broken, 1 never exercised")


def test_a_long_timeline_is_cut_and_a_window_shows_the_rest(run, verify, board, waves, tmp_path):
    path = waves(1e6, EN=0, PWM=1).pwm("EN", 100, 1000, 500, 999).save(tmp_path / "a.sr", 1e5)
    assert len(run("verify", board("BD83A44"), path).out.splitlines()) < 250
    notes = verify("BD83A44", path, "--window", "0.5+1ms").notes
    assert notes == [("EN", "high"), ("EN", "low")]


def test_names_from_a_file_cannot_drive_the_terminal(run, board, waves, tmp_path):
    done = run("verify", board("BD83A44"), lit(waves, "\x1b[2J").save(tmp_path / "a", 1e6))
    assert "\x1b" not in done.out and r"\x1b[2J" in done.out


PASSING = ["tsd_led", "tsd_reg", "ovp", "iset_short"]


@pytest.mark.parametrize(
    ("edges", "causes"),
    [
        ([1000, 8000], None),
        ([], ["fail_open", "brownout"]),
        ([1000, 8000, 50_000, 51_000], PASSING),
        ([1000, 8000, 50_000, 57_000], [*PASSING, "brownout"]),
        ([1000, 8000, 50_000, 107_000], [*PASSING[:3], "input_ocp", "iset_short"]),
        # At 10 % the short is not counted to its end within 12 ms.
        (
            [1000, 8000, 13_000],
            [*PASSING[:3], "led_open", "scp", "input_ocp", "iset_short", "ovp_open"],
        ),
    ],
)
def test_fail_is_read_into_causes(verify, waves, edges, causes):
    report = verify("BD83A44", lit(waves, FAIL=1).flip("FAIL", *edges))
    assert [fault["causes"] for fault in report.faults] == ([causes] if causes else [])
    assert report.result == "pass"


def test_flags_mean_nothing_while_the_chip_is_off(verify, waves):
    made = lit(waves, FAIL1=0, FAIL2=1).flip("FAIL1", 200, 300, 1200).flip("FAIL2", 400, 500, 1.5e5)
    (fault,) = verify("BD81A74", made).faults
    assert (fault["pin"], fault["time"]) == ("fail2", 0.15)
    assert fault["causes"] == ["scp", "led_ground", "led_open"]


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("window", [[], ["--window", "0.1+0.3"]])
def test_what_simulate_writes_passes(run, verify, board, tmp_path, chip, window):
    path, vcd = board(chip), tmp_path / "run.vcd"
    cues = "--fade 1%@0.01 --fade 100%@0.05+0.2 --fade 0@0.3 --fade 40%@0.32 --duration 0.5"
    assert run("simulate", path, *cues.split(), "--vcd", vcd, *window).status == 0
    report = verify(path, vcd)
    assert (report.result, report.advised, report.faults) == ("pass", [], [])


@pytest.mark.parametrize(
    ("chip", "wiring"),
    [
        ("BD83A44", {"pins": 'sync = { gpio = "GP10", frequency = "300 kHz" }'}),
        ("BD83A44", {"pins": 'adim = { gpio = "GP12", frequency = "10 kHz" }'}),
        ("BD81A74", {"pins": 'leden1 = "GP7"\nleden2 = "GP8"', "driver": "channels = 3"}),
        ("BD6581", {"pins": 'pwmpow = "GPIO21"'}),
        ("BD65B60", {"pins": 'reset = "GPIO17"\npwm = { gpio = "GPIO18", frequency = "200 Hz" }'}),
    ],
)
def test_the_current_agrees_with_simulate(run, verify, board, tmp_path, chip, wiring):
    path, vcd = board(chip, **wiring), tmp_path / "run.vcd"
    told = run("simulate", path, "--fade", "60%", "--duration", "0.08", "--vcd", vcd).out
    report = verify(path, vcd)
    assert (report.result, report.advised) == ("pass", [])
    expected = [line.split("LEDs")[1].split() for line in told.splitlines() if "mA in" in line][-1]
    found = [text.split() for _, text in report.notes if "mA in" in text][-1]
    assert found[1:] == expected[1:] and float(found[0]) == pytest.approx(float(expected[0]), 0.01)


def test_a_simulated_fault_is_among_the_causes(run, verify, board, tmp_path):
    path, vcd = board("BD83A44"), tmp_path / "run.vcd"
    run("simulate", path, "--fade", "1", "--fault", "led_short@0.1+0.1", "--vcd", vcd)
    (fault,) = verify(path, vcd).faults
    assert "led_short" in fault["causes"] and fault["time"] == pytest.approx(0.10356)


def test_plot(verify, waves, tmp_path):
    made, path = lit(waves, FAIL=1).flip("PWM", 50_500, 50_500.25), tmp_path / "a.svg"
    verify("BD83A44", made, "--plot", path)
    assert all(text in path.read_text() for text in ("PWM duty", "pwm_on_time", "violations: 1"))
    verify("BD83A44", made, "--plot", path, "--window", "50ms+2ms")
    assert "PWM duty" not in path.read_text()
    verify("BD65B60", waves(900, sda=1, scl=1).write(10, (5, 1)), "--plot", tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_plot_without_matplotlib(run, board, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rohm_backlight_tools.verify.picture", None)
    done = run("verify", board("BD83A44"), "a.sr", "--plot", tmp_path / "a.png")
    assert done.status == 2 and "pip install matplotlib" in done.err


def test_a_files_rounding_is_not_taken_for_its_sample_rate(run, board, waves, tmp_path):
    path = waves(1000, EN=1, PWM=0).pwm("PWM", 10, 100, 9, 9).save(tmp_path / "a.vcd", 24e6, "vcd")
    head = run("verify", board("BD83A44"), path, "--sample-rate", "24MHz").out.splitlines()[1]
    assert "a sample every 41.667 ns" in head and head.endswith("good to 42.667 ns")
