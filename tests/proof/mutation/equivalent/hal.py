"""The hal and its ports, and `Inverted`."""

from .reasons import BOARD, CHOICE, HAIR, MARK, SHORTCUT, SMALL, UNREAD

EQUIVALENT = {
    "hal/analog.py": [
        (
            "An Inverted has switch_to_output() too, whatever it wraps.",
            ('hasattr(source, "inverts")', "without `hasattr(source, 'inverts')`"),
        ),
    ],
    "hal/checks.py": [
        (CHOICE, ("_SHORT_RESIDUE =", "1.2e-05 to"), ("_RESIDUE = 1e-11", "1e-11 to")),
        ("A float has 4 bytes or fewer, or 8 or more.", ('"itemsize", 8) < 8', "8 to")),
        (SHORTCUT, ("if plain != end and", "without `plain != end`")),
        (
            BOARD,
            ("_RESIDUE = 1e-11", "always True", "1 to"),
            ("a board's bool", "without `isinstance"),
            ("if isinstance(value, float)", "without `isinstance"),
        ),
    ],
    "hal/files.py": [
        (BOARD, ("if THREADS", "always True", "without `THREADS`")),
        ("Any slice from the start shows whether it is empty.", ("self[0:1]", "1 to 2")),
    ],
    "hal/guard.py": [(MARK, ("_POLL =", "2 to 3")), (SHORTCUT, ("if self.queue:", "always True"))],
    "hal/i2c.py": [
        (MARK, ("for mark in", "170 to", "85 to")),
        (SHORTCUT, ("if self._refusals or not", "always True")),
    ],
    "hal/ports/buffered.py": [
        (HAIR, ("lag_ms = 2000", "1 to")),
        (UNREAD, ("self._duty = self._at = 0", "0 to 1")),
    ],
    "hal/ports/dacs.py": [
        (
            "Its kept() does not use the width, and no step is taken for finer than 8 bits.",
            ("Esp32AnalogOut(source, 8)", "8 to 9"),
        ),
    ],
    "hal/ports/esp32.py": [("The steps are a power of two.", ("self.steps > 2", "2 to 3"))],
    "hal/ports/linux.py": [
        (
            "It only keeps the divisor above 0, from 45 MHz up: a Pi 5 makes 25 MHz at most.",
            ("min(tick / 2, 0.5)", "0.5 to"),
        ),
    ],
    "hal/ports/others.py": [
        ("A third number does not change how a version compares.", ("version[:2]", "2 to 3")),
    ],
    "hal/ports/rp2040.py": [
        ("On that platform it is always real.", ("if real and", "without `real`")),
        (
            "Neither a CPU's frequency nor a register's address is 1.",
            ("self._cpu_hz > 0", "0 to 1"),
            ("self._csr > 0", "0 to 1"),
        ),
    ],
    "hal/pwm.py": [(SMALL, ("_MOST_STEPS =", "16384 to 18"))],
    "hal/threads.py": [(CHOICE, ("_POLL_WAIT_S =", "0.001 to"))],
    "hal/ticker.py": [(CHOICE, ("_LAST_TURN_S =", "2 to"))],
    "hal/wiring.py": [
        (BOARD, ("if THREADS", "always True")),
        (
            SHORTCUT,
            ("self.expanders = False", "False to True"),
            ('.startswith("adafruit_")', "always False"),
        ),
    ],
}
