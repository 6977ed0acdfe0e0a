"""Modes and spectra of dispersive open structures, by finite elements."""

from . import _core
from ._errors import Error, ModelWarning
from ._model import Model
from ._progress import show_progress
from ._results import Results, Solution
from ._sweep import Sweep
from ._table import Cluster

__version__: str = _core.version

__all__ = [
    "Cluster",
    "Error",
    "Model",
    "ModelWarning",
    "Results",
    "Solution",
    "Sweep",
    "show_progress",
]
