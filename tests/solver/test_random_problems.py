"""The solver lists the eigenvalues of random problems as a dense eigensolver does, and their judge can be trusted.

solve_random_problems.py runs more seeds, and keeps the files of a case that fails.
"""
from dataclasses import replace

import numpy as np
import pytest

from conftest import SOLVER
from random_problems import meshes, oracle
from random_problems.families import FAMILIES, draw_case
from random_problems.judge import Answer, judge, worst
from random_problems.materials import Material, Oscillator
from random_problems.model import CONSTANTS, Model
from random_problems.searches import Rectangle, Search
from random_problems.trial import Trial, read_answers

SEEDS = range(4)
CELLS = 40
LINE = Oscillator(weight=8.0, resonance=4.0, damping=0.2)
BAND = Search(Rectangle(0.5j, 1 + 12j))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_table_holds_what_was_asked_for(family, seed, tmp_path):
    trial = Trial(draw_case(family, seed), SOLVER, tmp_path)
    assert trial.verdict == "right", f"--family {family} --first {seed} --count 1\n{trial.report()}"


def uniform(sides, magnetic=False):
    return Model(meshes.stack([np.full(CELLS, 1 / CELLS)]), {1: Material(2.0, (LINE,))}, (sides,), magnetic)


@pytest.mark.parametrize("magnetic", [False, True])
def test_the_oracle_follows_the_dispersion_relation_of_a_uniform_ring(magnetic):
    spectrum = oracle.solve(uniform(0.7, magnetic), CONSTANTS)
    assert len(spectrum.values) == 4 * CELLS and np.all(spectrum.errors < 1e-8 * abs(spectrum.values))
    phases = (0.7 + 2 * np.pi * np.arange(CELLS)) / CELLS
    denominator = np.poly1d([-1, -1j * LINE.damping, LINE.resonance**2])
    for wavenumber_squared in 12 * (CELLS * np.sin(phases / 2))**2 / (2 + np.cos(phases)):
        relation = np.poly1d([1, 0, 0]) * (2 * denominator + LINE.weight) - denominator * wavenumber_squared
        for omega in relation.roots:
            assert np.any(abs(spectrum.values - 1j * omega) <= spectrum.errors)


def test_the_oracle_keeps_its_digits_beside_tiny_cells():
    """A film of 1e-6 in cells of 1e-7 lowers the first mode of a string as much as one in a single cell."""
    def lowest(film):
        mesh = meshes.stack([np.full(10, 0.05), film, np.full(10, 0.05)])
        model = Model(mesh, dict.fromkeys((1, 2, 3), Material(1.0)), (("wall", "wall"),))
        spectrum = oracle.solve(model, CONSTANTS)
        k = np.argmin(abs(spectrum.values))
        assert spectrum.errors[k] < 1e-5 * abs(spectrum.values[k])
        return spectrum.values[k]

    assert lowest(np.full(10, 1e-7)) == pytest.approx(lowest([1e-6]), rel=1e-7)


@pytest.mark.parametrize("family", ["many_lines", "drude", "debye", "polynomial", "linear", "edge"])
def test_the_oracle_gives_values_at_which_the_stated_matrix_is_singular(family):
    case = draw_case(family, 0)
    spectrum = case.spectra[0]
    clear = [z for z in spectrum.values if z and np.all(abs(spectrum.poles - z) > 1e-3 * abs(z))]
    assert len(clear) > 5
    for z in clear[::len(clear) // 5]:
        assert oracle.backward_error(case.model, CONSTANTS, complex(case.model.omega(z))) < 1e-10


class Ring:
    """Its eigenvalues are double, and gather at a pole."""

    def __init__(self):
        self.model = uniform(0.0)
        self.spectrum = oracle.solve(self.model, CONSTANTS)
        self.pole = max(self.spectrum.poles, key=np.imag)
        values = self.spectrum.values
        self.rows = sorted(values[BAND.depth(values) > 0], key=lambda z: -abs(z - self.pole))

    def verdict(self, rows, search=BAND, clusters=(), warnings=()):
        answer = Answer([(z, 1e-14) for z in rows], [(-1j * z, radius) for z, radius in clusters], list(warnings))
        return worst(judge(self.model, search, self.spectrum, answer))

    def outside(self, radius):
        return [z for z in self.rows if abs(z - self.pole) > radius]


@pytest.fixture(scope="module")
def ring():
    return Ring()


def test_the_judge_catches_a_dropped_a_doubled_and_a_false_row(ring):
    rows = ring.rows
    assert rows[0] == pytest.approx(rows[1], rel=1e-12) and ring.verdict(rows) == "right"
    assert ring.verdict(rows[1:]) == "lost in silence"
    assert ring.verdict(rows + rows[:1]) == "doubled"
    assert ring.verdict(rows[:-1] + rows[:1]) == "doubled"
    assert ring.verdict([rows[0] * (1 + 1e-6)] + rows[1:]) == "false value"
    assert ring.verdict(rows + [rows[0].conjugate()]) == "false value"  # an eigenvalue, but not of the region


def test_a_warning_excuses_only_the_loss_that_it_admits(ring):
    admission = ["warning: eigenvalues may be missing"]
    assert ring.verdict(ring.rows[1:], warnings=admission) == "warned"
    assert ring.verdict(ring.rows + [3j], warnings=admission) == "false value"
    assert ring.verdict(ring.rows[1:], warnings=["warning: 1 of 40 modes miss the tolerance"]) == "lost in silence"


def test_the_judge_wants_the_nearest_of_a_count_with_all_their_copies(ring):
    target = 12j
    nearest = sorted(ring.spectrum.values, key=lambda z: abs(z - target))
    assert ring.verdict(nearest[:4], Search(count=3, target=target)) == "right"
    assert ring.verdict(nearest[:3], Search(count=3, target=target)) == "lost in silence"
    assert ring.verdict(nearest[:2], Search(count=3, target=target)) == "lost in silence"
    assert ring.verdict(nearest[2:6], Search(count=3, target=target)) == "lost in silence"


def test_a_cluster_may_hide_an_accumulation_and_nothing_else(ring):
    assert ring.verdict(ring.outside(3e-3), clusters=[(ring.pole, 3e-3)]) == "right"
    assert ring.verdict(ring.rows, clusters=[(ring.pole, 3e-3)]) == "right"
    assert ring.verdict(ring.outside(3e-2), clusters=[(ring.pole, 3e-3)]) == "lost in silence"
    assert ring.verdict(ring.outside(1.0), clusters=[(ring.pole, 1.0)]) == "swallowed"
    assert ring.verdict(ring.rows[2:], clusters=[(ring.rows[0], 1e-6)]) == "false cluster"


def test_a_mode_without_loss_is_wanted_on_the_edge_of_a_region():
    model = replace(uniform(("wall", "wall")), materials={1: Material(2.0, (replace(LINE, damping=0),))})
    findings = judge(model, Search(Rectangle(5j, 1 + 6j)), oracle.solve(model, CONSTANTS), Answer())
    assert [finding.verdict for finding in findings] == ["lost in silence"]


def test_each_point_of_a_sweep_gets_its_own_clusters_and_warnings(tmp_path):
    case = draw_case("sweep", 0)
    name, unit = case.sweep.constant, case.model.frequency
    (tmp_path / "modes.csv").write_text(f"omega_re,omega_im,residual,point\n{2 * unit},0,1e-12,1\n")
    (tmp_path / "output.txt").write_text(
        f"Cluster at omega = {3 * unit:.8e}{-unit:+.8e}i, a pole: those within {unit / 4:.8e} are not listed\n"
        f"[1/3] {name} = {case.points[1][name]:.8g}: 1 mode(s)\nwarning: eigenvalues may be missing\n"
        f"[2/3] {name} = {case.points[0][name]:.8g}: 0 mode(s)\n")
    first, second = read_answers(case, tmp_path)[:2]
    assert first == Answer(warnings=["warning: eigenvalues may be missing"])
    assert second == Answer([(case.model.plane(2), 1e-12)], [pytest.approx((3 - 1j, 0.25))])


def test_a_target_at_which_no_factors_are_accurate(tmp_path):
    """A Drude stack, searched from 0. The matrix there is singular, but has no null pivot."""
    trial = Trial(draw_case("drude", 1634), SOLVER, tmp_path)
    assert trial.verdict == "right", trial.report()
