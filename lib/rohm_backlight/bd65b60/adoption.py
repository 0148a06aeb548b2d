"""Takes over a BD65B60 that a boot loader or an earlier program left lit.

RESET is left alone, as Blinka would pull it low on the way to making it an output.
"""

from micropython import const

from ..hal.i2c import Locked
from .registers import CONTROL, ILED, LEDSEL, PON, PWMEN, SETTINGS
from .signals import RESET_RECOVERY_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from ..core import Core
    from .pulsed import PulsedDac
    from .signals import BusSignals

_FULL = const(65535)
_LED2_ALONE = const(0x04)


def take_over(
    core: "Core",
    signals: "BusSignals",
    pulsed: "PulsedDac | None",
    one_string: bool,
    apply_arguments: "Callable[[], None]",
) -> bool:
    """Carry on from the chip's own state; ``False`` if it is dark, and needs a fresh start.

    ``apply_arguments`` puts what the constructor was given into the settings.
    """
    bus, settings = signals.bus, signals.settings
    core.clock.sleep_us(RESET_RECOVERY_US)  # RESET may have only just risen
    lit = _is_lit(signals)
    on_led2 = one_string and lit is not None and bus.read(LEDSEL) & 0x05 == _LED2_ALONE
    if lit:
        found = {register: bus.read(register) & bits for register, _, bits in SETTINGS}
        signals.dac.assume(bus.read(ILED))
        settings.bytes.update(found)
        apply_arguments()
    if on_led2:
        settings.set("channels", (2,))
    if lit:
        _carry_on(core, signals, pulsed, found)
    return bool(lit)


def _is_lit(signals: "BusSignals") -> "bool | None":
    """``None`` if the chip is silent twice over, and so is held in reset."""
    for _ in range(2):
        try:
            return bool(signals.bus.read(PON) & 1)
        except (OSError, RuntimeError) as error:
            if isinstance(error, Locked) or not signals.reset_pin.wired:
                raise
    return None


def _carry_on(
    core: "Core", signals: "BusSignals", pulsed: "PulsedDac | None", found: "dict[int, int]"
) -> None:
    bus, wanted = signals.bus, signals.settings.bytes
    share = (signals.dac.code + 1) / 256
    if pulsed and found[CONTROL] & PWMEN:
        # A PWM that was only just made says nothing of the old one.
        share *= (pulsed.adopt() or _FULL) / _FULL
    core.adopt(_level_of(core.curve.table, round(share * core.dimmer.full)))

    if wanted[LEDSEL] != found[LEDSEL]:  # the one setting that needs a restart
        core.pause()
    elif pulsed and not found[CONTROL] & PWMEN:
        # PWMEN would blank a chip whose PWM is low, and without it a higher DAC would overshoot.
        pulsed.pulse(core.drive(core.level))
        bus.write(CONTROL, wanted[CONTROL])
        found[CONTROL] = wanted[CONTROL]
    core.refresh()
    for register, _, _ in SETTINGS:
        if wanted[register] != found[register]:
            bus.write(register, wanted[register])


def _level_of(table: "list[int]", drive: int) -> int:
    """The lowest level that gives ``drive``."""
    for knot in range(64):
        low, high = table[knot], table[knot + 1]
        if drive < high:
            level = knot * 1024 - (low - drive) * 1024 // (high - low or 1)  # rounded up
            return min(max(level, 1), _FULL)
    return _FULL
