"""The monitor, and the other parts above the drivers."""

EQUIVALENT = {}
