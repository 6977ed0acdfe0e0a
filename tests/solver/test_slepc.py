"""SLEPc's own solvers on the shipped grating, with its null space and its pole, and the options that name them."""
import re
import shutil

import pytest

from conftest import ROOT

COARSE = "-setnumber", "N", 2, "-setnumber", "fe_order", 1


@pytest.fixture
def grating(work):
    shutil.copytree(ROOT / "Models", work / "Models", ignore=shutil.ignore_patterns("*.msh", "*.res"))
    return "Models/Grating/grating.pro", *COARSE


@pytest.mark.parametrize("family, kind", [
    ("pep", "toar"), ("pep", "jd"), ("pep", "ciss"),
    ("nep", "nleigs"), ("nep", "slp"), ("nep", "rii"), ("nep", "narnoldi"), ("nep", "ciss")])
def test_the_named_solver_finds_the_modes_of_the_grating_itself(work, grating, family, kind):
    output = work.run(*grating, "-solve", f"res_{family}", "-nep_nev", 2, f"-{family}_type", kind).output
    assert re.search(rf"SLEPc's {family.upper()} {kind} found all 2 eigenpair", output)
    assert "warning" not in output


def test_a_type_for_a_narrower_problem_draws_a_warning(work, grating):
    assert "-pep_type toar has no effect" in work.run(*grating, "-solve", "res_nep", "-pep_type", "toar").output


def test_a_type_that_cannot_serve_is_an_error(work, grating):
    output = work.run(*grating, "-solve", "res_pep", "-pep_type", "qarnoldi", status=1).output
    assert "-pep_type qarnoldi cannot solve this problem" in output
