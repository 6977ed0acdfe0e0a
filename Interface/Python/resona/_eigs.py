"""The eigensolver, for matrices that were assembled anywhere."""

from __future__ import annotations

import cmath
import math
import operator
from dataclasses import dataclass, replace
from typing import Any, Callable, Iterable, Optional, Sequence, Union

import numpy as np
from numpy.typing import NDArray

from . import _core, _display, _plots
from ._errors import ModelWarning
from ._runtime import run, warn
from ._table import Cluster
from ._terms import Term, read_terms
from ._wording import in_python_words, reworded

Box = tuple[float, float, float, float]

_PLANE: Box = (-math.inf, math.inf, -math.inf, math.inf)


@dataclass(frozen=True, eq=False)
class Eigenpairs:
    """What `eigs` has found. Column j of `vectors` has length 1, and belongs to `values[j]`."""

    values: NDArray[np.complex128]
    vectors: NDArray[np.complex128]
    residuals: NDArray[np.float64]
    left_vectors: Optional[NDArray[np.complex128]]
    conditions: Optional[NDArray[np.float64]]
    clusters: list[Cluster]
    complete: bool
    poles: NDArray[np.complex128]
    rational: tuple[bool, ...]
    _region: Box

    def __len__(self) -> int:
        return len(self.values)

    def _columns(self) -> _display.Columns:
        conditions = {} if self.conditions is None else {"condition": self.conditions}
        return {"value": self.values, "residual": self.residuals, **conditions}

    def __repr__(self) -> str:
        return _display.text(self._columns(), {}, self.complete, len(self.clusters))

    def _repr_html_(self) -> str:
        return _display.html(self._columns(), {}, self.complete, len(self.clusters))

    def to_pandas(self) -> Any:
        """A DataFrame with the columns `value`, `residual` and, with left vectors, `condition`."""
        return _display.to_pandas(self._columns(), {})

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Draws the complex plane with Matplotlib, and returns the axes."""
        re0, re1, im0, im1 = self._region
        corners = np.array([complex(re0, im0), complex(re1, im0), complex(re1, im1), complex(re0, im1)])
        return _plots.eigenvalues(self, corners, ax, style)


@dataclass(frozen=True)
class _Search:
    target: complex
    count: Optional[int]
    region: Box
    exclude: list[tuple[complex, float]]
    tolerance: Optional[float]
    max_copies: Optional[int]
    left: bool
    verify: bool


def _is_bounded(region: Box) -> bool:
    return all(map(math.isfinite, region))


def _nearest_point(region: Box, z: complex) -> complex:
    return complex(min(max(z.real, region[0]), region[1]), min(max(z.imag, region[2]), region[3]))


def _read_region(region: Optional[Sequence[float]]) -> Box:
    if region is None:
        return _PLANE
    ends = np.asarray(region)
    if ends.shape != (4,) or ends.dtype.kind not in "iuf":
        raise ValueError(f"a region is four real numbers (re0, re1, im0, im1), not {region!r}")
    re0, re1, im0, im1 = map(float, ends)
    if not (re0 <= re1 and im0 <= im1 and (re0 < re1 or im0 < im1)):
        raise ValueError(f"the region {region!r} is empty: its order is (re0, re1, im0, im1)")
    return re0, re1, im0, im1


def _read_disc(disc: Any) -> tuple[complex, float]:
    if np.shape(disc) == (2,):
        return complex(disc[0]), float(np.real(disc[1]))
    if np.shape(disc) == (3,):
        return complex(disc[0], disc[1]), float(disc[2])
    raise ValueError(f"exclude is a list of discs, each (centre, radius) or (re, im, radius), and not of {disc!r}")


def _read_count(count: Optional[int], name: str) -> Optional[int]:
    if count is not None and operator.index(count) < 1:
        raise ValueError(f"{name} must be positive, not {count}")
    return None if count is None else min(operator.index(count), 2**31 - 1)


def _check_points(region: Box, target: complex) -> list[complex]:
    """Points in the region, at no special place."""
    if _is_bounded(region):
        shares = [((0.31 + 0.618034 * k) % 1, (0.17 + 0.754878 * k) % 1) for k in range(12)]
        return [complex(region[0] + x * (region[1] - region[0]), region[2] + y * (region[3] - region[2]))
                for x, y in shares]
    centre = _nearest_point(region, target)
    return [_nearest_point(region, centre + cmath.rect((abs(centre) or 1) * 3.0**(k - 9), 0.4 + 2.4 * k))
            for k in range(12)]


def _solve(terms: Sequence[Term], search: _Search) -> tuple[Eigenpairs, list[ModelWarning]]:
    """Returns the warnings too, and gives none."""
    with in_python_words():
        found = run(lambda runtime: _core.search_terms(runtime, list(terms), search))
    vectors, left = found["vectors"].T, found["left_vectors"].T
    lengths = np.linalg.norm(vectors, axis=0)
    pairs = Eigenpairs(values=np.array(found["values"], dtype=complex), vectors=vectors / lengths,
                       residuals=np.array(found["residuals"], dtype=float),
                       left_vectors=left * lengths if search.left else None,
                       conditions=np.array(found["conditions"], dtype=float) if search.left else None,
                       clusters=[Cluster(*cluster) for cluster in found["clusters"]], complete=found["complete"],
                       poles=np.array(found["poles"], dtype=complex),
                       rational=tuple(term.formula is not None for term in terms), _region=search.region)
    # These matrices need not come from a mesh.
    return pairs, [one for one in reworded(found["warnings"]) if not one.message.startswith("the cells are far")]


def _solve_crowds(terms: Sequence[Term], search: _Search) -> tuple[Eigenpairs, list[ModelWarning]]:
    """A crowd that no pole explains, as of an overdamped chain, is listed if the problem is small enough for that."""
    most_rows, copies_by_row = 2000, 8
    pairs, warnings = _solve(terms, search)
    crowds = [cluster for cluster in pairs.clusters
              if cluster.kind == "accumulation" and not (np.abs(pairs.poles - cluster.value) <= cluster.radius).any()]
    if not crowds or search.max_copies is not None:
        return pairs, warnings
    if terms[0].size <= most_rows and all(cluster.kind != "null space" for cluster in pairs.clusters):
        return _solve(terms, replace(search, max_copies=copies_by_row * max(terms[0].size, 24)))
    return pairs, warnings + [ModelWarning(f"the crowd of eigenvalues within {crowd.radius:.2g} of {crowd.value:.6g} "
                                           "is not listed: a larger `max_copies` lists it") for crowd in crowds]


def _first_radius(terms: Sequence[Term], centre: complex) -> float:
    """About the least distance over which the sum of the terms changes by a tenth. It bears on the cost alone."""
    norms = np.array([np.abs(term.entries).max(initial=0) for term in terms])
    radius, largest = (1e-6 * abs(centre), abs(centre) / 4) if centre else (1e-30, 1e30)
    while radius < largest:
        near, far = (np.array([term.values(centre + step * (0.8 + 0.6j)) for term in terms])
                     for step in (radius / 8, radius))
        with np.errstate(all="ignore"):
            if not np.abs(far - near) @ norms <= 0.1 * (np.abs(near) @ norms):
                break
        radius *= 4
    return radius


def _solve_outwards(terms: Sequence[Term], search: _Search, count: int) -> tuple[Eigenpairs, list[ModelWarning]]:
    """A function without a formula is known only where it was sampled. So squares around the target are searched, until
    one holds the whole disc of the nearest eigenvalues."""
    most_calls, most_growth, beyond_found = 300_000, 1e24, 1e3
    target, region = search.target, search.region
    centre = _nearest_point(region, target)
    radius = first = abs(centre - target) + _first_radius(terms, centre)
    while True:
        square = (max(region[0], target.real - radius), min(region[1], target.real + radius),
                  max(region[2], target.imag - radius), min(region[3], target.imag + radius))
        calls = sum(term.values.calls for term in terms)
        pairs, warnings = _solve_crowds(terms, replace(search, region=square))
        calls = sum(term.values.calls for term in terms) - calls
        farthest = float(np.abs(pairs.values - target).max(initial=0))
        if len(pairs) >= count:
            if farthest <= radius:
                return pairs, warnings
            radius = 1.01 * farthest
        elif calls > most_calls or radius > (beyond_found * max(farthest, abs(target), first) if len(pairs)
                                             else most_growth * first):
            warnings = [one for one in warnings if not one.message.endswith("asked for")]
            return replace(pairs, complete=False), warnings + [ModelWarning(
                f"found {len(pairs)} of the {count} eigenvalues asked for, in a square that reaches {radius:.3g} from "
                "the target: give a bounded region to search elsewhere")]
        else:
            radius *= 2 if calls > most_calls / 100 else 4


def _by_real_part(pairs: Eigenpairs) -> Eigenpairs:
    """Real parts that agree but for rounding, as those of conjugates do, go by the imaginary part."""
    order = np.argsort(pairs.values.real, kind="stable")
    values = pairs.values[order]
    groups = np.cumsum(np.diff(values.real, prepend=values.real[:1]) > 1e-9 * np.abs(values))
    order = order[np.lexsort((values.imag, groups))]
    return replace(pairs, values=pairs.values[order], vectors=pairs.vectors[:, order], residuals=pairs.residuals[order],
                   left_vectors=None if pairs.left_vectors is None else pairs.left_vectors[:, order],
                   conditions=None if pairs.conditions is None else pairs.conditions[order])


def eigs(terms: Iterable[tuple[Union[Callable[[Any], Any], complex], Any]], target: Optional[complex] = None,
         count: Optional[int] = None, region: Optional[Sequence[float]] = None, *,
         exclude: Iterable[Sequence[complex]] = (), tolerance: Optional[float] = None,
         max_copies: Optional[int] = None, left: bool = False, verify: bool = False) -> Eigenpairs:
    """Finds z and u for which the sum of f(z) A u over the `terms` (f, A) is zero.

    f is a function or a number, and A a SciPy sparse matrix or an array. Everything is in the functions' own variable.

    target: the eigenvalues nearest to it come first. By default the centre of the region, or 0.
    count: how many to find. By default all those of the region, or one if there is no region.
    region: the closed rectangle (re0, re1, im0, im1). With a count, its sides may be infinite.
    exclude: discs (centre, radius) to leave out.
    tolerance: the largest residual, 1e-9 by default.
    max_copies: an eigenvalue of a higher multiplicity is a cluster; 24 by default.
    left: also find the left vectors w, with w^H T'(z) u = 1, and the condition numbers.
    verify: count the eigenvalues again by the argument principle, and raise `Error` if the counts differ.
    """
    box = _read_region(region)
    count = 1 if count is None and region is None else _read_count(count, "count")
    if count is None and not _is_bounded(box):
        raise ValueError("give a count, or a bounded region in which to find all eigenvalues")
    middle = complex(box[0] + box[1], box[2] + box[3]) / 2 if _is_bounded(box) else _nearest_point(box, 0j)
    search = _Search(middle if target is None else complex(target), count, box, [_read_disc(disc) for disc in exclude],
                     None if tolerance is None else float(tolerance), _read_count(max_copies, "max_copies"),
                     bool(left), bool(verify))
    if not cmath.isfinite(search.target):
        raise ValueError("the target is not finite")
    read = read_terms(terms, _check_points(box, search.target))
    if count is None or _is_bounded(box) or all(term.formula is not None for term in read):
        pairs, warnings = _solve_crowds(read, search)
    else:
        pairs, warnings = _solve_outwards(read, search, count)
    warn(warnings)
    return _by_real_part(pairs) if count is None and target is None else pairs
