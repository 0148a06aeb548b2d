"""Draws random programs, plays them, and cuts a failing one down to the steps that matter.

A script is plain data. One that failed is printed as the arguments of `play`, to repeat it.
"""

from random import Random

from . import calls, rebuilds, surroundings  # noqa: F401  (they fill MOVES)
from .moves import LEVELS, MOVES
from .program import Program
from .promises import check, comes_back

START = {
    "corner": ("typ", "min", "max"),
    "start_ms": (0, -1, -20, -700),
    "soft": (False, True),
    "level": LEVELS,
}
DECK = [move for move in MOVES.values() for _ in range(move.weight)]


def play(circuit, start, script):
    """Play the steps that can be taken, check after each, and see the light come back."""
    program = Program(circuit, **start)
    check(program)
    for name, arguments in script(program) if callable(script) else script:
        move = MOVES[name]
        if move.possible(program):
            move.take(program, *arguments)
            check(program)
    comes_back(program)


def play_at_random(circuits, seed, steps):
    """Play one program of so many steps. A failure shows the shortest script that was found."""
    random = Random(seed).random

    def draw(choices):
        return choices[int(random() * len(choices))]

    def improvise(program):
        while len(script) < steps:
            move = draw(DECK)
            if move.possible(program):
                script.append((move.take.__name__, tuple(map(draw, move.domains))))
                yield script[-1]

    circuit, script = draw(circuits), []
    start = {name: draw(choices) for name, choices in START.items()}
    try:
        play(circuit, start, improvise)
    except (Exception, KeyboardInterrupt) as error:
        if isinstance(error, KeyboardInterrupt) and not error.args:
            raise  # the user's, and not the gremlin's
        raise Failure(circuit, start, script, error) from error


class Failure(AssertionError):
    """A program that broke a promise. It is cut down only when it is shown."""

    def __str__(self):
        circuit, start, script, error = self.args
        script = shrink(script, lambda steps: outcome(circuit, start, steps) == gist(error))
        where = circuit.name, circuit.platform, circuit.hz
        return f"{gist(error)}\nplay(Circuit{where}, {start}, {script})"


def gist(error):
    return f"{type(error).__name__}: {str(error).partition(chr(10))[0]}"


def outcome(circuit, start, script):
    try:
        play(circuit, start, script)
    except (Exception, KeyboardInterrupt) as error:
        return gist(error)
    return None


def shrink(script, still_fails):
    """Drop steps, and put each argument to the first of its domain, while the failure stays."""
    for shorter in simpler(script):
        if still_fails(shorter):
            return shrink(shorter, still_fails)
    return script


def simpler(script):
    for size in 8, 2, 1:
        for i in range(0, len(script), size):
            yield script[:i] + script[i + size :]
    for i, (name, arguments) in enumerate(script):
        for j, domain in enumerate(MOVES[name].domains):
            if arguments[j] != domain[0]:
                plainer = name, (*arguments[:j], domain[0], *arguments[j + 1 :])
                yield [*script[:i], plainer, *script[i + 1 :]]
