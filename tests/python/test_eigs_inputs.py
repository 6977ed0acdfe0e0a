"""What resona.eigs makes of the functions and the matrices that it is given."""

import cmath
import copy
import functools
import pickle

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.sparse.linalg

import nlevp
import resona

pytestmark = pytest.mark.filterwarnings("error")

A, B, C = (matrix.tocsr() for matrix in nlevp.loaded_string(12))
REGION = (0.1, 70, -1, 1)
EXPECTED = np.sort(nlevp.inside(nlevp.polynomial_values([-A, A + B + C, -B]), REGION).real)
EXPECTED = EXPECTED[np.abs(EXPECTED - 1) > 1e-6]


def string(load=lambda z: z / (z - 1), a=A):
    return [(1, a), (lambda z: -z, B), (load, C)]


def catches(z):
    try:
        return z / (z - 1) if abs(z) >= 0 else 0
    except TypeError:
        return 0


@pytest.mark.parametrize("load, rational", [
    (lambda z: 1 + (z - 1)**-1.0, True),
    (lambda z: np.float64(1) / (1 - np.reciprocal(z)), True),
    (lambda z: np.poly1d([1, 0])(z) / np.polynomial.Polynomial([-1, 1])(z), True),
    (lambda z: np.polyval([1, 1, 0], z) / (np.square(z) - 1), True),
    (lambda z: 1 + np.sum(np.array([0.25, 0.75]) / (z - np.ones(2))), True),
    (lambda z: np.array([0, 1]) @ np.power(z, np.arange(2)) / (np.asarray(z) - 1), True),
    (functools.partial(lambda pole, z: z / (z - pole), 1), True),
    (lambda z: complex(z) / (complex(z) - 1), True),
    (lambda z: np.asarray(z, dtype=complex) / (z - 1), False),
    (lambda z: 0 if z == 0 else z / (z - 1), False),
    (lambda z: z / (z - 1) if isinstance(z, complex) else z, False),
    (functools.lru_cache(lambda z: z / (z - 1)), False),
    (catches, False),
])
def test_ways_to_write_a_function(load, rational):
    found = resona.eigs(string(load), region=REGION)
    assert found.rational == (True, True, rational)
    assert found.values == pytest.approx(EXPECTED)
    assert resona.eigs(string(load), target=20, count=2).values == pytest.approx(EXPECTED[[2, 1]])


def test_weak_and_far_poles():
    weak = resona.eigs([(lambda z: z - 1 + 1e-6 / (z - 5), 1)], region=(0, 9, -1, 1))
    assert weak.values == pytest.approx(np.sort(np.roots([1, -6, 5 + 1e-6])), rel=1e-12)
    for strength in 1e-10, 1e-13, 1e-15, 1e-30:
        weaker = resona.eigs([(lambda z: z - 1 + strength / (z - 5), 1)], region=(0, 9, -1, 1))
        assert [*weaker.values, *(cluster.value for cluster in weaker.clusters)] == pytest.approx([1, 5])
    far = resona.eigs([(lambda z: z - 1 + 1e9 / (z - 1e6), 1)], count=2)
    assert far.values == pytest.approx(np.sort(np.roots([1, -1e6 - 1, 1e9 + 1e6])), rel=1e-9)


def test_an_open_search_says_where_it_stopped():
    with pytest.warns(resona.ModelWarning, match="found 1 of the 2"):
        found = resona.eigs([(lambda z: np.complex128(z) - 3, 1)], count=2)
    assert found.values == pytest.approx([3]) and not found.complete


def test_python_may_raise_at_a_singular_point():
    found = resona.eigs([(lambda z: cmath.sin(z) / z, 1)], region=(0, 7, 0, 1), verify=True)
    assert found.values == pytest.approx([np.pi, 2 * np.pi])


@pytest.mark.parametrize("fault", [KeyError("mine"), ZeroDivisionError(), ValueError("mine"), KeyboardInterrupt()])
@pytest.mark.parametrize("calls", [0, 300])
def test_exceptions_come_back(fault, calls):
    left = iter(range(calls))

    def failing(z):
        if next(left, None) is None:
            raise fault
        return cmath.exp(-z)

    with pytest.raises(type(fault)) as caught:
        resona.eigs(string(failing), region=REGION)
    assert caught.value is fault
    assert resona.eigs(string(), region=REGION).values == pytest.approx(EXPECTED)


def untidy():
    listed = A.tocoo()
    order = np.lexsort((-np.tile(listed.col, 2), np.tile(listed.row, 2)))
    matrix = sp.csr_matrix((np.tile(listed.data / 2, 2)[order], np.tile(listed.col, 2)[order], 2 * A.indptr))
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


class LikePetsc:
    def getValuesCSR(self):
        return A.indptr, A.indices, A.data


@pytest.mark.parametrize("matrix", [A.asformat(name) for name in "csc coo lil dok dia bsr".split()] + [
    sp.csr_array(A), A.astype(np.int8), A.astype(np.complex64), A.todense(), A.toarray().tolist(),
    np.asfortranarray(A.toarray()), untidy(), LikePetsc()], ids=lambda matrix: type(matrix).__name__)
def test_ways_to_give_a_matrix(matrix):
    matrix = copy.deepcopy(matrix)
    before = pickle.dumps(matrix)
    assert resona.eigs(string(a=matrix), region=REGION).values == pytest.approx(EXPECTED)
    assert pickle.dumps(matrix) == before


@pytest.mark.parametrize("terms, arguments, kind, words", [
    ([], {}, ValueError, "no terms"),
    ([(A, lambda z: z)], {}, TypeError, r"terms\[0\] must start with a function"),
    (string(a=np.eye(3)), {}, ValueError, "12 rows"),
    (string(a=np.ones((12, 3))), {}, ValueError, "square"),
    (string(a=A * np.nan), {}, ValueError, "not finite"),
    (string(a=scipy.sparse.linalg.aslinearoperator(A)), {}, TypeError, "needs its entries"),
    (string(lambda z: [z, z]), {}, TypeError, "one number"),
    (string(), {"region": (3, 2, 0, 1)}, ValueError, "empty"),
    (string(), {"region": (0, np.inf, 0, 1)}, ValueError, "bounded"),
    (string(), {"count": 0}, ValueError, "positive"),
    (string(), {"tolerance": 2}, resona.Error, "tolerance"),
    ([(1, A)], {}, resona.Error, "no term depends on the eigenvalue"),
    ([(lambda z: z, C), (1, C)], {}, resona.Error, "singular whatever the eigenvalue"),
    (string(lambda z: np.nan * z), {"region": REGION}, resona.Error, "this function is not finite"),
])
def test_refusals(terms, arguments, kind, words):
    with pytest.raises(kind, match=words):
        resona.eigs(terms, **arguments)
