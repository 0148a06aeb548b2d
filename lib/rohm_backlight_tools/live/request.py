"""What a `set` asks of the process that drives the light."""

from __future__ import annotations

from dataclasses import asdict, dataclass

from ..terminal import quoted
from .change import Change
from .channel import Message
from .settings import DIMMING

_CHANGE = ("amount", "step", "seconds")


@dataclass(frozen=True)
class Request:
    change: Change | None = None
    clear: bool = False
    dimming: Message | None = None  # new values for all of DIMMING

    def message(self) -> Message:
        change = asdict(self.change) if self.change else {}
        return {**change, "clear": self.clear, "dimming": self.dimming}

    @classmethod
    def of(cls, message: Message) -> Request:
        """Raises TypeError or ValueError for anything that `message()` could not have made."""
        for key in message.keys() - {*_CHANGE, "clear", "dimming"}:
            raise ValueError(f"{quoted(key)} is not known")
        clear, dimming = message.get("clear", False), message.get("dimming")
        if not isinstance(clear, bool):
            raise TypeError("clear must be true or false")
        if not (
            dimming is None or (isinstance(dimming, dict) and dimming.keys() == DIMMING.keys())
        ):
            raise TypeError(f"dimming must hold {', '.join(DIMMING)}")
        given = message.keys() & _CHANGE
        return cls(
            Change(**{key: message[key] for key in given}) if given else None, clear, dimming
        )
