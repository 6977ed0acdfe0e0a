"""pip makes a wheel with no network, and that runs with no source tree and no build tree."""
import base64
import csv
import hashlib
import os
import re
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

import resona

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RESONA_SOLVER", ROOT / "build/solver")).resolve().parent
PIP = ["-m", "pip", "--isolated", "--no-cache-dir", "--disable-pip-version-check"]
MAKE_WHEEL = [sys.executable, *PIP, "wheel", "--no-index", "--no-build-isolation", "--no-deps", ROOT]


def run(*command, cwd, status=0, **env):
    plain = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "RESONA"))}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=plain | env, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=600)
    assert done.returncode == status, done.stdout
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*MAKE_WHEEL, "--config-settings", f"build-dir={BUILD}", cwd=folder, PYTHONDONTWRITEBYTECODE="1")
    (made,) = folder.glob(f"resona-{resona.__version__}-*.whl")
    return made


@pytest.fixture(scope="module")
def venv(tmp_path_factory, wheel):
    folder = tmp_path_factory.mktemp("installed") / "my venv"
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder, cwd=folder.parent)
    install = [folder / "bin/python", *PIP, "install", "--no-index"]
    run(*install, "--no-deps", "--ignore-installed", wheel, cwd=folder)  # the system may have its own Resona
    run(*install, f"{wheel}[plots,tables]", cwd=folder)  # Debian's packages meet the requirements
    return folder


def test_the_module_runs_the_grating(venv, tmp_path):
    before = sorted(venv.rglob("*"))
    script = ("import resona; print(resona.models); "
              "print(resona.Model(resona.models / 'Grating/grating.pro').solve('res_nep').omega[0])")
    models, omega = run(venv / "bin/python", "-c", script, cwd=tmp_path).splitlines()[-2:]
    assert venv in Path(models).parents
    assert complex(omega) == pytest.approx(0.259 - 0.0078j, abs=1e-3)
    assert sorted(venv.rglob("*")) == before and not list(tmp_path.iterdir())


def test_the_command_finds_the_mesher_and_the_library(venv, tmp_path):
    for source in next(venv.rglob("_data/share/resona/examples")).glob("two_wires.*"):
        (tmp_path / source.name).write_text(source.read_text())
    output = run(venv / "bin/solver", "two_wires.pro", "-solve", "modes", "-no_error", cwd=tmp_path)
    assert "found 2" in output
    assert "nowhere.pro" in run(venv / "bin/solver", "nowhere.pro", cwd=tmp_path, status=1)


def test_no_program_needs_the_build_tree(venv):
    programs = [*venv.rglob("resona/_core*.so"), *venv.rglob("_data/bin/*"), *venv.rglob("_data/libexec/resona/*")]
    assert len(programs) == 4
    for program in programs:
        assert str(BUILD) not in run("readelf", "--dynamic", program, cwd=venv)


def test_the_record_lists_every_file_with_its_hash(wheel):
    with zipfile.ZipFile(wheel) as archive:
        record = f"resona-{resona.__version__}.dist-info/RECORD"
        listed = {name: digest for name, digest, _ in csv.reader(archive.read(record).decode().splitlines())}
        assert set(listed) == set(archive.namelist()) >= {"resona/py.typed", "resona/_core.pyi"}
        for name in set(listed) - {record}:
            digest = base64.urlsafe_b64decode(listed[name].removeprefix("sha256=") + "=")
            assert digest == hashlib.sha256(archive.read(name)).digest()


def test_there_is_one_version(venv):
    script = "import importlib.metadata as m; print(m.version('resona'))"
    assert {run(venv / "bin/python", "-c", script, cwd=venv).strip(),
            run(venv / "bin/solver", "-version", cwd=venv).strip(),
            *re.findall(r"^version: (.*)", (ROOT / "CITATION.cff").read_text(), re.M)} == {resona.__version__}


def test_a_failed_build_names_the_missing_package(tmp_path):
    (tmp_path / "dpkg-query").write_text('#!/bin/sh\n[ "$4" = libeigen3-dev ] || echo installed\n')
    (tmp_path / "dpkg-query").chmod(0o755)
    output = run(*MAKE_WHEEL, cwd=tmp_path, status=1, PATH=f"{tmp_path}:{os.environ['PATH']}",
                 CMAKE_ARGS="-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON", PYTHONDONTWRITEBYTECODE="1")
    assert "sudo apt install libeigen3-dev\n" in output


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a clone")
def test_the_source_archive_has_what_a_build_needs(tmp_path):
    script = f"import wheel_backend; wheel_backend.build_sdist({str(tmp_path)!r})"
    run(sys.executable, "-B", "-c", script, cwd=ROOT / "tools")
    with tarfile.open(tmp_path / f"resona-{resona.__version__}.tar.gz") as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert names >= {"PKG-INFO", "pyproject.toml", "tools/wheel_backend.py", "CMakeLists.txt", "Models/Materials.pro"}
    assert not any(name.startswith("build/") for name in names)
