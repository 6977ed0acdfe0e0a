"""Mistakes in a model that show only with its mesh: each is told at its place, before any result is written."""
import re

import pytest

import rod
from rod import INERTIA, LOAD, STIFFNESS

RATIONAL = STIFFNESS + "Integral { Eig[ Dof{u}, {u} ]; Rational 2; In Rod; Jacobian J; Integration G; }"
SEPARATE = "GenerateSeparate[A];"

FAULTS = {
    "undefined in a region": (dict(functions="k[Region[1]] = 1;", terms=STIFFNESS.replace("Dof", "k[] * Dof")),
                              r"'k\b.*\b2\b"),
    "shapes": (dict(terms=STIFFNESS.replace("Dof{d u}", "Dof{u}")), "is a scalar and its right side a vector"),
    "not linear": (dict(terms=STIFFNESS.replace("Dof{d u}", "Dof{d u} + XYZ[]")), "linear"),
    "not finite": (dict(terms=STIFFNESS + LOAD.replace("-2", "Log[X[] - X[]]")), "not finite in line"),
    "no unknowns": (dict(terms=(STIFFNESS + INERTIA).replace("In Rod", "In Region[7]"), operations=rod.MODES),
                    "system 'A' has no unknowns"),
    "rational without function": (dict(terms=RATIONAL,
                                       operations=SEPARATE + "EigenSolve[A, 1, 0, 1, 1, {{1}}, {{1}}];"),
                                  "Rational 2 has no function"),
    "zero denominator": (dict(terms=RATIONAL,
                              operations=SEPARATE + "EigenSolve[A, 1, 0, 1, 1, {{1}, {1}} {{1}, {0}}];"),
                         "denominator is zero"),
    "lists that differ": (dict(terms=RATIONAL, operations=SEPARATE + "EigenSolve[A, 1, 0, 1, 1, {{1}, {1}}, {{1}}];"),
                          "2 numerators, but 1 denominators"),
    "unknown operation": (dict(operations="Generat[A];"), "did you mean 'Generate'"),
    "out of scope": (dict(operations=rod.SOLVE + "OptimizerFinalize[];"), "OptimizerFinalize is not supported"),
    "unwritable output": (dict(operations=rod.SOLVE + "PostOperation[middle];", output="absent/middle.txt"), "absent"),
    "frequency of a real system": (dict(operations="SetFrequency[A, 1];"), "Type Complex"),
}

LATE_FAULTS = {
    "singular": (dict(constraints=""), "singular"),
    "solve before generate": (dict(operations="Solve[A];"), "no solution yet"),
    "modes without matrices": (dict(terms=STIFFNESS + INERTIA, operations="Generate[A]; EigenSolve[A, 1, 0, 0];"),
                               "needs the matrices of GenerateSeparate"),
    "no eigenvalue": (dict(operations=rod.MODES), "no term depends on the eigenvalue"),
    "rational in a driven problem": (dict(terms=RATIONAL), "needs GenerateSeparate"),
    "time that stands still": (dict(operations="InitSolution[A]; TimeLoopTheta[0, 1, 0, 1] { Generate[A]; }"),
                               "does not advance"),
    "one initial solution for two": (dict(terms=STIFFNESS + INERTIA, operations="InitSolution[A];"
                                          "TimeLoopNewmark[0, 1, 0.1, 0.25, 0.5] { Generate[A]; }"), "InitSolution"),
}


def assert_refused(work, parts, message, *arguments):
    rod.write(work, **parts)
    output = work.run("rod.pro", *arguments, status=1).output
    assert re.search(rf"^rod\.pro:\d+:\d+: error: .*{message}.*\n.*\|.*\n.*\^", output, re.M), output
    assert not (work / "rod.res").exists()


@pytest.mark.parametrize("fault", FAULTS | LATE_FAULTS)
def test_a_solve_refuses(work, fault):
    assert_refused(work, *(FAULTS | LATE_FAULTS)[fault], "-solve", "R")


@pytest.mark.parametrize("fault", FAULTS)
def test_check_refuses(work, fault):
    assert_refused(work, *FAULTS[fault], "-check")


def test_check_summarises_a_sound_model_and_writes_nothing(work):
    rod.write(work)
    output = work.run("rod.pro", "-check").output
    assert "39 real unknowns" in output and re.search(r"Region +11: 1 cells in 0D +Start", output)
    assert sorted(path.name for path in work.folder.iterdir()) == ["rod.msh", "rod.pro"]


@pytest.mark.parametrize("terms, message", [
    ("Integral { Eig[ Dof{u}, {u} ]; Order 2; In Region[9]; Jacobian J; Integration G; }", "its region has no cells"),
    ("Integral { [ Complex[1, 2] * Dof{u}, {u} ]; In Rod; Jacobian J; Integration G; }", "imaginary")])
def test_a_doubtful_term_warns_once_and_the_run_goes_on(work, terms, message):
    rod.write(work, STIFFNESS + INERTIA + terms, rod.MODES)
    assert len(re.findall(rf"rod\.pro:\d+:\d+: warning: .*{message}", work.run("rod.pro", "-solve", "R").output)) == 1
    assert (work / "rod.res").exists()


def test_check_gives_each_resolution_its_own_mesh(work):
    rod.write(work)
    rod.write_mesh(work, "fine.msh", cells=50)
    work.write("rod.pro", (work / "rod.pro").read_text() + """Resolution { { Name fine;
      System { { Name A; NameOfFormulation F; NameOfMesh "fine.msh"; } } Operation { Generate[A]; } } }""")
    assert re.findall(r"(\d+) real unknowns", work.run("rod.pro", "-check").output) == ["39", "99"]


def test_arithmetic_in_a_list_of_regions_is_no_removal(work):
    work.write("groups.pro", """n = 3; Group { A = Region[{2 * n - 1, 20 - 2 * n, 7, 8 - 7}]; }
      Printf("%g %g %g", GetRegions[A]);""")
    assert "5 8 14" in work.run("groups.pro").output
