"""What the wires, the pins, the bus and the models need of the board that they are on."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol, TypeVar

    from ._clock import Clock

    Entry = TypeVar("Entry")

    class Host(Protocol):
        """The part of a Board that its own parts use."""

        platform: str
        history: "int | None"
        clock: Clock
        before_write: "Callable[[str], object] | None"
        after_write: "Callable[[str], object] | None"


def record(history: "list[Entry]", entry: "Entry", most: "int | None") -> None:
    """Add to a history that keeps no more than `most` entries."""
    history.append(entry)
    if most is not None and len(history) > most:
        # A quarter at a time, since each cut moves the whole list.
        del history[: 1 + most // 4]
