"""The model that the tests of Model share, and its exact results."""

import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

MODELS = Path(__file__).parent / "models"


def copy_to(folder):
    for name in ("slab.pro", "slab.geo"):
        shutil.copy(MODELS / name, folder)
    return folder / "slab.pro"


def resonance(m, n=2, width=1):
    return (np.pi * np.asarray(m) - 1j * np.log((n + 1) / (n - 1))) / (n * width)


def transmission(omega, n=2):
    return 1 / (np.cos(n * omega) - 0.5j * (n + 1 / n) * np.sin(n * omega))


def run_script(text, folder, launcher=()):
    """In a process of its own, beside a copy of the model."""
    copy_to(folder)
    done = subprocess.run([*launcher, sys.executable, "-B", "-c", textwrap.dedent(text)], cwd=folder, text=True,
                          capture_output=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done
