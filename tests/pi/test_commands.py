"""get, set and status on the kernel, and what a killed `set` leaves to the next."""

import contextlib
import importlib
import os
import time

import pytest

from rohm_backlight_tools.cli import main

from . import wires
from .circuits import ENABLE, FAIL
from .programs import run, running_set
from .replay import replay

HALF = pytest.approx(0.184, abs=0.001)  # of full light, at 50 %
OVP, LEDSEL, ILED, PON = 0x01, 0x03, 0x05, 0x0E


@pytest.fixture
def cli(capsys):
    """Run a command in this process, which is quicker. Returns its status and all that it said."""
    return lambda *words: (main([str(word) for word in words]), "".join(capsys.readouterr()))


@pytest.fixture
def killed(board_file):
    """The file of a board whose `set` has been killed, and has left it lit."""
    path = board_file("BD83A44 with SYNC")
    with running_set(path, "50%") as process:
        process.kill()
    assert wires.level(ENABLE) and wires.duty() == HALF
    return path


@pytest.mark.parametrize(("circuit", "bus"), [("BD65B60", 1), ("BD65B60 on bus 0", 0)])
def test_a_chip_on_a_bus_is_adopted_and_stepped_to_off(cli, board_file, circuit, bus):
    path = board_file(circuit)
    for register, value in (OVP, 0x01), (LEDSEL, 0x05), (ILED, 0xFF), (PON, 1):
        wires.poke(register, value, bus)
    status, said = cli("status", path)
    assert status == 1 and "ovp is 23.5, not 31" in said
    with wires.traced() as events:
        assert cli("set", path, "100%")[0] == 0
    assert {event.bus for event in events} == {bus}
    assert not any(event.data[0] in (0x00, PON) and event.data[1:] for event in events)
    assert cli("status", path)[0] == 0 and cli("get", path) == (0, "65535\n")
    for _ in range(5):
        assert wires.peek(PON, bus)
        cli("set", path, "20%-")
    assert not wires.peek(PON, bus)


def test_a_running_set_serves_the_other_commands(cli, board_file):
    path = board_file("BD83A44")
    with wires.traced() as events, running_set(path, "100%") as process:
        assert cli("set", path, "50%-")[0] == 0 and wires.duty() == HALF
        assert cli("get", path, "--percent") == (0, "50%\n")

        board_file("BD83A44", "maximum = 0.2")
        assert cli("status", path)[0] == 1
        assert cli("set", path, "100%")[0] == 0 and wires.duty() == pytest.approx(0.2, abs=1e-3)

        wires.drive(FAIL, False)
        assert any("locked out" in line for line in process.stdout)
        assert cli("set", path, "100%")[0] == 1 and not wires.level(ENABLE)
        wires.drive(FAIL, True)
        assert cli("set", path, "--clear")[0] == 0 and wires.level(ENABLE)

        # Debian removes what has lain in /tmp for ten days.
        rules = "d /tmp - - - 0\nx /tmp/pytest-*"
        assert run("systemd-tmpfiles", "--clean", "-", input=rules).returncode == 0
        assert cli("status", path)[0] == 0
    assert process.returncode == 0 and not wires.level(ENABLE)
    assert replay(path, events).violations == []


def test_set_drives_a_pca9685_and_an_mcp4725(board_file):
    with wires.traced() as events, running_set(board_file("BD83A44 on expanders"), "100%"):
        assert wires.peek(0xFE, address=0x40) == 30  # the prescaler for 200 Hz
        assert wires.peek(0x06 + 4 * 3 + 1, address=0x40) == 0x10  # channel 3 is fully on
    codes = [int.from_bytes(e.data, "big") for e in events if getattr(e, "address", 0) == 0x62]
    assert max(codes) / 4096 * 3.3 == pytest.approx(1.089, abs=0.005)
    assert wires.peek(0x06 + 4 * 3 + 3, address=0x40) == 0x10  # and now fully off


@pytest.mark.parametrize(("prescaler", "stops"), [(30, False), (60, True)])
def test_a_shared_pca9685_is_stopped_only_for_a_new_frequency(cli, board_file, prescaler, stops):
    wires.poke(0xFE, prescaler, address=0x40)
    with wires.traced() as events:
        assert cli("set", board_file("BD83A44 on expanders"), "off")[0] == 0
    sent = [event.data for event in events if getattr(event, "address", 0) == 0x40]
    modes = [data[1] for data in sent if len(data) == 2 and data[0] == 0x00]
    assert any(mode & 0x10 for mode in modes) == stops and modes[-1] == 0xA0
    assert wires.peek(0xFE, address=0x40) == 30


def test_set_dims_a_bd9486_by_adim_alone(board_file):
    with wires.traced() as events, running_set(board_file("BD9486 with PWM tied high"), "100%"):
        assert wires.level(ENABLE)
    codes = [int.from_bytes(e.data, "big") for e in events if getattr(e, "address", 0) == 0x62]
    assert max(codes) / 4096 * 3.3 == pytest.approx(3.0, abs=0.005) and not wires.level(ENABLE)


def test_set_drives_inverted_pins(board_file):
    with running_set(board_file("BD83A44 inverted"), "50%"):
        assert not wires.level(ENABLE) and 1 - wires.duty() == HALF
    assert wires.level(ENABLE)
    wires.drive(ENABLE, False)


def test_the_next_set_takes_back_what_a_killed_one_left(cli, board_file):
    path = board_file("BD83A44 with SYNC")
    with wires.traced() as events:
        with running_set(path, "100%") as first:
            first.kill()
        status, said = cli("status", path)
        assert status == 1 and f"Process {first.pid} died" in said and wires.level(ENABLE)
        with running_set(path, "50%") as second:
            assert f"process {first.pid}" in second.said
            assert wires.level(ENABLE) and wires.duty() == HALF
    chip = replay(path, events)
    assert chip.violations == [] and chip.starts == 2


def test_off_darkens_it_even_if_the_board_file_is_spoilt(cli, killed):
    killed.write_text("[")
    assert cli("set", killed, "off")[0] == 2
    assert not wires.level(ENABLE) and not wires.duty(0) and not wires.duty(1)


def test_off_darkens_a_software_pwm(cli, board_file):
    path = board_file("BD83A44 on software PWM")
    with running_set(path, "100%") as process:
        assert "software PWM" in process.said
        time.sleep(0.05)
        process.kill()
    assert wires.level(24) and wires.level(ENABLE)
    path.write_text("[")
    cli("set", path, "off")
    assert not wires.level(24) and not wires.level(ENABLE)


def test_a_program_that_has_taken_over_from_a_killed_set_is_left_alone(cli, killed):
    board, digitalio, pwmio = map(importlib.import_module, ("board", "digitalio", "pwmio"))
    channel = wires.PWM_CHIP / "pwm0"

    def refused(advice):
        duty = wires.duty()
        for value in "off", "10%":
            status, said = cli("set", killed, value)
            assert status == 2 and advice in said and wires.duty() == duty > 0

    with digitalio.DigitalInOut(getattr(board, f"D{ENABLE}")):  # it holds the enable pin
        refused("other program")
    with open(channel / "duty_cycle", "w"):  # it keeps a file of the old export open
        refused("in use")
    wires.free(0)
    with pwmio.PWMOut(board.D18, frequency=200, duty_cycle=30000):  # it has made the export anew
        refused(f"echo 0 > {os.path.realpath(channel)}/enable")
    assert cli("set", killed, "off")[0] == 0


def test_a_living_set_keeps_its_pins_from_another_file(cli, board_file):
    path = board_file("BD83A44")
    other = board_file("BD6581", name="other.toml")
    with running_set(path, "50%") as process, contextlib.chdir(path.parent):
        status, said = cli("set", other.name, "off")
        assert status == 2 and f"process {process.pid}" in said
        assert wires.level(ENABLE) and wires.duty() == HALF


@pytest.mark.parametrize("meddling", ["unexport", "duty_cycle", "period", "enable"])
def test_a_running_set_notices_a_changed_pwm_within_100_ms(board_file, meddling):
    path, text = {
        "unexport": ("unexport", "0"),
        "duty_cycle": ("pwm0/duty_cycle", "5000000"),
        "period": ("pwm0/period", "2500000"),
        "enable": ("pwm0/enable", "0"),
    }[meddling]
    with running_set(board_file("BD83A44"), "50%") as process:
        time.sleep(0.2)
        with wires.traced() as events:
            began = time.monotonic()
            (wires.PWM_CHIP / path).write_text(text)
            time.sleep(0.2)
        stops = [e.time for e in events if isinstance(e, wires.Level) and not e.high]
        assert stops and stops[0] - began < 0.1
        assert any("PWM" in line for line in process.stdout)
