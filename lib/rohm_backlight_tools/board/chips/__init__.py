"""One module for each chip: its pins, its keys, and what its driver is told."""
