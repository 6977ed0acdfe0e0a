"""A geometry finds its includes among the installed models, wherever it lies."""
import os
import shutil
import subprocess

import pytest
from pytest import approx

from conftest import HANG_SECONDS, ROOT

ZERO = 2.404825557695773  # of the Bessel function J0
GEOMETRY = """DefineConstant[radius = 1, speed = 1];
Include "{}";
wavelength = 2; domain_radius = radius; pml_thickness = 0; mirror_x = 1;
region = 1; index = 1; Call AddBackground;
Call BuildGeometry;
"""
DRUM = """DefineConstant[radius = 1, speed = 1];
Group { Skin = Region[1]; Rim = Region[220]; }
Constraint { { Name Held; Case { { Region Rim; Value 0; } } } }
Jacobian { { Name J; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name I; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 6; } } } } } }
FunctionSpace { { Name U; Type Form0;
  BasisFunction { { Name s; NameOfCoef u; Function BF_Node; Support Skin; Entity NodesOf[All]; } }
  Constraint { { NameOfCoef u; EntityType NodesOf; NameOfConstraint Held; } } } }
Formulation { { Name F; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace U; } }
  Equation { Integral { [speed^2 * Dof{d u}, {d u}]; In Skin; Jacobian J; Integration I; }
             Integral { DtDtDof[Dof{u}, {u}]; In Skin; Jacobian J; Integration I; } } } }
Resolution { { Name R; System { { Name A; NameOfFormulation F; Type Complex; } }
  Operation { GenerateSeparate[A]; EigenSolve[A, 1, 5, 0]; } } }
"""
SOLVE = ["own/drum.pro", "-solve", "R", "-degree", 4]


def write(work, name="Photonics/Geometry.geo"):
    work.write("own/drum.geo", GEOMETRY.format(name))
    work.write("own/drum.pro", DRUM)


@pytest.mark.parametrize("name", ["Photonics/Geometry.geo", "../Photonics/Geometry.geo"])
def test_the_installed_macros_are_found(work, name):
    write(work, name)
    assert work.omegas(*SOLVE) == approx([ZERO], rel=1e-6)


def test_only_a_constant_of_the_geometry_meshes_again(work):
    write(work)
    for constant, meshes in [("speed", 1), ("radius", 3)]:
        omegas = work.omegas(*SOLVE, "-sweep", constant, 1.01, 1.02, 2, env={"XDG_CACHE_HOME": str(work / "cache")})
        assert omegas == approx([ZERO * (value if constant == "speed" else 1 / value) for value in (1.01, 1.02)])
        assert len(list((work / "cache/resona/meshes").iterdir())) == meshes


def test_a_derivative_moves_the_mesh(work):
    write(work)
    work.run(*SOLVE, "-derivative", "radius", "-modes", "modes.csv")
    assert float(work.rows("modes.csv")[0]["d_radius_re"]) == approx(-ZERO, rel=1e-5)


def test_a_file_beside_the_model_wins_and_the_cache_follows_each(work):
    write(work)
    shutil.copytree(ROOT / "Models/Photonics", work / "templates/Photonics")
    environment = {"GETDP_TEMPLATES": str(work / "templates")}
    work.run(*SOLVE, env=environment)
    with (work / "templates/Photonics/Geometry/Sizes.geo").open("a") as file:
        file.write("x = unknown;\n")
    output = work.run(*SOLVE, env=environment, status=1).output
    assert "templates/Photonics/Geometry/Sizes.geo:" in output and "unknown" in output
    work.write("own/Photonics/Geometry.geo", 'Error("my own");\n')
    assert "my own" in work.run(*SOLVE, env=environment, status=1).output


def test_a_missing_include_is_named(work):
    write(work, "Photonics/Geometrie.geo")
    assert "Photonics/Geometrie.geo" in work.run(*SOLVE, status=1).output


def test_gmsh_finds_the_macros_only_under_gui(work):
    """In place of the window and its button, Gmsh runs the solver at once."""
    write(work)
    plain = subprocess.run(["gmsh", "-2", "own/drum.geo", "-o", "plain.msh"], cwd=work.folder, capture_output=True,
                           text=True, timeout=HANG_SECONDS)
    assert "Unable to open file" in plain.stderr
    work.write("bin/gmsh", f'#!/bin/sh\nexec {shutil.which("gmsh")} "$@" -run\n')
    (work / "bin/gmsh").chmod(0o755)
    environment = {"PATH": f"{work / 'bin'}:/usr/bin:/bin", "HOME": str(work.folder),
                   "GMSH_HOME": "", "DISPLAY": "none",
                   "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
    output = work.run("own/drum.pro", "-gui", env=environment).output
    assert "Error" not in output
    assert work.omegas(*SOLVE[:3], "-msh", "own/drum.msh") == approx([ZERO], rel=0.05)
