"""T(omega) of a model, as dense matrices from the closed forms of the lowest-order elements."""
import math
from dataclasses import dataclass
from itertools import combinations
from typing import Callable

import numpy as np

from .materials import Fractions
from .meshes import SIDES


@dataclass(frozen=True)
class Term:
    matrix: np.ndarray
    function: Callable    # of omega, as the model states it
    fractions: Fractions  # the same function


def power(matrix, exponent):
    return Term(matrix, lambda omega: omega**exponent, Fractions(tuple(np.eye(3)[exponent])))


def nodal_mass(corners):
    count = len(corners)
    spans = corners[1:] - corners[0]
    measure = math.sqrt(np.linalg.det(spans @ spans.T)) / math.factorial(count - 1)
    return measure * (1 + np.eye(count)) / (count * (count + 1))


def cell_matrices(corners, edges):
    """Stiffness and mass of a simplex. Its edges are the pairs of its corners, in lexical order."""
    gradients = np.linalg.inv(corners[1:] - corners[0]).T
    gradients = np.vstack([-gradients.sum(axis=0), gradients])
    mass, dots = nodal_mass(corners), gradients @ gradients.T
    if not edges:
        return mass.sum() * dots, mass
    pairs = list(combinations(range(3), 2))
    curls = [2 * np.linalg.det(gradients[[a, b]]) for a, b in pairs]
    return mass.sum() * np.outer(curls, curls), np.array(
        [[mass[a, c] * dots[b, d] - mass[a, d] * dots[b, c] - mass[b, c] * dots[a, d] + mass[b, d] * dots[a, c]
          for c, d in pairs] for a, b in pairs])


class Space:
    """The dofs, each a node or an edge from its lower node to its higher, and how they follow from the unknowns."""

    def __init__(self, model, wavenumber):
        self.nodes_per_dof = 2 if model.edges else 1
        mesh = model.mesh
        keys = sorted({key for _, nodes in mesh.cells for key in self._keys(nodes)})
        self.index = {key: k for k, key in enumerate(keys)}
        basis = np.eye(len(keys), dtype=complex)
        bound = {dof for side in model.sides_that_are("wall") for nodes in mesh.side(side) for dof in self.dofs(nodes)}
        for axis, phase in model.bloch_phases().items():
            for near, far in zip(*map(mesh.side, SIDES[axis])):
                basis[self.dofs(far)] = np.exp(1j * wavenumber * phase) * basis[self.dofs(near)]
                bound.update(self.dofs(far))
        self.basis = np.delete(basis, sorted(bound), axis=1)

    def _keys(self, nodes):
        return combinations(sorted(nodes), self.nodes_per_dof)

    def dofs(self, nodes):
        return [self.index[key] for key in self._keys(nodes)]

    def gather(self, cells, matrices):
        whole = np.zeros((len(self.index),) * 2)
        for nodes, matrix in zip(cells, matrices):
            whole[np.ix_(self.dofs(nodes), self.dofs(nodes))] += matrix
        return self.basis.conj().T @ whole @ self.basis


def assemble(model, constants):
    """The terms whose sum is T(omega)."""
    mesh, space = model.mesh, Space(model, constants["wavenumber"])
    terms = []
    for material, regions in model.regions_by_material().items():
        eps = material.at(constants)
        cells = [sorted(nodes) for region, nodes in mesh.cells if region in regions]
        stiffnesses, masses = zip(*(cell_matrices(mesh.points[nodes], model.edges) for nodes in cells))
        stiffness, mass = space.gather(cells, stiffnesses) / eps.stretch, space.gather(cells, masses) * eps.stretch
        if model.magnetic:
            terms += [Term(stiffness, lambda omega, eps=eps: 1 / eps(omega), eps.inverse()), power(-mass, 2)]
        else:
            terms += [power(stiffness, 0), power(-1j * eps.conductivity * mass, 1),
                      Term(-mass, lambda omega, eps=eps: omega**2 * eps(omega), eps.times_omega_squared())]
    facets = [list(nodes) for side in model.sides_that_are("outgoing") for nodes in mesh.side(side)]
    terms.append(power(-1j * space.gather(facets, [nodal_mass(mesh.points[nodes]) for nodes in facets]), 1))
    return [term for term in terms if term.matrix.any()]
