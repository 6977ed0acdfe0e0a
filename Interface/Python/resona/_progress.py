"""Shows how far long work has come."""

from __future__ import annotations

import sys
import time

_QUIET_SECONDS = 0.5
_BAR_WIDTH = 30
_shown: bool | None = None


def show_progress(shown: bool | None) -> None:
    """Turns the line of progress on or off. With None, as at first, it shows on a terminal and in a notebook."""
    global _shown
    _shown = shown


def _in_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel")


class Progress:
    """One line that is rewritten, and erased at the end. Short work shows nothing."""

    def __init__(self) -> None:
        # A notebook shows the error stream as an alarm.
        self._stream = sys.stdout if _in_notebook() else sys.stderr
        self._start = time.monotonic()
        self._line = ""

    def _is_wanted(self) -> bool:
        if self._stream is None or getattr(self._stream, "closed", False):
            return False
        if _shown is not None:
            return _shown
        return _in_notebook() or (hasattr(self._stream, "isatty") and self._stream.isatty())

    def show(self, task: str, fraction: float | None = None) -> None:
        seconds = time.monotonic() - self._start
        if seconds < _QUIET_SECONDS or not self._is_wanted():
            return
        if fraction is not None:
            fraction = min(max(fraction, 0), 1)
            task += f" [{'#' * int(fraction * _BAR_WIDTH):{_BAR_WIDTH}}] {int(100 * fraction)}%"
        self._write(f"{task}, {seconds:.0f} s")

    def erase(self) -> None:
        self._write("")

    def _write(self, line: str) -> None:
        if line != self._line:
            self._stream.write("\r" + line.ljust(len(self._line)) + ("" if line else "\r"))
            self._stream.flush()
            self._line = line
