"""The judge of all these tests can fail."""

import pytest

from .probes.wiring import PWM


@pytest.mark.parametrize(
    ("probe", "words"),
    [
        ("runt", "pwm_on_time: PWMDRV is high for"),
        ("hasty_restart", "en_low_time: EN was low for"),
        ("forbidden_register", "register_access: register 04h was written"),
    ],
)
def test_a_run_that_breaks_a_rule_fails(pico, probe, words):
    with pytest.raises(AssertionError, match=words):
        pico.probe(f"careless.{probe}")


def test_the_runt_is_found_with_its_time_and_width(pico):
    run = pico.probe("careless.runt", spoiled=True)
    (rise,), (width,) = run.during("runt").rises(PWM), run.during("runt").highs(PWM)
    ((rule, found),) = run.ruling().broken.items()
    assert (rule, found.count, run.ruling().verdict.result) == ("pwm_on_time", 1, "fail")
    assert (found.time * 1e6, found.figure * 1e6) == pytest.approx((rise, width), abs=1e-3)


def test_a_chip_that_no_model_would_see_fails(pico):
    with pytest.raises(AssertionError, match="drives GP0, GP2, which no model"):
        pico.run(
            "from probes.pico import build, sleep_ms\nbuild('BD6581').level = 65535\nsleep_ms(5)"
        )
