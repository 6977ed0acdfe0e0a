"""Problems of the NLEVP collection, from their definitions, and dense methods to check them by.

Betcke, Higham, Mehrmann, Schroeder and Tisseur, "NLEVP: a collection of nonlinear eigenvalue problems". A polynomial
problem is the list of its coefficients, from the lowest power up.
"""

import numpy as np
import scipy.linalg
import scipy.sparse as sp


def tridiagonal(n, below, on, above):
    return sp.diags([below, on, above], [-1, 0, 1], shape=(n, n), dtype=float).tolil()


def corner(n):
    return sp.coo_matrix(([1.0], ([n - 1], [n - 1])), shape=(n, n))


def dense(matrix):
    return matrix.toarray() if sp.issparse(matrix) else np.asarray(matrix)


def loaded_string(n):
    """A - z B + z / (z - 1) C"""
    return (tridiagonal(n, -1, 2, -1) - corner(n)) * n, (tridiagonal(n, 1, 4, 1) - 2 * corner(n)) / (6 * n), corner(n)


def acoustic_wave_1d(n, impedance=1.0):
    return [(tridiagonal(n, -1, 2, -1) - corner(n)) * n, 2j * np.pi / impedance * corner(n),
            -4 * np.pi**2 / n * (sp.eye(n) - corner(n) / 2)]


def acoustic_wave_2d(m):
    h = 1 / m
    stiff, half = tridiagonal(m, -1, 4, -1) - 2 * corner(m), sp.eye(m) - corner(m) / 2
    return [sp.kron(sp.eye(m - 1), stiff) - sp.kron(tridiagonal(m - 1, 1, 0, 1), half),
            2j * np.pi * h * sp.kron(sp.eye(m - 1), corner(m)), -4 * np.pi**2 * h**2 * sp.kron(sp.eye(m - 1), half)]


def spring(n, damping=10, stiffness=5):
    chain = tridiagonal(n, -1, 3, -1)
    return [stiffness * chain, damping * chain, sp.eye(n)]


def sleeper(n):
    ring = scipy.linalg.circulant([-2, 1] + [0] * (n - 3) + [1])
    return [np.eye(n) + ring + ring @ ring, np.eye(n) + ring @ ring, np.eye(n)]


def wiresaw(n, speed=0.01):
    j, k = np.meshgrid(np.arange(1, n + 1), np.arange(1, n + 1), indexing="ij")
    gyroscopic = np.where((j + k) % 2 == 1, 4 * j * k * speed / np.where(j == k, 1, j**2 - k**2), 0)
    return [np.diag(np.arange(1, n + 1)**2 * np.pi**2 * (1 - speed**2) / 2), gyroscopic, np.eye(n) / 2]


def damped_beam(cells):
    """A simply supported beam in Hermite's elements, with a damper in the middle."""
    h, rigidity, density = 1 / cells, 7e10 * 0.05 * 0.005**3 / 12, 0.674
    scale = np.outer([1, h, 1, h], [1, h, 1, h])
    stiff = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * scale * rigidity / h**3
    mass = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * scale
    matrices = np.zeros((3, 2 * cells + 2, 2 * cells + 2))
    for first in range(0, 2 * cells, 2):
        matrices[0, first:first + 4, first:first + 4] += stiff
        matrices[2, first:first + 4, first:first + 4] += mass * density * h / 420
    matrices[1, cells, cells] = 5
    free = [i for i in range(2 * cells + 2) if i not in (0, 2 * cells)]
    return [sp.csr_matrix(matrix[np.ix_(free, free)]) for matrix in matrices]


def butterfly(m=8):
    weights = [0.6, 1.3, 1.3, 0.1, 0.1, 1.2, 1.0, 1.0, 1.2, 1.0]
    skew, second = tridiagonal(m, 1, 0, -1), tridiagonal(m, 1, -2, 1)
    parts = [tridiagonal(m, 1, 4, 1) / 6, skew, second, skew, -second]
    return [weights[2 * k] * sp.kron(sp.eye(m), part) + weights[2 * k + 1] * sp.kron(part, sp.eye(m))
            for k, part in enumerate(parts)]


def qep1():
    """Its eigenvalues are 1/3, 1/2, 1, i, -i and infinity."""
    return [np.eye(3), np.array([[1, -6, 0], [2, -7, 0], [0, 0, 0]]), np.array([[0, 6, 0], [0, 6, 0], [0, 0, 1]])]


def hadeler(n=8, alpha=100):
    i, j = np.meshgrid(np.arange(1, n + 1), np.arange(1, n + 1))
    return [(lambda z: np.exp(z) - 1, (n + 1 - np.maximum(i, j)) * i * j),
            (lambda z: z**2, n * np.eye(n) + 1 / (i + j)), (-alpha, np.eye(n))]


def time_delay():
    """3 pi i is a double and defective eigenvalue."""
    pi = np.pi
    d = 8 + 5 * pi
    a = [2 / 5 * (65 * pi + 32) / d, 9 * pi**2 * (13 + 5 * pi) / d, 324 / 5 * pi**2 * (5 * pi + 4) / d]
    b = [(260 * pi + 128 + 225 * pi**2) / (10 * d), 45 * pi**2 / d, 81 * pi**2 * (40 * pi + 32 + 25 * pi**2) / (10 * d)]
    now = np.array([[0, 1, 0], [0, 0, 1], [-a[2], -a[1], -a[0]]])
    delayed = np.array([[0, 0, 0], [0, 0, 0], [-b[2], -b[1], -b[0]]])
    return [(lambda z: -z, np.eye(3)), (1, now), (lambda z: np.exp(-z), delayed)]


def gun_like(n):
    """A cavity between two guides with different cutoffs, as in the gun."""
    stiff, mass, last = loaded_string(n)
    first = sp.coo_matrix(([1.0], ([0], [0])), shape=(n, n))
    return [(1, stiff), (lambda z: -z, mass), (lambda z: 1j * np.sqrt(z), 3 * first),
            (lambda z: 1j * np.sqrt(z - 9), 0.2 * last)]


def photonic_crystal(n, phase=1.0):
    """Layers of air and of a Lorentz material: K - z^2 M0 - z^2 eps(z) M1."""
    stiff = tridiagonal(n, -1, 2, -1).astype(complex)
    stiff[0, n - 1], stiff[n - 1, 0] = -np.exp(-1j * phase), -np.exp(1j * phase)
    inside = (np.arange(n) < n // 4) * 1.0
    return stiff * n, sp.diags(1 - inside) / n, sp.diags(inside) / n


def as_terms(coefficients):
    return [(lambda z, power=power: z**power, matrix) for power, matrix in enumerate(coefficients)]


def polynomial_values(coefficients):
    """The finite eigenvalues of the scaled companion form."""
    blocks = [dense(matrix).astype(complex) for matrix in coefficients]
    n, degree = len(blocks[0]), len(blocks) - 1
    unit = (np.linalg.norm(blocks[0]) / np.linalg.norm(blocks[-1]))**(1 / degree)
    blocks = [block * unit**k / np.linalg.norm(blocks[0], 2) for k, block in enumerate(blocks)]
    a, b = np.eye(n * degree, k=n, dtype=complex), np.eye(n * degree, dtype=complex)
    a[-n:], b[-n:, -n:] = -np.hstack(blocks[:-1]), blocks[-1]
    values = scipy.linalg.eigvals(a, b)
    return unit * values[np.abs(values) < 1e7]


def matrix_at(terms, z):
    return sum((function(z) if callable(function) else function) * dense(matrix) for function, matrix in terms)


def contour_count(terms, region, points=400):
    """The zeros less the poles of the determinant in a rectangle."""
    re0, re1, im0, im1 = region
    corners = [complex(re0, im0), complex(re1, im0), complex(re1, im1), complex(re0, im1), complex(re0, im0)]
    path = np.concatenate([np.linspace(a, b, points) for a, b in zip(corners, corners[1:])])
    signs = np.array([np.linalg.slogdet(matrix_at(terms, z))[0] for z in path])
    steps = np.angle(signs[1:] / signs[:-1])
    assert np.abs(steps).max() < 2, "the contour needs more points"
    return round(steps.sum() / (2 * np.pi))


def inside(values, region):
    re0, re1, im0, im1 = region
    return values[(values.real >= re0) & (values.real <= re1) & (values.imag >= im0) & (values.imag <= im1)]
