"""One round of the monitor: the PWMs, a step of the light, and then its flags."""

from micropython import const

from ..core import Closed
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
_CALM_MS = const(10000)  # between two rounds while nothing happens


class Supervisor:
    def __init__(self, core: "Core", log: "Log", watch: "Watch", recovery: "Recovery") -> None:
        self._core, self._log, self._watch, self._recovery = core, log, watch, recovery
        self._looked = log.now - _LOOK_MS
        self.pwm_error = self._bus_error = False  # each is logged once, as it begins
        # A round that finds all well allows quiet() to stand in for the next ones: for so long
        # after a tick, while the chip neither starts nor stops, and these flags keep still.
        self._calm_ms = self._calm_at = self._changes = 0
        self._pins: list[Reader] | tuple[()] = ()

    def quiet(self) -> bool:
        """Whether a round would find nothing new. It only reads, so it needs no guard."""
        # Hot path.
        core = self._core
        now = core.ticks()
        if (now - self._calm_at) & _TICKS >= self._calm_ms or core.power.changes != self._changes:
            return False
        for pin in self._pins:
            if pin.read() != pin.believed or pin.counter.count != pin.seen:
                return False
        if (now - self._looked) & _TICKS >= _LOOK_MS:
            if core.power.lit and core.disturbed() is not None:
                return False
            self._looked = now
        return core.settled

    def round(self, quiet: bool) -> bool:
        """Run inside the guard. Tell whether a fade or a recovery is under way."""
        core = self._core
        try:
            if quiet:
                return core.step()
            self._calm_ms = 0
            self._recovery.age(self._log.advance())
            self._mind_pwms()
            core.step()
            self._mind_flags()
        except (Busy, Closed, MemoryError):
            raise
        except Exception as error:  # each of Blinka's back ends has errors of its own
            self._meet(error)
        recovering = self._recovery.state == "recovering"
        return recovering or not core.settled or core.animation is not None

    def _meet(self, error: Exception) -> None:
        self._calm_ms = 0
        self._recovery.age(self._log.advance())
        if isinstance(error, Retuned):
            self._lose(error.label, True)
        else:
            self._recovery.blinded()
            if not self._bus_error:
                self._bus_error = True
                self._log.add("bus_error")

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

    def _mind_pwms(self) -> None:
        """Stop the chip if a PWM has changed, and start it afresh once the frequency is right."""
        core, now = self._core, self._log.now
        if (now - self._looked) & _TICKS < _LOOK_MS:
            return
        held = core.holds & _HOLD
        pwm = core.disturbed() if held or core.power.lit else None
        self._looked = now
        if pwm is not None:
            self._lose(pwm.label, self._recovery.acts)
        elif held or self.pwm_error:
            self.pwm_error = False
            core.hold(_HOLD, False)

    def _lose(self, label: str, dark: bool) -> None:
        if dark and not self._core.holds & _HOLD:
            self._core.hold(_HOLD, True)
        if not self.pwm_error:
            self.pwm_error = True
            self._log.add("pwm", label)

    def _mind_flags(self) -> None:
        core = self._core
        watch, recovery = self._watch, self._recovery
        if recovery.keeps_dark():
            if recovery.state == "locked_out":
                self._calm((), _CALM_MS)
        elif not core.power.lit:  # the flags mean nothing
            if core.settled:
                self._bus_error = False
                recovery.stopped()
                self._calm((), _CALM_MS)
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
            self._calm(watch.readers, _LOOK_MS if recovery.resets else _CALM_MS)

    def _calm(self, pins: "list[Reader] | tuple[()]", ms: int) -> None:
        core = self._core
        if not (self.pwm_error or self._log.untold or core.wiring.expanders):
            self._pins, self._changes = pins, core.power.changes
            self._calm_at, self._calm_ms = self._log.now, ms
