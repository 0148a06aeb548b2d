"""A datasheet's rules, and the judge that holds a model's wires against them."""

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._clock import Clock
    from ._wire import Wire

INFINITE = float("inf")
# Firmware sees only a whole-hertz read-back of its PWM, so it cannot aim closer than this.
FREQUENCY_MARGIN = 1.01
_UNSEEN_NS = 1 << 60  # a wait this long began before the model did

# One judgement, kept or broken. `figure` and `limit` are in `unit`, or None.
Reading = namedtuple("Reading", ("rule", "seen", "broken", "advice", "figure", "limit", "unit"))


class Rule:
    """What a datasheet asks of the signals.

    demand   in words
    section  where it stands
    on       the pins that it is about
    needs    the other pins, the registers and the parts that it takes to judge it
    order    pins that must start first, and pins that follow them
    advice   the datasheet only recommends it, or the figure is ours
    """

    def __init__(
        self,
        demand: str,
        section: str,
        on: str,
        needs: str = "",
        *,
        order: "tuple[str, str]" = ("", ""),
        advice: bool = False,
    ) -> None:
        self.demand = demand
        self.section = section
        self.on = tuple(on.split())
        self.needs = tuple(needs.split())
        self.order = tuple(order[0].split()), tuple(order[1].split())
        self.advice = advice

    def __str__(self) -> str:
        return "%s (%s)" % (self.demand, self.section)


class Violation:
    """A broken rule: `time` in seconds, the `rule`'s name, and a `message` with the section.

    With `advice` set, the datasheet only recommends what was missed, or the figure is ours.
    """

    def __init__(self, time: float, rule: str, message: str, advice: bool = False) -> None:
        self.time = time
        self.rule = rule
        self.message = message
        self.advice = advice

    def __repr__(self) -> str:
        return "%.6f s, %s: %s" % (self.time, self.rule, self.message)


class Watch:
    """A limit on each single pulse of a wire, which holds while it is `active`.

    `measure` is "high" or "low" in nanoseconds, "frequency" in hertz, or "duty" from 0 to 1.
    A frequency may miss its range by `margin`.
    """

    def __init__(
        self, rule: str, wire: "Wire", measure: str, lowest: float, highest: float
    ) -> None:
        self.rule = rule
        self.wire = wire
        self.measure = measure
        self.lowest = lowest
        self.highest = highest
        self.margin = FREQUENCY_MARGIN if measure == "frequency" else 1.0
        self.active = False
        self.broken = False

    def breach(self) -> "str | None":
        """How the pulses that the wire describes break the limit, if they do."""
        wire, measure = self.wire, self.measure
        if not wire.period_ns:
            return None
        if measure == "frequency":
            figure = wire.frequency
        elif measure == "duty":
            figure = wire.level
        else:  # rounded, as the subtraction's own error is no short pulse
            figure = wire.high_ns if measure == "high" else round(wire.period_ns - wire.high_ns, 6)
        if self.lowest / self.margin <= figure <= self.highest * self.margin:
            return None
        name = wire.name.upper()
        if measure == "frequency":
            return "%s runs at %.1f Hz" % (name, figure)
        if measure == "duty":
            return "%s has a duty of %.2f %%" % (name, figure * 100)
        return "%s is %s for %.3f us" % (name, measure, figure / 1000)


class Judge:
    """Keeps a model's violations.

    A model knows pulses only by their width and period. Whoever has the single edges takes the
    limits from `watches`, and hears of every other judgement through `observer`.
    """

    def __init__(self, title: str, rules: "dict[str, Rule]", clock: "Clock") -> None:
        self.rules = rules
        self.violations: list[Violation] = []
        self.watches: list[Watch] = []
        self.observer: Callable[[Reading], None] | None = None
        self._title = title
        self._clock = clock
        self._broken: set[str] = set()

    def watch(
        self, rule: str, wire: "Wire", measure: str, lowest: float, highest: float = INFINITE
    ) -> Watch:
        self.watches.append(Watch(rule, wire, measure, lowest, highest))
        return self.watches[-1]

    def pulses(self, watches: "list[Watch]", active: object) -> None:
        """Say whether these limits hold now. A breach is recorded once, when it begins."""
        for watch in watches:
            watch.active = bool(active)
            seen = watch.breach() if active else None
            if seen and not watch.broken:
                self._record(watch.rule, seen, self.rules[watch.rule].advice)
            watch.broken = bool(seen)

    def act(self, rule: str, broken: object, seen: str, *figures: object) -> None:
        """Something that the controller did just now."""
        self._note(rule, bool(broken), seen % figures if broken else "")

    def wait(self, rule: str, seen: str, ns: float, least: float, most: float = INFINITE) -> None:
        """A time that has just ended. `seen` takes it with its unit."""
        broken = not least <= ns <= most
        if ns < _UNSEEN_NS and (broken or self.observer):
            length = "%.2f ms" % (ns / 1e6) if ns >= 1e7 else "%.1f us" % (ns / 1000)
            limit = least if most == INFINITE else most
            self._note(rule, broken, seen % length, (ns / 1e9, limit / 1e9, "s"))

    def state(self, rule: str, active: object, broken: object, seen: str, *figures: object) -> None:
        """A state that lasts. A breach is recorded once, when it begins."""
        if self._is_news(rule, active, broken):
            self.act(rule, broken, seen, *figures)

    def setting(
        self, rule: str, active: object, seen: str, value: float, span: "tuple[float, float, str]"
    ) -> None:
        """A state with a figure, whose `span` is its lowest, its highest and its unit."""
        lowest, highest, unit = span
        broken = not lowest <= value <= highest
        if self._is_news(rule, active, broken):
            limit = lowest if value - lowest < highest - value else highest
            self._note(rule, broken, seen % value, (value, limit, unit))

    def advise(
        self, rule: str, active: object, broken: object, seen: str, *figures: object
    ) -> None:
        """`state()`, for a case to which we extend the rule ourselves."""
        if self._is_news(rule, active, broken):
            self._note(rule, bool(broken), seen % figures, advice=True)

    def _is_news(self, rule: str, active: object, broken: object) -> bool:
        if not (active and broken):
            self._broken.discard(rule)
            return bool(active and self.observer)
        begins = rule not in self._broken
        self._broken.add(rule)
        return begins

    def _note(
        self,
        rule: str,
        broken: bool,
        seen: str,
        measured: "tuple[float | None, float | None, str]" = (None, None, ""),
        advice: bool = False,
    ) -> None:
        advice = advice or self.rules[rule].advice
        if self.observer:
            self.observer(Reading(rule, seen, broken, advice, *measured))
        elif broken:
            self._record(rule, seen, advice)

    def _record(self, rule: str, seen: str, advice: bool) -> None:
        if not self.observer:
            message = "%s: %s, but %s." % (self._title, seen, self.rules[rule])
            self.violations.append(Violation(self._clock.now, rule, message, advice))
