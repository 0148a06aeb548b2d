"""The monitor, the automatic parts, and the callers of `update()`."""

from .reasons import ABSTRACT, CHOICE, HAIR, MARK, SHORTCUT, SMALL, TWICE, UNREAD

EQUIVALENT = {
    "aio.py": [("Playing nothing in place of nothing.", ("if fade and", "without `fade`"))],
    "ambient.py": [
        (HAIR, ('"Ambient: fade"', "1 to 2")),
        (HAIR, ("choice.goal > 0", "0 to 1")),
        (SMALL, ("self._sampled = False", "dropped", "False to"), ("if self._sampled", "always T")),
    ],
    "background.py": [("An error's type and its value come together.", ("error[0]", "0 to 1"))],
    "care/automatic.py": [
        (ABSTRACT, ("NotImplementedError", "dropped")),
    ],
    "care/choice.py": [
        (MARK, ("UNKNOWN =", "1 to 2"), ("requests = 0", "0 to 1"), ("requests + 1", "1 to 2")),
        (
            UNREAD,
            ("the room is changing, or", "False to True"),
            ("the user chose at such", "dropped", "False to True"),
        ),
        ("An effect is never played twice.", ("self._effect = None", "dropped")),
        (
            "The next look() finds the same level.",
            ("self.goal = level", "dropped"),
            ("UNKNOWN if following else", "always True"),
        ),
        (HAIR, ("self.level > 0", "0 to 1")),
    ],
    "care/record.py": [
        (MARK, ("return 1, second", "1 to 2")),
        ("Any slice shows whether the store takes slices.", ("store[0:1]", "0 to", "1 to")),
    ],
    "care/room.py": [
        (
            UNREAD,
            ("self.unsure = True", "dropped", "True to False"),
            ("self._next = 0.0", "dropped", "0 to"),
            ("1 above, -1 below", "dropped", "0 to"),
        ),
        (CHOICE, ("ms // 2", "2 to 3")),
        ("It moves the result by under one lux.", ("* side < 0", "0 to 1")),
        ("The next sample sets it again.", ("self.unsure = 0, False", "False to True")),
    ],
    "care/timer.py": [
        (HAIR, ("self._began = self._ms = 0", "0 to 1")),
        (SHORTCUT, ("if self._ms and", "without `self._ms`")),
    ],
    "derating.py": [
        (
            SHORTCUT,
            ("if limit != self._applied", "always True"),
            ("self._applied = 1.0", "1 to 1.1"),
            ("if not (core.fresh", "without `not (", "without `core.fresh", "without `core.level"),
        ),
    ],
    "events.py": [("Only a PWM's event has a bare name.", ("if flag is None or", "without `isin"))],
    "idle.py": [
        ("Any ceiling from 65535 up caps nothing.", ("_FULL =", "65535 to 72")),
        (SMALL, ("_WHOLE =", "16384 to"), ("_OLD_MS =", "1 to 2", "28 to 30")),
        (MARK, ("_NEVER =", "1 to 2")),
        (TWICE, ("self._check()", "dropped")),
        (SHORTCUT, ("if shade != core.shade", "always True")),
        (
            HAIR,
            ('"Idle: fade"', "1 to"),
            ("part // _WHOLE, 1)", "1 to 2"),
            ("self._counted_at = 0,", "0 to 1"),
            ("self._quiet_ms = False, 0", "0 to 1"),
            ("self._quiet_ms = 0", "0 to 1"),
        ),
    ],
    "memory.py": [
        (UNREAD, ("UNKNOWN, 0", "0 to 1")),
        (SHORTCUT, ("if self._due and", "without `self._due`")),
        ("Nobody looks at this result.", ("_write(): return False", "False to True")),
        (TWICE, ("self._check()", "dropped")),
    ],
    "monitor/__init__.py": [
        (SHORTCUT, ("False if quiet and", "always False"), ("if self._log.untold", "always True")),
    ],
    "monitor/log.py": [
        (SMALL, ("_LAP =", "1 to", "29 to"), ("if self._ms >= _LAP", "always")),
        ("Only the events that are given a count print one.", ("resets: int = 0", "0 to 1")),
    ],
    "monitor/recovery.py": [
        (
            SMALL,
            ("_OLD_MS =", "1 to 2", "29 to"),
            ("if self._age < _OLD_MS", "always True"),
            ("self.resets - 1, 0), 13)", "13 to 14"),
            ("if self._owed > 0 and", "without `self._owed > 0`"),
            ("self._owed // duty + 1", "1 to 2"),
        ),
        (
            HAIR,
            ("self._age = 0", "0 to 1"),
            ("self._cut_age = 0", "0 to 1"),
            ("self._duty = 0", "0 to 1"),
            ("self._owed > 0", "0 to 1"),
            ("self._owed <= 0", "0 to 1"),
        ),
        (UNREAD, ("self._owed = self._duty = 0", "dropped")),
        (SHORTCUT, ("elif self.resets", "always True")),
    ],
    "monitor/supervisor.py": [
        (CHOICE, ("_CALM_MS =", "10000 to")),
        (HAIR, ("self._calm_ms = 0", "0 to 1"), ("self._changes = 0", "0 to 1")),
        (TWICE, ("core.check()", "dropped")),
        (
            SHORTCUT,
            (">= self._calm_ms or", "always True"),
            ("if pin.read() != pin.believed", "always True"),
            ("if core.power.lit and core.disturbed()", "always True", "without"),
            ("if quiet:", "always False"),
            ("if dark and not", "without `not self._core.holds"),
            ('if recovery.state == "locked_out"', "always False"),
            ("self._calm(", "dropped", "always False", "0 to 1"),
            ("_LOOK_MS if recovery.resets", "always True"),
            ("elif not watch.alert", "always False"),
            ("if self._core.faults.poll_ms", "always True"),
            ("if not watch.alert else 0", "always True"),
            ("if not (self.pwm_error or", "always False"),
            ("elif held or self.pwm_error", "always True"),
        ),
        (
            "quiet() also fails on a core that is unsettled, and the next round does the work.",
            ("self._calm_ms = 0", "dropped"),
            ("self._changes = 0", "dropped"),
            ("core.refresh()", "dropped"),
        ),
    ],
    "monitor/watch.py": [
        (CHOICE, ("_LONG_AGO_MS =", "60000 to"), ("poll_ms // 10", "10 to")),
        (SHORTCUT, ("if ms < last", "always True")),
        (
            MARK,
            ("self.count = self.seen = 0", "0 to 1"),
            ("self.count + 1", "1 to 2"),
            ("self._start = -1", "1 to"),
        ),
        (
            UNREAD,
            ("the reading that agrees", "dropped"),
            ("the start-up is over", "dropped", "False to True"),
            ("self.alert = False", "False to True"),
            ("self._sampled = 0", "dropped", "0 to 1"),
        ),
    ],
}
