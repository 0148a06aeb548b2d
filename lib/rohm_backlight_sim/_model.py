"""What the five models share: the test's side, and the loop that follows the wires."""

from collections import namedtuple

from ._clock import NEVER
from ._faults import Case, Fault, Protection
from ._host import record
from ._pinout import Pinout
from ._rules import Judge
from ._threads import LOCK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ._circuit import Circuit, Flag
    from ._rules import Rule, Watch
    from ._wire import Wire

Light = namedtuple("Light", ("time", "current_ma", "lit"))


class Model:
    """A chip that knows only its wires.

    A subclass wires itself from the circuit, calls `_power_up()`, and supplies `_step()`, which
    runs whenever a wire changes, a fault comes or goes, or a time that it asked for arrives.
    """

    name = ""
    revision = ""
    strings = 1

    def __init__(self, circuit: "Circuit", full_ma: float, rules: "dict[str, Rule]") -> None:
        self.judge = Judge("%s rev. %s" % (self.name, self.revision), rules, circuit.board.clock)
        self.rules = {name: str(rule) for name, rule in rules.items()}
        self.pinout = Pinout(self._causes)
        self.full_ma = full_ma
        self.output = 0.0
        self.lit: tuple[int, ...] = ()
        self.state = "off"
        self.starts = 0
        self.faults: dict[str, Fault] = {}
        self.violations = self.judge.violations
        self.history: list[Light] = []
        self._board = circuit.board
        self._used: tuple[int, ...] = tuple(range(1, self.strings + 1))
        self._protection = Protection(self._rate)
        self._alarm = circuit.alarm(self._update)
        self._due = NEVER
        self._record()

    @property
    def current_ma(self) -> float:
        """The mean current in each string that is lit."""
        return self.output * self.full_ma

    @property
    def injected(self) -> "tuple[str, ...]":
        """The faults whose cause is there."""
        return tuple(case.fault.name for case in self._protection.cases if case.present)

    @property
    def latched(self) -> "tuple[str, ...]":
        """The faults that the chip holds until it is reset."""
        return tuple(case.fault.name for case in self._protection.cases if case.latched)

    def inject(self, name: str, string: "int | None" = None) -> None:
        """Bring about a fault's cause, by default on the first string in use."""
        cases = self._cases(name, string)
        number = string or (self._used[0] if self._used else 1)
        if self.faults[name].per_string:
            cases = [case for case in cases if case.string == number]
        with LOCK:
            if cases:
                cases[0].present = True
            else:
                self._protection.cases.append(Case(self.faults[name], number))
            self._update()

    def remove(self, name: str, string: "int | None" = None) -> None:
        """Take the cause away, by default from every string. A latch stays."""
        with LOCK:
            for case in self._cases(name, string):
                case.present = False
            self._update()

    def _causes(self, flag: str, on_ns: int, pwm_ns: int, lasted_ns: "int | None") -> "list[Fault]":
        retries = self._protection.retry_ns
        return [
            fault
            for fault in self.faults.values()
            if flag in fault.flags
            and fault.delay * 1e9 <= (pwm_ns if fault.needs_pwm else on_ns)
            and (
                lasted_ns is None
                or not (fault.flag_latches or lasted_ns < retries.get(fault.name, 0))
            )
        ]

    def _cases(self, name: str, string: "int | None") -> "list[Case]":
        if name not in self.faults:
            known = ", ".join(sorted(self.faults))
            raise ValueError("%s has no fault %r: choose from %s" % (self.name, name, known))
        if string is not None:
            if not self.faults[name].per_string:
                raise ValueError("%s: %s does not belong to one string" % (self.name, name))
            if string not in range(1, self.strings + 1):
                raise ValueError(
                    "%s: string %r is outside 1 to %d" % (self.name, string, self.strings)
                )
        cases = self._protection.cases
        return [c for c in cases if c.fault.name == name and string in (None, c.string)]

    # The wire side.

    def _step(self, now: int) -> float:
        """Follow the wires, judge them, set `state`, and give the share of full current."""
        raise NotImplementedError

    def _rate(self, case: Case) -> "float | None":
        """How fast the chip counts towards this detection, or None while it does not look."""
        raise NotImplementedError

    def _show_flags(self) -> None:
        """Drive the fault outputs, on a chip that has any."""

    def _power_up(self, faults: "Iterable[Fault]", *inputs: "Wire") -> None:
        """Start to follow the inputs, of which the first is the one that enables the chip."""
        self.pinout.enable = inputs[0].name
        self._list_faults(faults)
        for wire in inputs:
            self.pinout.inputs[wire.name] = wire
            wire.watch(self._update)
        self._update()

    def _list_faults(self, faults: "Iterable[Fault]") -> None:
        """Set the protection table, which on some chips depends on their settings."""
        self.faults = {fault.name: fault for fault in faults}
        for case in self._protection.cases:
            if not case.latched:
                case.fault = self.faults[case.fault.name]
                case.reset()

    def _update(self) -> None:
        now, protection = self._board.clock.now_ns, self._protection
        while True:
            self._due = NEVER
            output = self._step(now)
            if not protection.run(now):
                break
        self._alarm.set(min(self._due, protection.due))
        lit = self._used if output else ()
        for case in protection.cases:
            lit = tuple(string for string in lit if case.spares(string))
        output = output if lit else 0.0
        if output != self.output or lit != self.lit:
            self.output, self.lit = output, lit
            self._record()
        # Last, because an interrupt handler may write to a pin and so come back in here.
        self._show_flags()

    def _record(self) -> None:
        board = self._board
        if board.history != 0:
            record(self.history, Light(board.clock.now, self.current_ma, self.lit), board.history)

    def _before(self, deadline: int) -> bool:
        """Whether the deadline is still ahead. If so, `_step()` runs again when it comes."""
        if self._board.clock.now_ns >= deadline:
            return False
        self._due = min(self._due, deadline)
        return True

    def _show(self, flag: "Flag", high: bool, unstable: bool = False) -> None:
        cut = self._protection.present(flag.name + "_open")
        flag.show(high or cut, unstable and not cut)

    def _watch_widths(self, wire: "Wire", shortest_ns: int) -> "list[Watch]":
        return [
            self.judge.watch("pwm_on_time", wire, "high", shortest_ns),
            self.judge.watch("pwm_off_time", wire, "low", shortest_ns),
        ]
