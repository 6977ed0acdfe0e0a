"""Draws a field with Matplotlib, from its values on a line or on a grid in a plane."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._axes import axes_or_new, label

if TYPE_CHECKING:
    from ._results import Solution

Array = NDArray[Any]
Extent = Optional[Union[float, Sequence[float]]]

_PARTS: dict[str, tuple[Callable[[Array], Array], str]] = {
    "real": (np.real, "Re {}"), "imag": (np.imag, "Im {}"), "abs": (np.abs, "|{}|"), "phase": (np.angle, "arg {}")}


def _box(bounds: Array, extents: Sequence[Extent]) -> Array:
    """The two ends along each axis. They are equal along one that the mesh lacks, or that is cut."""
    box = bounds.T.copy()
    flat = np.ptp(box, axis=1) <= 1e-9 * np.ptp(box, axis=1).max()
    box[flat] = box[flat].mean(axis=1, keepdims=True)
    for axis, extent in enumerate(extents):
        if extent is not None:
            ends = np.asarray(extent)
            if ends.shape not in ((), (2,)) or ends.dtype.kind not in "iuf" or not np.isfinite(ends).all():
                raise ValueError(f"{'xyz'[axis]} is a number, to cut there, or a pair of ends; not {extent!r}")
            box[axis] = np.sort(ends, axis=None)
    if not np.ptp(box, axis=1).any():
        raise ValueError("that leaves one point to draw; `evaluate` gives the value there")
    return box


def _grid(box: Array, samples: int) -> tuple[list[Array], Array]:
    """The places along each axis, and the points. Pixels are square, unless that leaves very few across."""
    lengths = np.ptp(box, axis=1)
    counts = np.round(samples * lengths / np.exp(np.log(lengths[lengths > 0]).mean()))
    counts = np.where(lengths > 0, np.clip(counts, min(samples, 20), 10 * samples), 1)
    ticks = [np.linspace(low, high, int(count)) for (low, high), count in zip(box, counts)]
    return ticks, np.stack(np.meshgrid(*ticks, indexing="ij"), axis=-1).squeeze()


def _cut(box: Array, axis: int, evaluate: Callable[[Array], Array]) -> Array:
    """In the middle or at 0, where the field is stronger: a mesh that ends at 0 has a mirror there, or a wall."""
    low, high = box[axis]
    cuts = [np.where(np.arange(3)[:, None] == axis, at, box) for at in (0, (low + high) / 2) if low <= at <= high]
    return max(cuts, key=lambda cut: float(np.nansum(np.abs(evaluate(_grid(cut, 30)[1]))**2)))


def _scalar(values: Array, rank: int, name: str, component: str | None, part: str | None) -> tuple[Array, str, str]:
    """The real numbers to draw, their label, and which part they are."""
    if part is not None and part not in _PARTS:
        raise ValueError(f"part is one of {', '.join(_PARTS)}, not {part!r}")
    if component is not None:
        if not isinstance(component, str) or len(component) != rank or not set(component) <= set("xyz"):
            known = ("it has none", "it has 'x', 'y' and 'z'", "it has 'xx', 'xy' and so on")[rank]
            raise ValueError(f"'{name}' has no component {component!r}: {known}")
        index: tuple[Any, ...] = (..., *map("xyz".index, component))
        values, name = values[index], f"{name}_{component}"
    elif rank:
        if part not in (None, "abs"):
            raise ValueError(f"'{name}' is no scalar, so part={part!r} needs a component")
        values, part = np.sqrt((np.abs(values)**2).sum(axis=tuple(range(-rank, 0)))), "abs"
    part = part or "real"
    take, form = _PARTS[part]
    return take(values), label(name) if part == "real" and np.isrealobj(values) else form.format(label(name)), part


def _colours(values: Array, part: str, style: Mapping[str, Any]) -> dict[str, Any]:
    """A singular corner does not set the scale."""
    if part == "phase":
        colours = {"cmap": "twilight", "vmin": -np.pi, "vmax": np.pi}
    else:
        sizes = np.abs(values[np.isfinite(values)])
        most = min(sizes.max(), 2 * np.quantile(sizes, 0.998)) or sizes.max() or 1
        signed = np.nanmin(values) < 0
        colours = {"cmap": "RdBu_r" if signed else "inferno", "vmin": -most * signed, "vmax": most}
    return {**({"cmap": colours["cmap"]} if "norm" in style else colours), **style}


def _paint(ax: Any, ticks: Sequence[Array], values: Array, regions: Array, title: str, colours: dict[str, Any]) -> None:
    half = [(along[1] - along[0]) / 2 for along in ticks]
    extent = [end for along, step in zip(ticks, half) for end in (along[0] - step, along[-1] + step)]
    image = ax.imshow(values.T, **{"origin": "lower", "extent": extent, **colours})
    low, high = image.get_clim()
    extend = ("neither", "min", "max", "both")[int(np.nanmin(values) < low) + 2 * int(np.nanmax(values) > high)]
    ax.figure.colorbar(image, ax=ax, label=title, extend=extend)
    for region in np.unique(regions[regions >= 0]):
        if (regions != region).any():
            ax.contour(*ticks, (regions == region).T, [0.5], colors="0.5", linewidths=0.5)


def field(solution: Solution, name: str, component: str | None, part: str | None, extents: Sequence[Extent],
          samples: int, post_processing: str | None, ax: Any, style: Mapping[str, Any]) -> Any:
    if samples < 2:
        raise ValueError(f"a picture needs two samples or more, not {samples}")
    evaluate = functools.partial(solution.evaluate, name, post_processing=post_processing)
    box = _box(solution.bounds, extents)
    if np.ptp(box, axis=1).all():
        box = _cut(box, max((axis for axis in range(3) if extents[axis] is None), default=2), evaluate)
    free = np.flatnonzero(np.ptp(box, axis=1))
    ticks, points = _grid(box, samples)
    values = evaluate(points)
    values, title, part = _scalar(values, values.ndim - len(free), name, component, part)
    if not np.isfinite(values).any():
        low, high = solution.bounds.tolist()
        raise ValueError(f"'{name}' has no value there; the mesh lies between {low} and {high}")
    ax = axes_or_new(ax)
    if len(free) == 1:
        ax.plot(ticks[free[0]], values, **style)
        ax.set(xlabel="xyz"[free[0]], ylabel=title)
    else:
        _paint(ax, [ticks[axis] for axis in free], values, solution.regions(points), title,
               _colours(values, part, style))
        ax.set(xlabel="xyz"[free[0]], ylabel="xyz"[free[1]])
    cuts = [f"{'xyz'[axis]} = {box[axis, 0]:g}" for axis in range(3)
            if axis not in free and np.ptp(solution.bounds[:, axis]) > 1e-9 * np.ptp(box, axis=1).max()]
    if cuts:
        ax.set_title(", ".join(cuts), fontsize="medium")
    return ax
