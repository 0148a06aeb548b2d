import re

from rohm_backlight import bd83a44
from rohm_backlight_sim import CHIPS, Bench


def _sections(out):
    return {part.split()[0]: part for part in out.split("\n\n")[1:-1]}


def test_every_chip_is_shown_without_a_violation(cli):
    status, out, _ = cli("demo")
    assert status == 0
    assert sorted(_sections(out)) == sorted(CHIPS)
    assert out.count("violations  0") == len(CHIPS)
    assert max(map(len, out.splitlines())) < 80


def test_it_shows_recoveries_and_a_lock_out(cli):
    sections = _sections(cli("demo").out)
    assert "fault, reset, recovered" in sections["BD81A74"]
    assert "fault, reset, " * 3 + "fault, locked out" in sections["BD83A44"]
    assert "bus error" in sections["BD65B60"] and "recovered" in sections["BD65B60"]
    assert "nothing can be watched" in sections["BD6581"]


def test_the_chart_rises_from_dark_to_full_and_falls_again(cli):
    for section in _sections(cli("demo").out).values():
        rows = [line[10:36] for line in section.splitlines()[2:6]]
        assert re.fullmatch(r" +\S*█\S* +", rows[0])
        assert re.fullmatch(r" +▁\S+▁ +", rows[-1])


def test_the_ratio_is_the_models(cli):
    bench = Bench("BD83A44")
    bench.light.level = 1
    bench.settle()
    assert f" {1 / bench.chip.output:,.0f}:1 " in _sections(cli("demo").out)["BD83A44"]


def test_a_driver_that_breaks_its_datasheet_fails_the_demo(cli, monkeypatch):
    start = bd83a44._Signals.start

    def too_short_a_pulse(self, drive):
        start(self, drive)
        self.dimmer.write(1)

    monkeypatch.setattr(bd83a44._Signals, "start", too_short_a_pulse)
    status, out, _ = cli("demo")
    assert status == 1
    assert "pwm_on_time" in _sections(out)["BD83A44"]


def test_an_ascii_pipe_gets_an_ascii_chart(spawn):
    process = spawn("demo", PYTHONIOENCODING="ascii")
    out, err = process.communicate()
    assert (process.returncode, err) == (0, "")
    assert out.isascii() and "####" in out and "?" not in out
    assert max(map(len, out.splitlines())) < 80
