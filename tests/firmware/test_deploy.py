"""What `rohm-backlight deploy` writes, and nothing else, booted on each image."""

from dataclasses import replace

import pytest

from rohm_backlight_sim import CHIPS

from .deployed import board_file, deploy
from .probes.wiring import ADIM, ENABLE, FAIL, FAIL2, PWM, SCL, SDA, SECOND_ENABLE, SECOND_PWM
from .rig import CIRCUITPYTHON, MICROPYTHON, MPREMOTE, ROOT, Answer, installed, sources

HALF = 0.184  # the share of full light at the starter's brightness of 0.5
SELF_TEST = Answer(ENABLE, FAIL, [(300, 7400)])
BUS = f"\n[i2c]\nsda = {SDA}\nscl = {SCL}\n"

# A board on which release 1.0.0 deployed a BD65B60, with the rest of that release beside it.
OLD_MODULES = (
    "__init__ aio backlight bd6581 bd65b60 bd65b60_adopt bd65b60_pwm bd65b60_settings "
    "bd65b60_setup bd81a74 bd83a44 bd9486 dimming effects engine events fade hal/__init__ "
    "hal/analog hal/checks hal/coarse hal/flag hal/i2c hal/pwm hal/rounding hybrid monitor sync"
)
OLD_BUS = {
    MICROPYTHON: ("machine", "machine.I2C(0, sda=machine.Pin(4), scl=machine.Pin(5))"),
    CIRCUITPYTHON: ("board, busio", "busio.I2C(board.GP5, board.GP4)"),
}
OLD_WIRING = """\
# Written by rohm-backlight deploy, which overwrites it. Edit the board file instead.
import %s
from rohm_backlight.bd65b60 import BD65B60
from rohm_backlight.monitor import FaultMonitor
NAME = 'BD65B60 reference circuit'
light = BD65B60(i2c=%s, r_iset=30000.0, curve='cie', ovp=31)
monitor = FaultMonitor(light, on_event=print, retries=3)
"""
OLD_STARTER = b"""\
import time
from backlight_wiring import light, monitor
with light:
    light.fade_to(0.5, 1.0)
    while True:
        monitor.update()
        time.sleep(0.001)
"""


def boot(pico, files, boards, seconds=1.05, **options):
    """Run for ``seconds`` after a light has started. The starter supervises for ever."""
    options.update(library=False, since_lit=True, pulled_up=(FAIL, FAIL2))
    run = pico.run(files=files, boards=boards, seconds=seconds, **options)
    assert not run.finished, run.printed
    return run


def assert_bd65b60_at_half(run):
    assert run.registers[0x0E] == 1 and run.registers[0x05] == round(HALF * 256)
    assert run.registers[0x01] >> 3 == 2  # the file's 31 V OVP


def test_three_lights_fade_in_and_one_recovers_from_a_fault(pico):
    second = f'stb = {SECOND_ENABLE}\npwm = {{ gpio = {SECOND_PWM}, frequency = "500 Hz" }}'
    boards = [board_file(pico, chip) for chip in ("BD83A44", "BD65B60")]
    boards.append(board_file(pico, "BD9486", second))
    files = deploy(pico, boards)
    assert ("lib/rohm_backlight/modules.pack" in files) == (pico.name == MICROPYTHON)
    latch = Answer(ENABLE, FAIL, [(200_000, 1e9)], start=1)
    run = boot(pico, files, boards, answers=[SELF_TEST, latch], then=[("\x03", 0.1)])
    lit = replace(run, end=run.typed[0])
    assert "reset number 1" in run.printed
    assert [ruling.verdict.result for ruling in run.rulings] == ["pass"] * 3
    assert len(lit.rises(ENABLE)) == 2 and len(lit.rises(SECOND_ENABLE)) == 1
    assert [lit.duty(PWM), lit.duty(SECOND_PWM)] == pytest.approx([HALF] * 2, abs=0.005)
    assert (0x05, round(HALF * 256)) in lit.writes and (0x0E, 0) not in lit.writes
    assert not (run.is_high(ENABLE) or run.is_high(SECOND_ENABLE) or run.registers[0x0E])


@pytest.mark.parametrize("chip", CHIPS)
def test_the_bring_up_program_tries_every_rule_and_keeps_it(pico, chip):
    boards = [board_file(pico, chip)]
    program = (ROOT / "examples" / "deployed" / "bring_up.py").read_bytes()
    files = deploy(pico, boards, {pico.entry: program})
    options = {"pulled_up": (FAIL, FAIL2), "answers": [SELF_TEST] * (chip == "BD83A44")}
    options["then"] = [("\r", 0.2)]  # record on for long enough to see that the PWM has stopped
    run = pico.run(files=files, boards=boards, library=False, slowdown=4, **options)
    verdict = run.ruling().verdict
    assert run.finished and "Monitor: ok" in run.printed and verdict.is_proof
    assert [each.rule for each in verdict.undecided] == ["soft_start"] * (chip == "BD6581")
    assert not any(alert.causes for alert in verdict.alerts) and not verdict.lights[-1].ma


def test_a_pca9685_and_an_mcp4725_dim(pico):
    pins = f"en = {ENABLE}\nadim = {{ mcp4725 = 0x62 }}\n"
    pins += 'pwm = { pca9685 = 0x40, channel = 3, frequency = "200 Hz" }'
    boards = [board_file(pico, "BD83A44", pins) + BUS]
    files = deploy(pico, boards)
    if pico.name == CIRCUITPYTHON:
        names = ("pca9685", "mcp4725", "register")
        files.update(installed(*(f"adafruit-circuitpython-{name}" for name in names)))
    run = boot(pico, files, boards)
    pca, dac = ([t.data for t in run.transfers if t.address == a and not t.read] for a in (64, 98))
    assert [0xFE, 30] in pca  # 25 MHz / 4096 / 31 is 197 Hz
    _, _, on, low, high = [data for data in pca if data[:1] == [0x06 + 4 * 3] and data[1:]][-1]
    volts = (dac[-1][0] << 8 | dac[-1][1]) / 4096 * 3.3
    assert not on and run.is_high(ENABLE) and 0.22 <= volts < 0.25  # ADIM is at its floor
    assert (high << 8 | low) / 4096 * volts / 1.089 == pytest.approx(HALF, rel=0.03)


def test_inverted_pins_a_tied_pwm_and_cabc_reach_the_wires(pico):
    inverted = f"en = {{ gpio = {SECOND_ENABLE}, inverted = true }}\n"
    inverted += f'pwm = {{ gpio = {SECOND_PWM}, frequency = "200 Hz", inverted = true }}'
    tied = f'stb = {ENABLE}\nadim = {{ gpio = {ADIM}, frequency = "50 kHz" }}'
    boards = [
        board_file(pico, "BD83A44", inverted),
        board_file(pico, "BD9486", tied),
        board_file(pico, "BD65B60", driver='ovp = "31 V"\ncabc = true'),
    ]
    run = boot(pico, deploy(pico, boards), boards)
    (started,) = run.falls(SECOND_ENABLE)
    assert not run.is_high(SECOND_ENABLE) and replace(run, end=started).is_high(SECOND_PWM)
    assert run.duty(SECOND_PWM) == pytest.approx(1 - HALF, abs=0.002)
    assert run.is_high(ENABLE) and not run.rises(PWM)
    assert run.duty(ADIM) * 3.3 == pytest.approx(0.2 + HALF * 2.8, rel=0.02)
    assert_bd65b60_at_half(run)
    assert run.registers[0x07] & 0x20  # PWMEN


@pytest.mark.parametrize("how", ["copied", "deployed"])
def test_a_board_that_held_release_1_0_0_runs(pico, how):
    """Each old module is there as .py and as .mpy, and fails if it is imported."""
    paths = (f"lib/rohm_backlight/{name}" for name in OLD_MODULES.split())
    old = {path + ending: b"raise ImportError" for path in paths for ending in (".py", ".mpy")}
    old["backlight_wiring.py"] = (OLD_WIRING % OLD_BUS[pico.name]).encode()
    old[pico.entry] = OLD_STARTER
    boards = [board_file(pico, "BD65B60")]
    if how == "copied":
        files = {**old, **sources(ROOT / "lib" / "rohm_backlight")}
    else:
        files = deploy(pico, boards, over=old)
        assert b"raise ImportError" not in files.values() and files[pico.entry] == OLD_STARTER
    assert_bd65b60_at_half(boot(pico, files, boards))


@pytest.mark.only(MICROPYTHON)
def test_a_pack_serves_a_programs_own_imports_and_gives_way_to_sources(pico):
    program = b"""
import os, sys
from rohm_backlight.effects import blink
os.chdir("lib")
from rohm_backlight.bd9486 import BD9486
for name in [name for name in sys.modules if name.startswith("rohm_backlight")]:
    del sys.modules[name]
from rohm_backlight import effects
print(effects.__file__, [os.listdir("/" + name) for name in os.listdir("/") if "." not in name][0])
"""
    files = deploy(pico, [board_file(pico, "BD83A44")], {"main.py": program})
    assert "/rohm_pack/effects.mpy []" in pico.run(files=files, library=False).printed
    assert "rohm_backlight/effects.py " in pico.run(files=files).printed


@pytest.mark.only(MICROPYTHON)
@pytest.mark.parametrize("guarded", [True, False])
def test_the_guard_puts_out_what_a_soft_reset_freezes(pico, guarded):
    careless = b"from backlight_wiring import light\nlight.brightness = 0.999\nwhile True: pass"
    boards = [board_file(pico, "BD83A44")]
    files = deploy(pico, boards, {"main.py": careless})
    if not guarded:
        del files["boot.py"]
    run = boot(pico, files, boards, 0.1, then=MPREMOTE)
    assert run.rises(PWM)[-1] < run.typed[1] + 10_000  # the PWM has stopped
    assert run.is_high(ENABLE) == run.is_high(PWM) == (not guarded)
    if guarded:
        assert run.falls(ENABLE)[0] < run.falls(PWM)[-1] < run.typed[1] + 50_000
