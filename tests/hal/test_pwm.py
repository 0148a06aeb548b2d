"""The duties that are legal on a PWM, what is written for each, and when it counts as disturbed."""

from types import SimpleNamespace

import pytest

from rohm_backlight.hal.pwm import Pwm, is_pwm
from rohm_backlight.hal.wiring import Wiring
from rohm_backlight.inverted import Inverted

FULL = 65535


def make(port="other", hz=999, pulse_us=50, steps=None, inverted=False):
    """A Pwm and its output, which keeps a duty as it is given."""
    output = SimpleNamespace(rounding=port, frequency=hz, duty_cycle=0)
    pin = Inverted(output) if inverted else output
    return Pwm(Wiring("CHIP", None), "PWM", pin, 1, 10**6, pulse_us, steps), output


# With 1 Hz for truncation, 50 us at 999 Hz are 5 %: 3276.8 counts.
@pytest.mark.parametrize(
    ("port", "steps", "low", "high", "error"),
    [
        ("other", None, 3276 + 256 + 1, FULL - 3533, 257),
        ("linux", None, 3284, FULL - 3284, 8),  # 6.55 counts in 100 ns
        ("rp2040", None, 3279, FULL - 3279, 3),  # 1.31 in 20 ns, and half a count
        ("other", 256, 13 * 256, 244 * 256 - 1, 256),  # the pause has 13 ticks too
        ("other", 1000.9, 3343, 62259, 66),  # 51 ticks
        ("other", 16384, 820 * 4, 15565 * 4 - 1, 4),
        ("other", 16385, 3281, FULL - 3281, 4),  # too many to count, so one is allowed for
        ("other", 20_000, 3281, FULL - 3281, 4),
        ("other", 2**29, 3277, FULL - 3277, 1),
        ("other", 2, 32768, FULL - 1, 32768),
    ],
)
def test_the_limits(port, steps, low, high, error):
    pwm, _ = make(port, steps=steps)
    assert (pwm.low, pwm.high, pwm.top, pwm.error) == (low, high, FULL, error)
    assert (pwm.period_us, pwm.counts(100)) == (1001, 6553 + error)


@pytest.mark.parametrize(("hz", "error"), [(1139, 8), (1147, 9)])  # 100 ns: 7.47 and 7.52 counts
def test_the_error_is_the_next_count_above_a_tick_and_half_a_count(hz, error):
    assert make("linux", hz)[0].error == error


@pytest.mark.parametrize("steps", [3, 100, 255, 1000, 16383])
def test_a_platform_that_truncates_still_makes_every_tick(steps):
    pwm, output = make(pulse_us=0, steps=steps)
    for duty in range(0, FULL, 61):
        pwm.write(duty)
        assert output.duty_cycle * steps >> 16 == duty * steps >> 16


@pytest.mark.parametrize("steps", [1.9, 2**29 + 1])
def test_pwm_steps_has_a_range(steps):
    with pytest.raises(ValueError, match=r"CHIP: PWM pwm_steps .* is outside 2 to 536870912"):
        make(steps=steps)


def test_a_period_without_room_has_only_steady_on():
    pwm, _ = make(hz=10_000)
    assert (pwm.low, pwm.high, pwm.top) == (FULL, FULL, FULL)
    with pytest.raises(ValueError, match="CHIP: PWM has no legal duty at 10000 Hz"):
        make("samd", 10_000)


def test_without_a_shortest_pulse_a_flawed_100_percent_will_do():
    assert make("samd", pulse_us=0, inverted=True)[0].top == FULL
    assert make("samd")[0].top == FULL - 3533
    with pytest.raises(ValueError, match="CHIP: PWM cannot be Inverted"):
        make("samd", inverted=True)


@pytest.mark.parametrize(
    ("steps", "duty", "kept", "inverted"),
    [
        (None, 0, 0, FULL),
        (None, 1001, 1001, FULL - 1001),
        (None, FULL, FULL, 0),
        (100, 0, 0, FULL),
        (100, 1, 0, FULL),
        (100, 655, 0, FULL),
        (100, 656, 656, 64881),
        (100, 32768, 32768, 32768),
        (100, FULL - 1, 64881, 656),
        (100, FULL, FULL, 0),
    ],
)
def test_few_ticks_are_written_whole(steps, duty, kept, inverted):
    for flipped, written in (False, kept), (True, inverted):
        pwm, output = make(steps=steps, inverted=flipped)
        pwm.write(duty)
        assert (output.duty_cycle, pwm.kept(duty)) == (written, kept)
        assert pwm.read() == (FULL - written if flipped else written)


def test_a_duty_that_needs_no_converting_goes_straight_to_the_platform(wiring):
    output = SimpleNamespace(rounding="rp2040", freq=lambda: 200, duty_u16=lambda duty=0: 0)
    assert Pwm(wiring, "PWM", output, 100, 1000).write is output.duty_u16


@pytest.mark.parametrize(("off", "disturbed"), [(-17, True), (-16, False), (16, False), (17, True)])
@pytest.mark.parametrize(("inverted", "written"), [(False, 20_000), (True, FULL - 20_000)])
def test_a_duty_may_read_back_two_roundings_off(off, disturbed, inverted, written):
    pwm, output = make("linux", inverted=inverted)
    output.duty_cycle = written + off
    assert (pwm.disturbed(20_000), pwm.disturbed(1), pwm.disturbed(0)) == (disturbed, True, False)


def test_of_an_unknown_pwm_only_the_frequency_counts():
    pwm, output = make()
    assert not pwm.disturbed(20_000)
    output.frequency += 1
    assert pwm.disturbed(20_000) and pwm.disturbed(0)


@pytest.mark.parametrize(("sign", "in_standby"), [("stopped", False), ("clock_changed", True)])
def test_what_only_the_port_can_see(sign, in_standby):
    pwm, _ = make()
    setattr(pwm.timer, sign, lambda: True)
    assert (pwm.disturbed(20_000), pwm.disturbed(0)) == (True, in_standby)


@pytest.mark.parametrize("error", [RuntimeError, ValueError])
def test_a_released_pwm_is_disturbed(wiring, error):
    def freq():
        if released:
            raise error("PWM is inactive")
        return 200

    released = False
    pwm = Pwm(wiring, "PWM", SimpleNamespace(freq=freq, duty_u16=print), 100, 1000)
    released = True
    assert pwm.disturbed(0)


@pytest.mark.parametrize(
    "members",
    [
        {"frequency": 200, "duty_cycle": property(fset=lambda _, duty: None)},
        {"freq": lambda _: 200, "duty_u16": lambda _, duty: None},
        {"freq": lambda _: 200, "duty_u16": lambda _, duty=None: None},
    ],
)
def test_a_wrapper_that_cannot_be_read_is_not_disturbed(wiring, members):
    output = type("Wrapper", (), {"rounding": "rp2040", **members})()
    assert is_pwm(output)
    assert not Pwm(wiring, "PWM", output, 100, 1000).disturbed(20_000)


@pytest.mark.parametrize(
    ("inverted", "duty", "left"),
    [(False, 1, True), (True, FULL - 16, False), (True, FULL - 17, True)],
)
def test_0_reads_back_exactly_unless_it_is_written_as_100_percent(inverted, duty, left):
    pwm, output = make("linux", inverted=inverted)
    pwm.write(0)
    assert not pwm.left(0)
    output.duty_cycle = duty
    assert pwm.left(0) == left
