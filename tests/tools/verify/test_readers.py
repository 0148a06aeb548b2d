"""Each format gives the same edges, as its program saves it. Damage gets a clear refusal."""

import codecs
import io
import random
import shutil
import subprocess
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest
from vcd import VCDWriter

from rohm_backlight_tools.errors import UserError
from rohm_backlight_tools.verify import i2c, trace
from rohm_backlight_tools.verify.readers import open_capture, sigrok, text

US = 1_000_000
needs_sigrok = pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="needs sigrok-cli")
LOGIC2 = "Time [s],EN,PWM\n0.000000000,0,1\n0.000010000,1,1\n0.000012500,1,0\n0.000020000,1,0\n"
EDGES = {"EN": (0, [10 * US]), "PWM": (1, [12.5 * US])}
VCD_HEAD = (
    '$timescale 100ns $end $var wire 1 ! EN $end $var reg 1 " PWM $end $enddefinitions $end\n'
)


def read(path, rate=None):
    with open_capture(path, rate) as reader:
        return reader.read({name: at for at, name in enumerate(reader.channels)})


def edges(capture):
    return {name: (each.first, each.edges().tolist()) for name, each in capture.traces.items()}


def sigrok_cli(*words):
    return subprocess.run(["sigrok-cli", *words], capture_output=True, check=True).stdout


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "capture").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return tmp_path / "capture"

    return save


@pytest.fixture
def busy(waves):
    made = waves(3000, sda=1, scl=1, PWM=0).pwm("PWM", 7, 33.37, 11.11, 85)
    return made.write(20, (5, 0x5A), (14, 1)).i2c(1500, [0xC8, 1], [0xC9, 0x11, (0xA5,)])


@pytest.mark.parametrize("form", ["vcd", "logic1", "logic2"])
@pytest.mark.parametrize("rate", [2e6, 24e6, 100e6])
@pytest.mark.parametrize("block", [97, 1 << 20])
def test_every_format_gives_the_edges_and_the_rate(busy, tmp_path, monkeypatch, form, rate, block):
    monkeypatch.setattr(text, "_BLOCK", block)
    monkeypatch.setattr(sigrok, "_BLOCK", block)
    busy.pwm("PWM", 2850, 7.013, 3.1, 20)
    expected, found = (read(busy.save(tmp_path / each, rate, each)) for each in ("sr", form))
    samples, levels = busy.rows(rate)
    for column, name in zip(levels.T, busy.first):
        times = samples[1:][np.diff(column) != 0] * 1e12 / rate
        assert expected.traces[name].edges() == pytest.approx(times, abs=1)
        assert found.traces[name].edges() == pytest.approx(times, abs=501)
        assert found.traces[name].first == expected.traces[name].first == busy.first[name]
    assert (found.sample, found.rate_from) == (pytest.approx(1e12 / rate, abs=1001), "edges")


def test_round_times_are_not_taken_for_a_slow_sample_rate(saved):
    assert (read(saved(LOGIC2)).sample, read(saved(LOGIC2)).rate_from) == (1000, "digits")
    assert read(saved(LOGIC2), 2e6).sample == US / 2


@needs_sigrok
@pytest.mark.parametrize("rate", [1e6, 24e6])
@pytest.mark.parametrize(
    "output",
    [
        "vcd",
        "csv",
        "csv:time=true",
        "csv:time=true:dedup=true:label=channel",
        "csv:label=channel:value=;",
        "csv:label=off:trigger=false",
    ],
)
def test_what_sigrok_exports(busy, tmp_path, saved, rate, output):
    path = busy.save(tmp_path / "a.sr", rate)
    expected, found = read(path), read(saved(sigrok_cli("-i", path, "-O", output)))
    assert (found.sample, found.rate_from) == (pytest.approx(1e12 / rate, abs=101), "file")
    for name, (first, times) in edges(expected).items():
        assert edges(found)[name] == (first, pytest.approx(times, abs=51))


@needs_sigrok
def test_a_session_that_sigrok_saves_with_many_channels_and_analog_ones(tmp_path):
    path = tmp_path / "a.sr"
    device = "demo:logic_channels=12:analog_channels=1"
    sigrok_cli(
        "-d", device, "-c", "samplerate=1m", "-C", "D2=a b,D9,A0", "--samples", "5000", "-o", path
    )
    bits = sigrok_cli("-i", path, "-C", "a b,D9", "-O", "bits:width=0").decode().splitlines()
    for name, (first, times) in edges(read(path)).items():
        rows = [line.split(":")[1].replace(" ", "") for line in bits if line.startswith(name + ":")]
        levels = np.array(list("".join(rows)), int)
        assert (first, times) == (levels[0], ((np.flatnonzero(np.diff(levels)) + 1) * US).tolist())
    assert list(read(path).traces) == ["a b", "D9"]


@needs_sigrok
@pytest.mark.parametrize("stride", [8, 50, 1 << 16])
def test_i2c_agrees_with_sigrok(waves, tmp_path, monkeypatch, stride):
    monkeypatch.setattr(i2c, "_STRIDE", stride)
    dice, made = random.Random(stride), waves(61_000, sda=1, scl=1)
    for start in range(10, 60_000, 1500):
        data = [[dice.randrange(256) for _ in range(dice.randint(1, 6))] for _ in range(2)]
        data[1][-1] = (data[1][-1],)
        made.i2c(start, *data[: dice.randint(1, 2)], bit=dice.uniform(3, 11))
    path = made.save(tmp_path / "a.sr", 4e6)
    shown = "i2c=address-read:address-write:data-read:data-write:ack:nack"
    lines = sigrok_cli("-i", path, "-P", "i2c:scl=scl:sda=sda", "-A", shown).decode().splitlines()
    expected = [line.split(": ", 1)[1] for line in lines if not line.endswith(("Read", "Write"))]
    traces, found = read(path).traces, []
    for batch in i2c.decode(traces["scl"], traces["sda"]):
        for each in batch.messages():
            way, acks = "read" if each.read else "write", ("NACK", "ACK")
            found += [f"Address {way}: {each.address:02X}", acks[each.answered]]
            for byte, ack in zip(each.data, each.acks):
                found += [f"Data {way}: {byte:02X}", acks[ack]]
    assert found == expected and len(found) > 300


def dated():
    first = datetime(2024, 12, 31, 23, 59, 59, 999_995)
    rows = [(0, "0,1"), (10, "1,1"), (12.5, "1,0")]
    stamps = [(first + timedelta(microseconds=int(us))).isoformat() for us, _ in rows]
    return "Time [s],EN,PWM\n" + "".join(
        f"{stamp}{us % 1 * 1000:03.0f}+00:00,{row}\n" for stamp, (us, row) in zip(stamps, rows)
    )


def sampled(head, row):
    return head + "".join(row(n, f"{int(n >= 20)},{int(n < 25)}") for n in range(40))


SIGROK = "; CSV generated by libsigrok\n; Channels (2/8): EN, PWM\n; Samplerate: 2 MHz\n"
SPELLINGS = {
    "Windows": LOGIC2.replace("\n", "\r\n"),
    "old Mac": LOGIC2.replace("\n", "\r"),
    "mark": codecs.BOM_UTF8 + LOGIC2.encode(),
    "UTF-16": LOGIC2.encode("utf-16"),
    "no last newline": LOGIC2.strip(),
    "blank lines": LOGIC2.replace("\n", "\n\n"),
    "title": "My board\n\n" + LOGIC2,
    "quotes": "\n".join('"' + '","'.join(line.split(",")) + '"' for line in LOGIC2.splitlines()),
    "decimal commas": LOGIC2.replace(",", ";").replace(".", ","),
    "tabs under commas": LOGIC2.replace(",", "\t").replace("\tEN\t", ", EN, "),
    "exponents": LOGIC2.replace("0.000010000", "1E-05").replace("0.000000000", "0"),
    "ISO 8601": dated(),
    "microseconds": "Time [us],EN,PWM\n0,0,1\n10,1,1\n12.5,1,0\n",
    "sigrok": sampled(SIGROK + "logic,logic\n", lambda n, row: row + "\n"),
    "sigrok 0.6": sampled(
        SIGROK + "nanoseconds,logic,logic\n", lambda n, row: f"{n * 500},{row}\n"
    ),
    "sigrok and analog": sampled(
        SIGROK.replace("PWM", "PWM, A0") + "logic,logic,V DC\n", lambda n, row: f"{row},{n / 7}\n"
    ),
    "VCD in one line": VCD_HEAD + '#0 0! 1" #100 1! #125 0" #200',
    "VCD with comments": VCD_HEAD + '#0 0! 1" $comment\n#7 1!\n$end #100 b1 ! #125 1" 0" #200',
    "VCD with dumpvars": VCD_HEAD + '$dumpvars 0! 1" $end\n#100\n1!\n#125\n0"\n',
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings(saved, name):
    with open_capture(saved(SPELLINGS[name])) as reader:
        capture = reader.read({"EN": 0, "PWM": 1})
    assert (reader.channels[:2], edges(capture), capture.start) == (["EN", "PWM"], EDGES, 0)


def test_logic_1_with_one_column_for_all_or_with_sample_numbers(saved):
    found = edges(read(saved("Time[s], Data[Hex]\n0.0, 2\n0.00001, 1B\n0.0000125, 19\n")))
    assert [found[f"Channel {bit}"] for bit in (0, 1, 4)] == [*EDGES.values(), EDGES["EN"]]
    assert edges(read(saved("Sample, EN, PWM\n0, 0, 1\n20, 1, 1\n25, 1, 0\n"), 2e6)) == EDGES


def test_times_ahead_of_the_trigger(saved):
    capture = read(saved("Time [s],EN\n-2.5,0\n-0.25,1\n1,1\n"))
    assert (capture.start, edges(capture)) == (-2.5e12, {"EN": (0, [-0.25e12])})


def test_a_vcd_with_scopes_vectors_and_codes_that_look_like_values(saved):
    file, dice = io.StringIO(), random.Random(1)
    with VCDWriter(file, "1 us", date="") as writer:
        kinds = [("wire", 1), ("wire", 8), ("real", None)] * 70
        signals = [writer.register_var("top.io", f"s{n}", *kind) for n, kind in enumerate(kinds)]
        expected = {f"io.s{n}": (0, []) for n in range(0, 210, 3)}
        for signal in signals:
            writer.change(signal, 0, 0)
        for time in range(1, 3000):
            number = dice.randrange(210)
            times = expected.get(f"io.s{number}", (0, []))[1]
            times.append(time * US)
            writer.change(signals[number], time, time % 251 if number % 3 else len(times) % 2)
    assert edges(read(saved(file.getvalue()))) == expected


def archive(**members):
    metadata = (
        "[device 1]\ncapturefile=logic-1\nsamplerate=2 MHz\nprobe1=EN\nprobe2=PWM\nunitsize=1"
    )
    members = {"version": "2", "metadata": metadata, "logic-1-1": b"\2" * 20, **members}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        for name, content in members.items():
            if isinstance(content, tuple):
                content = metadata.replace(*content)
            if content is not None:
                zipped.writestr(zipfile.ZipInfo(name), content)
    return file.getvalue()


def test_chunks_go_by_their_numbers_and_old_sessions_have_one(saved):
    chunks = {f"logic-1-{number}": b"\3" for number in range(6, 1, -1)}
    chunks.update({f"logic-1-{number}": b"\1" for number in range(12, 6, -1)})
    assert edges(read(saved(archive(**chunks)))) == EDGES
    old = {"logic-1-1": None, "logic-1": b"\2" * 20 + b"\3" * 5 + b"\1", "version": "1"}
    assert edges(read(saved(archive(**old, metadata=("=", " = "))))) == EDGES


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        (b"\x89PNG\0\0", "no sigrok session, VCD or CSV"),
        (b"<SALEAE>\0\0\0\0", "Export the raw data as CSV"),
        ("Dear diary,\n", "has no CSV header"),
        ("a" * 3_000_000, "a line of more than"),
        (archive()[:-30], "damaged archive"),
        (archive().replace(b"\2\2\2\2", b"\2\2\3\2"), "CRC"),
        (archive(version="3"), 'version "3"'),
        (archive(version=None), "no sigrok session"),
        (archive(**{"meta.json": "{}"}), "Saleae Logic 2"),
        (archive(**{"logic-1-3": b"\0"}), '"logic-1-2" is missing'),
        (archive(**{"logic-1-1": b""}), "holds no samples"),
        (archive(metadata=("2 MHz", "0 Hz")), "--sample-rate"),
        (archive(metadata=("unitsize=1", "unitsize=3")), "ends within a sample"),
        (archive(metadata=("unitsize=1", "unitsize=0")), "size of"),
        (archive(metadata="[device"), "describes no device"),
        ("Time [s],EN\n", "holds no samples"),
        (LOGIC2 + "0.00001,0,0\n", "line 6 goes back in time"),
        (LOGIC2 + "0.1,0,2\n", 'line 6: "0.1,0,2" has a level that is not 0, 1 or X'),
        (LOGIC2 + "0.1,0", "has 2 cells, and the header 3"),
        (LOGIC2 + "0,1,0,0\n", "has 4 cells"),
        (LOGIC2 + "nan,0,0\n", 'line 6: "nan" is no time'),
        (LOGIC2 + "1e9,0,0\n", "more than a week"),
        ("Time [s],Channel 0\n0.0,3.294\n", "no logic levels"),
        ("Time [s],A-Analog,Time [s],A-Digital\n0,3.2,0,1\n", "digital channels alone"),
        ("logic,logic\n0,1\n", "--sample-rate"),
        ("Time,EN\n0,1\n", "unit of its times"),
        (VCD_HEAD[:50], "no $enddefinitions"),
        (VCD_HEAD.replace("100ns", "1 week"), "unknown $timescale"),
        (VCD_HEAD, "holds no values"),
        (VCD_HEAD + "#10 1!\n#9", 'line 3: "#9" goes back in time'),
        (VCD_HEAD + "#1x", "is no time"),
        (VCD_HEAD + "#1 1?", "names no declared signal"),
        (VCD_HEAD + "#1 1", "names no declared signal"),
        (VCD_HEAD + "#1 7!", "is no change"),
        (VCD_HEAD + "#1 b01", "names no signal"),
        (VCD_HEAD + "#1 $comment 1!", "within a $comment"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)
def test_refusals(saved, content, words):
    with pytest.raises(UserError) as refusal:
        read(saved(content))
    assert words in str(refusal.value) and "capture: " in str(refusal.value)


def test_limits(saved, monkeypatch, tmp_path):
    for module, name, content, words in (
        (sigrok, "MOST_BYTES", archive(), "more than 0 bytes of samples"),
        (text, "MOST_BYTES", LOGIC2, "larger than 0 bytes"),
        (trace, "MOST_EDGES", LOGIC2, "more than 0 edges"),
        (trace, "MOST_GAPS", LOGIC2, "more than 0 gaps"),
    ):
        with monkeypatch.context() as patch, pytest.raises(UserError, match=words):
            patch.setattr(module, name, 0)
            read(saved(content))
    for path, words in (tmp_path, "is not a file"), (tmp_path / "none", "cannot be read"):
        with pytest.raises(UserError, match=words):
            read(path)


def test_a_trace_beyond_its_share_of_memory(monkeypatch):
    monkeypatch.setattr(trace, "_IN_MEMORY", 1000)
    long = trace.Trace.of(1)
    for part in np.array_split(np.arange(5000) * 10, 7):
        long.flip(part)
    assert long.edges(2047, 2050).tolist() == [20470, 20480, 20490]
    assert [long.count_to(time) for time in (-1, 0, 10239, 10240, 10**6)] == [
        0,
        1,
        1024,
        1025,
        5000,
    ]
