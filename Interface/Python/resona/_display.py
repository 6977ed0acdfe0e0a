"""Shows a table in a terminal and in a notebook, and hands it to pandas."""

from __future__ import annotations

import importlib
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

Columns = Mapping[str, NDArray[Any]]

_MOST_ROWS = 60
_ESTIMATES = ("residual", "error", "condition", "drift")


def optional(module: str, purpose: str) -> Any:
    """Imports a module of a package that Resona works without."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as missing:
        if (missing.name or "").partition(".")[0] != package:
            raise
        raise ModuleNotFoundError(f"{purpose} needs {package}: `pip install {package}`, or on Debian "
                                  f"`apt install python3-{package}`", name=package) from None


def _cell(name: str, value: object) -> str:
    if not isinstance(value, (float, complex)):
        return str(value)
    if np.isnan(value):
        return ""
    if isinstance(value, complex):
        return f"{value:.9g}"
    return f"{value:.1e}" if name.rpartition("_")[2] in _ESTIMATES else f"{value:.7g}"


def _grid(columns: Columns, units: Mapping[str, str]) -> list[Sequence[str]]:
    """The headings, and then the rows. A long table shows both of its ends."""
    half, shown = _MOST_ROWS // 2, []
    for name, column in columns.items():
        is_long = len(column) > _MOST_ROWS
        cells = [_cell(name, value) for value in (np.r_[column[:half], column[-half:]] if is_long else column).tolist()]
        cells[half:half] = ["..."] * is_long
        shown.append([f"{name} ({units[name]})" if name in units else name, *cells])
    return list(zip(*shown))


def _notes(columns: Columns, complete: bool, clusters: int) -> list[str]:
    count = max(map(len, columns.values()), default=0)
    notes = [f"{count} rows"] * (not 0 < count <= _MOST_ROWS)
    notes += [f"{clusters} cluster(s) of eigenvalues have no rows: see `clusters`"] * (clusters > 0)
    return notes + ["Not complete: something may be missing, as the warnings have said"] * (not complete)


def text(columns: Columns, units: Mapping[str, str], complete: bool, clusters: int) -> str:
    grid = _grid(columns, units)
    widths = [max(map(len, cells)) for cells in zip(*grid)]
    return "\n".join([*("  ".join(map(str.rjust, row, widths)) for row in grid), *_notes(columns, complete, clusters)])


def html(columns: Columns, units: Mapping[str, str], complete: bool, clusters: int) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    headings, *rows = _grid(columns, units)
    # The classes keep a notebook from reading what stands between two dollar signs as TeX.
    return ('<div class="tex2jax_ignore mathjax_ignore" style="overflow-x: auto; white-space: nowrap">\n<table>\n'
            f"<thead>{row('th', headings)}</thead>\n<tbody>{''.join(row('td', cells) for cells in rows)}</tbody>\n"
            f"</table>\n{''.join(f'<p>{escape(note)}</p>' for note in _notes(columns, complete, clusters))}</div>")


def to_pandas(columns: Columns, units: Mapping[str, str]) -> Any:
    frame = optional("pandas", "to_pandas()").DataFrame(dict(columns), copy=True)
    frame.attrs["units"] = dict(units)
    return frame
