"""The benchmark's sections and budgets. Each section measures on every Pico that it is given."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import mean, median
from typing import Any, Callable

from . import survey
from .capture import Capture
from .deployed import board_file, deploy
from .figures import Figure
from .probes.wiring import ENABLE, FAIL, FAIL2, FAULT, PWM, STOPWATCH
from .rig import CIRCUITPYTHON, HERE, MICROPYTHON, ROOT, Answer, Pico, RigError, call, installed
from .survey import LIMITS, chip_of

Figures = Iterator[Figure]

LEVEL, FADE, POLL, MEAN_POLL = "`level =`", "Fade step", "Healthy poll", "Healthy poll, mean"
FULLER = ", fuller program"
LONGEST, RAM, START, RATIO = "Longest call", "RAM", "Start to light", "Dimming ratio"
PULSE, PAUSE, GAP = "Shortest pulse", "Shortest pause", "Shortest reset"

# Each peer's firmware, its package, and the work that it is timed at.
_PEERS = {
    "picozero": (MICROPYTHON, "picozero", LEVEL),
    "RWBits": (CIRCUITPYTHON, "adafruit-circuitpython-register", LEVEL),
    "JLed": (CIRCUITPYTHON, "circuitpython-jled", FADE),
}
_SELF_TEST = Answer(ENABLE, FAIL, [(300, 7400)])
_POWER_ON = [0x0E, 1]  # to a BD65B60
_STORIES = (
    *("the first fade", "the first fault", "a short fault", "a lasting fault"),
    *("a disturbed PWM", "a locked bus", "a stop and a start"),
)


def _speed_budget(work: str, circuit: str) -> tuple[str, float, float] | None:
    """The peer, the must and the aim."""
    if work in (POLL, MEAN_POLL):
        return "picozero", 1.5, 1.0
    if chip_of(circuit) != "BD65B60":
        return ("picozero", 0.7, 0.5) if work == LEVEL else ("JLed", 0.3, 0.15)
    devices = 2 if circuit.endswith("+PWM") else 1  # that a new level is written to
    return ("RWBits", 1.0 * devices, 0.7 * devices) if work == LEVEL else None


def speed(picos: Sequence[Pico], circuits: Sequence[str]) -> Figures:
    def time_peer(pico: Pico, name: str) -> Figure:
        _, package, work = _PEERS[name]
        run = pico.probe("speed." + name.lower(), files=installed(package))
        timed = run.during(name)
        widths = {round(us) for us in timed.highs(PWM)}
        # Its 8 bits can repeat a value, but the median must be of a call that changed the duty.
        if name == "JLed" and len(widths) < 0.8 * len(timed.highs(STOPWATCH)):
            raise RigError("too few of JLed's steps changed its duty")
        return Figure(work, name, pico, _net_us(run, name), "µs")

    def time_ours(pico: Pico, circuit: str, program: str) -> Capture:
        answers = [_SELF_TEST] * (chip_of(circuit) == "BD83A44")
        return pico.probe("speed." + program, circuit, answers=answers)

    pairs = [(pico, name) for pico in picos for name in _PEERS if _PEERS[name][0] == pico.name]
    peers = _each(time_peer, pairs)
    yield from peers.values()
    runs = _each(time_ours, product(picos, circuits, ("alone", "fuller")))
    for work, stretch, average in (
        (LEVEL, "level", median),
        (FADE, "fade", median),
        (POLL, "poll", median),
        (MEAN_POLL, "poll", mean),
    ):
        for (pico, circuit, program), run in runs.items():
            us = _net_us(run, stretch, average)
            figure = Figure(work + FULLER * (program == "fuller"), circuit, pico, us, "µs")
            peer, must, aim = _speed_budget(work, circuit) or (None, None, None)
            if (pico, peer) in peers:
                figure = replace(figure, peer=peers[pico, peer], must=must, aim=aim)
            if work == MEAN_POLL:
                figure = replace(figure, note=f"longest {_net_us(run, stretch, max):.0f} µs")
            yield figure


def life(picos: Sequence[Pico], circuits: Sequence[str]) -> Figures:
    def live(pico: Pico, circuit: str) -> Capture:
        answers = [Answer(FAULT, flag, [(0, 1e9)]) for flag in (FAIL, FAIL2)]
        answers += [_SELF_TEST] * (chip_of(circuit) == "BD83A44")
        return pico.probe("life.live", circuit, answers=answers, outage=FAULT)

    def held(pico: Pico, subject: str, run: Capture) -> Figure:
        return Figure(RAM, subject, pico, run.results["bytes"] / 1024, "KiB")

    def peer_ram(pico: Pico) -> Figure:
        return held(pico, "picozero", pico.probe("life.picozero", files=installed("picozero")))

    runs = _each(live, product(picos, circuits))
    for (pico, circuit), run in runs.items():
        us, story = max((max(run.during(s).highs(STOPWATCH), default=0), s) for s in _STORIES)
        yield Figure(LONGEST, circuit, pico, us / 1000, "ms", must=2, aim=1, note=f"in {story}")

    peers = _each(peer_ram, [(pico,) for pico in picos if pico.name == MICROPYTHON])
    yield from peers.values()
    for (pico, circuit), run in runs.items():
        figure, peer = held(pico, circuit, run), peers.get((pico,))
        yield replace(figure, peer=peer, must=1.0, aim=0.7) if peer else figure


def start(picos: Sequence[Pico], circuits: Sequence[str]) -> Figures:
    def boot(pico: Pico, chip: str) -> float:
        files = deploy(pico, [board_file(pico, chip)])
        options = {"seconds": 0.05, "since_lit": True, "pulled_up": (FAIL, FAIL2)}
        run = pico.run(files=files, library=False, **options)
        on_bus = [each.us for each in run.transfers if each.data == _POWER_ON]
        if not (lit := on_bus or run.rises(PWM)):
            raise RigError(f"the {chip} stayed dark on {pico}")
        return (lit[0] - run.start) / 1e6

    chips = [circuit for circuit in circuits if circuit in LIMITS]
    for (pico, chip), seconds in _each(boot, product(picos, chips)).items():
        compiled = pico.name == MICROPYTHON
        yield Figure(START, chip, pico, seconds, "s", must=0.25 if compiled else None)


def heap(picos: Sequence[Pico], circuits: Sequence[str]) -> Figures:
    works = ("0 to lit and back", LEVEL, "10 s fade step", "8 h fade step", POLL)
    runs = _each(lambda pico: pico.probe("heap.measure", circuits).results, product(picos))
    for ((pico,), run), circuit in product(runs.items(), circuits):
        note = ", ".join(work for work, taken in zip(works, run[circuit]) if taken)
        yield Figure("Heap per call", circuit, pico, max(run[circuit]), "bytes", must=0, note=note)


def wire(picos: Sequence[Pico], circuits: Sequence[str]) -> Figures:
    runs = _each(lambda pico: survey.sweep(pico, circuits), product(picos))
    for circuit, ((pico,), run) in product(circuits, runs.items()):
        yield Figure(RATIO, circuit, pico, survey.ratio(run, circuit), ":1")
        if circuit != "BD65B60":  # which has neither a PWM nor a reset pin
            limits = LIMITS[chip_of(circuit)]
            found = [survey.shortest(run, *case) for case in survey.cases([circuit])]
            musts = (limits.pulse_us, limits.pulse_us, limits.gap_us)
            for work, us, must in zip((PULSE, PAUSE, GAP), map(min, zip(*found)), musts):
                yield Figure(work, circuit, pico, us, "µs", must=must, floor=True)


def scale(picos: Sequence[Pico], circuits: Sequence[str]) -> Figures:
    runs = _each(lambda pico: pico.probe("speed.ten_lights"), product(picos))
    for (pico,), run in runs.items():
        for work, unit, one, ten in (
            (LEVEL, "µs", _net_us(run, 1), _net_us(run, 10)),
            (RAM, "bytes", run.results["1"], run.results["10"]),
        ):
            peer = Figure(work, "one light", pico, one, unit)
            yield peer
            yield Figure(work, "ten lights", pico, ten, unit, peer, must=11)

    program = f"import sys; sys.path[:0] = {[str(ROOT / 'lib'), str(HERE)]!r}; import probes.day"
    days = json.loads(call(_tool("micropython"), "-c", program))
    for chip in (circuit for circuit in circuits if circuit in LIMITS):
        events, grown = days[chip]
        yield Figure("Growth in a day", chip, None, grown, "bytes", must=0, note=f"{events} events")


SECTIONS = {section.__name__: section for section in (speed, life, start, heap, wire, scale)}


def _tool(name: str) -> Path:
    path = Path(sys.executable).with_name(name)
    if not path.exists():
        raise RigError(f"{name} is not installed: pip install -e '.[dev]'")
    return path


def _each(measure: Callable[..., Any], jobs: Iterable[tuple]) -> dict[tuple, Any]:
    """Each job's result. Emulated time owes nothing to the host's, so runs can share the host."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        futures = {job: pool.submit(measure, *job) for job in jobs}
    return {job: future.result() for job, future in futures.items()}


def _net_us(run: Capture, name: object, average: Callable[..., float] = median) -> float:
    """The length of a call, less that of an empty one."""
    return average(run.during(name).highs(STOPWATCH)) - median(run.during("empty").highs(STOPWATCH))
