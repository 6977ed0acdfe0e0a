"""Named columns of equal length: what all results have in common."""

from __future__ import annotations

import copy
import csv
import difflib
import io
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _display

Column = NDArray[Any]
T = TypeVar("T", bound="Table")

_COUNTERS = ("mode", "point", "band", "step")


class Cluster(NamedTuple):
    """Eigenvalues within `radius` of `value` that are too many, or too close, to list."""

    kind: str
    value: complex
    radius: float
    multiplicity: int | None

    @property
    def omega(self) -> complex:
        """The `value` of a model's cluster."""
        return self.value


def suggestion(name: object, known: Iterable[str]) -> str:
    near = difflib.get_close_matches(str(name), list(known), 1)
    return f"; did you mean '{near[0]}'?" if near else ""


def _column_of(name: str, cells: list[str]) -> Column:
    if name == "kind":
        return np.array(cells, dtype=str)
    numbers = np.array([float(cell or "nan") for cell in cells])
    if name == "converged":
        return np.asarray(numbers == 1)
    return numbers.astype(np.int64) if name in _COUNTERS and all(cell.isdigit() for cell in cells) else numbers


def read_columns(text: str) -> dict[str, Column]:
    """Of a table as the solver writes it, with each pair of _re and _im as one complex column."""
    names, *rows = csv.reader(io.StringIO(text))
    parts = {name: _column_of(name, [row[k] for row in rows]) for k, name in enumerate(names)}
    columns: dict[str, Column] = {}
    for name, values in parts.items():
        stem = name[:-3]
        if name[-3:] not in ("_re", "_im") or stem in parts or not {stem + "_re", stem + "_im"} <= parts.keys():
            columns[name] = values
        elif stem not in columns:
            columns[stem] = parts[stem + "_re"].astype(complex)
            columns[stem].imag = parts[stem + "_im"]
    return columns


class Table:
    """`table["name"]` is a column, as a new array. A slice, a mask or a list of rows gives a smaller table."""

    complete: bool

    def __init__(self, columns: dict[str, Column], units: Mapping[str, str], eigenvalue: str) -> None:
        self._columns = columns
        self._rows = np.arange(len(next(iter(columns.values()))))  # by their places in the whole table
        #: The unit of each column that declares one.
        self.units = {name: unit for name in columns if (unit := units.get(name) or units.get(name + "_re"))}
        #: The name of the column that `omega` is: "omega", unless the model calls its eigenvalue otherwise.
        self.eigenvalue = eigenvalue

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    @property
    def omega(self) -> Column:
        """Complex for modes, and real for driven problems."""
        if self.eigenvalue not in self._columns:
            raise AttributeError("these results have no omega: they are neither modes nor harmonic")
        return self._column(self.eigenvalue)

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._columns

    def _column(self, name: str) -> Column:
        if name in self._columns:
            return np.asarray(self._columns[name][self._rows])
        if name[-3:] in ("_re", "_im") and np.iscomplexobj(self._columns.get(name[:-3], 0)):
            whole = self._column(name[:-3])
            return whole.real if name.endswith("_re") else whole.imag
        raise KeyError(f"there is no column '{name}' among {', '.join(self._columns)}{suggestion(name, self._columns)}")

    def _part(self: T, rows: Any) -> T:
        if not isinstance(rows, slice):
            rows = np.asarray(rows)
            if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "biu"):
                raise TypeError("an index is the name of a column, a row, a slice, a mask or a list of rows")
            rows = rows if rows.size else rows.astype(int)
        part = copy.copy(self)
        part._rows = self._rows[rows]
        return part

    def _cluster_centres(self) -> list[complex]:
        return []

    def _shown_columns(self) -> dict[str, Column]:
        return {name: self._column(name) for name in self._columns}

    def __repr__(self) -> str:
        return _display.text(self._shown_columns(), self.units, self.complete, len(self._cluster_centres()))

    def _repr_html_(self) -> str:
        return _display.html(self._shown_columns(), self.units, self.complete, len(self._cluster_centres()))

    def to_pandas(self) -> Any:
        """A DataFrame with the same columns."""
        return _display.to_pandas(self._shown_columns(), self.units)
