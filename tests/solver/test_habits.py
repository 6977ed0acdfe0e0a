"""What models for GetDP rely on, and the slips that they get away with."""
import numpy as np
import pytest
from pytest import approx

import rod
from rod import INERTIA, LOAD, STIFFNESS

MASS = "Integral { [ Dof{u}, {u} ]; In Rod; Jacobian J; Integration G; }"


def append(work, text):
    work.write("rod.pro", (work / "rod.pro").read_text() + text)


def write_three_systems(work, systems, operations):
    """One and Two make u = 1 and u = 2. Copy makes w = u, in a space of its own."""
    rod.write(work, MASS + LOAD.replace("-2", "-1"), constraints="")
    append(work, f"""
      FunctionSpace {{ {{ Name W; Type Form0;
        BasisFunction {{ {{ Name s; NameOfCoef c; Function BF_Node; Support Rod; Entity NodesOf[All]; }} }} }} }}
      Formulation {{
        {{ Name Two; Type FemEquation; Quantity {{ {{ Name u; Type Local; NameOfSpace H; }} }}
          Equation {{ {MASS} {LOAD} }} }}
        {{ Name Copy; Type FemEquation;
          Quantity {{ {{ Name u; Type Local; NameOfSpace W; }} {{ Name v; Type Local; NameOfSpace H; }} }}
          Equation {{ {MASS} {LOAD.replace("-2", "-{v}")} }} }} }}
      Resolution {{ {{ Name three; System {{ {systems} {{ Name C; NameOfFormulation Copy; }} }}
        Operation {{ {operations} Generate[C]; Solve[C]; }} }} }}
      PostProcessing {{ {{ Name Q; NameOfFormulation Copy;
        Quantity {{ {{ Name w; Value {{ Term {{ [ {{u}} ]; In Rod; Jacobian J; }} }} }} }} }} }}
      PostOperation copy UsingPost Q {{ Print[ w, OnPoint {{0.5, 0, 0}}, Format SimpleTable, File "copy.txt" ]; }}""")


ONE, TWO = "{ Name A; NameOfFormulation F; }", "{ Name B; NameOfFormulation Two; }"


@pytest.mark.parametrize("systems", [ONE + TWO, TWO + ONE])
@pytest.mark.parametrize("order, value", [("AB", 2), ("BA", 1)])
def test_a_space_is_read_from_the_system_that_was_generated_last(work, systems, order, value):
    write_three_systems(work, systems, "".join(f"Generate[{name}]; Solve[{name}];" for name in order))
    work.run("rod.pro", "-solve", "three", "-pos", "copy")
    assert work.numbers("copy.txt")[0][-1] == approx(value)


@pytest.mark.parametrize("systems, inside, value", [(ONE + TWO, False, 2), (TWO + ONE, False, 1), (ONE + TWO, True, 1)])
def test_a_post_processing_without_a_system_takes_that_of_its_first_space(work, systems, inside, value):
    operations = "Generate[B]; Solve[B]; Generate[A]; Solve[A];" + inside * "PostOperation[middle];"
    write_three_systems(work, systems, operations)
    output = work.run("rod.pro", "-solve", "three", *([] if inside else ["-pos", "middle"])).output
    assert work.numbers("middle.txt")[0][5] == approx(value)
    assert ("reads system 'B', though 'A' solves" in output) == (value == 2)


def test_a_post_processing_does_not_take_a_system_that_was_only_generated(work):
    write_three_systems(work, ONE + TWO, "Generate[A]; Solve[A]; Generate[B]; Generate[B];")
    assert "arning" not in work.run("rod.pro", "-solve", "three", "-pos", "middle").output
    assert work.numbers("middle.txt")[0][5] == approx(1)


def test_a_list_has_the_nodes_by_number_and_then_the_edges_by_cell(work):
    """The nodes are numbered at random. A list that is copied in gives the values at them, and then the bubbles."""
    cells, random = 12, np.random.default_rng(3)
    tags, cell_tags = random.permutation(cells + 1) + 1, random.permutation(cells) + 1
    at_nodes, bubbles = random.uniform(1, 2, cells + 1), random.uniform(1, 2, cells)
    values = [*at_nodes[np.argsort(tags)], *bubbles[np.argsort(cell_tags)]]
    rod.write(work, MASS, "Generate[A]; CopySolution[given(), A];", constraints="",
              functions=f"given() = {{{', '.join(map(str, values))}}};")
    nodes = [f"{tag} {i / cells} 0 0" for i, tag in enumerate(tags)]
    elements = [f"{cell_tags[i]} 1 2 {1 + i % 2} 1 {tags[i]} {tags[i + 1]}" for i in range(cells)]
    work.write("rod.msh", "\n".join(["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", str(cells + 1), *nodes,
                                     "$EndNodes\n$Elements", str(cells), *elements, "$EndElements\n"]))
    append(work, f"""PostOperation line UsingPost P {{
      Print[ u, OnLine {{ {{0, 0, 0}} {{1, 0, 0}} }} {{{2 * cells}}}, Format SimpleTable, File "u.txt" ]; }}""")
    work.run("rod.pro", "-solve", "-pos", "line")
    u = np.array(work.numbers("u.txt"))[:, -1]
    assert u[::2] == approx(at_nodes)
    assert u[1::2] - (at_nodes[:-1] + at_nodes[1:]) / 2 == approx(bubbles / 4)


@pytest.mark.parametrize("kind, printed", [(1, ["one"]), (2, ["other"]), (3, ["other", "three"])])
def test_an_else_if_after_an_else_is_tested(work, kind, printed):
    work.write("a.pro", f'If ({kind} == 1) Printf("one"); Else Printf("other"); '
               f'ElseIf ({kind} == 3) Printf("three"); EndIf')
    output = work.run("a.pro").output
    assert [line for line in output.splitlines() if line.isalpha()] == printed
    assert ("follows an Else" in output) == (kind != 1)


def test_a_file_name_may_consist_of_what_is_appended(work):
    rod.write(work, output='", AppendExpressionToFileName 7, AppendStringToFileName ".txt')
    work.run("rod.pro", "-solve", "-pos")
    assert work.numbers("7.txt")[0][5] == approx(0.25)


def test_the_eigenvalue_in_a_term_draws_a_warning_until_there_is_one(work):
    terms = STIFFNESS + INERTIA.replace("Dof{u}", "(1 + ($on ? $EigenvalueReal / 100 : 0)) * Dof{u}")
    solve = "Evaluate[$on = {}]; GenerateSeparate[A]; EigenSolve[A, 1, 0, 0];"
    rod.write(work, terms, solve.format(1))
    assert "$EigenvalueReal is 0 here" in work.run("rod.pro", "-solve").output
    rod.write(work, terms, solve.format(0) + solve.format(1))
    assert "arning" not in work.run("rod.pro", "-solve").output


@pytest.mark.parametrize("phase, status", [(1, 1), (0, 0)])
def test_a_complex_link_needs_a_complex_system(work, phase, status):
    rod.write(work, STIFFNESS + INERTIA, rod.MODES, "{ Region End; Type LinkCplx; RegionRef Start; "
              f"Function Vector[X[] - 1, 0, 0]; Coefficient Exp[Complex[0, {phase}]]; }}")
    assert ("Type Complex" in work.run("rod.pro", "-solve", status=status).output) == bool(status)


@pytest.mark.parametrize("looped", [False, True])
def test_one_stored_value_for_several_modes_draws_a_warning(work, looped):
    rod.write(work, STIFFNESS + INERTIA, rod.MODES)
    step = ", TimeStep{k}" if looped else ""
    append(work, f"""
      PostProcessing {{ {{ Name Q; NameOfFormulation F; Quantity {{
        {{ Name mass; Value {{ Integral {{ [ {{u}}^2 ]; In Rod; Jacobian J; Integration G; }} }} }}
        {{ Name ratio; Value {{ Integral {{ [ SquNorm[{{d u}}] / $mass ];
          In Rod; Jacobian J; Integration G; }} }} }} }} }} }}
      PostOperation ratios UsingPost Q {{ For k In {{0:{2 * looped}}}
        Print[ mass[Rod], OnGlobal, File "", StoreInVariable $mass {step} ];
        Print[ ratio[Rod], OnGlobal, Format TimeTable, File > "ratio.txt" {step} ]; EndFor }}""")
    assert ("stored for the last mode" in work.run("rod.pro", "-solve", "-pos", "ratios").output) != looped
    if looped:
        assert [row[1] for row in work.numbers("ratio.txt")] == approx([(n * np.pi)**2 for n in (1, 2, 3)], rel=1e-3)


def test_a_table_in_a_factor_serves_a_frequency_but_no_mode(work):
    terms = STIFFNESS + LOAD + ("Integral { Eig[ Dof{u}, {u} ]; Factor InterpolationLinear[Re[$Omega]]{0, 0, 9, 0}; "
                                "In Rod; Jacobian J; Integration G; }")
    rod.write(work, terms, system="Type Complex; Frequency 1;")
    assert rod.middle(work)[0][1] == approx(0.25)
    rod.write(work, terms, rod.MODES, system="Type Complex;")
    assert "a table has no values at a complex frequency" in work.run("rod.pro", "-solve", status=1).output


UNUSED_FAULTS = {
    "group": ("Group { Spare = Region[{Rood}]; Spare += Region[1]; }", "Rood"),
    "function": ("Function { spare[] = Sine[1]; other[] = spare[]; }", "Sine"),
    "constraint": ("Constraint { { Name Spare; Case { { Region Rod; Valeu 0; } } } }", "Valeu"),
    "space": ("FunctionSpace { { Name Spare; Type Form7; } }", "Form7"),
    "formulation": ("Formulation { { Name Spare; Type FemEquation; Quantity { { Name u; NameOfSpace Hh; } } } }", "Hh"),
    "resolution": ("Resolution { { Name Spare; System { { Name A; NameOfFormulation Ff; } } } }", "Ff"),
    "quantity": ("PostProcessing { { Name P; Append; Quantity { { Name w; Value { Term { [ {w} ]; In Rod; } } } } } }",
                 "'w'"),
    "post-operation": ("PostOperation spare UsingPost Pp { Print[ u, OnElementsOf Rod ]; }", "Pp"),
}


@pytest.mark.parametrize("name", UNUSED_FAULTS)
def test_a_fault_in_an_unused_part_only_draws_a_warning(work, name):
    text, word = UNUSED_FAULTS[name]
    rod.write(work)
    append(work, text)
    output = work.run("rod.pro", "-solve", "R", "-pos", "middle").output
    assert output.count("warning") == 1 and word in output
    assert work.numbers("middle.txt")[0][5] == approx(0.25)
    for check in ([], ["-check"]):
        assert word in work.run("rod.pro", *check, status=1).output


@pytest.mark.parametrize("parts", [
    dict(functions="f[] = Sine[1]; g[] = f[];", terms=STIFFNESS + LOAD.replace("-2", "g[]")),
    dict(functions="DefineFunction[f]; f[Rod] = Sine[1];", terms=STIFFNESS + LOAD.replace("-2", "f[]")),
    dict(constraints="{ Region Ends; Value Sine[1]; }"),
    dict(functions="f[] = Sine[1];", operations="Evaluate[$x = f[]];" + rod.SOLVE),
])
def test_a_fault_in_a_used_part_ends_the_run(work, parts):
    rod.write(work, **parts)
    assert "error: unknown function 'Sine'" in work.run("rod.pro", "-solve", status=1).output


@pytest.mark.parametrize("parts, warning, value", [
    (dict(functions="tags() = {11, 12};", constraints="{ Region Region[{tags(0), tags(1), tags(2)}]; Value 0; }"),
     "index 2 is outside the list", 0.25),
    (dict(functions="DefineFunction[extra];", terms=STIFFNESS + LOAD.replace("-2", "-2 + extra[]")),
     "'extra' is declared, but has no definition", 0.25),
    (dict(output='middle.txt", TimeStep{-1:0}, Name "u'), "others are left out", 0.25),
])
def test_a_slip_with_a_clear_meaning_draws_one_warning(work, parts, warning, value):
    rod.write(work, **parts)
    output = work.run("rod.pro", "-solve", "-pos").output
    assert output.count("warning") == 1 and warning in output
    assert work.numbers("middle.txt")[0][5] == approx(value)


def test_a_field_may_be_given_everywhere(work):
    rod.write(work, constraints="{ Region Rod; Value 4 * X[]; }")
    work.write("rod.pro", (work / "rod.pro").read_text().replace("_2E; Support Rod", "_2E; Support Region[{}]"))
    assert "constraints fix all of its dofs" in work.run("rod.pro", "-solve", "-pos").output
    assert work.numbers("middle.txt")[0][5] == approx(2)


def test_a_resolution_prints_a_text_and_the_trials_of_its_line_search(work):
    rod.write(work, operations='Print["100% done"]; GenerateJac[A]; SolveJac_AdaptRelax[A, {0.5, 1, 2, 3}, 0];'
              'Print[{$NbrTestedFac, $SolveJacAdaptFailed}, Format "%g trials, %g failed"];')
    assert "100% done\n3 trials, 0 failed\n" in work.run("rod.pro", "-solve").output


def test_a_dummy_region_may_have_any_number(work):
    rod.write(work)
    append(work, """Group { Dummy = Region[123456789012]; }
      PostProcessing { { Name P; Append; Quantity { { Name c; Value { Term { Type Global; [ 7 ]; In Dummy; } } } } } }
      PostOperation dummy UsingPost P { Print[ c, OnRegion Dummy, Format Table, File "c.txt" ]; }""")
    assert "no mesh has a region 123456789012" in work.run("rod.pro", "-solve", "-pos", "dummy").output
    assert work.numbers("c.txt") == [[0, 7]]


@pytest.mark.parametrize("factor, turns", [(0.9, False), (1.2, True)])
def test_a_deformation_that_folds_the_mesh_draws_a_warning(work, factor, turns):
    """x + factor x (1 - x) falls at x = 1 once the factor exceeds 1."""
    rod.write(work, operations=rod.SOLVE + f"DeformMesh[A, u, {factor}];")
    assert ("turns cells inside out" in work.run("rod.pro", "-solve").output) == turns
