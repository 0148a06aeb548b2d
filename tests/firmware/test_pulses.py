"""Pulse widths, reset gaps and the order of enable and PWM, for every circuit."""

import pytest

from . import survey
from .probes.wiring import CIRCUITS, ENABLE, PWM
from .survey import LIMITS, chip_of

WITH_PWM = survey.cases(circuit for circuit in CIRCUITS if circuit != "BD65B60")
ON_PINS = [case for case in WITH_PWM if chip_of(case[0]) != "BD65B60"]

# What a sweep tries of each chip's rules.
_PULSES = {"pwm_on_time", "pwm_off_time"}
TRIED = {
    "BD65B60+PWM": {*_PULSES, "reset_low_time", "reset_to_i2c", "iled_unset", "channel_select"},
    "BD6581": {*_PULSES, "pwm_frequency", "pwm_order"},
    "BD81A74": {*_PULSES, "pwm_frequency", "en_low_time", "vout_discharge"},
    "BD83A44": {*_PULSES, "pwm_frequency", "en_low_time"},
    "BD83A44+ADIM": {*_PULSES, "pwm_frequency", "en_low_time", "adim_voltage", "adim_current"},
    "BD9486": {"pwm_frequency"},
    "BD9486+ADIM": {"pwm_frequency", "adim_voltage"},
}


@pytest.fixture(scope="session")
def swept(pico):
    return survey.sweep(pico, CIRCUITS)


@pytest.mark.parametrize(("circuit", "hz"), WITH_PWM)
def test_the_datasheets_rules_are_tried_and_kept(swept, circuit, hz):
    ruling = swept.ruling(circuit, hz)
    assert ruling.verdict.is_proof and ruling.kept >= TRIED[circuit], ruling


@pytest.mark.parametrize(("circuit", "hz"), survey.cases(["BD6581", "BD9486", "BD9486+ADIM"]))
def test_the_drivers_own_limits_are_kept_where_the_datasheet_has_none(swept, circuit, hz):
    limits = LIMITS[chip_of(circuit)]
    on, off, gap = survey.shortest(swept, circuit, hz)
    assert on >= limits.pulse_us
    assert off >= limits.pulse_us
    assert gap >= limits.gap_us


@pytest.mark.parametrize(("circuit", "hz"), WITH_PWM)
def test_lowest_level_is_close_to_the_shortest_pulse(swept, circuit, hz):
    pulses = swept.during(circuit, hz, "lit", 1).highs(PWM)
    assert max(pulses) <= LIMITS[chip_of(circuit)].pulse_us * 1.1 + 0.3


@pytest.mark.parametrize(("circuit", "hz"), survey.cases(CIRCUITS))
def test_light_rises_with_the_level_up_to_full(swept, circuit, hz):
    shares = [round(survey.share(swept, circuit, hz, level), 7) for level in survey.LEVELS]
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("circuit", ["BD81A74", "BD83A44"])
def test_dimming_ratio_is_near_the_datasheets(swept, circuit):
    claimed = LIMITS[circuit].ratio
    # The claim is the shortest legal pulse itself, and the nearest legal duty is 0.15 us coarse.
    assert 0.8 * claimed < survey.ratio(swept, circuit) <= claimed


@pytest.mark.parametrize(("circuit", "hz"), WITH_PWM)
def test_construction_stops_a_running_pwm_and_lights_nothing(swept, circuit, hz):
    built = swept.during(circuit, hz, "construct")
    assert built.rises(PWM)
    if chip_of(circuit) == "BD65B60":
        assert (0x0E, 1) not in built.writes
    else:
        assert not built.rises(ENABLE)
    dark = swept.during(circuit, hz, "dark")
    assert not dark.rises(PWM) and not dark.is_high(PWM)


@pytest.mark.parametrize(("circuit", "hz"), ON_PINS)
def test_enable_rises_before_the_first_pulse(swept, circuit, hz):
    start = swept.during(circuit, hz, "lit", 1)
    (enabled,) = start.rises(ENABLE)
    assert enabled < start.rises(PWM)[0]


@pytest.mark.parametrize(("circuit", "hz"), WITH_PWM)
def test_deinit_leaves_both_pins_low(swept, circuit, hz):
    closed = swept.during(circuit, hz, "closed")
    assert not closed.rises(PWM) and not closed.is_high(PWM) and not closed.is_high(ENABLE)
