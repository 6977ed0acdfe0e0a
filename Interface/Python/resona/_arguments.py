"""Checks arguments, and words the options of a solve as the command line would."""

from __future__ import annotations

import cmath
import math
import numbers
import os
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._table import suggestion

Path = Union[str, "os.PathLike[str]"]
Constant = Union[float, str, Sequence[float], NDArray[Any]]


def _refuse(what: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{what} must be {wanted}, not {type(value).__name__}")


def _plain(value: object) -> object:
    return value.item() if isinstance(value, (np.ndarray, np.generic)) and value.ndim == 0 else value


def text(what: str, value: object) -> str:
    if not isinstance(value, str):
        raise _refuse(what, "a string", value)
    if b"\0" in value.encode():
        raise ValueError(f"{what} holds a null character")
    return value


def name(what: str, value: object) -> str:
    word = text(what, value)
    if not word or word.startswith("-"):
        raise ValueError(f"{what} must be a name, not {word!r}")
    return word


def path(what: str, value: object) -> str:
    """In full, so that it holds when the caller changes its folder."""
    if not isinstance(value, (str, os.PathLike)):
        raise _refuse(what, "a path", value)
    if not os.fspath(value) or b"\0" in os.fsencode(value):
        raise ValueError(f"{what} must be a path, not {value!r}")
    return os.path.join(os.getcwd(), os.fsdecode(value)) if not os.path.isabs(value) else os.fsdecode(value)


def real(what: str, value: object) -> float:
    value = _plain(value)
    if not isinstance(value, numbers.Real):
        raise _refuse(what, "a real number", value)
    if not math.isfinite(value):
        raise ValueError(f"{what} must be finite, not {value}")
    return float(value)


def several(what: str, value: object, wanted: str) -> list[Any]:
    if isinstance(value, (str, bytes, Mapping)) or not isinstance(_plain(value), Iterable):
        raise _refuse(what, wanted, value)
    return list(value)  # type: ignore[call-overload, no-any-return]


def flag(what: str, value: object) -> bool:
    if _plain(value) not in (True, False):
        raise _refuse(what, "True or False", value)
    return bool(value)


def constant(what: str, value: object) -> float | str | list[float]:
    what = f"the constant {what}"
    if isinstance(value, str):
        return text(what, value)
    if isinstance(_plain(value), numbers.Number):
        return real(what, value)
    return [real(f"each item of {what}", item) for item in several(what, value, "a number, a string or a list")]


def points(value: ArrayLike) -> NDArray[np.float64]:
    """With three coordinates along the last axis."""
    given = np.asarray(value)
    if given.dtype.kind not in "iuf":
        raise TypeError(f"points must be real numbers, not {given.dtype}")
    if given.shape != (3,) and (given.ndim < 2 or not 1 <= given.shape[-1] <= 3):
        raise ValueError(f"points must have the shape (n, 3), not {given.shape}")
    if not np.isfinite(given).all():
        raise ValueError("points must be finite")
    full = np.zeros((*given.shape[:-1], 3))
    full[..., :given.shape[-1]] = given
    return full


def _whole(what: str, value: object) -> list[str]:
    value = _plain(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise _refuse(what, "an integer", value)
    return [str(int(value))]


def _number(what: str, value: object) -> list[str]:
    return [repr(real(what, value))]


def _positive(what: str, value: object) -> list[str]:
    if real(what, value) <= 0:
        raise ValueError(f"{what} must be positive, not {value}")
    return _number(what, value)


def _with_unit(what: str, value: str) -> str:
    if not value.strip():
        raise ValueError(f"{what} is empty")
    return text(what, value).replace(" ", "")


def _target(what: str, value: object) -> list[str]:
    value = _plain(value)
    if isinstance(value, str):
        return [_with_unit(what, value)]
    if not isinstance(value, numbers.Complex):
        raise _refuse(what, 'a number, or a string such as "550nm"', value)
    omega = complex(value)
    if not cmath.isfinite(omega):
        raise ValueError(f"{what} must be finite, not {value}")
    return [f"{omega.real:.17g}{omega.imag:+.17g}i"]


def _region(what: str, value: object) -> list[str]:
    if isinstance(value, str):
        return [_with_unit(what, value)]
    ends = several(what, value, "(re_min, re_max, im_min, im_max)")
    if len(ends) not in (2, 4):
        raise ValueError(f"{what} needs (re_min, re_max, im_min, im_max), or the first two, not {len(ends)} values")
    return [",".join(_with_unit(what, end) if isinstance(end, str) else str(end) if end in (math.inf, -math.inf)
                     else repr(real(f"each end of {what}", end)) for end in ends)]


def _stability(what: str, value: object) -> list[str]:
    pair = several(what, value, "(constant, value)")
    if len(pair) != 2:
        raise ValueError(f"{what} needs (constant, value)")
    return [name(f"the constant of {what}", pair[0]), *_number(f"the value of {what}", pair[1])]


def names(what: str, value: object) -> list[str]:
    return [name(what, item) for item in ([value] if isinstance(value, str) else several(what, value, "a list"))]


_VALUED: dict[str, tuple[str, Callable[[str, object], list[str]]]] = {
    "target": ("-target", _target),
    "count": ("-count", _whole),
    "region": ("-region", _region),
    "tolerance": ("-nep_tol", _positive),
    "degree": ("-degree", _whole),
    "accuracy": ("-accuracy", _positive),
    "time_limit": ("-time_limit", _positive),
    "pml": ("-pml", lambda what, value: [name(what, value)]),
    "pml_threshold": ("-pml_threshold", _number),
    "stability": ("-stability", _stability),
    "stability_threshold": ("-stability_threshold", _number),
    "threads": ("-threads", _whole),
    "workers": ("-sweep_workers", _whole),
    "outdir": ("-outdir", lambda what, value: [path(what, value)]),
    "report": ("-report", lambda what, value: [path(what, value)]),
}
_FLAGS = ("all", "normalise", "normalize", "condition", "verify", "restart", "resume")
_OTHERS = ("error", "derivatives", "post", "options")


def words_of(options: Mapping[str, object]) -> list[str]:
    """An option that is None is left to the model."""
    words: list[str] = []
    for key, value in options.items():
        if key not in (*_VALUED, *_FLAGS, *_OTHERS):
            raise TypeError(f"there is no option '{key}'{suggestion(key, (*_VALUED, *_FLAGS, *_OTHERS))}")
        if value is None:
            continue
        if key in _VALUED:
            option, read = _VALUED[key]
            words += [option, *read(key, value)]
        elif key in _FLAGS:
            words += ["-" + key] if flag(key, value) else []
        elif key == "error":
            words.append("-error" if flag(key, value) else "-no_error")
        elif key == "derivatives":
            words += [word for item in names(key, value) for word in ("-derivative", item)]
        elif key == "post":
            words += [word for item in names(key, value) for word in ("-pos", item)]
        elif isinstance(value, str):
            words += shlex.split(text(key, value))
        else:
            words += [text(key, str(word)) for word in several(key, value, "a string or a list of words")]
    # A bounded region with neither a count nor a target asks for all that it holds, as in `eigs`.
    is_narrowed = any(word in ("-all", "-count") or word.endswith(("target", "_nev")) for word in words)
    if "-region" in words and not is_narrowed and "inf" not in words[words.index("-region") + 1]:
        words.append("-all")
    return words
