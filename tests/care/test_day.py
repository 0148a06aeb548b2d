"""The day of the manual's picture shows what its labels say."""

from pytest import approx

from . import day


def test_the_simulated_day():
    bench, rows = day.simulate()
    full = bench.chip.full_ma

    def share(hour):
        return rows[round(hour * 3600 / day.STEP_S)][3] / full

    assert bench.violations == []
    assert all(ma <= allowed + 0.01 for *_, ma, allowed in rows)
    assert share(4.9) == 0 < share(5.2) < 0.05  # first touch
    assert share(8.62) < 0.1 < 0.5 < share(8.4)  # tunnel
    assert share(10.1) == approx(1) and 0 == share(10.7) < share(10.35) < 0.15  # left alone
    assert 0.5 < share(13.7) < 0.75  # hot
    assert share(16.25) == approx(0.25, abs=0.001)  # the thermometer fails
    assert share(21) > 3 * share(20.4)  # the user turns it up
