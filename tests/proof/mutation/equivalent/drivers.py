"""The chips, and the core that they share."""

from .reasons import ABSTRACT, BOARD, CHOICE, HAIR, MARK, SHORTCUT, SMALL, TWICE, UNREAD

EQUIVALENT = {
    "backlight.py": [
        (SHORTCUT, ("if self._guard.queue", "always True"), ("is queued, but", "always True")),
        (BOARD, ("if THREADS", "always True"), ("self._core.plain(level)", "dropped")),
        ("Every dimmer's share of a drive of 0 is 0.", ("if drive and", "without `drive`")),
        (CHOICE, ("sleep_us(1000)", "1000 to")),
    ],
    "bd6581.py": [
        ("Power.claim() releases it too, with RSTB low.", ("self.dimmer.release()", "dropped")),
    ],
    "bd65b60/__init__.py": [
        (TWICE, ("core.check()", "dropped")),
        (SHORTCUT, ("if core.power.owes_reset()", "always True")),
    ],
    "bd65b60/adoption.py": [
        ("A flat piece gives level 1 by any divisor.", ("low or 1", "1 to 2")),
        ("It spares writing the same byte twice.", ("found[CONTROL] = wanted", "dropped")),
    ],
    "bd65b60/dac.py": [
        (UNREAD, ("self.code = -1", "dropped", "1 to")),
        (MARK, ("code: int = -1", "1 to 2")),
    ],
    "bd65b60/pulsed.py": [
        (HAIR, ("(drive - 1) //", "1 to")),
        (UNREAD, ("self._duty = 0", "dropped", "0 to 1")),
        ("A margin, well inside a step of the DAC.", ("2 * self.pwm.error", "2 to")),
    ],
    "bd65b60/registers.py": [
        ("The constructor sets the feedback voltage at once.", ("(_COMMON2, 0x02,", "2 to")),
        (CHOICE, ('number("", value), 6', "6 to")),
        (SHORTCUT, ("numpy's, a Decimal", "without `not isinstance")),
    ],
    "bd65b60/signals.py": [(UNREAD, ("a reset has left the settings", "False to True"))],
    "bd81a74.py": [("No legal duty is as low as 1.", ("drive > 0", "0 to 1"))],
    "bd83a44.py": [
        ("No legal duty is as low as 1.", ("drive > 0", "0 to 1")),
        ("The largest r_rt keeps the window above it.", ("_SYNC_MIN_HZ =", "200000 to 18")),
        ("The 10 s of health last longer at any duty that counts.", ("_SHORT_MS =", "5 to")),
    ],
    "bd9486.py": [
        (HAIR, ("Dimmer(), 0, 0", "0 to 1")),
        ("The 10 s of health last longer at any duty that counts.", ("slowest_ms=1", "1 to 2")),
    ],
    "core.py": [
        (UNREAD, ("[curve.table, 0,", "0 to 1")),
        (
            SHORTCUT,
            ("the chip is as wanted", "True to False"),
            ("if type(level) is int", "always False", "0 to 1"),
            ("if not lane or not 0 < level", "always True", "0 to 1"),
            ("if not (lane and level)", "always True"),
            ("if level != self.level or", "always True"),
            ("if lowest != self.limit[0]", "always True", "0 to 1"),
        ),
        ("With a drive of 0, Power never waits.", ("self.power.go(0, False)", "False to True")),
    ],
    "dimming/curve.py": [
        ("The entries past 65 are never read.", ("* 66", "66 to 72")),
        (HAIR, ("+ 0.99", "0.99 to"), ("table[0] -= 1", "1 to 2")),
        ("The two branches touch there.", ("> 0.08", "0.08 to")),
        (SHORTCUT, ("self if new == old", "always False"), ("step *= 2", "dropped", "2 to")),
        (CHOICE, ("step = (drive >> 10) + 1", "10 to", "1 to 2")),
    ],
    "dimming/dimmer.py": [("It is one microsecond, once.", ("settle_us = 0", "0 to 1"))],
    "dimming/fade.py": [
        (SMALL, ("_MOST_STEPS =", "16384 to")),
        (CHOICE, ("_AT_ONCE_MS =", "10 to"), ("4 * abs(", "4 to"), ("_TICKS // 2", "2 to 3")),
        (ABSTRACT, ("NotImplementedError", "dropped")),
        (HAIR, ("length - done * scale, 1", "1 to")),
    ],
    "dimming/hybrid.py": [
        (
            UNREAD,
            ("self._resting = self._steady = False", "dropped", "False to True"),
            ("close(): self._resting = False", "dropped", "False to True"),
        ),
        ("Any drive under 65536 is ADIM's floor.", ("self.prepare(0)", "0 to 1")),
    ],
    "faults.py": [
        (HAIR, ("_ms: int = 0", "0 to 1"), ("= (0, 0)", "0 to 1"), ("_duty: int = 0", "0 to 1")),
    ],
    "power.py": [
        (CHOICE, ("_NAP_US =", "500 to"), ("sleep_us(1000)", "1000 to")),
        (
            MARK,
            ("_STOPPING =", "2 to 3"),
            ("_RESET =", "2 to 3"),
            ("self.changes = 0", "0 to 1"),
            ("self.changes + 1", "1 to 2"),
        ),
        (ABSTRACT, ("NotImplementedError", "dropped")),
        ("A pin chip's reset is its cut.", ("resets_to_close = False", "False to True")),
        (
            UNREAD,
            ("self._state = _OFF", "dropped"),
            ("self.lit = False", "dropped", "False to True"),
            ("self.began = self.since", "dropped"),
        ),
        ("With a drive of 0, Power never waits.", ("self.go(0, False)", "False to True")),
        (SHORTCUT, ("if not us", "always False")),
        (SMALL, ("1000000) - 2", "1e+06 to")),
    ],
    "sync.py": [
        (
            "The window is checked below. These take any.",
            ("sync, 0, 1 << 29", "0 to", "1 to 2", "29 to"),
        ),
        ("Only a tied-off pin gets the default.", ("high: bool = False", "False to True")),
    ],
}
