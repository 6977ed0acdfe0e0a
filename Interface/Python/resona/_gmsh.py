"""Takes the mesh of the current model of Gmsh's Python module."""

from __future__ import annotations

import os
import sys
import tempfile
import weakref

# How the mesh is written, whatever the caller has set for its own files.
_WRITING = {"General.Terminal": 0, "Mesh.MshFileVersion": 4.1, "Mesh.Binary": 1, "Mesh.SaveAll": 0,
            "Mesh.SaveParametric": 0, "Mesh.PartitionSplitMeshFiles": 0}


def is_gmsh(source: object) -> bool:
    gmsh = sys.modules.get("gmsh")
    return gmsh is not None and any(source is part for part in (gmsh, gmsh.model, gmsh.model.mesh))


def _remove(path: str, owner: int) -> None:
    if os.getpid() == owner and os.path.exists(path):
        os.unlink(path)


class GmshMesh:
    """A copy of the mesh as it is now, in a file that lasts as long as this object."""

    def __init__(self) -> None:
        gmsh = sys.modules["gmsh"]
        try:
            is_meshed = (not hasattr(gmsh, "isInitialized") or gmsh.isInitialized()) and any(
                len(gmsh.model.mesh.getElementTypes(dimension)) for dimension in (1, 2, 3))
        except Exception as failure:  # Gmsh raises no other kind
            raise ValueError("Gmsh has no model: gmsh.initialize() comes first") from failure
        if not is_meshed:
            raise ValueError("Gmsh's current model has no mesh: gmsh.model.mesh.generate() comes first")
        descriptor, self.path = tempfile.mkstemp(prefix="gmsh_model_", suffix=".msh")
        os.close(descriptor)
        weakref.finalize(self, _remove, self.path, os.getpid())
        former = {name: gmsh.option.getNumber(name) for name in _WRITING}
        try:
            for name, value in _WRITING.items():
                gmsh.option.setNumber(name, value)
            gmsh.write(self.path)
        finally:
            for name, value in former.items():
                gmsh.option.setNumber(name, value)
