"""get, set and status on stand-ins for Blinka's modules, which hand out the simulator's pins."""

import signal
import sys
from types import SimpleNamespace

import pytest

from rohm_backlight.hal import clock
from rohm_backlight_tools.board import load_board, reference_file
from rohm_backlight_tools.live.change import Change
from rohm_backlight_tools.live.session import Session
from rohm_backlight_tools.simulation.bench import bench_for

I2C_BOARD = reference_file("BD65B60")
ON_A_PI = [
    ('"pico"', '"raspberry-pi"'),
    ('"circuitpython"', '"blinka"'),
    ('"GP0"', '"GPIO18"'),
    ('"GP2"', '"GPIO17"'),
    ('"GP3"', '"GPIO27"'),
]
WITH_PWM = ("# pwm = {", "pwm = {")
WITH_RESET = ("# RESET is", 'reset = "GPIO17"\n#')


@pytest.fixture
def pi(monkeypatch):
    """Wire a board file to a simulated Raspberry Pi, on the virtual clock."""
    benches = []

    def wire(path, **options):
        board = load_board(path)
        bench = bench_for(board, **options)
        pins = {pin.gpio: bench.arguments[pin.argument] for pin in board.pins}
        bench.taken = []
        bench.i2c.deinit = lambda: None

        def take(gpio):
            bench.taken.append(gpio)
            return pins[gpio]

        def pwm(gpio, *, frequency, duty_cycle):
            assert (pins[gpio].frequency, pins[gpio].duty_cycle) == (frequency, duty_cycle)
            return take(gpio)

        modules = {
            "board": SimpleNamespace(**{f"D{gpio}": gpio for gpio in range(28)}),
            "busio": SimpleNamespace(I2C=lambda scl, sda: {(3, 2): bench.i2c}[scl, sda]),
            "digitalio": SimpleNamespace(DigitalInOut=take, Pull=SimpleNamespace(UP="up")),
            "pwmio": SimpleNamespace(PWMOut=pwm),
        }
        for name, module in modules.items():
            monkeypatch.setitem(sys.modules, name, module)
        monkeypatch.setattr(clock, "ticks_ms", bench.clock.ticks_ms)
        monkeypatch.setattr(clock, "sleep_us", bench.clock.sleep_us)
        benches.append(bench)
        return bench

    yield wire
    assert [each for bench in benches for each in bench.violations] == []


def _stop_after(bench, seconds):
    bench.clock.call_later(seconds, lambda: signal.raise_signal(signal.SIGTERM))


def _writes(bench):
    return [each for each in bench.i2c.transfers if len(each.written) > 1]


def test_the_i2c_chip_stays_lit_and_is_adopted_with_no_gap(cli, pi):
    bench = pi(I2C_BOARD)
    assert cli("set", I2C_BOARD, "100%") == (0, "BD65B60: 100% (level 65535)\n", "")
    assert bench.chip.current_ma == 20 and bench.chip.settings["ovp"] == 31
    cli("set", I2C_BOARD, "50%", "--fade", "2s")
    currents = [each.current_ma for each in bench.chip.history[1:]]
    assert currents == sorted(currents, reverse=True) and len(currents) > 100
    assert bench.chip.starts == 1 and bench.clock.now > 2
    assert bench.chip.output == pytest.approx(0.184, abs=0.005)
    cli("set", I2C_BOARD, "0")
    assert bench.chip.state == "off"


@pytest.mark.parametrize(
    ("value", "percent"),
    [
        *[(value, 60) for value in ("+10%", "10%+", "60%", "60,0 %", "39321", "+6554")],
        *[(value, 40) for value in ("10%-", "-10%", "6554-", "-6554")],
        ("-.5%", 49.5),
        ("+0%", 50),
        ("+500%", 100),
        ("99%-", 0),
    ],
)
def test_values_follow_brightnessctl(cli, pi, value, percent):
    pi(I2C_BOARD)
    cli("set", I2C_BOARD, "50%")
    assert cli("set", I2C_BOARD, value, "--fade", "10ms").status == 0
    assert int(cli("get", I2C_BOARD).out) / 655.35 == pytest.approx(percent, abs=0.4)
    assert float(cli("get", I2C_BOARD, "--percent").out[:-2]) == pytest.approx(percent, abs=0.4)


@pytest.mark.parametrize(
    ("value", "hint"),
    [
        ("0.5", "50%?"),
        ("101%", "100%"),
        ("65536", "65535"),
        ("+5%-", "such as"),
        ("nan", "such as"),
    ],
)
def test_a_bad_value_touches_nothing(cli, pi, value, hint):
    bench = pi(I2C_BOARD)
    status, _, err = cli("set", I2C_BOARD, value)
    assert status == 2 and hint in err and not bench.i2c.transfers


def test_the_least_step_moves_through_every_code_of_the_dac(cli, pi):
    bench = pi(I2C_BOARD)
    seen = []
    for value in ["+1"] * 256 + ["1-"] * 256:
        cli("set", I2C_BOARD, value)
        seen.append(bench.chip.output * 256)
    assert seen == [*range(1, 257), *range(255, -1, -1)]


def test_a_step_with_a_fade_moves_too(cli, pi):
    bench = pi(I2C_BOARD)
    cli("set", I2C_BOARD, "1")
    cli("set", I2C_BOARD, "+0.1%", "--fade", "0.1")
    assert bench.chip.output * 256 == 2


def test_steps_add_up_while_a_fade_is_under_way():
    bench = bench_for(load_board(I2C_BOARD))
    session = Session(bench.build(), bench.clock, None)
    for _ in range(3):
        session.begin(Change(10000, True, 1.0))
    bench.settle()
    assert bench.light.level == 30000


@pytest.mark.parametrize("brightness", [0, 0.7])
def test_get_and_status_write_nothing_even_if_the_settings_differ(cli, pi, brightness):
    bench = pi(I2C_BOARD)
    bench.build(ovp=28, channels=(1,)).brightness = brightness
    before = _writes(bench)
    assert int(cli("get", I2C_BOARD).out) / 65535 == pytest.approx(brightness, abs=0.005)
    status, out, _ = cli("status", I2C_BOARD)
    assert _writes(bench) == before
    assert (status, "differ" in out, "dark" in out) == (
        (1, True, False) if brightness else (0, False, True)
    )
    cli("set", I2C_BOARD, "100%")
    status, out, _ = cli("status", I2C_BOARD)
    assert status == 0 and "as in the board file" in out and "20 mA" in out


def test_a_signal_leaves_the_i2c_chip_where_its_fade_was(cli, pi):
    bench = pi(I2C_BOARD)
    _stop_after(bench, 1)
    status, out, _ = cli("set", I2C_BOARD, "100%", "--fade", "2")
    assert status == 143 and float(out.split()[1][:-1]) == pytest.approx(50, abs=1)
    assert bench.chip.output == pytest.approx(0.184, abs=0.01)


@pytest.mark.parametrize(
    ("chip", "changes"), [("BD83A44", ON_A_PI), ("BD65B60", [WITH_PWM]), ("BD65B60", [WITH_RESET])]
)
def test_a_board_with_a_gpio_needs_its_process(cli, pi, edited, chip, changes):
    board = edited(chip, *changes)
    bench = pi(board)
    for command in "get", "status":
        status, out, err = cli(command, board)
        assert status == 1 and "cannot be read" in out + err
    assert not bench.taken and not bench.i2c.transfers

    handler = signal.getsignal(signal.SIGTERM)
    _stop_after(bench, 3)
    status, out, _ = cli("set", board, "100%", "--fade", "1")
    assert status == 0 and out.endswith(": off\n")
    assert max(each.current_ma for each in bench.chip.history) == bench.chip.full_ma
    assert bench.chip.state == "off" and bench.chip.history[-1].time > 3
    assert signal.getsignal(signal.SIGTERM) is handler


def test_the_foreground_process_supervises_faults(cli, pi, edited):
    board = edited("BD83A44", *ON_A_PI)
    bench = pi(board)
    bench.clock.call_later(1, lambda: bench.chip.inject("led_open"))
    _stop_after(bench, 10)
    assert "locked out and dark" in cli("set", board, "50%").out
    assert bench.chip.starts == 4


def test_software_pwm_dims_with_a_warning(cli, pi, edited):
    board = edited("BD83A44", *ON_A_PI[:2], *ON_A_PI[3:], ('"GP0"', '"GPIO5"'))
    bench = pi(board, platform="blinka-software")
    _stop_after(bench, 0.1)
    status, _, err = cli("set", board, "50%")
    assert status == 0 and "software PWM" in err and bench.chip.starts == 1


def test_a_pin_used_twice_is_refused_before_any_is_taken(cli, pi, edited):
    board = edited("BD83A44", *ON_A_PI, ('"GPIO27"', '"GPIO17"'))
    bench = pi(board)
    status, _, err = cli("set", board, "50%")
    assert status == 2 and "on one pin" in err and not bench.taken


@pytest.mark.parametrize("words", [["get"], ["status"], ["set", "5%"]])
def test_an_absent_chip_is_explained(cli, pi, words):
    pi(I2C_BOARD).chip.inject("brownout")
    status, _, err = cli(words[0], I2C_BOARD, *words[1:])
    assert status == 2 and "no answer at I2C address 0x64" in err


def test_a_bus_error_in_a_fade_is_explained(cli, pi):
    bench = pi(I2C_BOARD)
    bench.clock.call_later(0.5, lambda: bench.chip.inject("brownout"))
    status, _, err = cli("set", I2C_BOARD, "100%", "--fade", "1")
    assert status == 2 and "Check its supply" in err


@pytest.mark.parametrize(
    ("maker", "error", "advice"),
    [
        ("busio.I2C", ValueError("No Hardware I2C on (scl,sda)=(3, 2)"), "do_i2c 0"),
        ("busio.I2C", PermissionError(13, "Permission denied", "/dev/i2c-1"), "usermod"),
        ("digitalio.DigitalInOut", RuntimeError("No access to /dev/mem. Try root!"), "usermod"),
        ("digitalio.DigitalInOut", Exception("GPIO busy"), "other program"),
        ("pwmio.PWMOut", NotImplementedError("pwmio not supported"), "rohm-backlight[pi]"),
        ("pwmio.PWMOut", RuntimeError("Not found. To install, try: pip install x"), "install x"),
    ],
)
def test_each_obstacle_gets_its_advice(cli, pi, edited, maker, error, advice):
    board = edited("BD65B60", WITH_PWM, WITH_RESET)
    pi(board)

    def refuse(*arguments, **keywords):
        raise error

    module, name = maker.split(".")
    setattr(sys.modules[module], name, refuse)
    status, _, err = cli("set", board, "50%")
    assert status == 2 and advice in err


@pytest.mark.parametrize("header", [None, SimpleNamespace()])
@pytest.mark.parametrize("words", [["get"], ["status"], ["set", "5%"]])
def test_a_computer_with_no_pins_is_pointed_to_the_simulator(cli, monkeypatch, header, words):
    monkeypatch.setitem(sys.modules, "board", header)
    status, _, err = cli(words[0], I2C_BOARD, *words[1:])
    assert status == 2 and "--sim" in err


@pytest.mark.parametrize("words", [["get"], ["set", "5%"]])
def test_a_microcontrollers_file_is_pointed_to_deploy(cli, words):
    status, _, err = cli(words[0], reference_file("BD83A44"), *words[1:])
    assert status == 2 and "deploy" in err
