"""What a solve returns."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Any, Union, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _field_plots, _plots
from ._errors import Error
from ._field_plots import Extent
from ._runtime import run
from ._table import Cluster, Column, Table, read_columns

Rows = Union[slice, Sequence[int], Sequence[bool], NDArray[Any]]
Place = tuple[int, int]  # a system, and one of its solutions


class Results(Table):
    """A table with a row for each mode, frequency or time step, and the fields behind the rows.

    `kind` is "modes", "spectrum" or "solutions". Results stay valid when their model changes or is deleted.
    """

    def __init__(self, core: _core.Results, contents: _core.Contents, kind: str) -> None:
        self._core, self._contents, self.kind = core, contents, kind
        table = contents["tables"][kind]
        super().__init__(read_columns(table["text"]), table["units"], table["eigenvalue"])
        self._places = table["places"]
        #: False if a search may have missed a mode. A warning has then said why.
        self.complete = contents["complete"]
        self.clusters = [Cluster(*cluster) for cluster in contents["clusters"]]
        #: In omega: the targets, the outline of the region, and the poles and zeros of the materials.
        self.targets, self.region, self.poles, self.zeros = (np.array(m, dtype=complex) for m in contents["marks"])

    @property
    def modes(self) -> Results:
        """All modes that the run found, such as those behind a spectrum."""
        return Results(self._core, self._contents, "modes")

    @property
    def spectrum(self) -> Results:
        """The columns that the model prints for each frequency."""
        return Results(self._core, self._contents, "spectrum")

    @property
    def solutions(self) -> Results:
        """The static, harmonic or transient solutions that the run has kept."""
        return Results(self._core, self._contents, "solutions")

    @overload
    def __getitem__(self, key: str) -> Column: ...
    @overload
    def __getitem__(self, key: int | np.integer[Any]) -> Solution: ...
    @overload
    def __getitem__(self, key: Rows) -> Results: ...

    def __getitem__(self, key: str | int | np.integer[Any] | Rows) -> Column | Solution | Results:
        if isinstance(key, str):
            return self._column(key)
        if not isinstance(key, (int, np.integer)):
            return self._part(key)
        if not -len(self) <= key < len(self):
            raise IndexError(f"there is no row {key} in a table of {len(self)}")
        return Solution(self._part([int(key)]))

    def __iter__(self) -> Iterator[Solution]:
        return (self[row] for row in range(len(self)))

    def _kept_places(self) -> list[Place]:
        places = [self._places[row] for row in self._rows]
        if None in places:
            raise Error(f"the resolution has not kept the field of row {self._rows[places.index(None)]}; "
                        "`solutions` lists the fields that it has")
        return [place for place in places if place is not None]

    def evaluate(self, name: str, points: ArrayLike | None = None, *, post_processing: str | None = None) -> Column:
        """As `Solution.evaluate`, with a first axis for the rows."""
        name = _arguments.text("name", name)
        chosen = "" if post_processing is None else _arguments.text("post_processing", post_processing)
        places = self._kept_places()
        at = None if points is None else _arguments.points(points)
        flat = None if at is None else at.reshape(-1, 3)
        values, is_complex = run(lambda _: self._core.evaluate(name, chosen, places, flat))
        components = {1: (), 3: (3,), 9: (3, 3)}[values.shape[2]]
        values = np.moveaxis(values, 1, 0).reshape((len(places), *(() if at is None else at.shape[:-1]), *components))
        return np.ascontiguousarray(values if is_complex else values.real)

    @property
    def bounds(self) -> NDArray[np.float64]:
        """The lowest and the highest corner of the box around the mesh, with the shape (2, 3)."""
        return np.array(self._contents["bounds"])

    def regions(self, points: ArrayLike) -> NDArray[np.int64]:
        """The number of the mesh's region at each point, or -1 outside the mesh."""
        at = _arguments.points(points)
        return np.array(run(lambda _: self._core.regions(at.reshape(-1, 3))), dtype=np.int64).reshape(at.shape[:-1])

    def post(self, name: str, *, outdir: _arguments.Path | None = None) -> None:
        """Runs a post-operation of the model on the whole run. Its files go to `outdir`, or else where the solve's did,
        or else beside the model. The columns that it prints join this table."""
        name = _arguments.text("name", name)
        folder = b"" if outdir is None else os.fsencode(_arguments.path("outdir", outdir))

        def work(_: _core.Runtime) -> _core.Contents:
            self._core.post(name, folder)
            return self._core.contents()

        fresh = Results(self._core, run(work), self.kind)
        self._contents, self._columns, self.units = fresh._contents, fresh._columns, fresh.units

    def _cluster_centres(self) -> list[complex]:
        return [cluster.value for cluster in self.clusters]

    def plot(self, *columns: str, against: str | None = None, ax: Any = None, **style: Any) -> Any:
        """Draws modes in the complex plane, or a spectrum, with Matplotlib, and returns the axes.

        Named `columns` are drawn `against` another: by default the wavelength, or else omega.
        """
        if self.kind != "modes":
            return _plots.curves(self, columns, against, ax, style)
        if not columns and against is None:
            return _plots.plane(self, None, ax, style)
        if len(columns) != 1:
            raise ValueError("name one column of the modes, or none for the complex plane")
        return _plots.modes(self, columns[0], against, ax, style)


class Solution:
    """One row of `Results`: a mode, a harmonic response or a time step. `solution["q"]` is its cell in that column."""

    def __init__(self, row: Results) -> None:
        self._row = row

    @property
    def omega(self) -> complex:
        return self._row.omega.item()  # type: ignore[no-any-return]

    @property
    def columns(self) -> list[str]:
        return self._row.columns

    def __getitem__(self, name: str) -> Any:
        return self._row[_arguments.text("the name of a column", name)].item()

    @property
    def vector(self) -> NDArray[np.complex128]:
        """The unknowns, in the order of the matrices of `Model.terms`."""
        (place,) = self._row._kept_places()
        return run(lambda _: self._row._core.vector(place))

    def evaluate(self, name: str, points: ArrayLike | None = None, *, post_processing: str | None = None) -> Column:
        """A post quantity, or a field of the formulation, at an (n, 3) array of points. It is NaN outside the mesh.

        The shape is (n,) for a scalar, (n, 3) for a vector and (n, 3, 3) for a tensor. Points may also form a grid, and
        lack the last coordinates. An integral takes no points.
        """
        return self._row.evaluate(name, points, post_processing=post_processing)[0]  # type: ignore[no-any-return]

    @property
    def bounds(self) -> NDArray[np.float64]:
        """As `Results.bounds`."""
        return self._row.bounds

    def regions(self, points: ArrayLike) -> NDArray[np.int64]:
        """As `Results.regions`."""
        return self._row.regions(points)

    def __repr__(self) -> str:
        return repr(self._row)

    def _repr_html_(self) -> str:
        return self._row._repr_html_()

    def plot(self, name: str, *, component: str | None = None, part: str | None = None, x: Extent = None,
             y: Extent = None, z: Extent = None, samples: int = 250, post_processing: str | None = None,
             ax: Any = None, **style: Any) -> Any:
        """Draws what `evaluate` gives with Matplotlib, as a curve or a picture, and returns the axes.

        `part` is "real", "imag", "abs" or "phase". A vector shows its length, or a `component` such as "x". Each of
        `x`, `y` and `z` is a pair of ends, or a number at which to cut.
        """
        return _field_plots.field(self, name, component, part, (x, y, z), samples, post_processing, ax, style)
