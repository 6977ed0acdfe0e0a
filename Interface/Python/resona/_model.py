"""A model, and what can be asked of it."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, TypeVar, Union

from . import _arguments, _core
from ._arguments import Constant, Path
from ._errors import name_arguments
from ._gmsh import GmshMesh, is_gmsh
from ._results import Results
from ._runtime import run
from ._sweep import Sweep, run_sweep
from ._table import suggestion

T = TypeVar("T")
Value = Union[float, str, list[float]]


class Model:
    """A .pro file with its constants and its mesh.

    `mesh` is a mesh file, a .geo file or `gmsh.model`; by default it is the .msh or the .geo beside the model.
    Constants are numbers, lists or strings. One that has the name of an argument goes into the mapping `constants`.
    """

    # A misspelt attribute, or a constant that is set as one, would otherwise change nothing.
    __slots__ = ("_path", "_given", "_mesh", "_words", "_core", "__weakref__")

    def __init__(self, path: Path, constants: Mapping[str, Constant] | None = None, /, *, mesh: object = None,
                 mesh_scaling: float = 1, allow_system: bool = False, **named: Constant) -> None:
        self._path = _arguments.path("the model", path)
        self._given: dict[str, Value] = {}
        self._words = ["-msh_scaling", repr(_arguments.real("mesh_scaling", mesh_scaling))]
        self._words += ["-allow_system"] if _arguments.flag("allow_system", allow_system) else []
        self.mesh = mesh
        self.set(constants, **named)
        self._core = run(_core.Model)
        self._read(self._core.constants)

    @property
    def path(self) -> str:
        return self._path

    @property
    def mesh(self) -> object:
        """The path of the mesh or the geometry, or None for the model's own. Setting it to `gmsh.model` takes a copy of
        the mesh that Gmsh has at that moment."""
        return self._mesh.path if isinstance(self._mesh, GmshMesh) else self._mesh

    @mesh.setter
    def mesh(self, source: object) -> None:
        self._mesh: GmshMesh | str | None = GmshMesh() if is_gmsh(source) else None
        if source is not None and self._mesh is None:
            self._mesh = _arguments.path("mesh", source)
            # As on the command line, it may also count from the model's folder.
            beside = os.path.join(os.path.dirname(self._path), os.fspath(source))  # type: ignore[call-overload]
            if not os.path.exists(self._mesh) and os.path.exists(beside):
                self._mesh = beside

    def set(self, constants: Mapping[str, Constant] | None = None, /, **named: Constant) -> None:
        """Changes constants, in the model and in its geometry. `model["name"] = value` changes one."""
        if constants is not None and not isinstance(constants, Mapping):
            raise TypeError(f"constants must be a mapping of names to values, not {type(constants).__name__}")
        self._given = self._given | {_arguments.name("the name of a constant", name): _arguments.constant(name, value)
                                     for name, value in {**(constants or {}), **named}.items()}

    def __setitem__(self, name: str, value: Constant) -> None:
        self.set({name: value})

    def __delitem__(self, name: str) -> None:
        """Goes back to the model's own value."""
        del self._given[name]

    def __getitem__(self, name: str) -> Any:
        known = self.constants
        if _arguments.text("the name of a constant", name) not in known:
            raise KeyError(f"the model has no constant '{name}'{suggestion(name, known)}")
        return known[name]

    def __contains__(self, name: object) -> bool:
        return name in self.constants

    @property
    def constants(self) -> Mapping[str, Any]:
        """All constants as they stand at the end of the text, and those that were set for the geometry alone."""
        numbers, strings = self._read(self._core.constants)
        both: dict[str, Sequence[object]] = {**numbers, **strings}
        found = {name: items[0] if len(items) == 1 and not isinstance(self._given.get(name), list) else items
                 for name, items in both.items()}
        return MappingProxyType(self._given | found)

    @property
    def resolutions(self) -> list[str]:
        return self._read(self._core.resolutions)

    def __repr__(self) -> str:
        given = "".join(f", {name}={value!r}" for name, value in self._given.items())
        return f"resona.Model({self._path!r}{given})"

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self._mesh, GmshMesh):
            raise TypeError("a model with a mesh from Gmsh's module cannot be copied: write the mesh to a file")
        return _restore, (self._path, self._given, self._mesh, self._words)

    def _request(self, words: Sequence[str]) -> tuple[Any, ...]:
        mesh = [] if self.mesh is None else ["-msh", str(self.mesh)]
        numbers = {name: value if isinstance(value, list) else [value]
                   for name, value in self._given.items() if not isinstance(value, str)}
        strings = {name: value for name, value in self._given.items() if isinstance(value, str)}
        return [os.fsencode(word) for word in (self._path, *self._words, *mesh, *words)], numbers, strings

    def _read(self, call: Callable[[_core.Request], T], words: Sequence[str] = ()) -> T:
        request = _parsed(self._request(words))
        return run(lambda _: call(request), options=request.backend_options, threads=request.threads)

    def solve(self, resolution: str | None = None, *, target: complex | str | None = None, count: int | None = None,
              region: Sequence[float | str] | str | None = None, all: bool = False, tolerance: float | None = None,
              degree: int | None = None, error: bool | None = None, accuracy: float | None = None,
              time_limit: float | None = None, derivatives: Iterable[str] | None = None, pml: str | None = None,
              pml_threshold: float | None = None, stability: tuple[str, float] | None = None,
              stability_threshold: float | None = None, normalise: bool = False, normalize: bool = False,
              condition: bool = False, verify: bool = False, restart: bool = False, post: Iterable[str] | None = None,
              outdir: Path | None = None, report: Path | None = None, threads: int | None = None,
              options: Sequence[object] | str | None = None) -> Results:
        """Runs a resolution, by default the first. The arguments are the options of the command line.

        `target` and `region` are in omega, or strings with a unit such as "550nm". A bounded region gives every mode
        in it, unless there is a count or a target and no `all`. The model writes its files only if there is an
        `outdir`. `options` holds further words of the command line, such as those for PETSc and SLEPc.
        """
        given = {key: value for key, value in locals().items() if key not in ("self", "resolution")}

        def work(request: _core.Request) -> tuple[_core.Results, _core.Contents]:
            core = self._core.solve(request)
            return core, core.contents()

        core, contents = self._read(work, _solving(resolution) + _arguments.words_of(given))
        return Results(core, contents, contents["kind"])

    def sweep(self, resolution: str | None, constant: str, values: Iterable[float], *, workers: int | None = None,
              resume: bool = False, **options: Any) -> Sweep:
        """Solves for each value of a constant, on all cores, and follows the bands. It takes the options of `solve`.

        A point that fails draws a warning. With an `outdir`, finished points are saved, and `resume` keeps them.
        """
        swept = [_arguments.real("each value", value) for value in _arguments.several("values", values, "a list")]
        if not swept:
            raise ValueError("a sweep needs at least one value")
        words = _solving(resolution) + _arguments.words_of({**options, "workers": workers, "resume": resume})
        if options.get("outdir") is None and (resume or options.get("post")):
            raise ValueError(f"a sweep with {'resume' if resume else 'post'} needs an outdir")
        constant = _arguments.name("constant", constant)
        command, numbers, strings = self._request(words)
        numbers.pop(constant, None)
        with tempfile.TemporaryDirectory(prefix="resona_sweep_", ignore_cleanup_errors=True) as scratch:
            request = (command, numbers, strings, (constant, swept, os.fsencode(scratch)))
            _parsed(request)  # for the faults of the arguments
            return run_sweep(request, constant, swept)

    def terms(self, resolution: str | None = None, *,
              degree: int | None = None) -> list[tuple[Callable[[Any], Any], Any]]:
        """The problem of the first EigenSolve, as pairs of a function of omega and a SciPy sparse matrix.

        At a mode, the sum of `f(omega) * A @ vector` vanishes. The functions take numbers or arrays.
        """
        from scipy.sparse import csr_matrix

        parts = self._read(self._core.terms, _solving(resolution) + _arguments.words_of({"degree": degree}))
        return [(function, csr_matrix((values, columns, starts), shape=(len(starts) - 1,) * 2))
                for function, values, columns, starts in parts]


def _parsed(request: tuple[Any, ...]) -> _core.Request:
    try:
        return _core.Request(*request)
    except ValueError as refusal:
        raise ValueError(name_arguments(str(refusal))) from None


def _solving(resolution: str | None) -> list[str]:
    return ["-solve"] if resolution is None else ["-solve", _arguments.name("resolution", resolution)]


def _restore(path: str, given: dict[str, Value], mesh: str | None, words: list[str]) -> Model:
    model = Model(path, given, mesh=mesh)
    model._words = words
    return model
