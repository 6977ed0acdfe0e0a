"""The operations of a resolution, against closed forms on the unit interval."""
import cmath
import math
import re

import pytest
from pytest import approx

import rod
from rod import HEAT, INERTIA, LOAD, STIFFNESS


def printed(work):
    return [[float(word) for word in line.split()] for line in
            re.findall(r"^> (.*)", work.run("rod.pro", "-solve", "R").output, re.M)]


def term(text, extra="In Rod;"):
    return f"Integral {{ {text}; {extra} Jacobian J; Integration G; }}"


@pytest.mark.parametrize("ranks", [None, 2, 3])
def test_static_problem_with_a_fixed_value(work, ranks):
    rod.write(work, constraints="{ Region Start; Value 0; } { Region End; Value 3; }")
    assert rod.middle(work, ranks=ranks) == [(0, approx(1.75, abs=1e-12))]


def test_a_source_that_changes_is_assembled_again(work):
    rod.write(work, STIFFNESS + term("[ -$load, {u} ]"),
              "Evaluate[$load = 2]; Generate[A]; Solve[A]; SetTimeStep[1]; Evaluate[$load = 6]; Generate[A]; Solve[A];")
    assert [u for _, u in rod.middle(work)] == approx([0.25, 0.75])


def test_solve_again_keeps_the_factors(work):
    rod.write(work, term("[ $k * Dof{d u}, {d u} ]") + LOAD,
              "Evaluate[$k = 1]; Generate[A]; Solve[A]; Evaluate[$k = 2];"
              "SetTimeStep[1]; Generate[A]; SolveAgain[A]; SetTimeStep[2]; Generate[A]; Solve[A];")
    assert [u for _, u in rod.middle(work)] == approx([0.25, 0.25, 0.125])


def test_right_hand_side_of_one_region(work):
    rod.write(work, operations="Generate[A]; GenerateRHSGroup[A, Region[1]]; Solve[A]; SetTimeStep[1];"
                               "GenerateRHSGroupCumulative[A, Region[2]]; Solve[A];")
    assert [u for _, u in rod.middle(work)] == approx([0.125, 0.25])


def test_frequency_sweep(work):
    rod.write(work, STIFFNESS + INERTIA + LOAD, system="Frequency 1;",
              operations="For i In {1:2} SetTimeStep[i]; SetFrequency[A, i / 5]; Generate[A]; Solve[A]; EndFor")
    wavenumbers = [2 * math.pi * i / 5 for i in (1, 2)]
    assert [u for _, u in rod.middle(work)] == approx([2 * (1 / math.cos(k / 2) - 1) / k**2 for k in wavenumbers], 1e-5)


def test_a_factor_serves_the_driven_problem(work):
    rod.write(work, STIFFNESS + LOAD + term("Eig[ -Dof{u}, {u} ]", "Factor $Omega^2 * (1 + 2 / $Lambda); In Rod;"),
              system="Frequency 0.25;")
    omega = math.pi / 2
    k = omega * cmath.sqrt(1 + 2 / (1j * omega))
    assert rod.middle(work)[0][1] == approx(2 * (1 / cmath.cos(k / 2) - 1) / k**2, 1e-5)


@pytest.mark.parametrize("loop, terms, start", [
    ("TimeLoopTheta[0, 0.2, 0.02, 0.6]", HEAT, "InitSolution[A];"),
    ("TimeLoopNewmark[0, 1, 0.1, 0.25, 0.5]", HEAT + INERTIA, "InitSolution[A]; InitSolution[A];")])
@pytest.mark.parametrize("update", ["Update[A]", "Update[A, ramp[]]"])
def test_update_equals_generate(work, loop, terms, start, update):
    model = dict(terms=STIFFNESS + terms, functions="ramp[] = Sin[9 * $Time];",
                 constraints="{ Region Start; Value 0; } { Region End; Value 2; TimeFunction ramp[]; }")
    rod.write(work, operations=f"{start} {loop} {{ Generate[A]; Solve[A]; }}", **model)
    generated = [u for _, u in rod.middle(work)]
    rod.write(work, operations=f"{start} GenerateSeparate[A]; {loop} {{ {update}; Solve[A]; }}", **model)
    assert abs(generated[-1]) > 1e-4
    assert [u for _, u in rod.middle(work)] == approx(generated, abs=1e-12)


@pytest.mark.parametrize("loop", [
    "IterativeLoop[30, 1e-12, 1] { GenerateJac[A]; SolveJac[A]; }",
    "IterativeLoop { NbrMaxIteration 30; Criterion 1e-12; RelaxationFactor 1; "
    "Operation { GenerateJac A; SolveJac A; } }",
    "IterativeLoop[30, 1e-13, 1] { GenerateJac[A]; SolveJac_AdaptRelax[A, {1, 0.5, 0.25}, 1]; }",
    "IterativeLoopN[30, 1, System { {A, 1e-10, 1e-12, Solution LinfNorm} }] { GenerateJac[A]; SolveJac[A]; }"])
def test_newton_iterations(work, loop):
    """-((1 + u) u')' = 2, so u + u^2 / 2 = x (1 - x)."""
    terms = term("[ (1 + {u}) * Dof{d u}, {d u} ]") + term("JacNL[ {d u} * Dof{u}, {d u} ]") + LOAD
    rod.write(work, terms, "InitSolution[A];" + loop)
    assert rod.middle(work)[0][1] == approx(math.sqrt(1.5) - 1, 1e-6)
    assert int(re.search(r"Converged in (\d+)", work.run("rod.pro", "-solve", "R").output)[1]) <= 7


def test_a_loop_that_does_not_converge_says_so(work):
    rod.write(work, term("[ (1 + {u}) * Dof{d u}, {d u} ]") + LOAD,
              "InitSolution[A]; IterativeLoop[2, 1e-12, 1] { GenerateJac[A]; SolveJac[A]; }")
    assert re.search(r"rod.pro:\d+:\d+: warning: no convergence in 2", work.run("rod.pro", "-solve", "R").output)


def test_a_loop_that_measures_nothing_does_not_pass_for_converged(work):
    terms = term("[ (1 + {u}) * Dof{d u}, {d u} ]") + LOAD
    rod.write(work, terms, "InitSolution[A]; IterativeLoop[30, 1e-9, 1] { Generate[A]; Solve[A]; }")
    assert "warning: this loop has no SolveJac" in work.run("rod.pro", "-solve", "R").output
    loop = "IterativeLoopN[30, 1, System { {A, 1e-10, 1e-12, %s LinfNorm} }] { Generate[A]; Solve[A]; }"
    rod.write(work, terms, loop % "Residual")
    assert "use RecalcResidual" in work.run("rod.pro", "-solve", "R", status=1).output
    rod.write(work, terms, loop % "RecalcResidual")
    assert rod.middle(work)[0][1] == approx(math.sqrt(1.5) - 1, 1e-6)


def test_all_ranks_take_the_branch_of_the_first(work):
    rod.write(work, operations="Test[GetRank[] == 0] { Generate[A]; Solve[A]; }")
    assert rod.middle(work, ranks=2) == [(0, approx(0.25))]


def test_a_sum_that_a_term_keeps_is_flagged_under_mpi(work):
    counting = rod.LOAD.replace("-2", "-2 + 0 * ($points = $points + 1)")
    rod.write(work, terms=rod.STIFFNESS + counting, operations="Evaluate[$points = 0]; Generate[A]; Solve[A];")
    assert "warning" not in work.run("rod", "-solve", "R").output
    assert "the cells of one rank alone" in work.run("rod", "-solve", "R", ranks=2).output


def test_what_would_part_the_ranks_is_refused(work):
    rod.write(work, operations="MPI_Barrier; MPI_SetCommSelf;" + rod.SOLVE)
    output = work.run("rod", "-solve", "R", ranks=2, status=1).output
    assert "MPI_SetCommSelf is not supported on several ranks" in output


def test_control_flow(work):
    rod.write(work, operations='''Evaluate[$i = 0];
        While[1] { Evaluate[$i = $i + 1]; Test[$i % 2] { Print[{$i}, Format "> %g"]; } { Test[$i > 3] { Break[]; } } }
        TimeLoopTheta[0, 1, 0.25, 1] { Test[$TimeStep == 2] { Print[{$Time, $DTime}, Format "> %g %g"]; Exit; } }
        Error["not reached"];''')
    assert printed(work) == [[1], [3], [0.5, 0.25]]


def test_stored_vectors_and_norms(work):
    rod.write(work, operations='''Generate[A]; Solve[A]; CopySolution[A, "x"]; AddVector[A, 3, "x", -1, "x", "y"];
        CopySolution["y", A]; GetNormSolution[A, $top, LinfNorm]; GetResidual[A, $r]; GetNormRHS[A, $b];
        Print[{$top, $r / $b}, Format "> %.12g %.12g"];''')
    assert printed(work) == [approx([0.5, 1])]


def test_a_jacobian_of_a_time_derivative_shortens_the_step(work):
    """du/dt = 2 from 0. One Newton step, with a Jacobian that is 1 + 3 times too large, goes a quarter of the way."""
    rod.write(work, HEAT + LOAD + term("DtDofJacNL[ 3 * Dof{u}, {u} ]"), constraints="",
              operations="InitSolution[A]; TimeLoopTheta[0, 0.1, 0.1, 0.7] { GenerateJac[A]; SolveJac[A]; }")
    assert rod.middle(work)[-1] == (0.1, approx(0.2 / 4))


def view(*slopes):
    return "".join(f'View "ramp" {{ SL(0,0,0, 1,0,0){{0,{slope}}}; }};\n' for slope in slopes)


@pytest.mark.parametrize("flags, operations, tags", [
    (["-gmshread", "a.pos", "b.pos"], "", (0, 1, 2)),
    (["-gmshread", "a.pos", "b.pos", "-gmshtag", 7, 3], "", (7, 8, 3)),
    (["-gmshread", "a.pos", "-gmshtag", 4], 'GmshRead["b.pos"];', (4, 5, 6)),
    ([], 'GmshRead["b.pos", 9]; GmshRead["a.pos", 1];', (1, 2, 9))])
def test_views_are_read_under_their_tags(work, flags, operations, tags):
    """-u'' = s x has u(1/2) = s / 16."""
    work.write("a.pos", view(1, 2))
    work.write("b.pos", view(3))
    source = " + ".join(f"{10**k} * ScalarField[XYZ[]]{{{tag}}}" for k, tag in enumerate(tags))
    rod.write(work, STIFFNESS + term(f"[ -({source}), {{u}} ]"), operations + rod.SOLVE)
    assert rod.middle(work, "-solve", "R", *flags) == [(0, approx(321 / 16))]


def test_files_are_made_read_moved_and_removed(work):
    rod.write(work, operations='''CreateDir["out"]; Print[{4, 2.5}, Format "%g %g", File "out/old_1"];
        Print[{1}, File "out/litter"]; DeleteFile["out/litter"]; RenameFile["out/old_1", "out/new_1"];
        ReadTable["out/new_%g", "table", 1]; Print[{ValueFromMap[4]{"table"}}, Format "> %g"];''')
    assert printed(work) == [[2.5]]
    assert [path.name for path in (work / "out").iterdir()] == ["new_1"]


def test_change_of_coordinates(work):
    rod.write(work, operations="Generate[A]; Solve[A]; ChangeOfCoordinates[NodesOf[Rod], 2 * XYZ[]];" + rod.SOLVE)
    assert rod.middle(work)[0][1] == approx(0.5 * 1.5)


def test_motion_and_increments_take_the_arithmetic_of_the_system(work):
    """In a real system Cos_wt_p follows the time, and is no phasor."""
    rod.write(work, operations="SetTime[1]; ChangeOfCoordinates[NodesOf[Rod], (2 + Cos_wt_p[]{Pi / 2, 0}) * XYZ[]];"
                               + rod.SOLVE)
    assert rod.middle(work)[0][1] == approx(0.5 * 1.5)
    rod.write(work, operations='TimeLoopTheta[0, 3.5, 2 + Cos_wt_p[]{Pi, 0}, 1] { Print[{$DTime}, Format "> %g"]; }')
    assert printed(work) == [[3], [1]]


HARMONICS = """Include "rod.pro";
PostProcessing { { Name Q; NameOfFormulation F; Quantity {
  { Name wave; Value { Term { Type Global; [ 3 + 2 * Cos[2 * Pi * $Time] ]; In Rod; } } } } } }
PostOperation { { Name harmonics; NameOfPostProcessing Q; Operation {
  Print[ wave, OnRegion Region[1], Format Table, TimeToHarmonic 1, File "harmonics.txt" ]; } } }
"""


def test_harmonics_of_unequal_time_steps(work):
    rod.write(work,
              operations="InitSolution[A]; TimeLoopTheta[0, 1, $Time < 0.25 ? 1 / 256 : 1 / 64, 1] { Generate[A]; }")
    work.write("harmonics.pro", HARMONICS)
    work.run("harmonics.pro", "-msh", "rod.msh", "-solve", "R", "-pos", "harmonics")
    assert [row[1] for row in work.numbers("harmonics.txt")] == approx([3, 2], abs=5e-3)


def test_a_fourier_transform_holds_the_fixed_values_too(work):
    """u = x cos(2 pi t), whose Fourier integral over one period at the frequency 1 is x / 2."""
    rod.write(work, STIFFNESS, system="} { Name B; NameOfFormulation F; Type Complex;",
              constraints="{ Region Start; Value 0; } { Region End; Value 1; TimeFunction Cos[2 * Pi * $Time]; }",
              operations="""InitSolution[A];
                  TimeLoopTheta[0, 1, 0.125, 1] { Generate[A]; Solve[A]; FourierTransform[A, B, {1}]; }
                  SaveSolutions[B];""")
    model = (work / "rod.pro").read_text().replace("Name P;", "Name P; NameOfSystem B;")
    work.write("rod.pro", model.replace("{0.5, 0, 0}", "{0.99, 0, 0}"))
    assert rod.middle(work) == [(1, approx(0.99 / 2))]
    work.run("rod.pro", "-pos", "middle")
    assert work.numbers("middle.txt")[0][5:] == approx([0.99 / 2, 0])


def test_system_command_needs_permission(work):
    rod.write(work, operations=rod.SOLVE + 'SystemCommand["touch done"];')
    assert "-allow_system" in work.run("rod.pro", "-solve", "R", status=1).output
    assert not (work / "done").exists() and not (work / "rod.res").exists()
    work.run("rod.pro", "-solve", "R", env={"RESONA_ALLOW_SYSTEM": "1"})
    assert (work / "done").exists()


EXPANSION = """Include "rod.pro";
FunctionSpace { { Name H2; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Rod; Entity NodesOf[All]; } }
  Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint C; } } } }
Formulation {
  { Name Modal; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H2; } }
    Equation {
      Integral { Eig[ Dof{d u}, {d u} ]; Rational 1; In Rod; Jacobian J; Integration G; }
      Integral { Eig[ Dof{u}, {u} ]; Rational 2; In Rod; Jacobian J; Integration G; } } }
  { Name Direct; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H2; } }
    Equation {
      Integral { [ Dof{d u}, {d u} ]; In Rod; Jacobian J; Integration G; }
      Integral { DtDof[ 0.3 * Dof{u}, {u} ]; In Rod; Jacobian J; Integration G; }
      Integral { DtDtDof[ Dof{u}, {u} ]; In Rod; Jacobian J; Integration G; }
      Integral { [ -1 - 5 * X[]^3, {u} ]; In Rod; Jacobian J; Integration G; } } } }
Resolution {
  { Name direct; System { { Name S; NameOfFormulation Direct; Frequency 4 / (2 * Pi); } }
    Operation { Generate[S]; Solve[S]; } }
  { Name expand;
    System { { Name M; NameOfFormulation Modal; Type Complex; } { Name S; NameOfFormulation Direct; Type Complex; } }
    Operation { GenerateListOfRHS[S, Rod, 1]; GenerateSeparate[M];
                EigenSolveAndExpand[M, count, 0, 0.1, {{1}, {1, 0.3, 0}}, {{1}, {1}}, 4, S]; } } }
For i In {1:2}
  name = StrChoice[i == 1, "Modal", "Direct"];
  PostProcessing { { Name P~{i}; NameOfFormulation StringToName[name];
    Quantity { { Name u; Value { Term { [ {u} ]; In Rod; Jacobian J; } } } } } }
  PostOperation { { Name line~{i}; NameOfPostProcessing P~{i}; Operation {
    Print[ u, OnLine {{0.1, 0, 0}{0.9, 0, 0}}{4}, Format SimpleTable, LastTimeStepOnly, File "line.txt" ]; } } }
EndFor
"""


@pytest.mark.parametrize("double", [False, True])
def test_expansion_on_all_modes_equals_the_direct_solve(work, double):
    """With its middle fixed too, the rod is two equal ones, and each eigenvalue is double."""
    rod.write(work, constraints=rod.CLAMPED + "{ Region Region[13]; Value 0; }")
    rod.write_mesh(work, cells=8)
    if double:
        mesh = (work / "rod.msh").read_text().replace("$Elements\n10", "$Elements\n11\n11 15 2 13 3 5")
        work.write("rod.msh", mesh)
    work.write("expand.pro", f"count = {2 * (6 if double else 7)};" + EXPANSION)
    work.run("expand.pro", "-msh", "rod.msh", "-solve", "direct", "-pos", "line_2")
    direct = work.numbers("line.txt")
    omegas = work.omegas("expand.pro", "-msh", "rod.msh", "-solve", "expand", "-pos", "line_1")
    assert (omegas[0] == approx(omegas[1])) == double
    assert max(abs(row[3]) for row in direct) > 0.05
    assert work.numbers("line.txt") == [approx(row, abs=1e-8) for row in direct]


def test_too_many_gauss_points_are_refused(work):
    rod.write(work)
    model = (work / "rod.pro").read_text()
    work.write("rod.pro", model.replace("OnPoint {0.5, 0, 0}", "OnElementsOf Rod, AtGaussPoints 100000"))
    output = work.run("rod.pro", "-solve", "R", "-pos", "middle", status=1).output
    assert re.search(r"rod.pro:\d+:\d+: error: the limit of AtGaussPoints", output)
