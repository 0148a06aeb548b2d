"""The running `set`, on the virtual clock: its callers, its board file and its sleep."""

import contextlib
import json
import socket

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rohm_backlight_tools.live.change import parse_change
from rohm_backlight_tools.live.request import Request

from .fake_pi import ON_A_PI, WITH_RESET, wire_a_pi  # noqa: F401

HALF = pytest.approx(0.184, abs=0.001)  # of full light, at 50 %


@pytest.fixture
def board(edited):
    return edited("BD83A44", *ON_A_PI)


@pytest.fixture
def bench(pi, board):
    return pi(board)


@pytest.fixture
def service(bench, board):
    with bench.service(board, "50%") as service:
        service.wait(0.1)
        yield service


@pytest.fixture
def call(service, own_temporary_folder):
    """Connect to the service and send some bytes. The line stays open."""
    with contextlib.ExitStack() as stack:

        def connect(data):
            line = stack.enter_context(socket.socket(socket.AF_UNIX))
            line.connect(str(next(own_temporary_folder.glob("*/*.socket"))))
            line.settimeout(20)
            line.sendall(data)
            return line

        yield connect


def answer_on(line):
    with line, line.makefile("rb") as stream:
        return json.loads(stream.readline())


def events(cli, board):
    return "".join(line for line in cli("status", board).out.split("\n") if line[:7] == "  event")


def rewrite(board, old, new):
    text = board.read_text(encoding="utf-8")
    assert old in text
    board.write_text(text.replace(old, new), encoding="utf-8")


def test_nonsense_gets_an_error_and_changes_nothing(bench, call):
    change = b'{"amount": %s, "step": %s, "seconds": %s}'
    dimming = b'{"dimming": {"curve": %s, "minimum": %s, "maximum": %s}}'
    for line in [
        *(b"42", b"", b"null", b"[[1, 2]]", b"\xff\xfe", b"[" * 4000, b"1" * 9000),
        *(b'{"a": 1}', b'{"amount": 5}', b'{"clear": "no"}', b'{"dimming": {"level": 1}}'),
        *(change % (amount, b"false", b"0") for amount in (b"NaN", b"-1", b"1e999", b'"5"')),
        *(change % (b"5", b"true", seconds) for seconds in (b"-1", b"1e9", b"null")),
        *(b'{"restore": true}', b'{"restore": 1, "amount": 5, "step": false, "seconds": 0}'),
        change % (b"5", b"2", b"0"),
        dimming % (b"9" * 400, b"0", b"0.1"),
        dimming % (b"{}", b"0", b"0.1"),
        dimming % (b'"linear"', b"0.1", b"9" * 400),
        dimming % (b'"square"', b"0", b"0.1"),
        dimming % (b'"linear"', b"0.1", b"[]"),
        dimming % (b'"linear"', b"0.5", b"0.1"),
    ]:
        assert answer_on(call(line + b"\n"))["error"], line
        assert bench.chip.output == HALF and bench.chip.starts == 1, line


def test_no_question_ends_it(call):
    value = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3)
    dimming = st.fixed_dictionaries(dict.fromkeys(["curve", "minimum", "maximum"], value))
    change = {"amount": value, "step": st.booleans(), "seconds": value}

    @settings(max_examples=150, derandomize=True, deadline=None, database=None)
    @given(
        st.fixed_dictionaries(change, optional={"clear": value, "restore": value})
        | st.fixed_dictionaries({"dimming": dimming})
    )
    def ask(question):
        assert answer_on(call(json.dumps(question).encode() + b"\n")).keys() & {"error", "level"}

    ask()


def test_stalled_callers_hold_up_neither_the_monitor_nor_the_next(cli, bench, board, service, call):
    lines = [call(data) for data in [b"", b'{"amount"', b"{}\n"] * 40]
    assert cli("get", board).out.endswith("32768\n")
    bench.chip.inject("led_open")
    for _ in range(8):
        lines[-2].send(b" ")
        service.wait(1)
    assert "locked out" in cli("status", board).out
    assert lines[0].recv(1) == b"", "the oldest callers make room"


def test_a_question_may_come_in_pieces_or_from_a_caller_that_leaves(bench, service, call):
    line = call(b'{"amount": 65535, "step": ')
    service.wait(0.1)
    line.sendall(b'false, "seconds": 0}\n')
    assert answer_on(line)["level"] == 65535
    call(b"{}\n").close()
    assert answer_on(call(b"{}\n"))["output"] == 1


def test_a_step_that_cannot_move_the_light_takes_few_writes(cli, pi, edited, monkeypatch):
    board = edited("BD83A44", *ON_A_PI, ("[driver]", "[driver]\nminimum = 0.5\nmaximum = 0.500001"))
    bench = pi(board)
    with bench.service(board, "1"):
        writes, driver = [], type(bench.build())
        output = driver.output
        monkeypatch.setattr(
            driver, "output", property(lambda x: writes.append(1) or output.fget(x))
        )
        cli("set", board, "+1")
    assert 10 < len(writes) < 200


def test_steps_add_up_during_a_fade_and_reach_off(cli, bench, board, service):
    for _ in range(50):
        cli("set", board, "1%-", "--fade", "1")
    assert bench.chip.output == HALF
    service.wait(1.1)
    assert bench.chip.state == "off"


def test_a_changed_maximum_is_applied(cli, bench, board, service):
    rewrite(board, "[driver]", "[driver]\nmaximum = 0.2")
    status, out, _ = cli("status", board)
    assert status == 1 and "has changed in maximum" in out
    status, _, err = cli("set", board, "100%")
    assert status == 0 and "maximum" in err and cli("status", board).status == 0
    assert max(each.current_ma for each in bench.chip.history) <= 0.2001 * bench.chip.full_ma
    assert bench.chip.output == pytest.approx(0.2, abs=1e-3)

    rewrite(board, "maximum = 0.2", "minimum = 0.5")
    assert cli("set", board, "1").status == 0 and bench.chip.output == pytest.approx(0.5, abs=1e-3)
    assert max(each.current_ma for each in bench.chip.history) < 0.51 * bench.chip.full_ma


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"200 Hz"', '"400 Hz"', "pins.pwm"),
        ("retries = 3", "retries = 1", "monitor.retries"),
        ('r_iset = "15', 'r_iset = "16', "r_iset"),
        ('"GPIO17"', '"GPIO22"', "cannot change its chip or its pins"),
    ],
)
def test_any_other_change_is_refused_with_its_name(cli, bench, board, service, old, new, reason):
    rewrite(board, old, new)
    rewrite(board, "[driver]", "[driver]\nmaximum = 0.9")
    status, _, err = cli("set", board, "100%")
    assert status == 2 and reason in err and "Restart it" in err and bench.chip.output == HALF


def test_off_is_taken_however_the_file_has_changed(cli, bench, board, service):
    rewrite(board, '"200 Hz"', '"1 Hz"')
    assert cli("set", board, "off").status == 0 and bench.chip.state == "off"


def test_off_is_sent_as_release_1_0_0_reads_it():
    message = Request(parse_change("0", 1.5)).message()
    assert message == {"amount": 0, "step": False, "seconds": 1.5}


def test_off_and_clear_start_no_service(cli, bench, board):
    for word in "off", "--clear":
        assert cli("set", board, word)[:2] == (0, "BD83A44: off\n")
    assert not bench.chip.starts


def test_a_lock_out_is_cleared_from_the_command_line(cli, bench, board, service):
    bench.chip.inject("led_open")
    service.wait(10)
    status, out, _ = cli("set", board, "100%")
    assert status == 1 and "--clear" in out and bench.chip.state == "off"
    bench.chip.remove("led_open")
    assert cli("set", board, "--clear").status == 0
    service.wait(1)
    assert bench.chip.output == 1 and cli("status", board).status == 0


def test_inverted_pins_are_honoured(cli, pi, edited):
    flips = [
        ("frequency =", "inverted = true, frequency ="),
        ("pull_up =", "inverted = true, pull_up ="),
    ]
    board = edited("BD83A44", *ON_A_PI, ('"GPIO17"', "{ gpio = 17, inverted = true }"), *flips)
    bench = pi(board)
    with bench.service(board, "50%") as service:
        service.wait(1)
        assert bench.chip.output == HALF and not events(cli, board)
    assert bench.chip.state == "off"


def test_at_rest_it_wakes_only_as_often_as_the_monitor_needs(cli, board, service):
    assert 200 <= len(service.wait(10)) <= 230
    cli("set", board, "off")
    service.wait(1)
    assert len(service.wait(600)) <= 11


def test_registers_need_two_looks_a_second(cli, pi, edited):
    board = edited("BD65B60", WITH_RESET)
    bench = pi(board)
    with bench.service(board, "50%") as service:
        assert len(service.wait(10)) <= 21
        bench.build()  # which resets the chip
        service.wait(2)
        assert bench.chip.output == pytest.approx(0.184, abs=0.005)


def test_a_changed_pwm_is_noticed_within_100_ms(cli, pi, board):
    for delay in range(0, 90, 7):
        bench = pi(board)
        with bench.service(board, "50%") as service:
            service.wait(0.2 + delay / 1000)
            bench.pwm.overwrite(65535)
            service.wait(0.1)
            assert bench.chip.output < 1
            assert "PWM" in events(cli, board)


def test_each_start_is_polled_in_time_for_the_self_test(cli, bench, board, service):
    cli("set", board, "off")
    service.wait(1)
    bench.fail.wire.watch(lambda: bench.fail.wire.drive(1))  # a broken wire, pulled up
    cli("set", board, "50%")
    service.wait(1)
    assert "did not show the chip's self test" in events(cli, board)


def test_a_fault_that_outlasts_one_sleep_is_logged(cli, bench, board, service):
    for _ in range(5):
        bench.chip.inject("ovp")
        service.wait(0.05)
        bench.chip.remove("ovp")
        service.wait(0.213)
    assert events(cli, board).count("cleared by itself") == 5
