"""Chance seldom finds the one bad moment of a sequence, so this tries them all."""

import pytest

from .circuits import CIRCUITS
from .programs.calls import change_setting, reset, set_enabled, set_level, set_limit
from .programs.program import Program
from .programs.promises import check, comes_back
from .programs.rebuilds import construct, deinit, may_rebuild


def rebuild(adopt):
    def call(program, trouble):
        if not may_rebuild(program):
            deinit(program, False, None)
        construct(program, "cie", (0, 1), adopt, False, 0, trouble)

    return call


def change_any_setting(program, trouble):
    if program.settings:
        change_setting(program, 1, 1, trouble)
    else:
        set_enabled(program, False, trouble)


ACCIDENTS = ("ctrl-c", "os error", "nack", 0.05)
ANYTHING = (*ACCIDENTS, ("level", 0), ("level", 65535), ("monitor",), ("deinit",))
# The level before, the call, and what may happen in it.
SEQUENCES = {
    "start": (0, lambda program, trouble: set_level(program, 50_000, trouble), ANYTHING),
    "dim": (50_000, lambda program, trouble: set_level(program, 900, trouble), ANYTHING),
    "brighten": (900, lambda program, trouble: set_level(program, 50_000, trouble), ANYTHING),
    "stop": (50_000, lambda program, trouble: set_level(program, 0, trouble), ANYTHING),
    "limit": (50_000, lambda program, trouble: set_limit(program, 0.07, trouble), ANYTHING),
    "reset": (50_000, reset, ANYTHING),
    "deinit": (50_000, lambda program, trouble: deinit(program, False, trouble), ANYTHING),
    "setting": (50_000, change_any_setting, ANYTHING),
    "construct": (50_000, rebuild(False), ACCIDENTS),
    "adopt": (50_000, rebuild(True), ACCIDENTS),
    "adopt dark": (0, rebuild(True), ACCIDENTS),
}
IDLE = {("BD9486-tied", "dim"), ("BD9486-tied", "brighten")}  # it has one level, so writes nothing


@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("mode", CIRCUITS)
def test_a_mishap_at_every_moment(mode, sequence):
    level, call, mishaps = SEQUENCES[sequence]
    moments = 0
    for mishap in mishaps:
        for moment in range(60):  # only the BD9486's wait for its discharge has more
            program = Program(CIRCUITS[mode][0], "max", -1, level=level)
            try:
                call(program, (mishap, moment))
                if not program.gremlin.struck:
                    break
                moments += 1
                program.clock.advance(0.1)
                check(program)
                if program.settings:
                    change_setting(program, 0, 1, None)
                comes_back(program)
            except AssertionError as error:
                raise AssertionError(f"{mishap} at moment {moment}: {error}") from error
    assert moments or (mode, sequence) in IDLE
