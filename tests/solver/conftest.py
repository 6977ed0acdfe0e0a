"""Runs the executable as a user does, in a scratch folder."""
import csv
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SOLVER = Path(os.environ.get("RESONA_SOLVER", ROOT / "build/solver")).resolve()
MPI_AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
HANG_SECONDS = 600


@dataclass
class Run:
    status: int
    output: str


class Workspace:
    """A scratch folder with the commands that tests need."""

    def __init__(self, folder):
        self.folder = folder

    def __truediv__(self, name):
        return self.folder / name

    def copy(self, source):
        """Copies in the sources of a folder, given from the project's root."""
        outputs = shutil.ignore_patterns("*.res", "*.pre", "*.pos", "*.db", ".*")
        shutil.copytree(ROOT / source, self.folder, dirs_exist_ok=True, ignore=outputs)

    def write(self, name, text):
        (self / name).parent.mkdir(parents=True, exist_ok=True)
        (self / name).write_text(text)

    def run(self, *arguments, status=0, ranks=None, env=None):
        """Runs the solver, and checks its exit status."""
        launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks else []
        done = subprocess.run(
            [*launcher, SOLVER, *map(str, arguments)], cwd=self.folder, env=os.environ | MPI_AS_ROOT | (env or {}),
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
            timeout=HANG_SECONDS)
        assert done.returncode == status, done.stdout
        assert "PETSC ERROR" not in done.stdout, done.stdout
        return Run(done.returncode, done.stdout)

    def rows(self, name):
        with (self / name).open(newline="") as file:
            return list(csv.DictReader(file))

    def omegas(self, *arguments, **options):
        """Runs the solver, and returns the eigenvalues of its mode table."""
        self.run(*arguments, "-modes", "modes.csv", **options)
        return [complex(float(row["omega_re"]), float(row["omega_im"])) for row in self.rows("modes.csv")]

    def numbers(self, name):
        """The rows of a table of numbers."""
        lines = (self / name).read_text().splitlines()
        return [[float(word) for word in line.split()] for line in lines if line.strip() and not line.startswith("#")]


@pytest.fixture(autouse=True, scope="session")
def mesh_cache(tmp_path_factory):
    """Keeps the meshes that the tests make out of the user's cache."""
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def work(tmp_path):
    return Workspace(tmp_path)
