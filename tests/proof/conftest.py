"""Prints how much the proof has covered."""

import warnings

import pytest


@pytest.fixture(autouse=True)
def _cautions_are_expected():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* (is software PWM|on a real PCA9685)")
        yield


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    for what in "state machine steps", "levels swept":
        total = sum(dict(report.user_properties).get(what, 0) for report in reports)
        if total:
            terminalreporter.write_line(f"{what}: {total:,}")
