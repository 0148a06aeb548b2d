"""A random program, on a board where anything can go wrong, never breaks a datasheet."""

import pytest

from .circuits import CIRCUITS
from .programs.gremlin import Gremlin
from .programs.player import Failure, play_at_random
from .soak import SOAK_SEED, SOAK_STEPS

LENGTH = 50  # steps in a program


@pytest.mark.parametrize("mode", CIRCUITS)
def test_no_program_breaks_a_datasheet(mode, record_property):
    programs = -(-SOAK_STEPS // (LENGTH * len(CIRCUITS))) or 30
    played = 0
    try:
        while played < programs:
            play_at_random(CIRCUITS[mode], f"{SOAK_SEED} {mode} {played}", LENGTH)
            played += 1
    finally:
        record_property("state machine steps", played * LENGTH)


def test_it_finds_a_missing_wait_and_cuts_the_program_down(monkeypatch):
    monkeypatch.setattr(Gremlin, "sleep_us", lambda gremlin, us: gremlin.clock.sleep_us(us // 2))
    with pytest.raises(Failure) as failure:
        for seed in range(100):
            play_at_random(CIRCUITS["BD81A74-plain"], seed, LENGTH)
    rule, call = str(failure.value).splitlines()
    assert rule.endswith(("en_low_time", "vout_discharge"))
    assert call.startswith("play(Circuit('BD81A74-plain'") and call.count("', (") < 6
