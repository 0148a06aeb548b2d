"""Pins of Adafruit's drivers for I2C chips, which spin for ever on a bus that is left locked."""

from ..i2c import BusLock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, TypeVar

    from ..protocols import Patience

    Access = TypeVar("Access", bound=Callable[..., Any])

# From a pin to its bus: a PCA9685's channel, an MCP4725, and a pin of an MCP23008 or MCP23017.
_PATHS = ("_pca.i2c_device.i2c", "_i2c.i2c", "_mcp._device.i2c")


def bounded(pin: object, access: "Access", wiring: "Patience") -> "Access":
    """``access``, after a bounded wait for the bus to be free."""
    i2c = _bus_of(pin)
    if i2c is None:
        return access
    lock = BusLock(i2c, wiring)

    def when_free(*arguments: object) -> object:
        lock.take()
        i2c.unlock()
        return access(*arguments)

    return when_free  # type: ignore[return-value]


def _bus_of(pin: object) -> "Any":
    for path in _PATHS:
        found = pin
        for name in path.split("."):
            found = getattr(found, name, None)
        if hasattr(found, "try_lock"):
            return found
    return None
