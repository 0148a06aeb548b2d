"""Plays fades and faults against the real driver and monitor, and keeps what happened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Callable

from rohm_backlight.events import Event
from rohm_backlight.monitor import FaultMonitor

from ..board import Board
from ..board.values import SECOND, format_quantity
from .bench import bench_for, refusals

_POLL = 0.001  # seconds between two calls of monitor.update()
_QUIET = 0.7  # an open-ended run stops once nothing has happened for this long
_PATIENCE = 60.0  # or this long after its last cue, as a monitor may retry for ever


@dataclass(frozen=True)
class Fade:
    brightness: float
    at: float
    seconds: float = 0.0


@dataclass(frozen=True)
class PanelDuty:
    """A display panel sets the duty on the chip's PWM input."""

    duty: float
    at: float


@dataclass(frozen=True)
class Injection:
    name: str
    at: float
    seconds: float | None = None  # None: the cause stays
    string: int | None = None

    def __str__(self) -> str:
        return self.name + (f" on string {self.string}" if self.string else "")


@dataclass(frozen=True)
class Note:
    """One line of the timeline."""

    time: float
    source: str
    text: str


class Run:
    """A board on the bench. After `play()`, the bench's histories and these lists tell the rest."""

    def __init__(self, board: Board, corner: str = "typ") -> None:
        self.board = board
        self.bench = bench_for(board, corner=corner, history=None)
        self.notes: list[Note] = []
        self.events: list[Event] = []
        self.states: list[tuple[float, str]] = [(0.0, "ok")]  # of the monitor
        self.fades: Sequence[Fade] = ()
        self.injections: Sequence[Injection] = ()
        self.stopped_at = 0.0  # when deinit() was called
        self._chip_state = self.bench.chip.state
        with refusals(board):
            self.light = self.bench.build()
            self.monitor = FaultMonitor(
                self.light, on_event=self._heard, **board.monitor_arguments()
            )

    @property
    def end(self) -> float:
        return self.bench.clock.now

    def total_current(self) -> list[tuple[float, float]]:
        """Time and milliamperes of all strings together, so that a lost string shows."""
        return [(time, ma * len(lit)) for time, ma, lit in self.bench.chip.history]

    def play(
        self,
        fades: Sequence[Fade],
        injections: Sequence[Injection] = (),
        seconds: float | None = None,
        panel: Sequence[PanelDuty] = (),
    ) -> None:
        """Run for `seconds`, or until all has settled, and then stop the chip."""
        self.fades, self.injections = fades, injections
        cues: list[tuple[float, Callable[[], None]]] = []
        cues += [(fade.at, partial(self._fade, fade)) for fade in fades]
        cues += [(step.at, partial(self._set_panel, step)) for step in panel]
        for fault in injections:
            cues.append((fault.at, partial(self._inject, fault)))
            if fault.seconds is not None:
                cues.append((fault.at + fault.seconds, partial(self._remove, fault)))
        for at, action in sorted(cues, key=lambda cue: cue[0]):
            if seconds is None or at <= seconds:  # a cause may outlast the run
                self._run_to(at)
                self._act(action)
        if seconds is None:
            self._run_to(max((fade.at + fade.seconds for fade in fades), default=0))
            self._run_out()
        else:
            self._run_to(seconds)
        self.stopped_at = self.end
        self._note("program", "deinit()")
        self._act(self.light.deinit)
        self.bench.run(self.end / 50, self._follow, _POLL)  # so that a picture ends dark

    def _run_to(self, time: float) -> None:
        self.bench.run(max(time - self.end, 0), self._step, _POLL)

    def _run_out(self) -> None:
        began = self.end
        while self.end < began + _PATIENCE:
            latest = max(began, self.notes[-1].time if self.notes else 0)
            if self.end >= latest + _QUIET and not self._pending():
                break
            self._run_to(self.end + 0.05)

    def _pending(self) -> bool:
        """Whether the monitor is at work, or the chip still counts towards a latch."""
        chip = self.bench.chip
        if self.monitor.state != "ok":
            reports_only = self.board.monitor_arguments().get("recover") is False
            return self.monitor.state != "locked_out" and not reports_only
        counting = [name for name in chip.injected if name not in chip.latched]
        return chip.state != "off" and any(chip.faults[name].latches for name in counting)

    def _act(self, action: Callable[[], None]) -> None:
        try:
            action()
        except OSError as error:  # an injected fault has taken the chip off the bus
            self._note("program", f"the call fails: {error.strerror}")
        self._follow()

    def _step(self) -> None:
        self.monitor.update()
        self._follow()

    def _follow(self) -> None:
        if self.monitor.state != self.states[-1][1]:
            self.states.append((self.end, self.monitor.state))
        if self.bench.chip.state != self._chip_state:
            self._chip_state = self.bench.chip.state
            self._note("chip", self._chip_state)

    def _fade(self, fade: Fade) -> None:
        goal = f"{fade.brightness * 100:g} %"
        length = format_quantity(fade.seconds, SECOND)
        self._note("program", f"fade to {goal} in {length}" if fade.seconds else f"set to {goal}")
        self.light.fade_to(fade.brightness, fade.seconds)

    def _set_panel(self, step: PanelDuty) -> None:
        self._note("panel", f"sets its duty to {step.duty * 100:g} %")
        self.bench.panel.duty = step.duty

    def _inject(self, fault: Injection) -> None:
        self._note("fault", f"{fault} begins")
        self.bench.chip.inject(fault.name, fault.string)

    def _remove(self, fault: Injection) -> None:
        self._note("fault", f"the cause of {fault} is gone")
        self.bench.chip.remove(fault.name, fault.string)

    def _heard(self, event: Event) -> None:
        text = str(event).split(": ", 1)[-1]  # the note has the time already
        if event.causes and any(earlier.causes == event.causes for earlier in self.events):
            text = text.split(". ")[0] + "."  # a long list is given once
        self.events.append(event)
        self._note("monitor", text)

    def _note(self, source: str, text: str) -> None:
        self.notes.append(Note(self.end, source, text))
