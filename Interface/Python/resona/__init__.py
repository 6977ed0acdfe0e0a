"""Modes and spectra of dispersive open structures, by finite elements."""

from pathlib import Path as _Path

from . import _core, _installation
from ._eigs import Eigenpairs, eigs
from ._errors import Error, ModelWarning
from ._fit import Material, fit
from ._model import Model
from ._progress import show_progress
from ._results import Results, Solution
from ._sweep import Sweep
from ._table import Cluster

__version__: str = _core.version
#: The folder of the models that come with Resona.
models: _Path = _installation.models()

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
    "models",
    "show_progress",
]
