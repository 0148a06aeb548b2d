"""Waveforms made by hand, saved as each program saves them, and `verify` run on them."""

import json
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from rohm_backlight_tools import cli

BOARDS = Path(__file__).parents[3] / "boards"


class Waves:
    """Channels as their first level and the times of their edges, in microseconds."""

    def __init__(self, end, **first):
        self.end = end
        self.first = first
        self.edges = {name: [] for name in first}

    def flip(self, name, *times):
        self.edges[name] += times
        return self

    def pwm(self, name, start, period, high, count):
        rises = start + np.arange(count) * period
        return self.flip(name, *rises, *(rises + high))

    def i2c(self, start, *messages, bit=10, low=0.55, setup=0.3):
        """Messages of bytes, with the address first. A byte as a 1-tuple gets no acknowledge."""
        levels, now = [], start
        for number, message in enumerate(messages):
            if number:
                levels += [("scl", now, 0), ("sda", now + bit / 4, 1), ("scl", now + bit * low, 1)]
                now += bit
            levels.append(("sda", now, 0))
            now += bit / 2
            for byte in message:
                word = byte[0] * 2 + 1 if isinstance(byte, tuple) else byte * 2
                for shift in range(8, -1, -1):
                    rise = now + bit * low
                    levels += [("scl", now, 0), ("sda", rise - bit * setup, word >> shift & 1)]
                    levels.append(("scl", rise, 1))
                    now += bit
        levels += [("scl", now, 0), ("sda", now + bit / 4, 0), ("scl", now + bit * low, 1)]
        state = {"sda": 1, "scl": 1}
        for name, time, level in [*levels, ("sda", now + bit, 1)]:
            if state[name] != level:
                state[name] = level
                self.flip(name, time)
        return self

    def write(self, start, *pairs, **timing):
        """A message to the BD65B60 for each register and value, one every 500 us."""
        for number, pair in enumerate(pairs):
            self.i2c(start + 500 * number, [0xC8, *pair], **timing)
        return self

    def rows(self, rate):
        """The samples at which something changes, and the levels from each on."""
        edges = [
            np.sort(np.ceil(np.array(times) * rate / 1e6 - 1e-6)) for times in self.edges.values()
        ]
        samples = np.unique(np.concatenate([[0], *edges])).astype(np.int64)
        levels = [
            (first + times.searchsorted(samples, "right")) % 2
            for first, times in zip(self.first.values(), edges)
        ]
        return samples, np.array(levels).T

    def save(self, path, rate, form="sr"):
        samples, levels = self.rows(rate)
        total, names = round(self.end * rate / 1e6), list(self.first)
        if form == "sr":
            words = (levels << np.arange(len(names))).sum(axis=1).astype(np.uint8)
            save_session(path, names, rate, np.repeat(words, np.diff(samples, append=total)))
            return path
        rows = list(zip([*(samples / rate), total / rate], [*levels.tolist(), levels[-1].tolist()]))
        if form == "vcd":
            lines = ["$timescale 1 ns $end", "$scope module top $end"]
            lines += [f"$var wire 1 {chr(33 + at)} {name} $end" for at, name in enumerate(names)]
            lines += ["$upscope $end", "$enddefinitions $end"]
            for time, row in rows:
                lines += [f"#{time * 1e9:.0f}", *(f"{v}{chr(33 + at)}" for at, v in enumerate(row))]
        else:
            head, gap, digits = {"logic1": ("Time[s]", ", ", 15), "logic2": ("Time [s]", ",", 9)}[
                form
            ]
            lines = [gap.join([head, *names])]
            lines += [gap.join([f"{time:.{digits}f}", *map(str, row)]) for time, row in rows]
        path.write_text("\n".join(lines) + "\n")
        return path


def save_session(path, names, rate, samples, chunk=4 << 20):
    probes = "".join(f"probe{number}={name}\n" for number, name in enumerate(names, 1))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        archive.writestr(
            "metadata",
            "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n"
            f"total probes={len(names)}\nsamplerate={rate:.0f}\ntotal analog=0\n{probes}"
            f"unitsize={samples.itemsize}\n",
        )
        for number, at in enumerate(range(0, len(samples), chunk), 1):
            archive.writestr(f"logic-1-{number}", samples[at : at + chunk].tobytes())
    return path


@pytest.fixture
def waves():
    return Waves


@pytest.fixture
def session():
    return save_session


@pytest.fixture
def board(tmp_path):
    """A reference board's file, with more pins, other lines, and without some."""

    def make(chip, pins="", driver="", drop=()):
        lines = (BOARDS / f"{chip.lower()}.toml").read_text(encoding="utf-8").splitlines()
        added = {"[pins]": pins, "[driver]": driver}
        kept = [line for line in lines if line.split(" ")[0] not in drop]
        path = tmp_path / "board.toml"
        text = "".join(f"{line}\n{added.get(line.split(' ')[0], '')}\n" for line in kept)
        path.write_text(text, encoding="utf-8")
        return path

    return make


@pytest.fixture
def run(capsys):
    def call(*words):
        status = cli.main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return call


@pytest.fixture
def verify(run, board, tmp_path):
    """The JSON report as attributes, and the names of the rules in each of its lists."""

    def call(chip, capture, *options, rate=1e9, form="vcd"):
        if isinstance(capture, Waves):
            capture = capture.save(tmp_path / f"capture.{form}", rate, form)
        path = board(chip) if isinstance(chip, str) else chip
        done = run("verify", path, capture, "--json", *options)
        assert done.status in (0, 1), done.err
        report = SimpleNamespace(**json.loads(done.out), status=done.status)
        report.broken = [each["rule"] for each in report.violations]
        report.advised = [each["rule"] for each in report.advice]
        for name, reason in (
            ("near", "near_limit"),
            ("unseen", "no_data"),
            ("idle", "not_exercised"),
        ):
            setattr(report, name, {e["rule"] for e in report.undecided if e["reason"] == reason})
        report.notes = [(note["source"], note["text"]) for note in report.timeline]
        return report

    return call
