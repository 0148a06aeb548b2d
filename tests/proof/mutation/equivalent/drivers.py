"""The chips, and the core under them."""

EQUIVALENT = {}
