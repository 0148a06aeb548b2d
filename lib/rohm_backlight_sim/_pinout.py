"""A chip from the outside, for whoever plays recorded wires into its model."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._bd65b60_port import Port
    from ._faults import Fault
    from ._wire import Wire


class Pinout:
    """What a model has on its pins.

    inputs        its wires by name, tied ones too
    enable        the name of the one that switches it on, or out of reset
    port          its I2C port, if it has one
    flags         the level at which each fault output shows a fault
    self_test_ns  the least and the most time for which they show a self test, if they do
    causes        `causes(flag, on_ns, pwm_ns, lasted_ns)` lists the faults that can have pulled
                  a flag, by this corner's delays. The chip had been on for `on_ns`, and PWM high
                  for `pwm_ns` of them. `lasted_ns` is None unless it let go with no reset.
    """

    def __init__(self, causes: "Callable[[str, int, int, int | None], list[Fault]]") -> None:
        self.inputs: dict[str, Wire] = {}
        self.enable = ""
        self.port: Port | None = None
        self.flags: dict[str, int] = {}
        self.self_test_ns: tuple[int, int] | None = None
        self.causes = causes
