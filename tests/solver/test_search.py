"""The search on whole models: cells far smaller than the wavelength, thin structures, and the second count."""
import math
import re
import shutil

import pytest

from conftest import ROOT


def quiet_modes(work, *arguments):
    """The eigenvalues of a run that is complete and calls them all modes."""
    assert "may be missing" not in work.run(*arguments, "-modes", "modes.csv").output
    rows = work.rows("modes.csv")
    assert {row["kind"] for row in rows} == {"mode"}
    return [complex(float(row["omega_re"]), float(row["omega_im"])) for row in rows]


@pytest.fixture
def guides(work):
    work.copy("tests/solver/search")
    return work


def test_a_square_whose_mesh_is_graded_over_six_orders(guides):
    omegas = quiet_modes(guides, "graded.pro", "-solve", "-setnumber", "hmin", 1e-7)
    assert omegas == pytest.approx([math.pi, math.pi, math.pi * math.sqrt(2)], rel=1e-4)


def test_a_coplanar_line_has_the_mean_permittivity_of_air_and_substrate(guides):
    omegas = quiet_modes(guides, "coplanar.pro", "-solve", "-msh_scaling", 1e-6, "-setnumber", "f", 1e8)
    assert omegas == pytest.approx([2 * math.pi * 1e8 / 299792458 * math.sqrt((11.45 + 1) / 2)], rel=1e-4)


def test_a_thin_cantilever_has_the_frequencies_of_euler_and_bernoulli(guides):
    stiffness = 1e-3 * math.sqrt(210e9 / (12 * 7800))
    expected = [root**2 * stiffness for root in (1.875104, 4.694091, 7.854757)]
    assert quiet_modes(guides, "thin_beam.pro", "-solve") == pytest.approx(expected, rel=1e-3)


def test_the_microcavity_has_its_polariton_and_the_second_count_agrees(work):
    shutil.copytree(ROOT / "Models", work / "Models", ignore=shutil.ignore_patterns("*.msh", "*.res"))
    output = work.run("Models/Multilayer/multilayer.pro", "-solve", "-setnumber", "N", 20, "-nep_all",
                      "-rg_interval_endpoints", "0,0.5,1,3", "-verify", "-modes", "modes.csv").output
    omegas = [complex(float(row["omega_re"]), float(row["omega_im"])) for row in work.rows("modes.csv")]
    assert min(abs(omega - (1.72133 - 0.03505j)) for omega in omegas) < 1e-5
    counted, found = re.search(r"counts (\d+) eigenvalue\(s\) where the search has found (\d+)", output).groups()
    assert counted == found != "0"
