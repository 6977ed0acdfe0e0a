"""Runs the solver's work: one piece at a time, beside a caller that stays awake to Ctrl-C."""

from __future__ import annotations

import contextvars
import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from types import FrameType
from typing import TypeVar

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


class _Work(threading.Thread):
    """Has the turn while it lives. The caller has it too, until it has taken the last reports."""

    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(name="resona", daemon=False)
        self._work = work
        self._holders = {"caller", "worker"}
        self._lock = threading.Lock()
        self.ended = threading.Event()

    def run(self) -> None:
        _this_thread.works = True
        try:
            self._work()
        finally:
            del self._work
            self.leave("worker")
            self.ended.set()

    def leave(self, holder: str) -> None:
        with self._lock:
            self._holders.remove(holder)
            if not self._holders:
                _turn.release()


def _watch(worker: _Work, found: list[ModelWarning]) -> None:
    progress = Progress()
    try:
        while True:
            ended = worker.ended.wait(POLL_SECONDS)
            new, lines, tasks, stages = runtime.take_reports()
            found += new
            for verbosity, line in lines:
                _log.log(logging.INFO if verbosity <= _RESULT_VERBOSITY else logging.DEBUG, "%s", line)
            if ended:
                return
            if tasks:
                progress.show(*tasks[0])
            else:
                progress.show(stages[-1] if stages else "working")
    finally:
        progress.erase()


def run(work: Callable[[_core.Runtime], T], *, options: Sequence[str] = (), threads: int | None = None) -> T:
    """Returns `work(runtime)`. All that touches a model, a matrix or a solver of the extension goes through here.

    It runs on a thread of its own, and should release the interpreter's lock. `options` are for PETSc and SLEPc.
    """
    if getattr(_this_thread, "works", False):
        return work(runtime)
    outcome: Future[T] = Future()
    found: list[ModelWarning] = []

    def attempt() -> None:
        try:
            try:
                runtime.begin(options, threads)
                result = work(runtime)
                unused = [name for name in runtime.unused_options() if name in options]
                found.extend(ModelWarning(f"nothing used the option {name}") for name in unused)
            finally:
                runtime.end()
            outcome.set_result(result)
        except BaseException as failure:
            outcome.set_exception(failure)

    context = contextvars.copy_context()
    worker = _Work(lambda: context.run(attempt))
    _turn.acquire()
    try:
        runtime.interrupt(False)
        worker.start()
        _watch(worker, found)
    except BaseException as failure:
        runtime.interrupt(True)
        if worker.ident is None and isinstance(failure, RuntimeError):
            worker.leave("worker")
        worker.ended.wait(_STOP_SECONDS)
        raise
    finally:
        worker.leave("caller")
    warn(found)
    try:
        return outcome.result()
    except Error as fault:
        raise fault.with_traceback(None)  # its place is in the model, and not in these frames
    finally:
        # An exception refers to this frame, and would keep the work's objects until the next collection.
        outcome = Future()
