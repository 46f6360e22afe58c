"""Warnings and the progress bar."""

import sys
import time
import warnings
from typing import Iterable, Optional

_WIDTH = 20
_PAUSE_SECONDS = 0.1


def warn(messages: Iterable[str]) -> None:
    """Issues warnings at the line of the user's own program."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        ("rankfill.", "pyspark.")
    ):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, stacklevel=level)


class ProgressBar:
    """One line on standard error, which is rewritten, and erased in the end."""

    def __init__(self, wanted: Optional[bool]) -> None:
        """By default there is a bar in terminals and notebooks, once a call has taken a moment."""
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._wanted = watched if wanted is None else wanted
        self._due = time.monotonic() + (0 if wanted else 3 * _PAUSE_SECONDS)
        self._length = 0

    def share(self, step: str, share: float) -> None:
        share = min(1.0, max(0.0, share))
        self._show(f"[{'#' * int(share * _WIDTH):<{_WIDTH}}] {step[:45]}: {share:.0%}")

    def iteration(self, number: int, rank: int) -> None:
        """A fit stops by itself, so its bar can show only that it moves."""
        bar = (" " * (number % (_WIDTH - 3)) + "####").ljust(_WIDTH)
        self._show(f"[{bar}] Fitting: iteration {number}, rank {rank}")

    def _show(self, line: str) -> None:
        if self._wanted and time.monotonic() >= self._due:
            self._due = time.monotonic() + _PAUSE_SECONDS
            print("\r" + line.ljust(self._length), end="", file=sys.stderr, flush=True)
            self._length = len(line)

    def erase(self) -> None:
        if self._length:
            print("\r" + " " * self._length + "\r", end="", file=sys.stderr, flush=True)
            self._length = 0
