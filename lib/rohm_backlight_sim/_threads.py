"""What keeps the simulator whole when a test on CPython has several threads."""

import sys

if sys.implementation.name == "cpython":
    import threading
    import time

    # Held while time moves, a wire changes or a model follows it. Never held around a test's
    # hooks and `call_later` actions, which may wait for a driver that another thread is inside.
    LOCK = threading.RLock()

    def has_company() -> bool:
        """Whether another thread is running."""
        return threading.active_count() > 1

    def real_seconds() -> float:
        return time.monotonic()

else:

    class _NoLock:
        def __enter__(self) -> None:
            pass

        def __exit__(self, kind: object, error: object, traceback: object) -> None:
            pass

    LOCK = _NoLock()  # type: ignore[assignment]

    def has_company() -> bool:
        return False

    def real_seconds() -> float:
        return 0.0
