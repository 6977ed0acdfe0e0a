"""Sweeps. Their workers are forked, which a process with threads or MPI must not do, so a fresh one runs them."""

from __future__ import annotations

import logging
import os
import pickle
import select
import signal
import subprocess
import sys
from collections.abc import Sequence
from typing import IO, Any, overload

import numpy as np

from . import _core, _plots
from ._errors import Error, ModelWarning
from ._progress import Progress
from ._results import Rows
from ._runtime import POLL_SECONDS, runtime, warn
from ._table import Column, Table, read_columns

# They would make the new process take itself for a rank of the caller's MPI job.
_MPI_VARIABLES = ("OMPI_", "PMIX_", "PMI_", "ORTE_", "SLURM_STEP_NUM_TASKS")
_START = ("import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
          "from resona._sweep import serve; serve(int(sys.argv[1]))")


class Sweep(Table):
    """The rows of all points of a sweep in one table, with the constant, `point` and, for modes, `band` as columns.

    `kind` is "modes" or "spectrum".
    """

    def __init__(self, contents: _core.SweepContents, values: Sequence[float], kind: str) -> None:
        self._contents, self.kind = contents, kind
        table = contents["tables"][kind]
        super().__init__(read_columns(table["text"]), table["units"], table["eigenvalue"])
        #: The name of the column with the swept constant, and its value at each point.
        self.constant, self.values = self.columns[self.columns.index("point") - 1], np.array(values, dtype=float)
        #: The error at each point that failed.
        self.failures = contents["failures"]
        #: False if a point failed, or may have missed a mode.
        self.complete = contents["complete"]
        #: For each point, the omegas with eigenvalues too many to list.
        self.clusters = [np.array(omegas, dtype=complex) for omegas in contents["clusters"]]
        self.targets, self.region, self.poles, self.zeros = (np.array(m, dtype=complex) for m in contents["marks"])

    @property
    def modes(self) -> Sweep:
        return Sweep(self._contents, self.values.tolist(), "modes")

    @property
    def spectrum(self) -> Sweep:
        return Sweep(self._contents, self.values.tolist(), "spectrum")

    @overload
    def __getitem__(self, key: str) -> Column: ...
    @overload
    def __getitem__(self, key: Rows) -> Sweep: ...

    def __getitem__(self, key: str | Rows) -> Column | Sweep:
        if isinstance(key, (int, np.integer)):
            raise TypeError("a sweep takes no single index: `at` gives the rows of a point")
        return self._column(key) if isinstance(key, str) else self._part(key)

    def at(self, point: int) -> Sweep:
        """The rows of the point with this place in `values`."""
        return self._part(self["point"] == range(len(self.values))[point])

    def grid(self, name: str | None = None) -> Column:
        """A column, by default `omega`, as [point, band], or for spectra as [point, frequency]. Gaps are NaN."""
        cells, points = self._column(self.eigenvalue if name is None else name), self["point"]
        if self.kind == "modes":
            places = np.unique(self["band"], return_inverse=True)[1]
        else:
            places = np.array([np.count_nonzero(points[:row] == point) for row, point in enumerate(points)], dtype=int)
        shape = (len(self.values), places.max(initial=-1) + 1)
        grid = np.zeros(shape, cells.dtype) if cells.dtype.kind == "U" else np.full(shape, np.nan, (cells * 1.0).dtype)
        if np.iscomplexobj(grid):
            grid[:] = complex(np.nan, np.nan)
        grid[points, places] = cells
        return grid

    def _cluster_centres(self) -> list[complex]:
        return [centre for centres in self.clusters for centre in centres]

    def plot(self, column: str | None = None, *, color_by: str | None = None, ax: Any = None, **style: Any) -> Any:
        """Draws the bands, or the spectra, with Matplotlib, and returns the axes.

        The bands are those of Re omega, or of `column`. `color_by` names a column that colours their modes.
        """
        if self.kind == "modes":
            return _plots.bands(self, column, color_by, ax, style)
        if color_by is not None:
            raise ValueError("color_by is for modes: spectra have the colour of their point")
        return _plots.spectra(self, column, ax, style)

    def plot_plane(self, *, color_by: str | None = None, ax: Any = None, **style: Any) -> Any:
        """Draws the modes in the complex plane, coloured by the constant or another column, and returns the axes."""
        return _plots.plane(self if self.kind == "modes" else self.modes, color_by or self.constant, ax, style)


def serve(descriptor: int) -> None:
    """The life of the fresh process: it reads a request, and sends reports until the last, which is the outcome."""
    cores, request = pickle.load(sys.stdin.buffer)
    with open(descriptor, "wb") as channel:
        def send(*report: object) -> None:
            data = pickle.dumps(report)
            channel.write(len(data).to_bytes(8, "little") + data)
            channel.flush()

        try:
            parsed = _core.Request(*request)
            runtime.begin(parsed.backend_options, parsed.threads or cores)
            contents = _core.sweep(runtime, parsed, send)
            for name in set(runtime.unused_options()) & set(parsed.backend_options):
                send("warning", ModelWarning(f"nothing used the option {name}"))
            send("done", contents)
        except Exception as failure:
            send("failed", failure)


def _read(channel: IO[bytes], size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        more = channel.read(size - len(data))
        if not more:
            raise EOFError
        data += more
    return bytes(data)


def _follow(channel: IO[bytes], found: list[Warning]) -> _core.SweepContents:
    progress, done = Progress(), 0.0
    poller = select.poll()
    poller.register(channel, select.POLLIN)
    try:
        while True:
            progress.show("sweep", done)
            if not poller.poll(1000 * POLL_SECONDS):
                continue
            kind, content = pickle.loads(_read(channel, int.from_bytes(_read(channel, 8), "little")))
            if kind == "done":
                return content  # type: ignore[no-any-return]
            if kind == "failed":
                raise content
            if kind == "warning":
                found.append(content)
            elif kind == "progress":
                done = content
            else:
                logging.getLogger("resona").info("%s", content)
    finally:
        progress.erase()


def _run_apart(request: tuple[Any, ...], found: list[Warning]) -> _core.SweepContents:
    environment = {name: value for name, value in os.environ.items() if not name.startswith(_MPI_VARIABLES)}
    environment["OPENBLAS_NUM_THREADS"] = "1"
    # The caller may have changed its folder since it found the package.
    path = [os.path.dirname(os.path.dirname(os.path.abspath(__file__))), *sys.path]
    ours, theirs = os.pipe()
    with open(ours, "rb", buffering=0) as channel:
        try:
            # In a session of its own, Ctrl-C reaches the caller alone, which then ends the whole group.
            process = subprocess.Popen([sys.executable, "-I", "-B", "-c", _START, str(theirs)], stdin=subprocess.PIPE,
                                       pass_fds=[theirs], env=environment, start_new_session=True)
        finally:
            os.close(theirs)
        try:
            assert process.stdin is not None
            with process.stdin:
                process.stdin.write(pickle.dumps(path) + pickle.dumps((runtime.cores(), request)))
            return _follow(channel, found)
        except (EOFError, BrokenPipeError):
            raise Error("the process of the sweep ended before its work did") from None
        finally:
            try:
                os.killpg(process.pid, signal.SIGKILL)
            except ProcessLookupError:
                pass
            process.wait()


def run_sweep(request: tuple[Any, ...], constant: str, values: Sequence[float]) -> Sweep:
    """`request` holds the arguments of a `_core.Request`."""
    found: list[Warning] = []
    try:
        contents = _run_apart(request, found)
    except Error:
        warn(found)
        raise
    failures = contents["failures"]
    if len(failures) == len(values):
        warn(found)
        raise failures[0]
    found += [ModelWarning(f"the point {constant} = {values[point]:.8g} failed, and has no rows: {error}", None,
                           error.file, error.line, error.column) for point, error in failures.items()]
    sweep = Sweep(contents, values, "spectrum" if contents["has_spectrum"] else "modes")
    if len(sweep) == 0:
        found.append(ModelWarning("the sweep has no rows: it keeps modes, and what Prints with a Column give harmonic "
                                  "responses. For other results, call `solve` in a loop"))
    warn(found)
    return sweep
