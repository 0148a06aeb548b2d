"""The benchmark's verdicts and its page. These need no firmware."""

from pathlib import Path

import pytest

from .figures import Figure
from .page import PAGE, refreshed
from .rig import CIRCUITPYTHON, MICROPYTHON, Pico
from .sections import FULLER, LEVEL, SECTIONS

OLD, NEW = (Pico(MICROPYTHON, Path(), version) for version in ("1.25.0", "1.27.0"))
OTHER = Pico(CIRCUITPYTHON, Path(), "10.1.4")
PEER = Figure(LEVEL, "picozero", NEW, 200, "µs")


@pytest.mark.parametrize(
    ("value", "budget", "verdict"),
    [
        (100, {"peer": PEER, "must": 0.7, "aim": 0.5}, "aim met"),
        (140, {"peer": PEER, "must": 0.7, "aim": 0.5}, "must met"),
        (141, {"peer": PEER, "must": 0.7, "aim": 0.5}, "MISSED"),
        (0, {"must": 0}, "met"),
        (0.1, {"must": 0}, "MISSED"),
        (49.9, {"must": 50, "floor": True}, "MISSED"),
        (49.9, {}, ""),
    ],
)
def test_verdicts(value, budget, verdict):
    figure = Figure(LEVEL, "BD83A44", NEW, value, "µs", **budget)
    assert (figure.verdict, figure.missed) == (verdict, verdict == "MISSED")


def test_the_page_gets_the_newest_images_and_keeps_its_prose():
    figures = [PEER]
    for pico, us in (OLD, 60), (NEW, 70), (OTHER, 80):
        figures += [Figure(LEVEL, "BD6581", pico, us, "µs")]
        figures += [Figure(LEVEL + FULLER, "BD6581", pico, us + 6, "µs")]
    page = PAGE.read_text(encoding="utf-8")
    text = refreshed(page, {"speed": figures})
    assert "| BD6581 | 70 µs / 80 µs |  |  |\n| picozero | 200 µs / – |" in text
    assert "to +10 %" in text and refreshed(text, {"speed": figures}) == text
    assert text.partition("<!-- end -->")[2] == page.partition("<!-- end -->")[2]


def test_the_page_has_a_place_for_each_section():
    refreshed(PAGE.read_text(encoding="utf-8"), dict.fromkeys(SECTIONS, ()))
    with pytest.raises(ValueError, match="no marks for speed"):
        refreshed("", {"speed": []})
