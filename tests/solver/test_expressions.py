"""Expressions that need a solution, on a conductor whose field is known."""
import math

import pytest


def solve(work, term="0, {w}", operations="", value="{w}", status=0):
    work.copy("tests/solver/expressions")
    text = (work / "strip.pro").read_text().split("\n", 2)[2]
    work.write("strip.pro", text.replace("TERM", term).replace("OPERATIONS", operations).replace("VALUE", value))
    return work.run("strip.pro", "-solve", "R", "-pos", "O", status=status)


def mean(work):
    return work.numbers("mean.txt")[0][-1]


@pytest.mark.parametrize("side, field", [("First", 3), ("ElementsOf[Second, ConnectedTo Middle]", 1)])
def test_a_traced_dof_is_that_of_the_cell_behind(work, side, field):
    solve(work, term=f"-Normal[] * Trace[Dof{{d v}}, {side}], {{w}}")
    assert mean(work) == pytest.approx(field)


def test_a_trace_takes_the_material_behind(work):
    solve(work, term="-CompX[Trace[sigma[] * Dof{d v}, Second]], {w}", value="{w} + 10 * CompX[Trace[{d v}, First]]")
    assert mean(work) == pytest.approx(33)


def test_a_quantity_is_read_at_another_point(work):
    solve(work, value="{v}[X[] / 2, Y[], 0] + 10 * CompX[{d v}[1.5, 0.5, 0]]")
    assert mean(work) == pytest.approx(11.5)


def test_a_basis_function_is_that_of_the_printed_region(work):
    solve(work)
    assert work.numbers("current.txt")[-1][-2:] == pytest.approx([-3, 3])


def test_a_resolution_takes_the_arithmetic_of_its_system(work):
    solve(work, operations="SetTime[0.5]; Evaluate[$wave = Cos_wt_p[]{2, 0}];", value="$wave")
    assert mean(work) == pytest.approx(math.cos(1))


def test_a_diagonal_tensor_may_stand_for_a_scalar_with_a_warning(work):
    run = solve(work, term="TensorDiag[-2, 7, 7], {w}")
    assert mean(work) == pytest.approx(2)
    assert "only its xx component" in run.output


def test_the_pre_file_of_getdp_need_not_exist_to_be_renamed(work):
    solve(work, operations='RenameFile["strip.pre", "kept.pre"];')
    assert "cannot rename" in solve(work, operations='RenameFile["strip.txt", "kept.txt"];', status=1).output


@pytest.mark.parametrize("term, cause", [
    ("Dof{w} + 1, {w}", "in a sum"),
    ("1 / Dof{w}, {w}", "in a denominator"),
    ("Norm[Dof{w}], {w}", "call of Norm"),
    ("Dt[Dof{w}], {w}", "DtDof"),
    ("Dof{w}, Exp[{w}]", "test function"),
    ("XYZ[], {w}", "one shape"),
    ("sigma[], {w}", "function 'sigma' is undefined in region 12 (Middle)"),
])
def test_a_faulty_term_is_refused_at_its_place(work, term, cause):
    output = solve(work, term=term, status=1).output
    assert cause in output and "strip.pro:34:" in output
