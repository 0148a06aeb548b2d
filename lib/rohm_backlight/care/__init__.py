"""The parts of Ambient, Derating, Idle and Memory, and what lets the four work together."""
