"""`verify` claims no more than the capture shows."""

import pytest

SYNC = 'sync = { gpio = "GP10", frequency = "300 kHz" }'
ON = (0x00, 1), (0x02, 1), (0x05, 0x7F), (0x0E, 1)


def lit(waves, high, **others):
    return waves(30_000, EN=0, PWM=0, **others).flip("EN", 50).pwm("PWM", 100, 1000, high, 29)


def bus(waves):
    return waves(9000, sda=1, scl=1)


@pytest.mark.parametrize(
    ("samples", "verdict"), [(10, "broken"), (11, "near"), (12, "near"), (13, "near"), (14, None)]
)
def test_a_pulse_within_a_sample_of_its_limit(verify, waves, samples, verdict):
    report = verify("BD83A44", lit(waves, samples / 24), "--strict", rate=24e6, form="sr")
    found = {name: [*getattr(report, name)] for name in ("broken", "near") if getattr(report, name)}
    assert found == ({verdict: ["pwm_on_time"]} if verdict else {})
    assert (report.result == "fail", report.status) == (verdict == "broken", int(bool(verdict)))


@pytest.mark.parametrize(("gap", "verdict"), [(8, "broken"), (9, "near"), (11, "near")])
def test_a_gap_within_a_sample_of_its_limit(verify, waves, gap, verdict):
    report = verify("BD83A44", lit(waves, 99).flip("EN", 500, 500 + gap), rate=1e6, form="sr")
    assert "en_low_time" in getattr(report, verdict)
    assert report.status == (verdict == "broken")


def test_samples_too_far_apart_to_show_a_runt(verify, waves):
    report = verify("BD83A44", lit(waves, 99), rate=1e6, form="sr")
    assert (report.result, report.near) == ("pass", {"pwm_on_time", "pwm_off_time"})


@pytest.mark.parametrize(("period", "broken"), [(40.2, []), (39.3, ["pwm_frequency"])])
def test_many_periods_tell_a_frequency_that_one_cannot(verify, waves, period, broken):
    made = waves(9000, EN=1, PWM=0).pwm("PWM", 10, period, 20, 200)
    report = verify("BD83A44", made, rate=1e6, form="sr")
    assert report.broken == broken and "pwm_frequency" not in report.near


def test_a_clock_that_the_samples_cannot_follow(verify, waves, board):
    made = lit(waves, 99, SYNC=0).pwm("SYNC", 0.3, 3.3, 1.65, 9090)
    report = verify(board("BD83A44", SYNC), made, rate=500e3, form="sr")
    assert report.broken == [] and {"sync_frequency", "sync_duty"} <= report.near


def test_two_edges_in_one_sample_have_no_order(verify, waves):
    made = waves(30_000, RSTB=0, PWMDRV=0).flip("RSTB", 100.7).pwm("PWMDRV", 100.2, 999, 99, 29)
    assert verify("BD6581", made, rate=1e6, form="sr").near == {"pwm_order"}
    assert verify("BD6581", made, rate=4e6, form="sr").broken == ["pwm_order"]


def test_a_pin_without_a_channel(verify, waves):
    made = waves(30_000, PWM=0).pwm("PWM", 100, 1000, 0.1, 29)
    report = verify("BD83A44", made)
    assert (report.result, report.status, report.broken) == ("incomplete", 0, [])
    assert {"pwm_on_time", "en_low_time"} <= report.unseen
    assert report.signals["en"] == dict.fromkeys(report.signals["pwm"])
    assert verify("BD83A44", made, "--strict").status == 1
    assert verify("BD83A44", made, "--channel", "en=high").broken == ["pwm_on_time"]
    assert verify("BD83A44", made, "--channel", "en=low").reason == "EN is never high"


def test_an_optional_pin_without_a_channel(verify, waves, board):
    report = verify(board("BD83A44", SYNC), lit(waves, 99), "--strict")
    assert (report.result, report.status) == ("pass", 1)
    assert report.unseen == {"sync_change", "sync_duty", "sync_frequency"}


def test_a_part_that_the_board_file_leaves_out(verify, waves, board):
    made = lit(waves, 99, SYNC=0).pwm("SYNC", 1, 2, 1, 14_999)
    assert verify(board("BD83A44", SYNC), made).broken == ["sync_frequency"]
    report = verify(board("BD83A44", SYNC, drop=["r_rt"]), made)
    assert (report.broken, report.unseen) == ([], {"sync_frequency"})


def test_what_was_never_exercised(verify, waves):
    report = verify("BD83A44", lit(waves, 99), "--strict")
    assert (report.result, report.status, report.idle) == ("pass", 0, {"en_low_time"})
    assert "pwm_on_time" in verify("BD83A44", waves(100, EN=1, PWM=1)).idle


def test_a_capture_may_begin_and_end_within_a_pulse(verify, waves):
    made = waves(20_000.2, RSTB=1, PWMDRV=1).flip("PWMDRV", 0.1, 20_000)
    report = verify("BD6581", made.pwm("PWMDRV", 1000, 1000, 500, 19))
    assert (report.broken, report.near) == ([], set())
    assert report.signals["pwmdrv"]["shortest_high"] == pytest.approx(500e-6)
    assert "pwm_order" in report.idle


def test_a_chip_that_is_lit_at_the_start_does_not_start_again(verify, waves, board):
    made = waves(3000, EN=1, PWM=1, SYNC=0, FAIL=1).pwm("SYNC", 1, 3.3, 1.65, 909)
    report = verify(board("BD83A44", SYNC), made)
    assert (report.broken, report.faults) == ([], [])
    assert report.timeline[-1] == {
        "time": 0,
        "source": "LEDs",
        "text": "80.67 mA in strings 1, 2, 3, 4",
    }


def test_a_short_low_at_the_start_is_no_short_reset(verify, waves):
    report = verify("BD83A44", waves(100, EN=0, PWM=1).flip("EN", 2))
    assert report.broken == [] and "en_low_time" in report.idle
    made = waves(9000, sda=1, scl=1, RESET=0).flip("RESET", 2).write(200, *ON)
    assert verify("BD65B60", made).idle == {
        "reset_low_time",
        "channel_select",
        "i2c_read_end",
        "write_only",
    }


@pytest.mark.parametrize("cut", range(103, 390, 17))
def test_a_capture_may_begin_within_a_transfer(verify, waves, cut):
    made = bus(waves).write(100, (0x04, 0xFF), *ON)
    for name, edges in made.edges.items():
        made.first[name] = (1 + sum(time <= cut for time in edges)) % 2
        edges[:] = [time - cut for time in edges if time > cut]
    report = verify("BD65B60", made, rate=4e6, form="sr")
    assert (report.result, report.notes[-1]) == ("pass", ("LEDs", "10 mA in strings 1, 2"))


def test_registers_are_not_known_until_they_show(verify, waves):
    report = verify("BD65B60", bus(waves).write(100, (0x05, 9)))
    assert [text for source, text in report.notes if source == "LEDs"] == ["not known"]
    report = verify("BD65B60", bus(waves).write(100, (0x0E, 1), (0x03, 4)))
    assert report.broken == [] and "channel_select" in report.unseen


def test_reads_tell_the_state_of_a_chip_that_was_already_on(verify, waves):
    made = bus(waves)
    for at, (register, value) in enumerate([(0x0E, 1), (0x03, 4), (0x05, 0x3F), (0x02, 0)]):
        made.i2c(100 + 600 * at, [0xC8, register], [0xC9, (value,)])
    report = verify("BD65B60", made)
    assert report.notes[-1] == ("LEDs", "5 mA in string 2") and "iled_unset" not in report.advised


def test_a_chip_that_has_lost_its_registers(verify, waves):
    report = verify("BD65B60", bus(waves).write(100, *ON).i2c(5000, [0xC8, 5], [0xC9, (0xFF,)]))
    assert report.notes[-2:] == [
        ("I2C", "05h reads FFh, which is not what it was set to"),
        ("LEDs", "not known"),
    ]


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        ([0x40, 0x04, 0xFF], "no I2C message goes to 0x64, only to 0x20"),
        ([(0xC8,)], "nothing answers at the chip's address, 0x64"),
    ],
)
def test_a_bus_that_never_reaches_the_chip(verify, waves, message, reason):
    made = bus(waves).i2c(100, message)
    report = verify("BD65B60", made)
    assert (report.result, report.reason, report.status) == ("incomplete", reason, 0)
    assert verify("BD65B60", made, "--strict").status == 1


def test_gaps_in_the_data_hide_nothing_and_prove_nothing(verify, tmp_path):
    rows = ["0,1,0", "1e-3,1,1", "1.0001e-3,1,X", "1.0002e-3,1,0", "2e-3,X,0", "3e-3,X,1"]
    path = tmp_path / "digital.csv"
    path.write_text("\n".join(["Time [s],EN,PWM", *rows, "3.0001e-3,X,0", "4e-3,1,0", "5e-3,X,X"]))
    report = verify("BD83A44", path, "--strict")
    assert (report.broken, report.status) == ([], 1)
    assert [each["time"] for each in report.undecided if each["time"]] == [3e-3]
    assert ("EN", "no data for 2 ms") in report.notes
