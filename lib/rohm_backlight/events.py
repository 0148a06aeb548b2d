"""What the fault monitor reports, in words that a technician can act on."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .faults import Flag

_CHECK = "If it recurs, check the board for these"

# What happened, and what to do about it.
_SENTENCES = {
    "fault": ("{flag} shows a fault", "If it stays, check the board for these"),
    "notice": ("{flag} shows that a protection has acted", "reset() clears the flag"),
    "cleared": ("the fault on {flag} cleared by itself", _CHECK),
    "pulse": ("{flag} pulsed between two polls", _CHECK),
    "reset": ("the fault on {flag} stays, so the chip gets reset number {resets}", ""),
    "recovered": ("no fault shows after reset number {resets}", ""),
    "locked_out": (
        "locked out{dark}, as the fault on {flag} stays (resets tried: {resets})",
        "Repair the board, then call clear()",
    ),
    "wire": (
        "{flag} did not show the chip's self test, so faults may go unseen",
        "Check that wire and the chip's supply",
    ),
    "pwm": (
        "{flag} no longer runs as the driver left it",
        "Give it a timer of its own, and its old frequency",
    ),
    "bus_error": (
        "a bus transfer failed",
        "Check the supply, the wires, the pull-ups and its lock",
    ),
    "bus_ok": ("the bus answers again", ""),
    "unwatched": (
        "no fault flag is wired, so nothing can be watched",
        "If the light stays dark, clear() resets the chip's latches",
    ),
}


class Event:
    """``kind`` happened on ``flag`` at ``time_ms``, for one of ``causes``. Prints as a sentence."""

    def __init__(
        self, chip: str, time_ms: int, kind: str, flag: "Flag | str | None", resets: int, dark: bool
    ) -> None:
        self.time_ms = time_ms
        self.kind = kind
        self.flag = flag if flag is None or isinstance(flag, str) else flag.name
        self.causes = _causes(kind, flag)
        self._about = (chip, resets, dark)

    def __str__(self) -> str:
        chip, resets, dark = self._about
        what, advice = _SENTENCES[self.kind]
        what = what.format(flag=self.flag, resets=resets, dark=" and dark" if dark else "")
        text = "%s at %d.%03d s: %s." % (chip, self.time_ms // 1000, self.time_ms % 1000, what)
        if self.causes:
            text += " Possible causes: %s." % ", ".join(self.causes)
        return "%s %s." % (text, advice) if advice else text

    def __repr__(self) -> str:
        return "<Event %s>" % self


def _causes(kind: str, flag: "Flag | str | None") -> "tuple[str, ...]":
    if kind == "bus_error":
        return ("loss of power", "loose wire", "bus noise")
    if kind == "wire":
        return ("open wire", "no supply")
    if kind == "pwm":
        return ("shared timer", "changed CPU clock", "write by other code")
    if flag is None or isinstance(flag, str):
        return ()
    if kind in ("cleared", "pulse"):  # so no latch, unless a dip of the supply reset the chip
        return flag.passing + ("supply dip",) + ("noise",) * (kind == "pulse")
    # A cause that would pass by itself can also last, so one that stays may be any.
    return flag.latching + flag.passing
