"""The band diagram of a grating of Drude rods, after Demésy et al., Comput. Phys. Commun. 257, 107509 (2020)."""
import argparse

import matplotlib.pyplot as plt
import numpy as np

import resona

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="the lowest bands at five points")
parser.add_argument("--figure", default="bands.png", help="the file to draw into")
arguments = parser.parse_args()
points, highest = (5, 0.5) if arguments.quick else (41, 1.5)

# Frequencies are in units of 2 pi c / a, and kx in units of pi / a. Modes of the absorbing layer are told by their
# fields, and by how they move when its stretch sy_im changes.
model = resona.Model(resona.models / "Grating/grating.pro", N=3)
sweep = model.sweep("res_nep", "kx", np.linspace(0, 1, points), region=(0.05, highest, -0.1, 0), all=True,
                    pml="Pml", stability=("sy_im", 2))

modes = sweep[(sweep["kind"] == "mode") & np.isclose(sweep["kx"], 0.75)]
print(f"The fundamental mode at kx = 0.75: omega = {min(modes.omega, key=abs):.5f}")

figure, (bands, plane) = plt.subplots(1, 2, figsize=(10, 5), layout="constrained")
bands.plot([0, 1, 0, 1], [0, 0.5, 1, 1.5], "k--", linewidth=0.8, label="light line")
sweep.plot(color_by="q", norm="log", s=8, ax=bands).set_ylim(0, highest)
bands.legend(loc="lower right", ncols=2, fontsize="small")
sweep.plot_plane(s=8, ax=plane)
figure.savefig(arguments.figure)
