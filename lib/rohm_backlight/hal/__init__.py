"""Layer 1: time, pins, PWM and the bus. No other package knows which platform it is on."""

import sys

THREADS = sys.implementation.name == "cpython"  # a board's other callers are timers and interrupts
