"""What Resona raises, and warns of."""

from __future__ import annotations


class _Diagnostic(Exception):
    def __init__(self, text: str, message: str | None = None, file: str | None = None, line: int | None = None,
                 column: int | None = None) -> None:
        super().__init__(text)
        self.message = text if message is None else message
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
