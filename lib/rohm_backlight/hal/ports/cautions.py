"""Warnings, on platforms with and without the module for them."""

try:
    import warnings
except ImportError:
    warnings = None  # type: ignore[assignment]


def warn(text: str) -> None:
    if warnings:
        warnings.warn(text, RuntimeWarning)  # CircuitPython's has no stacklevel
    else:
        print(text)
