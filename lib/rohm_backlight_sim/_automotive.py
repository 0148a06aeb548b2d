"""What the BD81A74 and the BD83A44 share: an EN pin with a shortest low time, and SYNC."""

from ._model import Model
from ._wire import Edges

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._circuit import Circuit
    from ._rules import Rule
    from ._wire import Wire


class AutomotiveModel(Model):
    """A four-string chip that is switched by EN and dimmed by PWM."""

    strings = 4
    _may_start_sync = False  # whether the datasheet is silent on a clock that starts late

    def __init__(
        self, circuit: "Circuit", full_ma: float, rules: "dict[str, Rule]", sync: "Wire"
    ) -> None:
        super().__init__(circuit, full_ma, rules)
        self._en = circuit.output("en", required=True)
        self._pwm = circuit.dimming("pwm")
        self._sync = sync
        self._sync_mode = "low"
        self._enabled = Edges()
        self._dimming = Edges()

    def _watch(self, pwm_hz: float, pulse_ns: int, sync_hz: "tuple[float, float]") -> None:
        """Set the limits that hold while EN is high."""
        watch = self.judge.watch
        self._watches = [watch("pwm_frequency", self._pwm, "frequency", 100, pwm_hz)]
        self._watches += self._watch_widths(self._pwm, pulse_ns)
        self._watches += [
            watch("sync_duty", self._sync, "duty", 0.4, 0.6),
            watch("sync_frequency", self._sync, "frequency", *sync_hz),
        ]

    def _follow_en(self, now: int, shortest_low_ns: int) -> bool:
        """Count a start, and say whether the chip is being reset, by EN or by its supply."""
        en = self._enabled
        en.see(self._en.level > 0, now)
        self._dimming.see(self._pwm.level > 0, now)
        reset = self._protection.present("brownout")
        if en.rose:
            self.starts += 1
            self.judge.wait("en_low_time", "EN was low for %s", en.lasted, shortest_low_ns)
            # Nothing promises a reset after a shorter gap, so the latches stay.
            reset = reset or en.lasted >= shortest_low_ns
        if reset:
            self._protection.reset()
        return reset

    def _judge_signals(self) -> None:
        sync, on = self._sync, self._enabled.high
        mode = "a clock" if sync.period_ns else "high" if sync.level else "low"
        if self._enabled.rose:
            self._sync_mode = mode
        self.judge.pulses(self._watches, on)
        began = self._sync_mode
        ours = self._may_start_sync and began != "a clock"
        judge = self.judge.advise if ours else self.judge.state
        judge("sync_change", on, mode != began, "SYNC went from %s to %s", began, mode)

    def _pwm_rests(self, since: int, limit_ns: int) -> bool:
        """Whether PWM has been low for the limit, counted from `since` at the earliest."""
        dimming = self._dimming
        return not dimming.high and not self._before(max(dimming.since, since) + limit_ns)
