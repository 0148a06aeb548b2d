"""The ESP32's port against what three real firmwares wrote into the LEDC's registers."""

import csv
from pathlib import Path
from types import SimpleNamespace

import pytest

from rohm_backlight.hal.ports import timer_of
from rohm_backlight.hal.pwm import Pwm
from rohm_backlight.hal.wiring import Wiring

with (Path(__file__).parents[1] / "sim" / "esp32_pwm.csv").open() as file:
    ROWS = list(csv.DictReader(file))
SETTINGS = sorted({(row["firmware"], int(row["asked_hz"])) for row in ROWS})
PULSES_US = (0.5, 1, 5, 10, 50)  # the five chips'


class Ledc:
    """One firmware at one frequency. `high` is its rule for a duty, and is held to the table."""

    def __init__(self, firmware, hz):
        rows = [row for row in ROWS if (row["firmware"], int(row["asked_hz"])) == (firmware, hz)]
        self.table = {int(row["duty_u16"]): int(row["high_ticks"]) for row in rows}
        row = rows[0]
        self.hz, self.ticks = int(row["read_back_hz"]), 2 ** int(row["bits"])
        self.divider, self.clock_hz = float(row["divider"]), int(row["clock_hz"])
        self.duty = 0
        assert {duty: self.high(duty) for duty in self.table} == self.table

    def high(self, duty):
        return self.table[duty] if duty == 65535 else duty * self.ticks >> 16

    def shortest_us(self, ticks):
        """The divider is fractional, so a pulse can lose the part of a clock that is left over."""
        return int(ticks * self.divider) * 1e6 / self.clock_hz

    def native(self, name):
        def duty_u16(_, duty=None):
            self.duty = self.duty if duty is None else duty
            return self.duty

        return type(name, (), {"duty_u16": duty_u16, "freq": lambda _: self.hz})()


@pytest.fixture(params=SETTINGS, ids=str)
def ledc(request, boot):
    ledc = Ledc(*request.param)
    name, version = request.param[0].split()
    circuitpython = name == "CircuitPython"
    boot("Espressif" if circuitpython else "esp32", tuple(map(int, version.split("."))))
    ledc.pwm = ledc.native("PWMOut" if circuitpython else "PWM")
    return ledc


def test_the_table_is_whole():
    assert (len(ROWS), len(SETTINGS)) == (3 * 16 * 14, 3 * 16)


def test_the_port_knows_each_row(ledc, wiring):
    pwm = Pwm(wiring, "PWM", ledc.pwm, 0, 10**8)
    assert pwm.timer.reaches_full == (ledc.table[65535] == ledc.ticks)
    assert ledc.ticks % pwm.timer.steps == 0
    assert ledc.clock_hz / ledc.divider / ledc.ticks * 0.065536 <= pwm.timer.counts_per_us
    for duty, high in ledc.table.items():
        pwm.write(duty)
        if duty < 65535:
            assert ledc.high(ledc.duty) * 65536 == pwm.kept(duty) * ledc.ticks
        assert 0 <= high - ledc.high(ledc.duty) < ledc.ticks / pwm.timer.steps


def test_no_pulse_and_no_pause_is_short(ledc, wiring):
    for pulse_us in PULSES_US:
        if pulse_us * ledc.hz >= 400_000:  # no room to dim in
            continue
        pwm = Pwm(Wiring("CHIP", wiring.clock), "PWM", ledc.pwm, 0, 10**8, pulse_us)
        for duty in pwm.low, pwm.high, pwm.top:
            pwm.write(duty)
            high = ledc.high(ledc.duty)
            assert ledc.shortest_us(high) >= pulse_us
            assert high == ledc.ticks or ledc.shortest_us(ledc.ticks - high) >= pulse_us


@pytest.mark.parametrize(
    ("hz", "steps"), [(100, 8192), (4882, 8192), (4883, 4096), (10**7, 4), (4 * 10**7, 2)]
)
def test_it_counts_on_13_bits_and_40_mhz(hz, steps):
    assert timer_of(SimpleNamespace(rounding="esp32"), hz).steps == steps
