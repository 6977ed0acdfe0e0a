"""Tunes a silicon wire to 1550 nm, and shapes a ring around it for the highest Q."""
import argparse
import functools
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.constants import c
from scipy.optimize import minimize

import resona

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="start near the end, and stop early")
parser.add_argument("--figure", default="tune_resonator.png", help="the file to draw into")
arguments = parser.parse_args()

NAMES = ("radius", "gap", "width")
STEPS = np.array([20, 200, 50])  # in nm: changes that matter about equally, and the optimiser's units
LOWEST, HIGHEST = np.array([240, 200, 50]), np.array([280, 700, 160])
START = np.array([258, 500, 100] if arguments.quick else [250, 350, 70])
OMEGA = 2 * np.pi * c / 1550e-9

model = resona.Model(Path(__file__).with_name("ringed_wire.pro"), degree=3 if arguments.quick else 5)
history: list[resona.Solution] = []


@functools.cache  # one solve gives the objective, the constraint and both gradients
def solve(*x: float) -> tuple[complex, NDArray[np.complex128]]:
    """The omega of the wire's own mode, and its derivatives in x."""
    model.set(dict(zip(NAMES, STEPS * x)))
    modes = model.solve("modes", derivatives=NAMES, error=False)
    mode = modes[np.nanargmin(np.abs(modes["volume"]))]
    history.append(mode)
    return mode.omega, STEPS * [mode[f"d_{name}"] for name in NAMES]


def loss(x: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
    """The logarithm of 1 / 2Q, and its gradient."""
    omega, slopes = solve(*x)
    return np.log(-omega.imag / omega.real), slopes.imag / omega.imag - slopes.real / omega.real


tuned = {"type": "eq", "fun": lambda x: 10 * (solve(*x)[0].real / OMEGA - 1),
         "jac": lambda x: 10 * solve(*x)[1].real / OMEGA}
best = minimize(loss, START / STEPS, jac=True, method="SLSQP", constraints=tuned,
                bounds=list(zip(LOWEST / STEPS, HIGHEST / STEPS)), tol=1e-3 if arguments.quick else 1e-6)
if not best.success:
    raise SystemExit(best.message)

first, last = history[0], history[-1]
print(f"From {first['wavelength'] * 1e9:.3f} nm and Q = {first['q']:.2f}, in {len(history)} solves:")
print(", ".join(f"{name} = {model[name]:.4f}" for name in NAMES))
print(f"wavelength = {last['wavelength'] * 1e9:.3f}, Q = {last['q']:.2f}")

figure, (path, field) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
path.plot([mode["wavelength"] * 1e9 for mode in history], [mode["q"] for mode in history], "o-")
path.axvline(1550, color="0.5", linestyle="--")
path.set(xlabel="wavelength (nm)", ylabel="Q")
last.plot("e", x=(0, 1200), y=(0, 1200), ax=field)
figure.savefig(arguments.figure)
