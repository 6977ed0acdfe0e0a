"""resona.eigs on problems of the NLEVP collection, against dense linearisations and contour counts."""

import numpy as np
import pytest
import scipy.optimize
import scipy.special

import nlevp
import resona

pytestmark = pytest.mark.filterwarnings("error")


def assert_same(found, expected, tolerance=1e-8):
    assert len(found) == len(expected) > 0
    distances = np.abs(np.subtract.outer(found, expected)) / np.maximum(np.abs(expected), 1e-3)
    assert distances[scipy.optimize.linear_sum_assignment(distances)].max() < tolerance


def assert_solves(terms, found):
    assert np.allclose(np.linalg.norm(found.vectors, axis=0), 1)
    for z, vector in zip(found.values, found.vectors.T):
        size = sum(np.linalg.norm(nlevp.matrix_at([term], z), 1) for term in terms)
        assert np.linalg.norm(nlevp.matrix_at(terms, z) @ vector) < 1e-8 * size


def loaded_string(n, load=lambda z: z / (z - 1)):
    a, b, c = nlevp.loaded_string(n)
    values = nlevp.polynomial_values([-a, a + b + c, -b])
    return [(lambda z: 1, a), (lambda z: -z, b), (load, c)], values[np.abs(values - 1) > 1e-6]


def test_loaded_string():
    terms, values = loaded_string(100)
    found = resona.eigs(terms, region=(2, 210, -1, 1), verify=True)
    assert found.complete and not found.clusters and all(found.rational)
    assert np.allclose(found.values, [4.482176546, 24.22357311, 63.72382114, 123.0312211, 202.2008991], rtol=1e-9)
    assert np.allclose(found.poles, [1])
    assert_solves(terms, found)
    assert_same(resona.eigs(terms, region=(0, 30, 0, 0)).values, nlevp.inside(values, (0, 30, -1, 1)))
    assert np.allclose(resona.eigs(terms, target=60, count=2).values, found.values[[2, 1]])
    assert np.allclose(resona.eigs(terms, count=1, region=(70, np.inf, -1, 1)).values, found.values[3])
    assert np.allclose(resona.eigs(terms, region=(2, 70, -1, 1), exclude=[(24, 1)]).values, found.values[[0, 2]])


@pytest.mark.parametrize("coefficients, region", [
    (nlevp.acoustic_wave_1d(60, 0.5), (-5, 5, -1, 2)),
    (nlevp.acoustic_wave_2d(8), (-2, 2, -1, 1)),
    (nlevp.spring(100), (-30, 0, -1, 1)),
    (nlevp.spring(30, 0.6, 0.4), (-2, 0, -2, 2)),
    (nlevp.sleeper(20), (-20, 1, -2, 2)),
    (nlevp.wiresaw(12), (-1, 1, -30, 30)),
    (nlevp.damped_beam(20), (-20, 1, -5000, 5000)),
    (nlevp.butterfly(), (0.2, 1.5, 0.1, 1.5)),
    (nlevp.qep1(), (-1e3, 1e3, -1e3, 1e3)),
], ids="acoustic_1d acoustic_2d overdamped spring sleeper wiresaw damped_beam butterfly qep1".split())
def test_polynomial_problems(coefficients, region):
    terms, values = nlevp.as_terms(coefficients), nlevp.polynomial_values(coefficients)
    found = resona.eigs(terms, region=region)
    assert found.complete
    assert_same(found.values, nlevp.inside(values, region), 1e-7)
    assert_solves(terms, found)
    target = -0.9 + 0.3j
    nearest = resona.eigs(terms, target, 4).values
    assert np.allclose(np.abs(nearest - target), np.sort(np.abs(values - target))[:len(nearest)], rtol=1e-7)


@pytest.mark.parametrize("terms, region", [
    (nlevp.hadeler(), (-10, 4, -1, 1)),
    (nlevp.time_delay(), (-3, 1, -7, 7)),
    (nlevp.gun_like(40), (12, 400, -60, 60)),
], ids=["hadeler", "time_delay", "gun"])
def test_problems_that_are_not_rational(terms, region):
    found = resona.eigs(terms, region=region, verify=True)
    assert found.complete and not all(found.rational)
    assert len(found) == nlevp.contour_count(terms, region) > 0
    assert_solves(terms, found)


def test_a_count_needs_no_region():
    terms = [(lambda z: z, [[1]]), (lambda z: np.exp(-z), [[1]])]
    lambert = np.array([scipy.special.lambertw(-1, k) for k in range(-9, 9)])
    assert_same(resona.eigs(terms, target=20j, count=5).values, lambert[np.argsort(np.abs(lambert - 20j))[:5]])


def test_photonic_crystal():
    stiff, air, rod = nlevp.photonic_crystal(24)
    terms = [(1, stiff), (lambda w: -w**2, air), (lambda w: -w**2 * (2 + 30 / (64 - w**2 - 0.5j * w)), rod)]
    line, mass = [64, -0.5j, -1], air + 2 * rod
    values = nlevp.polynomial_values([line[0] * stiff, line[1] * stiff, line[2] * stiff - line[0] * mass - 30 * rod,
                                      -line[1] * mass, -line[2] * mass])
    found = resona.eigs(terms, region=(0.1, 20, -1, 0.1))
    expected = nlevp.inside(values, (0.1, 20, -1, 0.1))
    assert_same(found.values, expected[np.abs(np.polyval(line[::-1], expected)) > 1e-6])


@pytest.mark.filterwarnings("ignore:.*ill conditioned")
def test_defective_eigenvalues():
    for region in (-1, 1, 8, 11), (-0.5, 1, 7, 20), (-0.1, 0.1, 9.3, 9.5):
        found = resona.eigs(nlevp.time_delay(), region=region)
        assert found.complete
        assert_same(found.values[np.abs(found.values - 9j) < 1], [3j * np.pi] * 2, 1e-5)
    nep1 = [(lambda z: np.exp(1j * z * z), np.diag([1, 0])), (1, [[0, 1], [1, 1]])]
    values = resona.eigs(nep1, region=(-3, 3, -3, 3)).values
    assert_same(values + 1, np.sqrt(2 * np.pi) * np.r_[-1, -1j, 0, 0, 1j, 1] + 1, 1e-5)
    jordan = np.array([[2, 1, 0], [0, 2, 0], [0, 0, 5]])
    assert_same(resona.eigs([(1, jordan), (lambda z: -z, np.eye(3))], region=(0, 9, -1, 1)).values, [2, 2, 5], 1e-6)


def test_fewer_eigenvalues_than_the_count():
    with pytest.warns(resona.ModelWarning, match="only 5 eigenvalues"):
        found = resona.eigs(nlevp.as_terms(nlevp.qep1()), count=6)
    assert_same(found.values, [1 / 3, 1 / 2, 1, 1j, -1j])
    empty = resona.eigs(nlevp.as_terms(nlevp.qep1()), region=(1e6, 2e6, -1, 1))
    assert empty.complete and empty.values.shape == (0,) and empty.vectors.shape == (3, 0)


def test_a_large_multiplicity_is_a_cluster():
    terms = [(1, np.diag([3.0] * 40 + [4])), (lambda z: -z, np.eye(41))]
    found = resona.eigs(terms, region=(0, 5, -1, 1))
    assert [(cluster.kind, round(cluster.value.real, 6)) for cluster in found.clusters] == [("multiple", 3)]
    assert_same(resona.eigs(terms, region=(0, 5, -1, 1), max_copies=50).values, [3] * 40 + [4])


def test_left_vectors():
    a, b, c = map(nlevp.dense, nlevp.wiresaw(6, 0.3))
    a = a + np.triu(np.full((6, 6), 2j))
    found = resona.eigs(nlevp.as_terms([a, b, c]), region=(-9, 9, -9, 9), left=True)
    assert len(found) > 2 and (found.conditions > 0).all()
    for z, left, right in zip(found.values, found.left_vectors.conj().T, found.vectors.T):
        assert np.linalg.norm(left @ (a + z * b + z * z * c)) < 1e-7
        assert left @ (b + 2 * z * c) @ right == pytest.approx(1)


def test_a_branch_cut_is_named_in_the_callers_variable():
    with pytest.warns(resona.ModelWarning, match=r"terms\[0\]: .* in the part -9,-1,"):
        found = resona.eigs([(np.sqrt, 1.0), (-1 - 2j, 1.0)], region=(-9, -1, -5, 5))
    assert not found.complete
    assert_same(found.values, [-3 + 4j])


@pytest.mark.parametrize("seed", range(6))
def test_random_polynomials(seed):
    random = np.random.default_rng(seed)
    n = 1 + 3 * seed
    coefficients = [random.normal(size=(n, n)) + 1j * (seed % 2) * random.normal(size=(n, n)) for _ in range(4)]
    coefficients[-1][:, :seed] = 0
    found = resona.eigs(nlevp.as_terms(coefficients), region=(-3, 3, -3, 3))
    assert_same(found.values, nlevp.inside(nlevp.polynomial_values(coefficients), (-3, 3, -3, 3)))
