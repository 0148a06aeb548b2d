"""Off, lit, stopping: the one place that starts and stops a chip. Nothing here uses the heap.

        gap, start()          cut()              tail, release()
OFF  ------------------> LIT -------> STOPPING -------------------> OFF
"""

from micropython import const

from .hal.clock import between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .dimming.dimmer import Dimmer
    from .hal.protocols import Clock
    from .hal.pwm import Pwm

_NAP_US = const(500)  # a poll sleeps through a wait this short, and returns from a longer one

_OFF = const(0)
_LIT = const(1)
_STOPPING = const(2)  # the chip is disabled, but its other signals still run

# What must happen before anything else, whatever the state.
_NOTHING = const(0)
_STOP = const(1)  # a stop did not finish, so the chip may be lit or not
_RESET = const(2)


class Retuned(RuntimeError):
    """A start was refused, as a PWM has left the frequency that its limits were worked out for."""

    label = ""  # of that PWM


class Signals:
    """The order of a chip's pins. Each driver supplies one."""

    dimmer: "Dimmer"
    gap_us = 0  # from release() to the next start()
    tail_us = 0  # from cut() to release()
    on_bus = False  # cut() is a transfer, which has not happened if it raises an OSError
    resets_to_close = False  # the last stop is a reset()

    def claim(self) -> None:
        """Take the pins over, with the chip disabled. ``release()`` follows."""

    def start(self, drive: int) -> None:
        raise NotImplementedError

    def cut(self) -> None:
        """The one write that puts the light out."""
        raise NotImplementedError

    def reset(self) -> None:
        """A ``cut()`` that clears the chip's latches."""
        self.cut()

    def abort(self) -> None:
        """A ``cut()`` after which ``release()`` may be long in coming."""
        self.cut()

    def release(self) -> None:
        """Stop the other signals."""
        self.dimmer.release()

    def close(self) -> None:
        """Drop the signals that stay up in standby."""
        self.dimmer.close()

    def disturbed(self, drive: int) -> "Pwm | None":
        """As ``Dimmer.disturbed``, over all the chip's PWMs."""
        return self.dimmer.disturbed(drive)


class Power:
    """Runs a chip's ``Signals`` in order, with their waits."""

    def __init__(self, chip: str, signals: Signals, clock: "Clock") -> None:
        self.signals = signals
        self._chip = chip
        self._clock = clock
        self._state = _OFF
        self.lit = False
        self._owed = _NOTHING
        self._gap_us = signals.gap_us + signals.dimmer.settle_us
        self.changes = 0  # counts starts and stops
        # The ticks just before the last start, and just after the last change of state.
        self.began = self.since = clock.ticks_ms()

    def claim(self) -> None:
        """Take over a chip in any state, and leave it off."""
        self.signals.claim()
        self._release()

    def adopt(self) -> None:
        """Take over a chip that is lit."""
        self._enter(_LIT)

    def owe_reset(self) -> None:
        self._owed = _RESET

    def owes_reset(self) -> bool:
        return self._owed == _RESET

    def go(self, drive: int, hurried: bool) -> bool:
        """Head for lit at ``drive``, or with 0 for off. Tell whether the chip has got there."""
        try:
            if self._owed or (self.lit and not drive):
                self._cut()
            return self._light(drive, hurried) if drive else self._finish_stop()
        except BaseException as error:
            # Half a sequence must not stay on the pins. But a failed write of the drive, or of
            # a register chip's stop, leaves the chip lit and whole.
            whole = self.lit and (self.signals.on_bus or not self._owed)
            if not (whole and isinstance(error, OSError)):
                self._cut()
                self._finish_stop()
            raise

    def cut_if_lit(self) -> None:
        """Put the light out in the middle of another call. A start is left to finish."""
        in_reset = self.signals.on_bus and self._owed == _RESET  # when its bus must rest
        if self.lit and not in_reset:
            self.signals.abort()

    def close(self) -> None:
        while not self.go(0, False):
            self._clock.sleep_us(1000)
        self._owed = _RESET  # should this be cut short
        self.signals.close()

    def _light(self, drive: int, hurried: bool) -> bool:
        if self.lit:
            self.signals.dimmer.write(drive)
            return True
        if self._state == _STOPPING and not self.signals.tail_us:
            self._release()
        elif self._state == _OFF:
            if self._too_soon(hurried):
                return False
            self._stop_stray_pulses()  # which starts the gap anew
        if self._too_soon(hurried):
            return False
        self._start(drive)
        return True

    def _too_soon(self, hurried: bool) -> bool:
        return hurried and self._rest(self._gap_us) > _NAP_US

    def _stop_stray_pulses(self) -> None:
        """Other code may have given the PWM a duty in standby."""
        pwm = self.signals.dimmer.pwm
        if pwm is not None and not pwm.disturbed(0) and pwm.left(0):
            self._release()
            self._gap_us = max(self._gap_us, pwm.period_us)  # for its last pulse to end

    def _start(self, drive: int) -> None:
        self._clock.sleep_us(self._rest(self._gap_us))
        pwm = self.signals.disturbed(0)
        if pwm is not None:
            error = Retuned("%s: %s is no longer at %s Hz" % (self._chip, pwm.label, pwm.hz))
            error.label = pwm.label
            raise error
        self.began = self._clock.ticks_ms()
        self.signals.start(drive)
        self._gap_us = self.signals.gap_us  # the dimmer has settled for good
        self._enter(_LIT)

    def _cut(self) -> None:
        if self._owed == _RESET:
            self.signals.reset()
        else:
            self._owed = _STOP
            self.signals.cut()
        self._enter(_STOPPING)
        self._owed = _NOTHING

    def _finish_stop(self) -> bool:
        if self._state == _STOPPING and not self._rest(self.signals.tail_us):
            self._release()
        return self._state == _OFF

    def _release(self) -> None:
        self.signals.release()
        self._enter(_OFF)

    def _enter(self, state: int) -> None:
        self.since = self._clock.ticks_ms()
        self.changes = self.changes + 1 & 0xFFFFFF
        self._state, self.lit = state, state == _LIT

    def _rest(self, us: int) -> int:
        """How much of a wait that began at the last change of state may still be to come."""
        if not us:
            return 0
        surely_ms = min(between(self.since, self._clock.ticks_ms()), 1000000) - 2
        return max(us - max(surely_ms, 0) * 1000, 0)
