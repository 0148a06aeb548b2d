"""Every example, unchanged, against the simulator."""

import subprocess
import sys
from pathlib import Path

import pytest

from rohm_backlight_sim import CHIPS

EXAMPLES = Path(__file__).parents[1] / "examples"
PROGRAMS = sorted(path.stem for path in EXAMPLES.glob("*.py") if not path.stem.startswith("test_"))


def run(fake_pico, name, namespace=None):
    path = EXAMPLES / f"{name}.py"
    return fake_pico.run(path.read_text(encoding="utf-8"), namespace, str(path))


def peak(chip):
    return max(current_ma for _, current_ma, _ in chip.history)


@pytest.mark.parametrize("name", PROGRAMS)
def test_example_lights_its_chip_within_the_datasheet(fake_pico, name):
    run(fake_pico, name)
    (bench,) = fake_pico.benches
    assert peak(bench.chip) > bench.chip.full_ma / 4
    assert bench.chip.starts == 1
    assert bench.violations == []


@pytest.mark.parametrize("chip", CHIPS)
def test_simpletest_prints_the_true_current_and_ends_dark(fake_pico, capsys, chip):
    run(fake_pico, f"{chip.lower()}_simpletest")
    model = fake_pico.benches[0].chip
    assert model.name == chip
    assert capsys.readouterr().out == f"{peak(model):.0f} mA per string\n"
    assert model.current_ma == 0


def test_fault_recovery_gives_up_on_a_broken_string(fake_pico, capsys):
    fake_pico.clock.call_later(1, lambda: fake_pico.benches[0].chip.inject("led_open"))
    run(fake_pico, "fault_recovery")
    chip = fake_pico.benches[0].chip
    assert (chip.starts, chip.current_ma) == (4, 0)
    assert "stays dark" in capsys.readouterr().out


def test_raspberry_pi_example_finds_the_light_as_it_left_it(fake_pico, capsys):
    run(fake_pico, "raspberry_pi_adopt")
    run(fake_pico, "raspberry_pi_adopt")
    assert capsys.readouterr().out == "Brightness was 0%\nBrightness was 60%\n"
    assert fake_pico.benches[0].chip.starts == 1


@pytest.mark.parametrize("firmware", ["MicroPython", "CircuitPython"])
def test_dashboard_looks_after_itself(fake_pico, monkeypatch, tmp_path, firmware):
    monkeypatch.chdir(tmp_path)
    if firmware == "CircuitPython":
        fake_pico.modules["machine"] = None
    program, seen, later = {}, [], fake_pico.clock.call_later

    def press(key=None):
        for number, name in enumerate(("wake", "up", "down")):
            pin = program["inputs"][number] if "inputs" in program else program[name].__self__
            pin.wire.drive(name != key)

    def look():
        seen.append((program["light"].brightness, fake_pico.benches[-1].chip.output))

    fake_pico.volts.update(GP26=0.66, GP27=0.75)  # 200 lux, 25 C
    for seconds, key in (0.1, None), (2, "up"), (4, None), (36, "wake"):
        later(seconds, lambda key=key: press(key))
    later(10, lambda: fake_pico.volts.update(GP27=1.5))
    for seconds in 1.5, 9, 20, 35.9, 37:
        later(seconds, look)
    fake_pico.seconds = 38
    run(fake_pico, "dashboard", program)
    room, raised, hot, dimmed, woken = seen
    assert room[0] == pytest.approx(0.55, abs=0.001) and raised[0] > 0.9 and raised[1] > 0.75
    assert hot == woken == (raised[0], pytest.approx(0.25, abs=0.001))
    assert dimmed[0] == raised[0] and 0 < dimmed[1] < 0.12
    assert fake_pico.benches[0].chip.output == 0

    fake_pico.seconds = 2
    assert run(fake_pico, "dashboard")["memory"].saved == pytest.approx(raised[0], abs=1e-4)
    assert (tmp_path / "brightness.bin").exists() == (firmware == "MicroPython")
    assert len((EXAMPLES / "dashboard.py").read_text(encoding="utf-8").splitlines()) < 40


def test_unit_test_example_passes():
    plugin = "rohm_backlight_sim.pytest_plugin"
    command = [sys.executable, "-m", "pytest", "-p", plugin, "-p", "no:cacheprovider", EXAMPLES]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_program_that_breaks_the_datasheet_fails(fake_pico):
    program = run(fake_pico, "fault_recovery")
    careless = "light = BD83A44(en, pwm, fail=fail); light.brightness = 1; pwm.duty_cycle = 3"
    with pytest.raises(AssertionError, match="pwm_on_time"):
        fake_pico.run(careless, program)
