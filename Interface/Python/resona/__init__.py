"""Modes and spectra of dispersive open structures, by finite elements."""

from . import _core
from ._eigs import Eigenpairs, eigs
from ._errors import Error, ModelWarning
from ._fit import Material, fit
from ._model import Model
from ._progress import show_progress
from ._results import Results, Solution
from ._sweep import Sweep
from ._table import Cluster

__version__: str = _core.version

__all__ = [
    "Cluster",
    "Eigenpairs",
    "Error",
    "Material",
    "Model",
    "ModelWarning",
    "Results",
    "Solution",
    "Sweep",
    "eigs",
    "fit",
    "show_progress",
]
