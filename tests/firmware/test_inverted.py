"""Wires with an inverter: on the controller's side, low enables the chip and is a pulse."""

import pytest

from .probes.wiring import ENABLE, FAIL2, FAULT, PWM
from .rig import MICROPYTHON, Answer

LEVELS = (1, 32768, 65534, 65535)
PULSE_US = 1  # the BD81A74's shortest

pytestmark = pytest.mark.parametrize(
    "way",
    ["Inverted", pytest.param("Signal and invert=True", marks=pytest.mark.only(MICROPYTHON))],
)


@pytest.fixture(scope="session")
def played(pico):
    return pico.probe("inverted.play", LEVELS, answers=[Answer(FAULT, FAIL2, [(0, 1e9)])])


@pytest.mark.parametrize("when", ["construct", "closed"])
def test_both_pins_rest_high(played, way, when):
    rest = played.during(way, when)
    assert all(rest.is_high(pin) and not rest.falls(pin) for pin in (ENABLE, PWM))


def test_enable_falls_before_the_first_pulse(played, way):
    start = played.during(way, "lit", 1)
    (enabled,) = start.falls(ENABLE)
    assert enabled < start.falls(PWM)[0]


def test_pulses_and_pauses_are_legal_and_the_range_is_whole(played, way):
    lit = played.during(way, "lit")
    assert played.ruling(way).kept >= {"pwm_on_time", "pwm_off_time", "pwm_frequency"}
    assert min(lit.lows(PWM)) < 1.1 * PULSE_US
    assert played.during(way, "lit", 32768).duty(PWM) == pytest.approx(1 - 0.185, abs=0.002)
    assert played.during(way, "lit", 65535).duty(PWM) == 0


def test_a_high_flag_is_the_fault(played, way):
    assert played.results[way] == {"healthy": [], "state": "locked_out"}
    assert not played.during(way, "healthy").rises(ENABLE)
    assert played.during(way, "fault").rises(ENABLE)
