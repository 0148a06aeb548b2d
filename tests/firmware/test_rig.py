"""The rig itself: its images, its tools and its speed-up. Only the last needs firmware."""

import pytest

from .circuits import board_text
from .rig import CIRCUITPYTHON, MICROPYTHON, NoFirmware, Pico, RigError


def uf2(text):
    """Two blocks, with the text across their joint."""
    flash = (bytes(250) + text).ljust(512, b"\0")
    return b"".join(b"UF2\n".ljust(32) + flash[at : at + 256].ljust(480) for at in (0, 256))


def test_images_are_told_apart_by_content(tmp_path):
    (tmp_path / "micropython.uf2").write_bytes(uf2(b"CircuitPython 9.1.4, from MicroPython v1.22"))
    (tmp_path / "circuitpython.UF2").write_bytes(uf2(b"MicroPython v1.25.0"))
    (tmp_path / "page.uf2").write_bytes(b"<html>MicroPython and CircuitPython".rjust(100))
    assert Pico.find(CIRCUITPYTHON, str(tmp_path)).image.name == "micropython.uf2"
    assert Pico.find(MICROPYTHON, str(tmp_path)).image.name == "circuitpython.UF2"


def test_every_version_is_found_and_the_newest_is_the_default(tmp_path):
    for number, text in enumerate([b"CircuitPython 10.1.4", b"CircuitPython 9.1.4"] * 2):
        (tmp_path / f"{number}.uf2").write_bytes(uf2(text))
    folder = str(tmp_path)
    assert list(map(str, Pico.every(folder))) == ["CircuitPython-9.1.4", "CircuitPython-10.1.4"]
    assert Pico.find(CIRCUITPYTHON, folder).version == "10.1.4"
    assert Pico.find("CircuitPython-9.1.4", folder).version == "9.1.4"


@pytest.mark.parametrize("folder", [None, "", "no/such/folder"])
@pytest.mark.parametrize("name", [MICROPYTHON, CIRCUITPYTHON])
def test_missing_image_says_where_to_get_one(name, folder):
    with pytest.raises(NoFirmware, match=f"https://{name.lower()}.org/.*FIRMWARE=dir"):
        Pico.find(name, folder)


@pytest.mark.parametrize(("missing", "package"), [("node", "nodejs"), ("mcopy", "mtools")])
def test_missing_tool_names_its_package(monkeypatch, tmp_path, missing, package):
    monkeypatch.setattr("shutil.which", lambda tool: tool != missing)
    with pytest.raises(RigError, match=f"needs {missing}: install the {package} package"):
        Pico(MICROPYTHON, tmp_path / "image.uf2").run("pass")


def test_the_shortcut_changes_no_recording(pico):
    script = (
        "from probes.pico import build\n"
        "light = build('BD65B60+PWM')\n"
        "light.fade_to(0.7, 0.02)\n"
        "light.wait()\n"
        "print(light.output, 7**99, 1 / 3)"
    )
    boards = [board_text("BD65B60+PWM")]
    quick, plain = (
        pico.run(script, boards=boards, shortcut=shortcut) for shortcut in (True, False)
    )
    assert quick.writes and quick == plain
