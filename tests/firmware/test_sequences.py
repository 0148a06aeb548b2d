"""The optional pins at start and stop, the BD65B60's bus traffic, and refused wiring."""

import pytest

from .probes.wiring import ADIM, ADIM_VOLTS, ENABLE, FAILSEL, HELD, LEDEN1, LEDEN2, PWM, SYNC
from .rig import MICROPYTHON
from .survey import LIMITS

SETTINGS = [(0x01, 0x01), (0x02, 0x01), (0x03, 0x05), (0x07, 0x06), (0x08, 0x00)]  # FB is 0.4 V


@pytest.fixture(scope="session")
def played(pico):
    return pico.probe("sequences.play")


@pytest.mark.parametrize("chip", ["BD6581", "BD81A74", "BD83A44", "BD9486"])
def test_enable_falls_before_the_pwm_stops(played, chip):
    stop = played.during(chip, "stop")
    (disabled,) = stop.falls(ENABLE)
    (stopped,) = stop.falls(PWM)  # from a steady high
    assert disabled < stopped
    assert not stop.is_high(PWM)


@pytest.mark.parametrize("chip", ["BD81A74", "BD83A44"])
def test_sync_runs_from_before_enable_until_after_it(played, chip):
    assert played.ruling(chip).kept >= {"sync_change", "sync_duty", "sync_frequency"}
    assert played.during(chip, "start").rises(SYNC)
    closed = played.during(chip, "close")
    assert not closed.rises(SYNC) and not closed.is_high(SYNC)


def test_leden_is_high_only_around_en_and_before_the_pulses(played):
    run, rules = played.during("BD81A74"), {"leden_early", "leden_change", "leden_late"}
    assert len(run.rises(ENABLE)) == 2
    assert played.ruling("BD81A74").kept >= {*rules, "en_low_time", "vout_discharge"}
    # Three strings are LEDEN1 alone, and two are LEDEN2 alone.
    for pin, enabled, disabled in zip((LEDEN1, LEDEN2), run.rises(ENABLE), run.falls(ENABLE)):
        (rise,), (fall,) = run.rises(pin), run.falls(pin)
        assert enabled < rise < min(us for us in run.rises(PWM) if us > enabled)
        assert disabled < fall < disabled + 1000


@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_adim_is_in_range_from_before_enable_and_dims_the_bright_end(played, chip):
    floor, ceiling = LIMITS[chip].adim_volts
    start, bright = played.during(chip, "start"), played.during(chip, "bright")
    assert "adim_voltage" in played.ruling(chip).kept
    assert start.duty(ADIM) * ADIM_VOLTS < floor * 1.1
    assert 0 < start.duty(PWM) < 1
    assert floor * 2 < bright.duty(ADIM) * ADIM_VOLTS < ceiling
    assert bright.is_high(PWM) and bright.rises(PWM)[-1] < bright.end - 2000
    closed = played.during(chip, "close")
    assert not closed.is_high(ADIM) and all(us < closed.end - 1000 for us in closed.rises(ADIM))


def test_bd6581_raises_its_other_pins_before_the_pulses(played):
    start = played.during("BD6581", "start")
    assert played.ruling("BD6581").kept >= {"pwm_order", "failsel_pwmdrv", "failsel_pwmpow"}
    assert played.rises(FAILSEL)[0] < start.rises(ENABLE)[0]
    stop = played.during("BD6581", "stop")
    assert stop.falls(ENABLE)[0] < stop.falls(HELD)[0]
    assert not played.during("BD6581", "close").is_high(FAILSEL)


def test_bd9486_keeps_its_pwm_on_until_reg50_has_sunk(played):
    stop = played.during("BD9486", "stop")
    assert "vout_discharge" in played.ruling("BD9486").kept
    assert 505_000 < stop.falls(PWM)[0] - stop.falls(ENABLE)[0] < 560_000  # 0.5 uF


@pytest.mark.parametrize(
    ("step", "writes"),
    [
        ("construct", [(0x00, 0x01), *SETTINGS]),
        ("start", [*SETTINGS, (0x05, 0xFF), (0x0E, 0x01)]),
        ("dim", [(0x05, 0x40)]),
        ("same", []),
        ("ovp", [(0x01, 0x11)]),
        ("stop", [(0x0E, 0x00)]),
    ],
)
def test_bd65b60_bus_traffic(played, step, writes):
    seen = played.during("BD65B60", step).transfers
    assert [(each.address, each.read, *each.data) for each in seen] == [
        (0x64, False, *write) for write in writes
    ]


def test_bd65b60_verify_reads_only_its_public_registers(played):
    seen = played.during("BD65B60", "verify").transfers
    assert played.results["verify"] is True
    assert [(each.read, len(each.data)) for each in seen] == [(False, 1), (True, 1)] * 7
    assert sorted(each.data[0] for each in seen[::2]) == [1, 2, 3, 5, 7, 8, 14]


def test_bd65b60_is_adopted_without_a_write(played):
    assert played.during("BD65B60", "adopt").writes == []
    assert played.results["adopted"] == [pytest.approx(0x41 / 256, rel=1e-4), 31]


def test_bare_pin_is_refused(played):
    kind, message = played.results["bare pin"]
    assert kind == "TypeError" and "BD83A44: EN" in message and "DigitalInOut" in message
    assert not played.during("refuse").rises(ENABLE)


@pytest.mark.only(MICROPYTHON)
@pytest.mark.parametrize(("order", "retuned"), [("first", "SYNC"), ("last", "PWM")])
def test_pwm_and_sync_on_one_slice_are_refused(played, order, retuned):
    kind, message = played.results[f"slice, SYNC {order}"]
    assert kind == "ValueError" and message.startswith(f"BD83A44: {retuned}")
