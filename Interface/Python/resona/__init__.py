"""Modes and spectra of dispersive open structures, by finite elements."""

from . import _core
from ._errors import Error, ModelWarning
from ._progress import show_progress

__version__: str = _core.version

__all__ = [
    "Error",
    "ModelWarning",
    "show_progress",
]
