"""Every eigenvalue of a model, with a bound on its error, by the QR algorithm on a dense linearisation.

The linearisation is that of Su and Bai, "Solving rational eigenvalue problems via linearization", SIAM J. Matrix Anal.
Appl. 32 (2011). Each pole adds as many unknowns as its matrix has rank, so that it adds no eigenvalue of its own.
"""
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from .assembly import assemble

ROUNDING = np.finfo(float).eps
RANK_THRESHOLD = 1e-13  # for singular values of an equilibrated matrix
SHIFT = -1.3 + 2.1j      # of omega or its square: among the low eigenvalues in size, and on the side where few are


def moved_by(backward_error, values, conditions):
    # The condition number of a defective value is infinite, but a double one moves only as the square root.
    # The highest values of a graded mesh are barely known, and must not pass for low ones.
    bound = np.minimum(np.sqrt(backward_error) * abs(values).max(), abs(values - SHIFT) / 4)
    return np.minimum(conditions * backward_error, bound)


@dataclass(frozen=True)
class Spectrum:
    """All in the variable of the search."""
    values: np.ndarray
    errors: np.ndarray      # of this computation
    conditions: np.ndarray  # how far a value moves, for each unit of backward error in T
    surplus: np.ndarray     # marks the copies of 0 that have no eigenvector of their own
    poles: np.ndarray

    def uncertainty(self, backward_error):
        """How far from each value a solver with that backward error may find it."""
        return self.errors + moved_by(backward_error, self.values, self.conditions)


def equilibrated(terms):
    """The matrices, scaled alike so that the diagonal of T is about 1 where omega is."""
    scales = sum(abs(term.matrix.diagonal()) * abs(term.function(1 + 1j)) for term in terms)**-0.5
    return [scales[:, None] * term.matrix * scales for term in terms]


def backward_error(model, constants, omega):
    """How far T(omega) is from singular. It uses no linearisation, so it is a witness against one."""
    terms = assemble(model, constants)
    parts = [term.function(omega) * matrix for term, matrix in zip(terms, equilibrated(terms))]
    return scipy.linalg.svdvals(sum(parts))[-1] / sum(np.linalg.norm(part, 1) for part in parts)


def rank_factors(matrix):
    """L and R of full rank whose product is the matrix."""
    scales = np.sqrt(abs(matrix.diagonal()))
    inverse = np.divide(1, scales, out=np.zeros_like(scales), where=scales > 0)
    left, singular, right = np.linalg.svd(inverse[:, None] * matrix * inverse)
    kept = singular > RANK_THRESHOLD * singular[0]
    return scales[:, None] * left[:, kept] * singular[kept], right[kept] * scales


def linearise(terms, matrices, linear):
    """A, E and B such that the inverse of T is the first rows of (x E - A)^-1 B, for x = omega or omega^2."""
    constant, slope, leading = (sum(term.fractions.powers[k] * matrix for term, matrix in zip(terms, matrices))
                                for k in range(3))
    n = len(leading)
    if linear:
        return -constant, leading, np.eye(n)
    fractions = []
    for term, matrix in zip(terms, matrices):
        if term.fractions.poles:
            left, right = rank_factors(matrix)
            fractions += [(pole, residue * left, right) for pole, residue in term.fractions.poles]
    # The unknowns are u, omega u, and R u / (omega - pole) for each pole.
    system = np.diag(np.concatenate([np.zeros(2 * n, complex)] + [[pole] * len(right) for pole, _, right in fractions]))
    system[:n, n:2 * n] = np.eye(n)
    system[n:2 * n] = -np.hstack([constant, slope] + [left for _, left, _ in fractions])
    if fractions:
        system[2 * n:, :n] = np.vstack([right for _, _, right in fractions])
    weight = scipy.linalg.block_diag(np.eye(n), leading, np.eye(len(system) - 2 * n))
    return system, weight, np.eye(len(system), n, -n)


def nullity_at_zero(terms, matrices):
    at_zero = sum((term.fractions.powers[0] - sum(residue / pole for pole, residue in term.fractions.poles)) * matrix
                  for term, matrix in zip(terms, matrices))
    return int(np.sum(scipy.linalg.svdvals(at_zero) < RANK_THRESHOLD))


def solve(model, constants):
    terms = assemble(model, constants)
    matrices = equilibrated(terms)
    system, weight, load = linearise(terms, matrices, model.linear)

    # Inverted, since tiny cells have huge eigenvalues, which would cost the low ones their digits.
    factors = scipy.linalg.lu_factor(system - SHIFT * weight)
    inverse, load = scipy.linalg.lu_solve(factors, weight), scipy.linalg.lu_solve(factors, load)
    inverse, (scales, _) = scipy.linalg.matrix_balance(inverse, permute=False, separate=True)
    thetas, right = np.linalg.eig(inverse)
    left = np.linalg.inv(right)
    values = SHIFT + 1 / thetas

    # The first-order bound for the QR algorithm, and that for a defective double value.
    rounding = len(inverse) * ROUNDING
    errors = np.minimum(rounding * np.linalg.norm(left, axis=1), np.sqrt(rounding)) * np.linalg.norm(inverse, 1)
    errors = np.minimum(errors / abs(thetas), 0.5) / abs(thetas)

    # The condition number is the norm of T, times that of the residue of its inverse.
    n = load.shape[1]
    residues = np.linalg.norm(scales[:n, None] * right[:n], axis=0) * np.linalg.norm(left / scales @ load, axis=1)
    with np.errstate(all="ignore"):
        omegas = np.sqrt(values) if model.linear else values
        sizes = sum(abs(term.function(omegas)) * np.linalg.norm(matrix, 1) for term, matrix in zip(terms, matrices))
    conditions = np.where(np.isfinite(sizes), sizes, 1 / ROUNDING) * residues / abs(thetas)
    errors += moved_by(10 * ROUNDING, values, conditions)

    # What is known exactly is made exact, since users put the edge of a region on an axis.
    if model.lossless:
        values = values.real + 0j
    nullity = nullity_at_zero(terms, matrices)
    nearest = np.argsort(abs(values))
    surplus = np.zeros(len(values), bool)
    if nullity:
        rest = nearest[nullity:]
        surplus[rest] = abs(values[rest]) <= errors[rest]
        null = np.concatenate([nearest[:nullity], np.flatnonzero(surplus)])
        values[null], errors[null], conditions[null] = 0, errors[null].max(), conditions[null].max()
    poles = np.array([pole for term in terms for pole, _ in term.fractions.poles], complex)
    return Spectrum(values if model.linear else 1j * values, errors, conditions, surplus, 1j * poles)
