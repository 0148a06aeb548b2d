"""One round of the monitor: the PWMs, a step of the light, and then its flags."""

from micropython import const

from ..core import Closed
from ..hal.clock import between
from ..hal.guard import Busy
from ..power import Retuned

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core import Core
    from .log import Log
    from .recovery import Recovery
    from .watch import Reader, Watch

_TICKS = const(0x1FFFFFFF)
_HOLD = const(2)  # its bit in Core.holds
_LOOK_MS = const(40)  # between two looks at the PWMs


class Supervisor:
    def __init__(self, core: "Core", log: "Log", watch: "Watch", recovery: "Recovery") -> None:
        self._core, self._log, self._watch, self._recovery = core, log, watch, recovery
        self._looked = log.now - _LOOK_MS
        self._pwm_error = self._bus_error = False  # each is logged once, as it begins
        # A round that finds all well allows quiet() to stand in for the next ones: for so long
        # after a tick, while the chip neither starts nor stops, and these flags keep still.
        self._calm_ms = self._calm_at = self._changes = 0
        self._pins: list[Reader] | tuple[()] = ()

    def quiet(self) -> bool:
        """Whether a round would have nothing to do. It changes nothing, so it needs no guard."""
        # Hot path.
        core = self._core
        if (
            (core.ticks() - self._calm_at) & _TICKS >= self._calm_ms
            or core.animation
            or not core.settled
            or core.power.changes != self._changes
        ):
            return False
        try:
            for pin in self._pins:
                if pin.read() != pin.believed or pin.counter.count != pin.seen:
                    return False
        except Exception:  # a flag on an expander: the round will meet the error too
            return False
        return True

    def round(self) -> bool:
        """Run inside the guard. Tell whether a fade or a recovery is under way."""
        core, recovery = self._core, self._recovery
        core.check()
        self._calm_ms = 0
        recovery.age(self._log.advance())
        try:
            self._mind_pwms()
            core.step()
            self._mind_flags()
        except Retuned:
            self._looked = self._log.now - _LOOK_MS
            self._mind_pwms(starting=True)
        except (Busy, Closed, MemoryError):
            raise
        except Exception:  # each of Blinka's back ends has errors of its own
            recovery.blinded()
            if not self._bus_error:
                self._bus_error = True
                self._log.add("bus_error")
        return not core.settled or core.animation is not None or recovery.state == "recovering"

    def state(self) -> str:
        state = self._recovery.state
        return "fault" if self._pwm_error and state == "ok" else state

    def clear(self) -> None:
        """Run inside the guard."""
        core, readers = self._core, self._watch.readers
        core.check()
        # Registers do not show a latch.
        well = self._recovery.state == "ok" and readers and not core.faults.poll_ms
        self._calm_ms = 0
        self._recovery.clear()
        if well and not any(reader.active for reader in readers):
            core.refresh()
        else:
            core.reset()

    def _mind_pwms(self, starting: bool = False) -> None:
        """Stop the chip if a PWM has changed, and start it afresh once the frequency is right."""
        core, now = self._core, self._log.now
        if between(self._looked, now) < _LOOK_MS:
            return
        held = core.holds & _HOLD > 0
        pwm = core.disturbed() if held or starting or core.power.lit() else None
        self._looked = now
        if pwm and not self._pwm_error:
            self._log.add("pwm", pwm.label)
        self._pwm_error = pwm is not None
        dark = self._pwm_error and (self._recovery.acts or starting or held)
        if dark != held:
            core.hold(_HOLD, dark)

    def _mind_flags(self) -> None:
        core, watch, recovery = self._core, self._watch, self._recovery
        if recovery.keeps_dark():
            if recovery.state == "locked_out":
                self._calm((), _LOOK_MS)
        elif not core.power.lit():  # the flags mean nothing
            if core.settled:
                self._bus_error = False
                recovery.stopped()
                self._calm((), _LOOK_MS)
        else:
            if watch.restarted() and recovery.state == "fault":
                recovery.stopped()
            if not watch.armed and watch.arm():
                recovery.armed()
            if watch.armed:
                self._sample()

    def _sample(self) -> None:
        watch, recovery = self._watch, self._recovery
        if watch.due_in() <= 0:
            ms = watch.sample()
            if self._bus_error:
                self._bus_error = False
                self._log.add("bus_ok")
            if watch.sure():
                recovery.judge(watch.fault, ms)
                watch.alert = recovery.state != "ok"
        if self._core.faults.poll_ms:
            self._calm((), watch.due_in() if not watch.alert else 0)
        elif not watch.alert:
            self._calm(watch.readers, _LOOK_MS)

    def _calm(self, pins: "list[Reader] | tuple[()]", ms: int) -> None:
        now = self._log.now
        self._pins, self._calm_at, self._changes = pins, now, self._core.power.changes
        if not self._log.untold:
            self._calm_ms = min(ms, _LOOK_MS - between(self._looked, now))
