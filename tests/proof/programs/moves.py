"""The list of moves, and the values that their arguments are drawn from.

A domain is a sequence, drawn from evenly. Its first entry is the plainest.
"""

from collections import namedtuple

from .gremlin import ERRORS, NACKS

Move = namedtuple("Move", "take domains weight possible")
MOVES = {}

INDEX = range(60)  # picks from a list that depends on the chip
SWITCH = (False, True)
LEVELS = (65535, 0, 1, 65534) * 16384 + tuple(range(65536))
SHARES = (1.0, 0.0, 1e-9, 0.0, 0.05, 0.3, 0.5, 0.999)
SPANS = (0.001, 0.003, 0.02, 0.3, 2, 7200)
GAPS = (0, 1e-5, 0.0004, 0.0011, 0.003, 0.012, 0.06, 0.3, 1.1, 11, 3600)

# What a timer, a signal handler or an interrupt does in the middle of the program's own call.
SECOND_CALLS = (
    ("level", 0),
    ("level", 700),
    ("level", 65535),
    ("enabled", False),
    ("enabled", True),
    ("limit", 0.4),
    ("fade_to", 0.6, 0.02),
    ("update",),
    ("monitor",),
    ("reset",),
    ("deinit",),
)
ACCIDENTS = (*ERRORS, *NACKS, 0.0009, 0.004, 0.05, 2)
MOMENTS = (*range(6), *range(6), *range(30))


def troubles(mishaps):
    """Half of the calls meet none."""
    some = tuple((mishap, moment) for mishap in mishaps for moment in MOMENTS)
    return (None,) * len(some) + some


TROUBLES = troubles(ACCIDENTS + SECOND_CALLS)


def move(*domains, weight=1, when=lambda program: True):
    """Make a move of `function(program, *arguments)`, with a domain for each argument."""

    def register(take):
        MOVES[take.__name__] = Move(take, domains, weight, when)
        return take

    return register


def pick(choices, number):
    choices = list(choices)
    return choices[number % len(choices)]
