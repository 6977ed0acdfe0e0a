"""The examples run in their quick form, and agree with answers that owe nothing to the solver."""
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from pytest import approx
from scipy.optimize import fsolve, minimize, newton
from scipy.special import h1vp, hankel1, jv, jvp, yv, yvp

ROOT = Path(__file__).resolve().parents[2]
SILICON = 3.48


def run(name, folder):
    """What the example prints. It draws its figure, writes nothing else, and the manual shows it."""
    sources = sorted((ROOT / "examples").iterdir())
    path = os.pathsep.join(map(os.path.abspath, sys.path))
    done = subprocess.run([sys.executable, "-B", ROOT / f"examples/{name}.py", "--quick"], cwd=folder, text=True,
                          capture_output=True, env=os.environ | {"PYTHONPATH": path}, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert [file.name for file in folder.iterdir()] == [f"{name}.png"]
    assert sorted((ROOT / "examples").iterdir()) == sources
    assert f"(python_{name}.png)" in (ROOT / "doc/python-examples.md").read_text()
    return done.stdout


def printed(output, *names):
    return [float(re.findall(rf"\b{name} = ([-\d.]+)", output)[-1]) for name in names]


def root(function, start):
    return newton(function, start, x1=start * 1.001, tol=1e-11)


def test_the_bands_hold_the_papers_mode(tmp_path):
    omega = complex(re.search(r"omega = (\S+)", run("bands", tmp_path))[1])
    assert omega.real == approx(0.259, abs=1e-3) and omega.imag == approx(-0.0078, abs=1e-4)


def ringed_wire(radius, gap, width):
    """The wavelength and Q for m = 2, by carrying Bessel functions across the three surfaces."""
    def mismatch(k):
        def waves(n, r):
            x = n * k * r / 1000
            return np.array([[jv(2, x), yv(2, x)], [n * jvp(2, x), n * yvp(2, x)]])

        outer = radius + gap + width
        field = waves(1, radius + gap) @ np.linalg.solve(waves(1, radius), waves(SILICON, radius)[:, 0])
        field = waves(SILICON, outer) @ np.linalg.solve(waves(SILICON, radius + gap), field)
        return np.linalg.det([field, waves(1, outer) @ [1, 1j]])

    k = root(mismatch, 4.05 - 0.01j)
    return 2000 * np.pi / k.real, -k.real / (2 * k.imag)


def test_the_tuned_resonator_is_the_best_of_bessels(tmp_path):
    output = run("tune_resonator", tmp_path)
    wavelength, q = ringed_wire(*printed(output, "radius", "gap", "width"))
    assert wavelength == approx(1550, abs=0.3)
    assert printed(output, "wavelength", "Q") == [approx(wavelength, abs=0.2), approx(q, rel=0.01)]

    def loss(shape):
        radius = root(lambda radius: ringed_wire(radius, *shape)[0] - 1550, 260)
        return -ringed_wire(radius, *shape)[1]

    best = minimize(loss, [550, 120], method="Nelder-Mead", options={"xatol": 1, "fatol": 0.1})
    assert q == approx(-best.fun, rel=0.005)


def two_wires(k, index, radius=0.26, distance=0.67):
    """The determinant of multiple scattering, for fields that are odd in y, by Graf's addition theorem."""
    m, x = np.arange(1, 13), k * radius
    p, q = np.meshgrid(m, m, indexing="ij")
    blocks = []
    for n, sign in ((SILICON, -1), (index, 1)):
        scattered = h1vp(m, x) * jv(m, n * x) - n * hankel1(m, x) * jvp(m, n * x)
        incident = jvp(m, x) * jv(m, n * x) - n * jv(m, x) * jvp(m, n * x)
        coupling = hankel1(sign * (q - p), k * distance) - (-1.0)**q * hankel1(-sign * (q + p), k * distance)
        blocks.append((np.diag(scattered), incident[:, None] * coupling))
    return np.linalg.det(np.block([list(blocks[0]), list(blocks[1][::-1])]))


def test_the_exceptional_point_is_a_double_root_of_the_multipoles(tmp_path):
    def double_root(unknowns):
        k, index = unknowns.view(complex)
        below, at, above = (two_wires(k + step, index) / two_wires(4, SILICON) for step in (-1e-4, 0, 1e-4))
        return np.array([at, (above - below) / 2e-4]).view(float)

    exact, _, status, message = fsolve(double_root, [4.07, -0.15, 3.48, 0.3], full_output=True)
    assert status == 1, message
    assert printed(run("exceptional_point", tmp_path), "n", "kappa") == approx(exact[2:], abs=1e-4)


def test_the_slabs_modes_are_those_of_fabry_and_perot(tmp_path):
    def index(omega):
        return np.sqrt(4 + 200 / (144 - omega**2 - 0.5j * omega))

    def phase(omega):
        return index(omega) * omega + 1j * np.log((index(omega) + 1) / (index(omega) - 1))

    exact = [1 - 0.3j]
    while exact[-1].real < 10.5:
        exact.append(root(lambda omega: phase(omega) - np.pi * len(exact), exact[-1]))
    found = [complex(word) for word in re.findall(r"\S+j\b", run("own_matrices", tmp_path))]
    assert len(found) > 5 and found == approx(exact[1:-1], rel=2e-5)


def test_the_manual_quotes_the_examples():
    sources = "".join(path.read_text() for path in (ROOT / "examples").glob("*.py"))
    quoted = "".join(re.findall(r"```python\n(.*?)```", (ROOT / "doc/python-examples.md").read_text(), re.S))
    assert quoted and [line for line in quoted.splitlines() if line not in sources] == []
