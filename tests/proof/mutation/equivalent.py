"""Mutants that no program can tell from the package, and why."""

# File: {reason: (part of the line, start of the change), ...}
EQUIVALENT = {}


def reason_for(mutant):
    for reason, *cases in EQUIVALENT.get(mutant.file, ()):
        for part, *changes in cases:
            if part in mutant.text and mutant.change.startswith(tuple(changes)):
                return reason
    return None
