"""The hal and its ports."""

EQUIVALENT = {}
