"""Fits poles to a measured permittivity."""

from __future__ import annotations

import cmath
import html
import os
import pathlib
from typing import Any, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _display, _plots
from ._errors import ModelWarning
from ._runtime import run, warn
from ._wording import in_python_words, reworded

_UNITS = {"wavelength": "m", "omega": "rad/s"}


class Material:
    """A causal and passive permittivity, as `fit` gives it. Call it with omega in rad/s, real or complex.

    poles: those of the permittivity, in rad/s.
    error: its largest relative error at the data.
    range: the lowest and the highest omega of the data.
    omega, eps: the data that were fitted, for fields that vary as exp(-i omega t).
    """

    def __init__(self, name: str, fitted: dict[str, Any]) -> None:
        self.name = name
        self.omega: NDArray[np.float64] = np.array(fitted["omega"])
        self.eps: NDArray[np.complex128] = np.array(fitted["eps"])
        self.error: float = fitted["error"]
        self.range = (float(self.omega[0]), float(self.omega[-1]))
        self.eps_infinity: float = fitted["eps_infinity"]
        self._oscillators: list[tuple[float, float, float, float]] = fitted["oscillators"]
        self._summary: str = fitted["summary"]
        self._svg: str = fitted["svg"]
        self._pro: str = fitted["pro"]

    @property
    def poles(self) -> NDArray[np.complex128]:
        poles = []
        for _, _, resonance, damping in self._oscillators:
            larger = -0.5j * damping - cmath.sqrt(resonance**2 - damping**2 / 4)
            poles += [larger, -resonance**2 / larger if larger else 0j]
        return np.sort(np.array(poles, dtype=complex))

    def __call__(self, omega: Any) -> Any:
        if isinstance(omega, (list, tuple)):
            omega = np.array(omega)
        self._check_range(np.asarray(omega))
        eps = complex(self.eps_infinity) + 0 * omega
        for strength, skew, resonance, damping in self._oscillators:
            eps = eps + (strength - 1j * skew * omega) / (resonance**2 - omega * (omega + 1j * damping))
        return eps

    def _check_range(self, omega: NDArray[Any]) -> None:
        if omega.dtype.kind not in "iuf":
            return
        outside = omega[(np.abs(omega) < self.range[0] * (1 - 1e-6)) | (np.abs(omega) > self.range[1] * (1 + 1e-6))]
        if outside.size:
            warn([ModelWarning(f"omega = {outside[0]:.4g} is outside the range of this fit, {self.range[0]:.4g} to "
                               f"{self.range[1]:.4g} rad/s")])

    def to_pro(self, name: Optional[str] = None) -> str:
        """The text of a .pro file that defines eps_NAME[omega]."""
        before, _, rest = self._pro.rpartition("\n//\n")
        function = _core.function_name_for(self.name if name is None else name)
        return before + "\n//\n" + rest.replace(_core.function_name_for(""), function)

    def save(self, path: Union[str, os.PathLike[str]]) -> None:
        """Writes NAME.pro, which defines eps_NAME[omega], or a plot NAME.svg."""
        file = pathlib.Path(path)
        if file.suffix not in (".pro", ".svg"):
            raise ValueError(f"a fit is saved as .pro or as .svg, not as {file.name}")
        file.write_text(self._svg if file.suffix == ".svg" else self.to_pro(file.stem), encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Material {self.name}: {self._summary}>"

    def _repr_svg_(self) -> str:
        return self._svg

    def _columns(self) -> _display.Columns:
        wavelength = 2 * np.pi * 299792458 / self.omega
        return {"wavelength": wavelength, "omega": self.omega, "eps": self.eps, "fit": self(self.omega)}

    def _repr_html_(self) -> str:
        summary = html.escape(f"{self.name}: {self._summary}")
        return f"<div><p>{summary}</p>{_display.html(self._columns(), _UNITS, True, 0)}</div>"

    def to_pandas(self) -> Any:
        """A DataFrame of the data, with the columns `wavelength`, `omega`, `eps` and `fit`."""
        return _display.to_pandas(self._columns(), _UNITS)

    def plot(self, *, ax: Any = None, **style: Any) -> Any:
        """Draws the permittivity and its data with Matplotlib, and returns the axes."""
        return _plots.fit(self, ax, style)


def _column(values: ArrayLike, name: str, size: int, kind: type) -> NDArray[Any]:
    column = np.asarray(values)
    if column.shape != (size,) or column.dtype.kind not in ("iufc" if kind is complex else "iuf"):
        raise ValueError(f"{name} must be a row of {size} {'' if kind is complex else 'real '}numbers")
    if not np.isfinite(column).all():
        raise ValueError(f"{name}[{np.flatnonzero(~np.isfinite(column))[0]}] is not finite")
    return np.array(column, dtype=kind)


def _read_arrays(data: Any, n: Optional[ArrayLike], k: Optional[ArrayLike],
                 eps: Optional[ArrayLike]) -> tuple[list[float], list[complex], bool]:
    """The wavelengths or frequencies, the values there, and whether those are n + ik."""
    axis = _column(data, "data", np.size(data), float)
    if axis.size < 2 or (axis <= 0).any():
        raise ValueError("a fit needs two wavelengths or frequencies or more, all positive")
    if eps is not None and n is None and k is None:
        return axis.tolist(), _column(eps, "eps", axis.size, complex).tolist(), False
    if eps is not None or n is None:
        raise ValueError("with wavelengths or frequencies, give either n, with or without k, or eps")
    index = _column(n, "n", axis.size, complex if k is None else float)
    if k is not None:
        index = index + 1j * _column(k, "k", axis.size, float)
    return axis.tolist(), index.tolist(), True


def fit(data: Union[str, os.PathLike[str], ArrayLike], n: Optional[ArrayLike] = None, k: Optional[ArrayLike] = None, *,
        eps: Optional[ArrayLike] = None, unit: Optional[str] = None, columns: Union[str, Sequence[str]] = (),
        range: Union[str, Sequence[Union[str, float]], None] = None, tolerance: Optional[float] = None,
        poles: Optional[int] = None) -> Material:
    """Fits a sum of poles to a measured material. It writes no file.

    data: a file as `solver -fit` reads it, or an array of wavelengths or frequencies in `unit`.
    n, k, eps: with an array, either the index, as n and k or as a complex n, or the permittivity.
    unit: nm, um, mm, m, angstrom, eV, meV, THz, GHz, Hz, cm-1 or rad/s. A file may name its own.
    columns: those of a table after the first, if it does not name them: n, k, eps1, eps2, wl or skip.
    range: the part to fit, as ("400nm", "900nm"), or as two numbers in `unit`.
    tolerance: the bound on the relative error of eps, 0.03 by default.
    poles: use this even number of poles, and not the fewest that reach the tolerance.
    """
    ends: Sequence[Union[str, float]]
    ends = range.split(",") if isinstance(range, str) else () if range is None else range
    if range is not None and (len(ends) != 2 or (unit is None and not all(isinstance(end, str) for end in ends))):
        raise ValueError('range needs two ends with their units, as in ("400nm", "900nm"), or two numbers and a unit')
    names = columns.split(",") if isinstance(columns, str) else list(columns)
    if isinstance(data, (str, os.PathLike)):
        if n is not None or k is not None or eps is not None:
            raise ValueError("n, k and eps go with an array of wavelengths or frequencies, and not with a file")
        path, name, arrays = os.fspath(data), pathlib.Path(data).stem, None
    elif unit is None or names:
        raise ValueError('an array of wavelengths or frequencies needs a unit, such as unit="nm", and takes no columns')
    else:
        path, name, arrays = "arrays", "material", _read_arrays(data, n, k, eps)
    texts = [end if isinstance(end, str) else f"{float(end)!r} {unit}" for end in ends]
    with in_python_words():
        fitted = run(lambda runtime: _core.fit_data(runtime, path, arrays, unit, names, texts, tolerance, poles))
    warn(reworded(fitted["warnings"]))
    return Material(name, fitted)
