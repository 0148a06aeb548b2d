"""The hal and its ports, the dimmers and `Inverted`."""

EQUIVALENT = {
    "hal/analog.py": [
        (
            "An Inverted has switch_to_output() too, whatever it wraps.",
            ('hasattr(source, "inverts")', "without `hasattr(source, 'inverts')`"),
        ),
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
}
