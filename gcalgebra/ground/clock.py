"""A clock for time limits, which stands still while a kernel is compiled."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_LOADING_SECONDS = 0.25  # up to this long, a kernel was only loaded from the cache


class _Stopwatch:
    def __init__(self) -> None:
        self._state: tuple[float, float | None] = 0.0, None  # the total, and when it was started

    @contextmanager
    def running(self) -> Iterator[None]:
        total, started = self._state
        self._state = total, started or time.monotonic()
        try:
            yield
        finally:
            if not started:
                self._state = self.seconds(), None

    def seconds(self) -> float:
        total, started = self._state
        return total + max(0, time.monotonic() - started - _LOADING_SECONDS) if started else total


stopwatch = _Stopwatch()


def now() -> float:
    return time.monotonic() - stopwatch.seconds()
