"""Brings a caller's functions and matrices into the form that the eigensolver takes."""

from __future__ import annotations

import cmath
import numbers
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from ._tracing import CONSTANT, Step, formula_of


class Values:
    """A caller's function, with a complex number for its value, which is not finite at a pole or on overflow."""

    def __init__(self, function: Callable[[Any], Any], name: str) -> None:
        self._function = function
        self._name = name
        self._has_answered = False
        self.calls = 0

    def __call__(self, z: complex) -> complex:
        self.calls += 1
        try:
            return self._at(z)
        except OverflowError:
            if not self._has_answered:
                raise
        except (ZeroDivisionError, ValueError) as error:
            # Where NumPy's arithmetic gives inf, Python's raises. That is no fault if it is so at this point alone.
            if isinstance(error, ValueError) and error.args != ("math domain error",):
                raise
            if not self._answers_at(z + (0.8 + 0.6j) * 1e-7 * (abs(z) or 1)):
                raise
        return complex("inf")

    def _answers_at(self, z: complex) -> bool:
        try:
            self._at(z)
        except (ArithmeticError, ValueError):
            return False
        return True

    def _at(self, z: complex) -> complex:
        with np.errstate(all="ignore"):
            value = self._function(z)
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if isinstance(value, np.ndarray) or not (isinstance(value, numbers.Number) or hasattr(value, "__complex__")):
            raise TypeError(f"the function of {self._name} must give one number, not {type(value).__name__}")
        self._has_answered = True
        return complex(value)


@dataclass(frozen=True)
class Term:
    """A function, with its formula if it is known to be rational, and a matrix by sorted rows."""

    name: str
    values: Values
    formula: Optional[list[Step]]
    row_starts: NDArray[np.int64]
    columns: NDArray[np.int64]
    entries: NDArray[Any]

    @property
    def size(self) -> int:
        return len(self.row_starts) - 1


def _sorted_rows(matrix: Any, name: str) -> Any:
    import scipy.sparse

    if hasattr(matrix, "getValuesCSR"):
        starts, columns, entries = matrix.getValuesCSR()
        shape = matrix.getSize() if hasattr(matrix, "getSize") else (len(starts) - 1,) * 2
        if shape[0] != len(starts) - 1:
            raise ValueError(f"the matrix of {name} is spread over several processes: gather it on one")
        matrix = scipy.sparse.csr_matrix((entries, columns, starts), shape=shape)
    if not scipy.sparse.issparse(matrix):
        dense = np.asarray(matrix)
        if dense.dtype.kind not in "biufc":
            raise TypeError(f"the matrix of {name} must be a SciPy sparse matrix or an array of numbers, not "
                            f"{type(matrix).__name__}: the solver needs its entries")
        matrix = dense.reshape(1, 1) if dense.size == 1 else dense
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.shape[0] == 0:
        raise ValueError(f"the matrix of {name} must be square and not empty, but its shape is {matrix.shape}")
    kind = complex if matrix.dtype.kind == "c" else float
    # Duplicates are added in double precision, and in a copy: SciPy's own `astype` adds them in the caller's matrix.
    listed = matrix.tocoo(copy=True) if scipy.sparse.issparse(matrix) else scipy.sparse.coo_matrix(matrix.astype(kind))
    rows = scipy.sparse.csr_matrix((listed.data.astype(kind), (listed.row, listed.col)), shape=listed.shape)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    if not np.isfinite(rows.data).all():
        raise ValueError(f"the matrix of {name} has an entry that is not finite")
    return rows


def _term(pair: Any, name: str, points: Sequence[complex]) -> Term:
    if not isinstance(pair, (tuple, list)) or len(pair) != 2:
        raise TypeError(f"{name} must be a pair (function, matrix)")
    function, matrix = pair
    formula: Optional[list[Step]]
    if isinstance(function, numbers.Complex):
        if not cmath.isfinite(complex(function)):
            raise ValueError(f"the factor of {name} is not finite")
        values, formula = Values(lambda z: function, name), [(CONSTANT, 0, 0, complex(function))]
    elif callable(function):
        values = Values(function, name)
        formula = formula_of(function, values, points)
    else:
        raise TypeError(f"{name} must start with a function or a number, not {type(function).__name__}")
    rows = _sorted_rows(matrix, name)
    entries = rows.data if rows.data.imag.any() else np.ascontiguousarray(rows.data.real)
    return Term(name, values, formula, rows.indptr.astype(np.int64), rows.indices.astype(np.int64), entries)


def read_terms(pairs: Iterable[Any], points: Sequence[complex]) -> list[Term]:
    """Each formula is checked against its function at the `points`."""
    terms = [_term(pair, f"terms[{k}]", points) for k, pair in enumerate(pairs)]
    if not terms:
        raise ValueError("there are no terms")
    for term in terms:
        if term.size != terms[0].size:
            raise ValueError(f"the matrix of {term.name} has {term.size} rows, and that of terms[0] {terms[0].size}")
    return terms
