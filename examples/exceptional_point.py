"""Finds the complex index of one of two coupled wires at which their two modes become one."""
import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import resona

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="a lower degree, and few points in the figure")
parser.add_argument("--figure", default="exceptional_point.png", help="the file to draw into")
arguments = parser.parse_args()

model = resona.Model(Path(__file__).with_name("two_wires.pro"), degree=4 if arguments.quick else 5)

# The two omegas part as a square root, but the square of their distance is analytic in the index, and has a simple
# zero. So Newton's method applies to that.
index = 3.48 + 0.2j
for _ in range(20):
    model.set(n=index.real, kappa=index.imag)
    modes = model.solve("modes", derivatives=["n"], error=False)
    (first, second), (first_slope, second_slope) = modes.omega, modes["d_n"]
    step = (first - second) / (2 * (first_slope - second_slope))
    index -= step
    print(f"The modes are {abs(first - second) / abs(first):.1e} of omega apart")
    if abs(step) < 1e-3:  # which leaves an error of about its square
        break
else:
    raise SystemExit("Newton's method has not converged")
print(f"n = {index.real:.5f}, kappa = {index.imag:.5f}")

# As the loss grows through that point, the modes meet, and leave at a right angle.
model["n"] = index.real
losses = index.imag * (1 + np.linspace(-1, 0.7, 4 if arguments.quick else 40) ** 3)
sweep = model.sweep("modes", "kappa", losses, error=False)

figure, (plane, field) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
sweep.plot_plane(ax=plane).set_ylim(top=0)
modes[0].plot("e", x=(-700, 700), y=(0, 700), ax=field)
figure.savefig(arguments.figure)
