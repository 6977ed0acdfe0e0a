"""Draws tables with Matplotlib: the complex plane, bands, spectra and fits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._axes import add_legend, axes_or_new, label
from ._display import optional

if TYPE_CHECKING:
    from ._eigs import Eigenpairs
    from ._fit import Material
    from ._results import Results
    from ._sweep import Sweep
    from ._table import Table

Array = NDArray[Any]
Style = Mapping[str, Any]

_ARTEFACTS: dict[str, Style] = {
    "pml": {"marker": ".", "color": "0.7", "markersize": 4},
    "unstable": {"marker": "x", "color": "0.55", "markersize": 3, "markeredgewidth": 0.6},
    "material": {"marker": "+", "color": "0.4"},
    "null": {"marker": "s", "color": "0.4", "fillstyle": "none"},
}
_DOUBTFUL: dict[str, Style] = {
    "exceptional": {"marker": "D", "color": "C4"},
    "growing": {"marker": "^", "color": "C3"},
    "unresolved": {"marker": "o", "color": "C1", "fillstyle": "none"},
}
_AXES_OF_TABLES = ("omega", "frequency", "wavelength", "time", "step", "point")


def _line(ax: Any, x: Array, y: Array, defaults: Style, style: Style) -> Any:
    """The caller's style wins, under any of Matplotlib's short names."""
    (line,) = ax.plot(x, y, **defaults)
    line.set(**style)
    return line


def _values(table: Table, name: str) -> tuple[Array, str]:
    """A column as real numbers, and its label. Lengths are in the unit that suits them."""
    values, unit = table._column(name), table.units.get(name if name in table else name[:-3], "")
    if values.dtype.kind not in "biufc":
        raise ValueError(f"the column '{name}' holds no numbers")
    if np.iscomplexobj(values):
        return _values(table, name + "_re")
    if unit in ("m", "m^2", "m^3"):
        power, sizes = int(unit[2:] or 1), np.abs(values[np.isfinite(values)])
        length = np.median(sizes) ** (1 / power) if sizes.size else 1
        for prefix, size in (("n", 1e-9), ("µ", 1e-6), ("m", 1e-3)):
            if length < 2e3 * size:
                values, unit = values / size**power, prefix + unit
                break
    if name not in table.columns:
        return values, f"{name[-2:].title()} {label(name[:-3], unit)}"
    return values, label(name, unit)


def _kinds(table: Table) -> Array:
    return table._column("kind") if "kind" in table else np.full(len(table), "mode")


def _mark_kinds(ax: Any, x: Array, y: Array, kinds: Array, style: Style) -> None:
    for kind in dict.fromkeys(kinds.tolist()):
        known = _ARTEFACTS.get(kind) or _DOUBTFUL.get(kind)
        defaults = {"linestyle": "none", "label": label(kind), "zorder": 1.5 if kind in _ARTEFACTS else 2.5,
                    **(known or {"marker": "o", "markersize": 5})}
        _line(ax, x[kinds == kind], y[kinds == kind], defaults, {} if known else style)


def _mark_search(ax: Any, found: Array, region: Array, marks: Mapping[str, Array]) -> None:
    """Marks far from the modes and the region are left out, since they would shrink the picture."""
    if region.size and np.isfinite(region).all():
        # A legend would rather cover a mode than a line, but it does not mind a collection.
        outline = [(corner.real, corner.imag) for corner in (*region, region[0])]
        ax.add_collection(optional("matplotlib.collections", "plot()").LineCollection(
            [outline], linestyles="--", colors="0.5", linewidths=0.8, zorder=1, label="region"))
        ax.autoscale_view()
        found = np.append(found, region)
    found = found[np.isfinite(found)]
    for (name, places), marker in zip(marks.items(), "*12"):
        for part in (np.real, np.imag) if found.size and name != "cluster" else ():
            margin = 0.2 * np.ptp(part(found))
            places = places[(part(places) >= part(found).min() - margin) & (part(places) <= part(found).max() + margin)]
        if places.size:
            ax.plot(places.real, places.imag, marker, color="k", markersize=9, fillstyle="none", label=name)


def _mark_errors(ax: Any, table: Table) -> None:
    """The loss of a sharp resonance is known far better than its frequency."""
    if "error" not in table:
        return
    omega, error = table.omega, table._column("error")
    q_error = table._column("q_error") if "q_error" in table else np.inf
    with np.errstate(invalid="ignore"):
        across = error * np.abs(omega)
        up = np.fmin(across, (q_error + error) * np.abs(omega.imag))
    shown = np.isfinite(across) & ~np.isin(_kinds(table), list(_ARTEFACTS))
    if shown.any():
        ax.errorbar(omega.real[shown], omega.imag[shown], up[shown], across[shown], "none", ecolor="k", linewidth=0.8)


def _name_plane(ax: Any, eigenvalue: str) -> Any:
    ax.set(xlabel=f"Re {label(eigenvalue)}", ylabel=f"Im {label(eigenvalue)}")
    add_legend(ax)
    return ax


def _colour(ax: Any, x: Array, y: Array, table: Table, column: str, style: Style) -> None:
    """Colours the true modes by a column, and marks the others by their kinds."""
    kinds, (values, title) = _kinds(table), _values(table, column)
    true = ~np.isin(kinds, list(_ARTEFACTS))
    _mark_kinds(ax, x[~true], y[~true], kinds[~true], {})
    dots = ax.scatter(x[true], y[true], c=values[true], plotnonfinite=True,
                      **{"s": 18, "zorder": 2.5, "label": "mode", **style})
    dots.set_cmap(dots.get_cmap().with_extremes(bad="k"))
    ax.figure.colorbar(dots, ax=ax, label=title)


def plane(table: Results | Sweep, color_by: str | None, ax: Any, style: Style) -> Any:
    ax, omega = axes_or_new(ax), table.omega
    if color_by is None:
        _mark_kinds(ax, omega.real, omega.imag, _kinds(table), style)
    else:
        _colour(ax, omega.real, omega.imag, table, color_by, style)
    _mark_errors(ax, table)
    clusters = np.array(table._cluster_centres())
    _mark_search(ax, omega, table.region, {"cluster": clusters, "pole": table.poles, "zero": table.zeros})
    return _name_plane(ax, table.eigenvalue)


def eigenvalues(found: Eigenpairs, region: Array, ax: Any, style: Style) -> Any:
    ax = axes_or_new(ax)
    _mark_kinds(ax, found.values.real, found.values.imag, np.full(len(found), "eigenvalue"), style)
    clusters = np.array([cluster.value for cluster in found.clusters])
    _mark_search(ax, found.values, region, {"cluster": clusters, "pole": found.poles})
    return _name_plane(ax, "z")


def modes(table: Table, column: str, against: str | None, ax: Any, style: Style) -> Any:
    """One column of the modes against another."""
    (x, xlabel), (y, ylabel) = _values(table, against or _abscissa(table)), _values(table, column)
    ax = axes_or_new(ax)
    _mark_kinds(ax, x, y, _kinds(table), style)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    add_legend(ax)
    return ax


def bands(sweep: Sweep, column: str | None, color_by: str | None, ax: Any, style: Style) -> Any:
    """A band is joined only between neighbouring points at which it is a true mode."""
    (x, xlabel), (y, ylabel) = _values(sweep, sweep.constant), _values(sweep, column or sweep.eigenvalue)
    ax, kinds = axes_or_new(ax), _kinds(sweep)
    true = ~np.isin(kinds, list(_ARTEFACTS))
    places = np.argsort(np.argsort(sweep.values))[sweep["point"]]
    for band in np.unique(sweep["band"][true]):
        rows = np.flatnonzero(true & (sweep["band"] == band))
        rows = rows[np.argsort(places[rows])]
        gaps = np.flatnonzero(np.diff(places[rows]) > 1) + 1
        line = np.insert(np.array([x[rows], y[rows]], dtype=float), gaps, np.nan, axis=1)
        if color_by is None:
            _line(ax, line[0], line[1], {"marker": "o", "markersize": 3}, style)
        else:
            ax.plot(*line, color="0.4", linewidth=0.7)
    if color_by is None:
        _mark_kinds(ax, x[kinds != "mode"], y[kinds != "mode"], kinds[kinds != "mode"], {})
    else:
        _colour(ax, x, y, sweep, color_by, style)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    add_legend(ax)
    return ax


def _abscissa(table: Table) -> str:
    return next((name for name in ("wavelength", table.eigenvalue, "time") if name in table), table.columns[0])


def _figures(table: Table, others: Sequence[str] = ()) -> list[str]:
    """The first figure that the model prints, and those with its unit, but for errors and the shares of modes."""
    def is_part(name: str) -> bool:
        return any(name in (f"{whole}_error", f"{whole}_rest") or name.startswith(f"{whole}_mode_")
                   for whole in table.columns)

    names = [name for name in table.columns if name not in (*_AXES_OF_TABLES, *others) and not is_part(name)]
    if not names:
        raise ValueError("these results have no column to draw; `results[0].plot(name)` draws a field")
    return [name for name in names if table.units.get(name) == table.units.get(names[0])]


def curves(table: Table, columns: Sequence[str], against: str | None, ax: Any, style: Style) -> Any:
    """Each column as a line, within the band of its error. A complex one has a line for each part."""
    names = [name + part for name in columns or _figures(table)
             for part in (("_re", "_im") if np.iscomplexobj(table._column(name)) else ("",))]
    x, xlabel = _values(table, against or _abscissa(table))
    ax, order, titles = axes_or_new(ax), np.argsort(x), []
    for name in names:
        y, title = _values(table, name)
        titles.append(title)
        line = _line(ax, x[order], y[order], {"label": title, "marker": "o" if len(x) < 10 else ""}, style)
        if name + "_error" in table:
            with np.errstate(invalid="ignore", divide="ignore"):
                error = table._column(name + "_error") * np.abs(y / table._column(name))
            ax.fill_between(x[order], (y - error)[order], (y + error)[order], color=line.get_color(), alpha=0.25, lw=0)
    ax.set(xlabel=xlabel, ylabel=titles[0] if len(titles) == 1 else "")
    add_legend(ax)
    return ax


def spectra(sweep: Sweep, column: str | None, ax: Any, style: Style) -> Any:
    """One spectrum for each point, in the colour of its value. With one frequency a point, they make one curve."""
    column = column or _figures(sweep, [sweep.constant])[0]
    points = np.unique(sweep["point"])
    if len(points) == len(sweep):
        return curves(sweep, [column], sweep.constant, ax, style)
    (x, xlabel), (y, ylabel) = _values(sweep, _abscissa(sweep)), _values(sweep, column)
    ax, colours = axes_or_new(ax), optional("matplotlib.cm", "plot()").ScalarMappable()
    colours.set_clim(sweep.values.min(), sweep.values.max())
    for point in points:
        rows = np.flatnonzero(sweep["point"] == point)
        rows = rows[np.argsort(x[rows])]
        _line(ax, x[rows], y[rows], {"color": colours.to_rgba(sweep.values[point])}, style)
    ax.figure.colorbar(colours, ax=ax, label=label(sweep.constant))
    ax.set(xlabel=xlabel, ylabel=ylabel)
    return ax


def fit(material: Material, ax: Any, style: Style) -> Any:
    ax, omega = axes_or_new(ax), np.geomspace(material.range[0], material.range[1], 1000)
    nanometres = 1e9 * material._columns()["wavelength"][0] * material.omega[0]
    for part, name in ((np.real, "Re ε"), (np.imag, "Im ε")):
        line = _line(ax, nanometres / omega, part(material(omega)), {"label": name}, style)
        ax.plot(nanometres / material.omega, part(material.eps), ".", color=line.get_color(), label=f"{name}, data")
    ax.set(xlabel="wavelength (nm)", ylabel=f"ε of {label(material.name)}")
    add_legend(ax)
    return ax
