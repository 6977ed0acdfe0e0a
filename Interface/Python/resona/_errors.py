"""What Resona raises, and warns of."""

from __future__ import annotations

import re

# The solver's messages name options as the command line has them.
_ARGUMENTS = {
    "setnumber": "the constant", "setstring": "the constant", "sweep": "the sweep of", "sweep_list": "the sweep",
    "msh": "`mesh`", "msh_scaling": "`mesh_scaling`", "derivative": "`derivatives`", "no_error": "`error=False`",
    "sweep_workers": "`workers`", "nep_tol": "`tolerance`",
    **{name: f"`{name}`" for name in (
        "target", "count", "region", "all", "degree", "error", "accuracy", "time_limit", "pml", "pml_threshold",
        "stability", "stability_threshold", "normalise", "condition", "threads", "outdir", "resume", "allow_system")},
}


def name_arguments(text: str) -> str:
    """Leaves the lines that quote a model as they are."""
    return re.sub(r"(?m)^ *\d+ \| .*|(?<!\S)-(\w+)", lambda found: _ARGUMENTS.get(found[1], found[0]), text)


class _Diagnostic(Exception):
    def __init__(self, text: str, message: str | None = None, file: str | None = None, line: int | None = None,
                 column: int | None = None) -> None:
        super().__init__(name_arguments(text))
        self.message = name_arguments(text if message is None else message)
        self.file = file
        self.line = line
        self.column = column


class Error(_Diagnostic):
    """A fault in a model, or in what was asked of it.

    `file`, `line` and `column` tell where, or are None. `message` is the text without the place.
    """

    __module__ = "resona"


class ModelWarning(_Diagnostic, UserWarning):
    """A doubt about a model or a result. It has the attributes of `Error`."""

    __module__ = "resona"
