"""Decides what to do about a fault: ride it out, reset the chip, or lock it out."""

from micropython import const

from ..hal.checks import milliseconds, switch, within, wrong_kind
from ..hal.clock import between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core import Core
    from ..faults import Flag
    from .log import Log

_HOLD = const(1)  # its bit in Core.holds
_HEALTHY_MS = const(10000)  # the shortest stretch that forgives the resets
_LONGEST_PAUSE_MS = const(60000)
_OLD_MS = const(1 << 29)


class Recovery:
    """``state`` is "ok", "fault", "recovering" or "locked_out"."""

    def __init__(
        self,
        core: "Core",
        log: "Log",
        retries: "int | None",
        ride_out: float,
        pause: float,
        keep_lit: bool,
        recover: bool,
    ) -> None:
        name = core.chip + ": "
        self._core, self._log = core, log
        self._retries = None if retries is None else within(name + "retries", retries, 0, 1000)
        if isinstance(self._retries, float):
            raise wrong_kind(name + "retries", "whole number", retries)
        self._ride_out_ms = milliseconds(name + "ride_out", ride_out, 0, 3600)
        self._pause_ms = milliseconds(name + "pause", pause, 0, 60)
        self._keep_lit = switch(name + "keep_lit", keep_lit)
        self.acts = switch(name + "recover", recover)
        self.state = "locked_out" if core.holds & _HOLD else "ok"  # an earlier verdict stands
        self.resets = 0
        self._age = 0  # of the state, in ms
        self._cut_at = self._cut_age = 0  # the last fault that a stop cut short, and its age
        self._owed = self._duty = 0  # ms times duty yet to pass before forgiving; the last duty

    def age(self, ms: int) -> None:
        if self._age < _OLD_MS:
            self._age += ms

    def keeps_dark(self) -> bool:
        """Whether there is nothing to watch. It ends the pause before a restart."""
        if self.state == "locked_out":
            return True
        if not self._core.holds & _HOLD:
            return False
        if self._age >= min(self._pause_ms << min(max(self.resets - 1, 0), 13), _LONGEST_PAUSE_MS):
            self._core.hold(_HOLD, False)
            self._act()
        return True

    def stopped(self) -> None:
        """The program has stopped the chip. A fault that is back soon after has not passed."""
        if self.state == "fault":
            self._cut_at, self._cut_age = self._log.now, self._age
        self._enter("ok")

    def armed(self) -> None:
        """The flags have begun to mean something."""
        self._enter(self.state)
        self._duty = 0

    def blinded(self) -> None:
        """The bus has failed."""
        if self.state == "ok":
            self._enter("fault")

    def clear(self) -> None:
        self.resets = self._cut_age = 0
        self._enter("ok")
        self._core.hold(_HOLD, False)

    def judge(self, fault: "Flag | None", ms: int) -> None:
        """Act on a sample that came ``ms`` after the last."""
        if fault is not None and self.state != "fault":
            self._begin_fault()
        elif fault is not None:
            if self.acts and self._age >= self._ride_out_ms:
                self._give_up_on(fault)
        elif self.state == "fault":
            self._enter("ok")
        elif self.state == "recovering":
            if self._age >= self._ride_out_ms:
                self._enter("ok")
                self._log.add("recovered", None, self.resets)
        elif self.resets:
            self._forgive(ms)

    def _begin_fault(self) -> None:
        self._enter("fault")
        if between(self._cut_at, self._log.now) < _HEALTHY_MS:
            self._age = self._cut_age
        self._cut_age = 0

    def _give_up_on(self, fault: "Flag") -> None:
        if self._retries is None or self.resets < self._retries:
            self.resets += 1
            self._enter("recovering")
            self._core.owe_reset()
            self._core.hold(_HOLD, True)
            self._log.add("reset", fault, self.resets)
            self._act()
        else:
            self._enter("locked_out")
            self._core.hold(_HOLD, not self._keep_lit)
            self._log.add("locked_out", fault, self.resets)
            self._core.step()

    def _forgive(self, ms: int) -> None:
        # A chip counts towards some faults only while PWM is high, and not in short pulses.
        core = self._core
        duty = core.dimmer.duty(core.drive(core.level))
        self._duty, duty = duty, min(duty, self._duty)
        if self._owed > 0 and duty > core.faults.slowest_duty:
            self._owed -= min(ms, self._owed // duty + 1) * duty
        if self._owed <= 0 and self._age > max(_HEALTHY_MS, 2 * core.faults.latch_ms):
            self.resets = 0

    def _enter(self, state: str) -> None:
        self.state = state
        self._age = 0
        self._owed = self._core.faults.slowest_ms << 17  # twice the time, at full duty

    def _act(self) -> None:
        """Over a bus a reset or a start is many transfers, which are left to the next call."""
        if not self._core.faults.poll_ms:
            self._core.step()
