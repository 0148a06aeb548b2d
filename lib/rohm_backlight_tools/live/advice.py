"""What to tell a user when Blinka cannot give a pin."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

from ..errors import UserError

NO_HARDWARE = (
    "Blinka finds no GPIO pins on this computer ({error}).\n"
    "Run this on the Raspberry Pi, or add --sim to try it on the simulator."
)
NO_I2C = (
    "there is no I2C bus on these pins ({error}).\n"
    "Turn I2C on, and use GPIO2 and GPIO3:\n  sudo raspi-config nonint do_i2c 0"
)
NO_BUS = (
    "there is no I2C bus {number} ({error}).\nLoad its overlay; `i2cdetect -l` lists the buses."
)
NO_EXPANDER = "no {kind} at I2C address {address:#04x} ({error}).\nCheck its supply and its wires."
NO_PWM = (
    "no PWM on GPIO{gpio} ({error}).\nInstall adafruit-blinka-raspberry-pi-pwm with pip, "
    "turn hardware PWM on, and stop any other program that uses the pin."
)
NO_PIN = "GPIO{gpio} cannot be used ({error}).\nStop any other program that holds it."
_NO_PERMISSION = (
    "{error}.\nJoin the groups that own the pins, and log in again:\n"
    "  sudo usermod -aG gpio,i2c $USER"
)
_EXPORTED = (
    "the PWM on GPIO{gpio} is in use, by another program or another user, so it is left alone.\n"
    "Stop that program. If it has died, free the channel:\n"
    "  echo 0 > {chip}/pwm{channel}/enable; echo {channel} > {chip}/unexport"
)


@contextlib.contextmanager
def advice(text: str, **details: object) -> Iterator[None]:
    """Turn any error into a UserError with this text, unless a better one is known."""
    try:
        yield
    except UserError:
        raise
    except Exception as error:  # each of Blinka's back ends has errors of its own
        said = " ".join(str(error).split()).partition(". ")[0].rstrip(".")
        hints = ("permission", "no access", "can not open gpiochip", "not running as root")
        if isinstance(error, PermissionError) or any(hint in said.lower() for hint in hints):
            text = _NO_PERMISSION
        elif found := re.search(r"pre-existing PWM export: (\S+)/pwm([0-9]+)", said):
            text, details = _EXPORTED, {**details, "chip": found[1], "channel": found[2]}
        elif "To install" in str(error):  # Blinka names the package that it lacks
            text, said = "{error}", str(error)
        raise UserError(text.format(error=said, **details)) from None
