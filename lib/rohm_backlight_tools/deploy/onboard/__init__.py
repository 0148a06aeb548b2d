"""Files that run on a MicroPython board. `deploy` copies them, and nothing imports them here."""
