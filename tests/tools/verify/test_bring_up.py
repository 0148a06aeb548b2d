"""The program of docs/bring-up.md on the simulator, and its wires through `verify`."""

import runpy
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from rohm_backlight_tools.board import load_board
from rohm_backlight_tools.simulation.scenario import Run
from rohm_backlight_tools.simulation.vcd_file import write_vcd

PROGRAM = Path(__file__).parents[3] / "examples" / "deployed" / "bring_up.py"
RESET_AND_PWM = 'reset = "GPIO17"\npwm = { gpio = "GPIO18", frequency = "1 kHz" }'


@pytest.fixture
def captured(tmp_path, monkeypatch):
    def capture(path):
        run = Run(load_board(path))
        wiring = SimpleNamespace(light=run.light, monitor=run.monitor)
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "backlight_wiring", wiring)
            patch.setattr(time, "sleep", run.bench.clock.advance)
            runpy.run_path(str(PROGRAM))
        run.bench.clock.advance(0.1)
        write_vcd(run, tmp_path / "run.vcd", (0, run.end))
        return tmp_path / "run.vcd"

    return capture


@pytest.mark.parametrize(
    ("chip", "pins", "pulse_us", "idle"),
    [
        ("BD65B60", "", None, set()),
        ("BD65B60", RESET_AND_PWM, 5, {"filtered_duty", "filtered_frequency"}),  # another mode's
        ("BD6581", "", 50, {"soft_start"}),  # about a way to turn off that the driver never takes
        ("BD81A74", "", 1, set()),
        ("BD83A44", "", 0.5, set()),
        ("BD9486", "", None, set()),  # its datasheet has no shortest pulse
    ],
    ids=["BD65B60", "BD65B60+PWM", "BD6581", "BD81A74", "BD83A44", "BD9486"],
)
def test_it_passes_and_tries_the_limits(
    board, captured, verify, capsys, chip, pins, pulse_us, idle
):
    path = board(chip, pins)
    capture = captured(path)
    assert capsys.readouterr().out.startswith("Monitor: ok")
    report = verify(path, capture, "--strict", *["--channel", "adim=3V"] * (chip == "BD9486"))
    assert (report.result, report.status, report.advice, report.faults) == ("pass", 0, [], [])
    assert (report.idle, report.near, report.unseen) == (idle, set(), set())
    assert [text for source, text in report.notes if source == "LEDs"][-1] == "dark"
    if pulse_us:
        pwm = report.signals["pwmdrv" if chip == "BD6581" else "pwm"]
        assert pulse_us <= pwm["shortest_high"] * 1e6 < pulse_us * 1.1
        assert pulse_us <= pwm["shortest_low"] * 1e6 < pulse_us * 2


def test_24_mhz_cannot_decide_the_shortest_pulse_of_a_bd83a44(board, captured, verify, capsys):
    path = board("BD83A44")
    capture = captured(path)
    capsys.readouterr()
    report = verify(path, capture, "--sample-rate", "24MHz")
    assert (report.result, report.near) == ("pass", {"pwm_on_time"})
