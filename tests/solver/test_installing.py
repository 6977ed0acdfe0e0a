"""The installed program and the Debian package work with no source tree and no build tree."""
import gzip
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from conftest import HANG_SECONDS, ROOT, SOLVER

BUILD = SOLVER.parent
NOBODY = 65534
HAS_MODULE = "RESONA_PYTHON_MODULE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, **({"timeout": HANG_SECONDS} | options))
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.fixture(scope="module")
def scratch():
    """Unlike pytest's folders, it is open to other users."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        yield Path(name)


@pytest.fixture(scope="module")
def package(scratch):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("Debian's packaging tools are not installed")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", scratch / "cpack", cwd=scratch)
    return next((scratch / "cpack").glob("resona_*.deb"))


@pytest.fixture(scope="module")
def unpacked(scratch, package):
    run("dpkg-deb", "--extract", package, scratch / "unpacked")
    return scratch / "unpacked/usr"


def assert_grating_runs(prefix, home, packages="lib/python3.{}/site-packages"):
    """As a user who may write only in `home`, with nothing of this environment."""
    home.mkdir()
    home.chmod(0o777)
    run("chmod", "-R", "a-w", prefix)
    installed = sorted(prefix.rglob("*"))
    user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
    env = {"PATH": "/usr/bin:/bin", "HOME": str(home), "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "")}
    run(prefix / "bin/solver", prefix / "share/resona/Models/Grating/grating.pro", "-solve", "res_nep",
        "-pos", "views_nep", "-outdir", home / "out", "-modes", home / "modes.csv",
        cwd=prefix, env=env, **user)
    _, omega_re, omega_im, *_ = (home / "modes.csv").read_text().splitlines()[1].split(",")
    assert complex(float(omega_re), float(omega_im)) == pytest.approx(0.259 - 0.0078j, abs=1e-3)
    assert (home / "out/e.pos").stat().st_size > 0
    if HAS_MODULE:
        script = ("import resona; print(resona.models); "
                  "print(resona.Model(resona.models / 'Grating/grating.pro').solve('res_nep').omega[0])")
        env["PYTHONPATH"] = str(prefix / packages.format(sys.version_info.minor))
        models, omega = run(sys.executable, "-B", "-c", script, cwd=home, env=env, **user).splitlines()[-2:]
        assert Path(models) == prefix / "share/resona/Models"
        assert complex(omega) == pytest.approx(complex(float(omega_re), float(omega_im)), rel=1e-9)
    assert sorted(prefix.rglob("*")) == installed
    for program in (prefix / "bin/solver", prefix / "libexec/resona/resona-mesher"):
        assert str(BUILD) not in run("readelf", "--dynamic", program) + run("ldd", program)


def test_an_installation_runs_after_it_is_moved(scratch):
    run("cmake", "--install", BUILD, "--prefix", scratch / "prefix")
    assert_grating_runs((scratch / "prefix").rename(scratch / "moved"), scratch / "home of installation")


def test_the_package_runs_from_a_read_only_folder(scratch, unpacked):
    assert_grating_runs(unpacked, scratch / "home of package", "lib/python3/dist-packages")


def test_the_package_has_all_that_a_geometry_includes(unpacked):
    models = unpacked / "share/resona/Models"
    assert (unpacked / "libexec/resona/resona-includes.so").is_file()
    assert {path.relative_to(models) for path in models.rglob("*.geo")} == {
        path.relative_to(ROOT / "Models") for path in (ROOT / "Models").rglob("*.geo")}


def test_the_package_depends_on_the_libraries_that_run_it(package):
    depends = run("dpkg-deb", "--field", package, "Depends")
    for needed in ("libpetsc-complex", "libslepc-complex", "libgmsh", "openmpi-bin"):
        assert needed in depends
    assert ("python3-scipy" in depends and "python3 (<< 3." in depends) == HAS_MODULE
    assert "-dev" not in depends and "-real" not in depends


def test_every_installed_model_parses(unpacked):
    models = [geometry.with_suffix(".pro") for geometry in (ROOT / "Models").glob("*/*.geo")]
    models = [model.relative_to(ROOT) for model in models if model.exists()]
    assert models
    for model in models:
        run(unpacked / "bin/solver", unpacked / "share/resona" / model)


def complete(unpacked, folder, *words):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _resona_solver; printf "%s\\n" "${COMPREPLY[@]}"'
    completion = unpacked / "share/bash-completion/completions/solver"
    return run("bash", "-c", script, completion, "solver", *words, cwd=folder).splitlines()


def test_the_manual_and_the_completion_know_every_option(unpacked, tmp_path):
    options = re.findall(r"^  (-\w+)", run(SOLVER, "-help"), re.MULTILINE)
    assert "-solve" in options
    manual = gzip.decompress((unpacked / "share/man/man1/solver.1.gz").read_bytes()).decode().replace("\\-", "-")
    assert set(options) <= set(re.findall(r"(-\w+)\\fR", manual))
    assert {*options, "-pep_target"} <= set(complete(unpacked, tmp_path, "-"))


def test_the_completion_offers_the_files_that_fit(unpacked, tmp_path):
    for name in ("my model.pro", "my model.msh"):
        (tmp_path / name).touch()
    assert complete(unpacked, tmp_path, "my") == ["my model.pro"]
    assert complete(unpacked, tmp_path, "a.pro", "-msh", "") == ["my model.msh"]


@pytest.mark.skipif(os.environ.get("RESONA_TEST_CLONE") != "1",
                    reason="builds everything again; set RESONA_TEST_CLONE=1")
def test_a_clone_installs_and_runs_once_it_is_deleted(scratch):
    clone = scratch / "clone"
    run("git", "clone", "--quiet", ROOT.as_uri(), clone)
    run(clone / "tools/setup", "build", timeout=3 * HANG_SECONDS)
    run("cmake", "--install", clone / "build", "--prefix", scratch / "from clone")
    shutil.rmtree(clone)
    assert_grating_runs(scratch / "from clone", scratch / "home of clone")


def find_slepc(folder, petsc, slepc):
    """Configures a project that only looks for the libraries, as on a cluster."""
    (folder / "CMakeLists.txt").write_text(
        f'cmake_minimum_required(VERSION 3.20)\nproject(Probe C)\nset(CMAKE_MODULE_PATH "{ROOT / "cmake"}")\n'
        'find_package(ComplexSLEPc REQUIRED)\nmessage(STATUS "Headers: ${SLEPC_INCLUDE_DIRS}")\n')
    done = subprocess.run(["cmake", "-S", folder, "-B", folder / "build"], capture_output=True, text=True,
                          env=os.environ | {"PETSC_DIR": str(petsc), "SLEPC_DIR": str(slepc)})
    return done.returncode, " ".join((done.stdout + done.stderr).split())


@pytest.mark.parametrize("arithmetic", ["USE_COMPLEX", "USE_REAL"])
def test_cmake_takes_the_users_petsc_unless_it_is_real(tmp_path, arithmetic):
    own = tmp_path / "own"
    (own / "lib/pkgconfig").mkdir(parents=True)
    (own / "include").mkdir()
    for name in ("PETSc", "SLEPc"):
        (own / f"lib/pkgconfig/{name}.pc").write_text(
            f"Name: {name}\nDescription: a stand-in\nVersion: 3.19.0\nCflags: -I{own}/include\nLibs: -lm\n")
    (own / "include/petscconf.h").write_text(
        "".join(f"#define PETSC_{feature} 1\n" for feature in (arithmetic, "USE_REAL_DOUBLE", "HAVE_MUMPS")))
    status, output = find_slepc(tmp_path, own, own)
    if arithmetic == "USE_COMPLEX":
        assert status == 0 and f"Headers: {own}/include" in output, output
    else:
        assert status != 0 and f"{own}/include/petscconf.h is built for real arithmetic" in output, output
