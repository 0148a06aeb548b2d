"""Board files: one TOML file that describes a board to every command."""

from .catalog import chip_names, reference_file
from .loader import load_board
from .model import Board, Expander, Pin, Role
from .targets import Bus, Target

__all__ = [
    "Board",
    "Bus",
    "Expander",
    "Pin",
    "Role",
    "Target",
    "chip_names",
    "load_board",
    "reference_file",
]
