"""Puts the messages of the eigensolver and of the fit, which name options and a model's words, into Python's."""

from __future__ import annotations

import re
from contextlib import contextmanager
from typing import Iterator

from ._errors import Error, ModelWarning

_WORDS = (
    (r"\B-fit_(\w+)", r"`\1`"),
    (r"\B-verify", "`verify`"),
    (r"this Factor", "this function"),
    (r" of this system", ""),
    (r": give -rg_interval_endpoints.*", ""),
)


def _reword(text: str) -> str:
    for pattern, words in _WORDS:
        text = re.sub(pattern, words, text)
    return text


def _reword_in_place(diagnostic: Error | ModelWarning) -> None:
    message = _reword(diagnostic.message)
    if message != diagnostic.message:
        diagnostic.args, diagnostic.message = (str(diagnostic).replace(diagnostic.message, message),), message


def reworded(warnings: list[ModelWarning]) -> list[ModelWarning]:
    for warning in warnings:
        _reword_in_place(warning)
    return warnings


@contextmanager
def in_python_words() -> Iterator[None]:
    try:
        yield
    except Error as error:
        _reword_in_place(error)
        raise
