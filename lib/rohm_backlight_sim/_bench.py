"""A chip in its reference circuit, wired to a simulated controller and to its real driver."""

from ._bd65b60 import BD65B60
from ._bd81a74 import BD81A74
from ._bd83a44 import BD83A44
from ._bd6581 import BD6581
from ._bd9486 import BD9486
from ._board import Board
from ._circuit import Circuit
from ._clock import to_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ._model import Model

_MODELS: "dict[str, Callable[[Circuit], Model]]" = {
    "BD65B60": BD65B60,
    "BD6581": BD6581,
    "BD81A74": BD81A74,
    "BD83A44": BD83A44,
    "BD9486": BD9486,
}
CHIPS = tuple(sorted(_MODELS))


def _from_drivers(name: str) -> "Any":
    """A class of rohm_backlight. Imported only now, since the models run without that package."""
    return getattr(__import__("rohm_backlight." + name.lower(), None, None, (name,)), name)


class Bench:
    """`light` is the driver, `chip` the model, and each pin an attribute under its argument name.

    `platform`, `start_ms` and `history` describe a new Board. Pass `board` in their place to
    share one between benches. With `driver=False`, `light` stays None until `build()`.
    The other options are the driver's arguments, with True or False in place of each pin.
    """

    def __init__(
        self,
        chip: str,
        *,
        frequency: "float | None" = None,
        corner: str = "typ",
        board: "Board | None" = None,
        driver: bool = True,
        **options: "Any",
    ) -> None:
        if chip not in CHIPS:
            raise ValueError("unknown chip %r: choose from %s" % (chip, ", ".join(CHIPS)))
        wanted = {
            key: options.pop(key) for key in ("platform", "start_ms", "history") if key in options
        }
        if board and wanted:
            raise ValueError("a shared board brings its own %s" % " and ".join(sorted(wanted)))
        self.board = board or Board(**wanted)
        self.clock = self.board.clock
        self.i2c = self.board.i2c
        circuit = Circuit(chip, self.board, frequency, corner, options)
        self.chip = _MODELS[chip](circuit)
        self.violations = self.chip.violations
        circuit.check_complete()
        self._circuit = circuit
        self.wires = circuit.wires
        self.arguments = dict(circuit.arguments, clock=self.clock)
        self.light: Any = None
        if driver:
            self.build()

    def __getattr__(self, name: str) -> "Any":
        """A pin by its argument name, or the `panel`. None if the board does without it."""
        if name == "panel":
            return self._circuit.panel
        if name.startswith("_") or name not in self._circuit.pins:
            raise AttributeError("this bench has no pin or attribute %r" % name)
        return self._circuit.pins[name]

    def build(self, **changes: "Any") -> "Any":
        """Make a new driver on these wires from `arguments` and the changes. It becomes `light`."""
        arguments = dict(self.arguments)
        for name in self._circuit.inverted:
            if name in arguments:
                arguments[name] = _from_drivers("Inverted")(arguments[name])
        arguments.update(changes)
        self.light = _from_drivers(self.chip.name)(**arguments)
        return self.light

    def run(
        self, seconds: float, step: "Callable[[], object] | None" = None, every: float = 0.001
    ) -> None:
        """Let time pass, calling `step()` (by default `light.update()`) after each `every`."""
        clock = self.clock
        end, pause = clock.now_ns + to_ns(seconds), to_ns(every)
        if not pause:
            raise ValueError("every must be above 0, not %r" % every)
        if step is None and self.light is None:
            clock.advance(seconds)
            return
        step = step or self.light.update
        while clock.now_ns < end:
            clock.advance_ns(max(min(pause, end - clock.now_ns), 0))
            step()

    def settle(self) -> None:
        """Wait until the driver has nothing under way and the chip has finished starting."""
        if self.light is not None:
            self.light.wait()
        while self.chip.state == "starting":
            self._circuit.await_alarm()
