"""`pico` is an emulated Pico with each image in turn; `-k 1.27` or `-k CircuitPython-9` picks.

The chips' models judge each of its runs: see judge.py.
"""

import os

import pytest

from .judge import JudgedPico
from .rig import DOWNLOADS, VARIABLE, Pico

FOLDER = os.environ.get(VARIABLE)


def _images():
    """A firmware that has no image keeps its bare name, so that its tests show as skipped."""
    picos = Pico.every(FOLDER)
    names = [*map(str, picos), *sorted(set(DOWNLOADS) - {pico.name for pico in picos})]
    # With --dist loadgroup, one worker takes all of an image, and makes each recording once.
    return [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in names]


def pytest_configure(config):
    config.addinivalue_line("markers", "only(firmware): leaves out the other firmware's images")


def pytest_collection_modifyitems(items):
    def fits(item):
        only = item.get_closest_marker("only")
        return not only or item.callspec.params["pico"].startswith(only.args[0])

    items[:] = filter(fits, items)


@pytest.fixture(scope="session", params=_images())
def pico(request):
    return JudgedPico.find(request.param, FOLDER)
