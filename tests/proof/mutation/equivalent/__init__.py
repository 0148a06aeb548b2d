"""Mutants that need no test, and why.

Each table maps a file to entries of a reason and its cases. A case is a part of the line, and the
starts of the changes that it covers. "close(): the whole line" takes that line in one function.
"""

from . import drivers, hal, supervision

EQUIVALENT = {**drivers.EQUIVALENT, **hal.EQUIVALENT, **supervision.EQUIVALENT}


def reason_for(mutant):
    for reason, *cases in EQUIVALENT.get(mutant.file, ()):
        for part, *changes in cases:
            found = part in mutant.text or part == f"{mutant.function}(): {mutant.text}"
            if found and mutant.change.startswith(tuple(changes)):
                return reason
    return None
