"""The process that drives a light: it fades, supervises, and answers other commands."""

from __future__ import annotations

import contextlib
import os
from typing import Any

from rohm_backlight.monitor import FaultMonitor

from .change import FULL, Change
from .channel import Message
from .pace import Pace
from .recall import Recall
from .request import Request
from .server import Server
from .settings import apply_dimming

_NUDGE = 8  # levels


class Session:
    """With no monitor, it ends as soon as the light has come to rest."""

    def __init__(
        self,
        light: Any,
        monitor: FaultMonitor | None,
        pace: Pace,
        recall: Recall,
        settings: Message,
    ) -> None:
        self.aim: float = light.level  # the level last asked for, with its fraction
        self._light = light
        self._monitor = monitor
        self._pace = pace
        self._recall = recall
        self._settings = settings
        self._change: Change | None = None  # while it is under way
        self._before = 0.0  # the output as it began

    def take(self, request: Request) -> None:
        change = request.change
        if change and request.restore:
            change = self._restored(change)
        # Down before new limits and up after them, so that no flash comes between the two.
        falls = change is not None and change.target(self.aim) < self.aim
        if change and falls:
            self._begin(change)
        if request.dimming:
            apply_dimming(self._light, request.dimming)
            self._settings = {**self._settings, **request.dimming}
        if change and not falls:
            self._begin(change)
        if request.clear:  # last, so that a chip that was locked out starts at the new brightness
            clear = self._monitor.clear if self._monitor else self._light.reset
            clear()
            self._pace.hurry()
        self._advance()

    def run(self, server: Server) -> None:
        while not server.signals and ((busy := self._advance()) or self._monitor):
            if not busy:
                self._recall.update()
            troubled = self._monitor is not None and self._monitor.state == "fault"
            fade = self._change.seconds if self._change else None
            rest = self._pace.rest(lit=self._light.output > 0, busy=busy or troubled, fade=fade)
            server.serve(self._answer, rest)
        self._recall.save()

    def report(self) -> Message:
        report = {
            **describe(self._light),
            "goal": round(self.aim) if self._change else None,
            "process": os.getpid(),
            "settings": self._settings,
        }
        if self._monitor:
            report["state"] = self._monitor.state
            report["watching"] = self._monitor.watching
            report["events"] = [str(event) for event in self._monitor.events]
        return report

    def _answer(self, question: Message) -> Message:
        try:
            self.take(Request.of(question))
        except Exception as error:  # the caller's trouble: this process goes on supervising
            return {"error": str(error)}
        return self.report()

    def _restored(self, change: Change) -> Change:
        self._recall.begin()
        if self._monitor:  # then a lit light is this process's doing, and newer than the file
            self._recall.save()
        saved = self._recall.saved
        return Change(saved * FULL, False, change.seconds) if saved else change

    def _begin(self, change: Change) -> None:
        # Steps add up, even when they come faster than their fades.
        aim, before = change.target(self.aim), self._light.output
        if not round(aim):
            self._recall.save()
        self._light.fade_to(round(aim) / FULL, change.seconds)
        self.aim, self._change, self._before = aim, change, before

    def _advance(self) -> bool:
        busy: bool = (self._monitor or self._light).update()
        if self._change and self._light.level == round(self.aim):
            change, self._change = self._change, None
            if change.step and change.amount:
                # A bus that has failed is for the monitor to report.
                with contextlib.suppress(OSError) if self._monitor else contextlib.nullcontext():
                    self._nudge(1 if change.amount > 0 else -1)
        return busy

    def _nudge(self, direction: int) -> None:
        """Go on until the light itself has moved: a coarse DAC gives many levels the same code."""
        light = self._light
        start, end = light.level, FULL * (direction > 0)
        while self._before and light.output == self._before and light.level != end:
            stride = max(_NUDGE, abs(light.level - start) // 16)  # so 120 turns cross every level
            light.level = min(max(light.level + direction * stride, 0), FULL)
            self.aim = light.level


def describe(light: Any) -> Message:
    return {"level": light.level, "output": light.output, "current_ma": light.current_ma}
