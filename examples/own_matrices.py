"""The modes of a dispersive slab in vacuum, from matrices that are assembled here, with no model and no mesh."""
import argparse

import matplotlib.pyplot as plt
import numpy as np
from scipy import sparse

import resona

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--quick", action="store_true", help="fewer cells")
parser.add_argument("--figure", default="own_matrices.png", help="the file to draw into")
arguments = parser.parse_args()


def eps(omega: complex) -> complex:
    """A Lorentz oscillator. The unit of omega is c over the slab's thickness."""
    return 4 + 200 / (144 - omega**2 - 0.5j * omega)


# Linear elements for u'' + omega^2 eps u = 0 on (0, 1). Waves leave at both ends, where du/dn = i omega u.
cells = 2_000 if arguments.quick else 20_000
difference = sparse.diags([-1.0, 1.0], [0, 1], shape=(cells, cells + 1))
total = abs(difference)
stiffness = cells * difference.T @ difference
mass = (total.T @ total + sparse.diags((total.T @ total).diagonal())) / (6 * cells)
ends = sparse.coo_matrix(([1.0, 1.0], ([0, cells], [0, cells])))

terms = [(lambda omega: 1, stiffness), (lambda omega: -omega**2 * eps(omega), mass), (lambda omega: -1j * omega, ends)]
found = resona.eigs(terms, region=(0.5, 10.5, -1, 0))
print(found)

figure, (plane, field) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
found.plot(ax=plane)
for k in range(3):
    mode = found.vectors[:, k] / found.vectors[0, k]
    field.plot(np.linspace(0, 1, cells + 1), mode.real, label=f"ω = {found.values[k]:.3f}")
field.set(xlabel="x", ylabel="Re u")
field.legend(fontsize="small")
figure.savefig(arguments.figure)
