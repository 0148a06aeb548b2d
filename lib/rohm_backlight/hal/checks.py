"""Checks of arguments. Each returns a plain value, and ``name`` opens its error."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# What a run of additions can leave over: in doubles, and in the short floats of boards and numpy.
_SHORT_RESIDUE = 1.2e-5  # just under one level
_RESIDUE = 1e-11 if 1 + 1e-11 > 1 else _SHORT_RESIDUE


def wrong_kind(name: str, wanted: str, given: object) -> TypeError:
    return TypeError("%s needs a %s, not %r" % (name, wanted, given))


def number(name: str, value: "Any") -> float:
    """Any type of real number as an int or a float."""
    if hasattr(value, "tolist"):  # numpy's. An array has __index__, whatever it holds.
        value = value.tolist()
    if isinstance(value, (int, bool)) or hasattr(value, "__index__"):  # a board's bool is no int
        return int(value)
    if isinstance(value, float) or (hasattr(value, "__float__") and hasattr(value, "__round__")):
        return float(value)
    raise TypeError("%s must be a number, not %r" % (name, value))


def within(name: str, value: object, low: float, high: float, unit: str = "") -> float:
    value = number(name, value)
    if not low <= value <= high:  # true of NaN too
        raise ValueError("%s %s%s is outside %s to %s%s" % (name, value, unit, low, high, unit))
    return value


def whole(name: str, value: object, low: int, high: int) -> int:
    plain = within(name, value, low, high)
    if not isinstance(plain, int):
        raise TypeError("%s must be an int, not %r" % (name, value))
    return plain


def share(name: str, value: object, low: float = 0, high: float = 1) -> float:
    """A number from 0 to 1. One that misses either end by rounding alone lands on it."""
    plain = number(name, value)
    residue = _SHORT_RESIDUE if getattr(value, "itemsize", 8) < 8 else _RESIDUE
    for end in 0, 1:
        if plain != end and abs(plain - end) < residue:
            plain = end
    return float(within(name, plain, low, high))


def milliseconds(name: str, seconds: object, low: float, high: float) -> int:
    return round(within(name, seconds, low, high, " s") * 1000)


def switch(name: str, value: object) -> bool:
    if value not in (False, True):
        raise TypeError("%s must be True or False, not %r" % (name, value))
    return bool(value)
