"""What every fake pin, PWM and converter has in common."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._wire import Wire

# Short enough to hide no missing wait: the least that a datasheet asks for is 10 us.
_WRITE_NS = 1000


def checked(value: int, highest: int, what: str, lowest: int = 0) -> int:
    """Hand back an integer that is in range, or raise as firmware does."""
    if not isinstance(value, int):
        raise TypeError("%s must be an integer, not %r" % (what, value))
    if not lowest <= value <= highest:
        raise ValueError("%s must be from %d to %d, not %d" % (what, lowest, highest, value))
    return value


class Terminal:
    """The controller's end of a wire."""

    def __init__(self, wire: "Wire") -> None:
        self.wire = wire

    def _write(self, value: int) -> None:
        """A write by the program, which takes time and runs the test's hooks."""
        board, name = self.wire.board, self.wire.name
        if board.before_write:
            board.before_write(name)
        board.clock.advance_ns(_WRITE_NS)
        self._land(value)
        if board.after_write:
            board.after_write(name)

    def _land(self, value: int) -> None:
        """Put a written value on the wire."""
        self.wire.drive(value)
