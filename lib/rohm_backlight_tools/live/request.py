"""What a `set` asks of the process that drives the light."""

from __future__ import annotations

from dataclasses import asdict, dataclass

from ..terminal import quoted
from .change import Change
from .channel import Message
from .settings import DIMMING

_CHANGE = ("amount", "step", "seconds")
_OPTIONS = ("clear", "dimming", "restore")


@dataclass(frozen=True)
class Request:
    change: Change | None = None
    clear: bool = False
    dimming: Message | None = None  # new values for all of DIMMING
    restore: bool = False  # `change` goes to the saved brightness, if there is one

    def message(self) -> Message:
        """Without what is not asked for, so that a running `set` of release 1.0.0 takes `off`."""
        change = asdict(self.change) if self.change else {}
        return {**change, **{key: value for key in _OPTIONS if (value := getattr(self, key))}}

    @classmethod
    def of(cls, message: Message) -> Request:
        """Raises TypeError or ValueError for anything that `message()` could not have made."""
        for key in message.keys() - {*_CHANGE, *_OPTIONS}:
            raise ValueError(f"{quoted(key)} is not known")
        clear, restore = message.get("clear", False), message.get("restore", False)
        if not (isinstance(clear, bool) and isinstance(restore, bool)):
            raise TypeError("clear and restore must be true or false")
        dimming = message.get("dimming")
        if not (
            dimming is None or (isinstance(dimming, dict) and dimming.keys() == DIMMING.keys())
        ):
            raise TypeError(f"dimming must hold {', '.join(DIMMING)}")
        given = message.keys() & _CHANGE
        change = Change(**{key: message[key] for key in given}) if given else None
        if restore and not change:
            raise ValueError("restore needs an amount, for when nothing is saved")
        return cls(change, clear, dimming, restore)
