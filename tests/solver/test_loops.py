"""Loops that measure their own errors, against closed forms on the unit interval."""
import math
import re

import numpy as np
import pytest
from pytest import approx

import rod


def term(text):
    return f"Integral {{ {text}; In Rod; Jacobian J; Integration G; }}"


# With no constraint u is uniform, and the model is an ordinary differential equation.
RELAXATION = rod.HEAT + term("[ Dof{u}, {u} ]") + term("[ -1, {u} ]")
STEP = "Generate[A]; Solve[A];"
SYSTEM = "System { {A, 1e-6, 1e-8, LinfNorm} }"
WATCH = "PostOperation { {middle, 1e-6, 1e-8, LinfNorm} }"


def adaptive(scheme, criteria=SYSTEM, body=STEP, steps="1e-4, 1e-9, 0.5", breakpoints="{}", after=""):
    return f"""InitSolution[A]; SaveSolution[A];
        TimeLoopAdaptive[0, 2, {steps}, "{scheme}", {breakpoints}, {criteria}] {{ {body} }}
          {{ SaveSolution[A]; {after} }}"""


def history(work, **options):
    return np.array(rod.middle(work, **options)).real.T


@pytest.mark.parametrize("scheme, most_steps", [("Euler", 2500), ("Trapezoidal", 150), ("Gear_2", 200), ("BDF_3", 90),
                                                ("Gear_4", 60), ("BDF_5", 90), ("Gear_6", 250)])
def test_each_scheme_keeps_its_error_within_the_tolerance_of_its_steps(work, scheme, most_steps):
    rod.write(work, RELAXATION, adaptive(scheme), constraints="")
    t, u = history(work)
    assert t[-1] == 2 and len(t) < most_steps
    assert np.abs(u - (1 - np.exp(-t))).max() < len(t) * 1e-6


@pytest.mark.parametrize("criteria, ranks", [(WATCH, None), (SYSTEM + WATCH, 2),
                                             ("System { {A, 1, 1, L2Norm} {A, 1e-6, 1e-8, MeanL1Norm} }", None)])
def test_other_criteria_steer_the_steps(work, criteria, ranks):
    rod.write(work, RELAXATION, adaptive("Gear_3", criteria), constraints="")
    t, u = history(work, ranks=ranks)
    assert u == approx(1 - np.exp(-t), abs=3e-5) and len(t) < 90


def test_breakpoints_are_hit_and_numbered(work):
    """The source stops at the time 0.7."""
    show = 'Test[$Breakpoint >= 0] { Print[{$Breakpoint, $Time}, Format "> %g %.17g"]; }'
    rod.write(work, rod.HEAT + term("[ Dof{u}, {u} ]") + term("[ -($Time <= 0.7), {u} ]"),
              adaptive("Gear_2", breakpoints="{1.5, 0.7, 0, 9}", after=show), constraints="")
    output = work.run("rod.pro", "-solve", "R").output
    assert np.array(re.findall(r"^> (.*) (.*)", output, re.M), float).tolist() == [[1, 0.7], [2, 1.5], [3, 2]]
    assert history(work)[1][-1] == approx((1 - math.exp(-0.7)) * math.exp(-1.3), abs=1e-4)


def test_a_time_derivative_in_an_expression_is_that_of_the_scheme(work):
    """Third-order differences are exact for t^3."""
    show = 'Print[{$Time, Dt[$Time^3]}, Format "> %.17g %.17g"];'
    rod.write(work, RELAXATION, adaptive("Gear_3", after=show), constraints="")
    rows = np.array(re.findall(r"^> (.*) (.*)", work.run("rod.pro", "-solve", "R").output, re.M), float)
    assert rows[10:, 1] == approx(3 * rows[10:, 0]**2, rel=1e-9)


@pytest.mark.parametrize("source, body", [
    ("{u}^2 - 1", "IterativeLoopN[4, 1, System { {A, 1e-8, 1e-10, Solution LinfNorm} }] { Generate[A]; Solve[A]; }"),
    ("{u}^2 - 1 + Sqrt[1.5 - {u}] - Sqrt[Abs[1.5 - {u}]]",
     "IterativeLoop[30, 1e-10, 1] { GenerateJac[A]; SolveJac[A]; }")])
def test_a_step_that_fails_is_tried_shorter(work, source, body):
    """u' = 1 - u^2. The first try has too few iterations, or leaves the domain of a root."""
    rod.write(work, rod.HEAT + term(f"[ {source}, {{u}} ]"), adaptive("Gear_3", body=body, steps="2, 1e-9, 2"),
              constraints="")
    assert "warning" not in work.run("rod.pro", "-solve", "R").output
    t, u = history(work)
    assert u == approx(np.tanh(t), abs=5e-5) and t[-1] == 2


@pytest.mark.parametrize("operations, message", [
    (adaptive("Euler", steps="0.1, 0.1, 0.5"), "even the shortest step, 0.1 from t = 0, fails"),
    (adaptive("Euler", steps="0.1, 0.08, 0.5", breakpoints="{0.15}"), "even the shortest step"),
    (adaptive("Gear_7"), "unknown time scheme"),
    (adaptive("Euler", "System { }"), "needs a system or a post-operation"),
    (adaptive("Euler", body='Error["stop"];'), "stop"),
    (adaptive("Euler").replace("InitSolution[A]; SaveSolution[A];", ""), "InitSolution[A] comes first"),
])
def test_faults_of_an_adaptive_loop(work, operations, message):
    rod.write(work, RELAXATION, operations, constraints="")
    assert message in work.run("rod.pro", "-solve", "R", status=1).output


def test_an_iteration_watches_a_post_operation_and_does_not_write_it(work):
    loop = "InitSolution[A]; IterativeLoopN[99, 1, PostOperation { {middle, 1e-10, 0, L2Norm} }] { %s }" % STEP
    rod.write(work, term("[ Dof{u}, {u} ]") + term("[ -Cos[{u}], {u} ]"), loop + "SaveSolution[A];", constraints="")
    work.run("rod.pro", "-solve", "R")
    assert not (work / "middle.txt").exists()
    u = history(work)[1][-1]
    assert u == approx(math.cos(u), abs=1e-10)


@pytest.mark.parametrize("scale", [1, 1e-15])
def test_solve_nl_searches_along_the_step(work, scale):
    """Plain Newton steps on atan(u - 3) = 0 diverge from 0."""
    terms = term(f"[ {scale} * Atan[{{u}} - 3], {{u}} ]")
    terms += term(f"JacNL[ {scale} / (1 + ({{u}} - 3)^2) * Dof{{u}}, {{u}} ]")
    rod.write(work, terms, "SolveNL[A]; SaveSolution[A];", constraints="")
    assert history(work)[1] == approx([3], abs=1e-7)
    assert "no convergence in 1 iteration" in work.run("rod.pro", "-solve", "R", "-snes_max_it", 1).output


def test_solve_nl_shortens_a_step_that_leaves_the_domain_of_a_term(work):
    """From 0, the first step towards log(1 - u) = -3 goes to 3."""
    terms = term("[ Log[1 - {u}] + 3, {u} ]") + term("JacNL[ -1 / (1 - {u}) * Dof{u}, {u} ]")
    rod.write(work, terms, "SolveNL[A]; SaveSolution[A];", constraints="")
    assert history(work)[1] == approx([1 - math.exp(-3)], abs=1e-8)


def test_an_adaptive_loop_goes_on_from_saved_results(work):
    operations = adaptive("Gear_3", breakpoints="List[stops]")
    for end, options in [("[0, 1,", ["-solve", "R"]), ("[0, 2,", ["-solve", "R", "-restart"])]:
        rod.write(work, RELAXATION, operations.replace("[0, 2,", end), constraints="", functions="stops = {0.5, 1.5};")
        t, u = np.array(rod.middle(work, *options)).real.T
    assert u == approx(1 - np.exp(-t), abs=3e-5) and {0.5, 1, 1.5, 2} < set(t)
