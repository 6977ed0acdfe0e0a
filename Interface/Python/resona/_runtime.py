"""Runs the solver's work: one piece at a time, beside a caller that stays awake to Ctrl-C."""

from __future__ import annotations

import contextvars
import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from types import FrameType
from typing import Generic, TypeVar

from . import _core, _installation
from ._errors import Error, ModelWarning
from ._progress import Progress

T = TypeVar("T")

POLL_SECONDS = 0.1
# Work that does not stop within this time, inside another library, is left to end behind the caller's back.
_STOP_SECONDS = 0.7
_RESULT_VERBOSITY = 3

_log = logging.getLogger("resona")
_turn = threading.Lock()
_this_thread = threading.local()
runtime = _core.Runtime(str(_installation.mesher()), _installation.include_folders(),
                        max(int(os.environ.get("OMPI_COMM_WORLD_LOCAL_SIZE", 1)), 1))


def warn(found: Iterable[Warning]) -> None:
    """Issues each warning once, at the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for warning in {str(warning): warning for warning in found}.values():
        warnings.warn(warning, stacklevel=level)


class _Work(Generic[T]):
    """Only its own thread holds the turn, so Ctrl-C may strike the caller anywhere."""

    def __init__(self, work: Callable[[_core.Runtime], T], options: Sequence[str], threads: int | None) -> None:
        self._work, self._options, self._threads = work, options, threads
        self._guard = threading.RLock()
        self._has_turn = self._is_stopped = False
        self._lines: list[tuple[int, str]] = []
        self._task: tuple[str, float | None] = ("waiting for earlier work", None)
        self.warnings: list[ModelWarning] = []
        self.results: list[T] = []
        self.failures: list[BaseException] = []
        self.ended = threading.Event()

    def perform(self) -> None:
        _this_thread.works = True
        try:
            with _turn:
                with self._guard:
                    if self._is_stopped:
                        return
                    runtime.interrupt(False)
                    self._has_turn = True
                try:
                    runtime.begin(self._options, self._threads)
                    self.results.append(self._work(runtime))
                    self.warnings += [ModelWarning(f"nothing used the option {name}")
                                      for name in runtime.unused_options() if name in self._options]
                finally:
                    runtime.end()
                    with self._guard:
                        self._collect()
                        self._has_turn = False
        except BaseException as failure:
            if not self._is_stopped:
                self.failures.append(failure)
        finally:
            self.ended.set()

    def stop(self) -> None:
        with self._guard:
            self._is_stopped = True
            if self._has_turn:
                runtime.interrupt(True)

    def _collect(self) -> None:
        found, lines, tasks, stages = runtime.take_reports()
        self.warnings.extend(found)
        self._lines += lines
        self._task = tasks[0] if tasks else (stages[-1] if stages else "working", None)

    def watch(self) -> None:
        progress, ended = Progress(), False
        try:
            while not ended:
                ended = self.ended.wait(POLL_SECONDS)
                with self._guard:
                    if self._has_turn:
                        self._collect()
                    lines, self._lines = self._lines, []
                for verbosity, line in lines:
                    _log.log(logging.INFO if verbosity <= _RESULT_VERBOSITY else logging.DEBUG, "%s", line)
                if not ended:
                    progress.show(*self._task)
        finally:
            progress.erase()


def run(work: Callable[[_core.Runtime], T], *, options: Sequence[str] = (), threads: int | None = None) -> T:
    """Returns `work(runtime)`. All that touches a model, a matrix or a solver of the extension goes through here.

    It runs on a thread of its own, and should release the interpreter's lock. `options` are for PETSc and SLEPc.
    """
    if getattr(_this_thread, "works", False):
        return work(runtime)
    task = _Work(work, options, threads)
    worker = threading.Thread(target=contextvars.copy_context().run, args=(task.perform,), name="resona", daemon=False)
    try:
        worker.start()
        task.watch()
        worker.join()
    except BaseException:
        task.stop()
        task.ended.wait(_STOP_SECONDS)
        raise
    warn(task.warnings)
    if task.results and not task.failures:
        return task.results.pop()
    # The place of a model's fault is in the model, and not in the frames of that thread.
    if isinstance(task.failures[0], Error):
        task.failures[0].with_traceback(None)
    raise task.failures.pop()
