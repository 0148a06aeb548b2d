"""The speed and memory of `verify`, beside sigrok-cli's PWM decoder: make bench-verify.

Times are CPU seconds of the whole command. It fails if 100 million samples take 10 s or 300 MB or
longer than the decoder, or if ten times the samples take more than ten times as long.
"""

import argparse
import compileall
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

BOARDS = Path(__file__).parents[3] / "boards"
RATE = 24_000_000
SAMPLES = 100_000_000
MOST_SECONDS, MOST_MB = 10, 300
CHUNK = 1_200_000  # samples: a whole number of periods of every signal here


def square(hz, duty):
    period = RATE // hz
    return np.arange(CHUNK) % period < period * duty


def bus():
    """A write to the BD65B60's current register at 400 kHz, every millisecond."""
    words = (0xC8, 0x05, 0x55)
    bits = [bit for word in words for bit in (*(word >> n & 1 for n in range(7, -1, -1)), 0)]
    scl = np.concatenate([np.ones(60), np.tile(np.arange(60) >= 35, len(bits) + 1)])
    sda = np.concatenate([np.ones(30), np.zeros(40), np.repeat([*bits, 0], 60)])
    idle = RATE // 1000
    lines = [np.append(line, np.ones(idle - len(line))).astype(bool) for line in (scl, sda)]
    return dict(zip(("scl", "sda"), (np.tile(line, CHUNK // idle) for line in lines)))


HIGH = np.ones(CHUNK, bool)
NOISE = np.random.default_rng(1).random(CHUNK) < 0.5
# What it is, its board, its channels, and the format that it is saved in.
CASES = [
    ("PWM at 200 Hz", "bd83a44", {"en": HIGH, "pwm": square(200, 0.3)}, "sr"),
    ("PWM at 20 kHz", "bd83a44", {"en": HIGH, "pwm": square(20_000, 0.3)}, "sr"),
    (
        "PWM and 300 kHz SYNC",
        "bd83a44",
        {"en": HIGH, "pwm": square(200, 0.3), "sync": square(300_000, 0.5)},
        "sr",
    ),
    ("I2C and PWM", "bd65b60", {**bus(), "pwm": square(20_000, 0.3)}, "sr"),
    ("Noise on PWM", "bd83a44", {"en": HIGH, "pwm": NOISE}, "sr"),
    ("A million pulses", "bd83a44", {"en": HIGH, "pwm": square(240_000, 0.5)}, "vcd"),
    ("A million pulses", "bd83a44", {"en": HIGH, "pwm": square(240_000, 0.5)}, "Saleae csv"),
    ("PWM at 20 kHz", "bd83a44", {"en": HIGH, "pwm": square(20_000, 0.3)}, "sigrok csv"),
]


def save_session(path, channels, samples):
    words = sum(levels.astype(np.uint8) << bit for bit, levels in enumerate(channels.values()))
    probes = "".join(f"probe{number}={name}\n" for number, name in enumerate(channels, 1))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        archive.writestr(
            "metadata",
            f"[device 1]\ncapturefile=logic-1\ntotal probes=8\nsamplerate={RATE}\n"
            f"{probes}unitsize=1",
        )
        for number, at in enumerate(range(0, samples, CHUNK), 1):
            archive.writestr(f"logic-1-{number}", words[: samples - at].tobytes())


def save_text(path, channels, form):
    """The second channel is the one that changes."""
    pwm = channels["pwm"].astype(int)
    edges = np.flatnonzero(np.diff(pwm, prepend=1 - pwm[0]))
    with path.open("w") as file:
        if form == "sigrok csv":
            file.write(f"; Channels (2/8): en, pwm\n; Samplerate: {RATE}\nlogic,logic\n")
            rows = "".join(f"1,{level}\n" for level in pwm)
            file.writelines(rows[: 4 * (SAMPLES - at)] for at in range(0, SAMPLES, CHUNK))
            return
        if form == "vcd":
            file.write("$timescale 1 ns $end $var wire 1 ! en $end $var wire 1 p pwm $end\n")
            file.write("$enddefinitions $end\n#0 1!\n")
        else:
            file.write("Time [s],en,pwm\n")
        row, unit = ("#{:.0f} {}p\n", 1e9) if form == "vcd" else ("{:.9f},1,{}\n", 1)
        for at in range(0, SAMPLES, CHUNK):
            times = (at + edges[edges < SAMPLES - at]) * unit / RATE
            file.writelines(map(row.format, times.tolist(), pwm[edges].tolist()))


def measure(*command, most=None):
    """CPU seconds and megabytes. A small process starts it, so that ours is not counted."""
    limit = f"ulimit -t {most};" if most else ""
    script = (
        "import resource, subprocess, sys;"
        "status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(status, used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    words = [
        sys.executable,
        "-c",
        script,
        "sh",
        "-c",
        limit + 'exec "$@"',
        "sh",
        *map(str, command),
    ]
    status, seconds, size = subprocess.run(words, stdout=subprocess.PIPE).stdout.split()
    if not most and int(status) not in (0, 1):
        sys.exit(f"{command} failed")
    return float(seconds), int(size) * (1 if sys.platform == "darwin" else 1024) / 1e6


def verify_command(board, path):
    return sys.executable, "-m", "rohm_backlight_tools", "verify", BOARDS / f"{board}.toml", path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a part of a row's name or format")
    parser.add_argument("--patience", type=int, default=15, help="CPU seconds for the decoder")
    args = parser.parse_args()
    if not shutil.which("sigrok-cli"):
        sys.exit("This needs sigrok-cli")
    compileall.compile_dir(BOARDS.with_name("lib"), quiet=1)  # as pip does when it installs
    print("| 100 million samples | File | verify | Memory | sigrok-cli | 10 times the samples |")
    print("| --- | --- | --- | --- | --- | --- |")
    missed = []
    with tempfile.TemporaryDirectory() as folder:
        session, other = Path(folder, "capture.sr"), Path(folder, "other")
        for name, board, channels, form in CASES:
            if args.only not in f"{name} {form}":
                continue
            save_session(session, channels, SAMPLES)
            if form != "sr":
                save_text(other, channels, form)
            ours = verify_command(board, session if form == "sr" else other)
            theirs = "sigrok-cli", "-i", session, "-P", "pwm:data=pwm"
            (seconds, mb), (peer, _) = measure(*ours), measure(*theirs, most=args.patience)
            for _ in range(4 * (peer < 3 * seconds)):  # a close race is run five times
                seconds, peer = min(seconds, measure(*ours)[0]), min(peer, measure(*theirs)[0])
            longer = "-"
            if form == "sr" and "Noise" not in name:  # that would pass the limit on edges
                save_session(other, channels, 10 * SAMPLES)
                ratio = measure(*verify_command(board, other))[0] / seconds
                longer = f"{ratio:.1f} times as long"
                missed += [name] * (ratio > 10)
            missed += [name] * (seconds > min(MOST_SECONDS, peer) or mb > MOST_MB)
            decoder = f"over {args.patience} s" if peer > args.patience - 0.5 else f"{peer:.2f} s"
            print(
                f"| {name} | {form} | {seconds:.2f} s | {mb:.0f} MB | {decoder} | {longer} |",
                flush=True,
            )
    sys.exit(f"Missed: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
