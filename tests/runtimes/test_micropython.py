"""The compiled drivers under a real MicroPython, and their installation with mip."""

import json
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from rohm_backlight_sim import CHIPS

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def simulated(micropython, compiled):
    return json.loads(micropython("simulated.py", compiled))


@pytest.fixture(scope="module")
def heap(micropython, compiled):
    return json.loads(micropython("heap.py", compiled))


def files(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def test_make_mpy_compiles_what_mip_installs(compiled):
    urls = json.loads((ROOT / "package.json").read_text())["urls"]
    assert files(compiled) == sorted(target.replace(".py", ".mpy") for target, _ in urls)


@pytest.mark.parametrize("chip", CHIPS)
def test_compiled_drivers_play_each_story(simulated, chip):
    stories = [story for story in simulated["stories"] if story["chip"] == chip]
    assert len(stories) >= 2
    for story in stories:
        full = pytest.approx(story["full"], rel=0.02)  # ADIM tops out 1.5 % under the clamp
        fade, blink, pulse = story["fade"], story["blink"], story["pulse"]
        assert fade == sorted(fade) and len(set(fade)) > 5 and fade[-1] == full
        assert [blink[1], blink[6], blink[10], blink[-1]] == [full, 0, full, 0]
        assert 0 < pulse[-1] < story["full"] / 20 and max(pulse) > story["full"] * 0.9
        assert story["events"][-1] == ("unwatched" if chip == "BD6581" else "recovered")
        assert story["disabled"] == 0
        assert story["mended"] == ["ok", full]
        assert story["asyncio"] == [16384, 65535]
        assert (story["end"], story["violations"]) == (0, [])


def test_compiled_monitor_locks_a_broken_string_out(simulated):
    assert simulated["file"].endswith("monitor/__init__.mpy")
    assert simulated["broken"] == ["locked_out", 4, 0]


def test_a_level_of_another_type_is_named_or_made_plain(simulated):
    assert simulated["odd levels"] == [
        ["BD83A44: level must be an int, not 0.5", 100],
        ["BD83A44: level must be a number, not '5'", 100],
        ["BD83A44: level must be a number, not None", 100],
        ["BD83A44: level 65536 is outside 0 to 65535", 100],
        "1",
    ]


def test_micropython_and_cpython_tell_the_same_stories(simulated, capsys):
    runpy.run_path(str(Path(__file__).parent / "programs/simulated.py"))
    assert json.loads(capsys.readouterr().out)["stories"] == simulated["stories"]


@pytest.mark.parametrize("chip", CHIPS)
def test_levels_fades_and_polls_use_no_heap(heap, chip):
    circuits = {name: done for name, done in heap["circuits"].items() if name.startswith(chip)}
    assert len(circuits) >= 2
    for name, done in circuits.items():
        for work, traffic in done["dimming"].items():
            assert traffic != "allocates", (name, work)
            assert traffic["writes"] >= 10, (name, work)
        assert done["polls"] != "allocates", name
        assert done["polls"]["writes"] == 0
        assert done["polls"]["reads"] > 100 or chip == "BD6581"  # which has no flag
        assert (done["ends"], done["state"]) == ([0, 65535], "ok")


def test_the_default_clock_uses_no_heap(heap):
    assert heap["own clock"] != "allocates"
    assert heap["own clock"]["writes"] >= 10


def test_the_lock_catches_one_small_allocation(heap):
    assert heap["leaky pin"] == "allocates"


class FolderTransport:
    """A board's file system, as mpremote sees it, in a folder."""

    def __init__(self, root):
        self.root = root

    def fs_exists(self, path):
        return (self.root / path).exists()

    def fs_mkdir(self, path):
        (self.root / path).mkdir()

    def fs_writefile(self, path, data, progress_callback):
        (self.root / path).write_bytes(data)


def test_mip_installs_all_that_the_drivers_import(micropython, simulated, tmp_path, monkeypatch):
    mip = pytest.importorskip("mpremote.mip")
    monkeypatch.chdir(tmp_path)
    nothing = lambda: None  # noqa: E731
    mip.do_mip(
        SimpleNamespace(
            transport=FolderTransport(tmp_path), did_action=nothing, ensure_raw_repl=nothing
        ),
        SimpleNamespace(
            command=["install"],
            packages=[str(ROOT / "package.json")],
            target="lib",
            index=None,
            mpy=None,
        ),
    )
    installed = json.loads(micropython("simulated.py", tmp_path / "lib"))
    assert installed["file"] == str(tmp_path / "lib/rohm_backlight/monitor/__init__.py")
    assert installed["stories"] == simulated["stories"]
