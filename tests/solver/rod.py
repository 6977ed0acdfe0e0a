"""A family of small models on the unit interval, for tests that vary one part of a model."""

CELLS = 20
STIFFNESS = "Integral { [ Dof{d u}, {d u} ]; In Rod; Jacobian J; Integration G; }"
LOAD = "Integral { [ -2, {u} ]; In Rod; Jacobian J; Integration G; }"
HEAT = "Integral { DtDof[ Dof{u}, {u} ]; In Rod; Jacobian J; Integration G; }"
INERTIA = "Integral { DtDtDof[ Dof{u}, {u} ]; In Rod; Jacobian J; Integration G; }"
CLAMPED = "{ Region Ends; Value 0; }"
SOLVE = "Generate[A]; Solve[A]; SaveSolution[A];"
MODES = "GenerateSeparate[A]; EigenSolve[A, 3, 0, 0]; SaveSolutions[A];"

MODEL = """Group {{ Rod = Region[{{1, 2}}]; Start = Region[11]; End = Region[12]; Ends = Region[{{11, 12}}]; }}
Function {{ {functions} }}
Constraint {{ {{ Name C; Case {{ {constraints} }} }} }}
Jacobian {{ {{ Name J; Case {{ {{ Region Ends; Jacobian Sur; }} {{ Region All; Jacobian Vol; }} }} }} }}
Integration {{ {{ Name G; Case {{ {{ Type Gauss; Case {{
  {{ GeoElement Point; NumberOfPoints 1; }} {{ GeoElement Line; NumberOfPoints 4; }} }} }} }} }} }}
FunctionSpace {{ {{ Name H; Type Form0;
  BasisFunction {{
    {{ Name s1; NameOfCoef c1; Function BF_Node; Support Region[{{Rod, Ends}}]; Entity NodesOf[All]; }}
    {{ Name s2; NameOfCoef c2; Function BF_Node_2E; Support Rod; Entity EdgesOf[All]; }} }}
  Constraint {{ {{ NameOfCoef c1; EntityType NodesOf; NameOfConstraint C; }} }} }} }}
Formulation {{ {{ Name F; Type FemEquation; Quantity {{ {{ Name u; Type Local; NameOfSpace H; }} }}
  Equation {{ {terms} }} }} }}
Resolution {{ {{ Name R; System {{ {{ Name A; NameOfFormulation F; {system} }} }}
  Operation {{ {operations} }} }} }}
PostProcessing {{ {{ Name P; NameOfFormulation F; Quantity {{
  {{ Name u; Value {{ Term {{ [ {{u}} ]; In Rod; Jacobian J; }} }} }} }} }} }}
PostOperation {{ {{ Name middle; NameOfPostProcessing P; Operation {{
  Print[ u, OnPoint {{0.5, 0, 0}}, Format TimeTable, File "{output}" ]; }} }} }}
"""


def write_mesh(work, name="rod.msh", cells=CELLS):
    nodes = [f"{i + 1} {i / cells} 0 0" for i in range(cells + 1)]
    elements = [f"{i + 1} 1 2 {1 + 2 * i // cells} 1 {i + 1} {i + 2}" for i in range(cells)]
    elements += [f"{cells + 1} 15 2 11 1 1", f"{cells + 2} 15 2 12 2 {cells + 1}"]
    work.write(name, "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes,
                                "$EndNodes", "$Elements", str(len(elements)), *elements, "$EndElements", ""]))


def write(work, terms=STIFFNESS + LOAD, operations=SOLVE, constraints=CLAMPED, functions="", system="",
          output="middle.txt"):
    """By default -u'' = 2 with u(0) = u(1) = 0, whose solution x (1 - x) the elements hold exactly."""
    write_mesh(work)
    work.write("rod.pro", MODEL.format(terms=terms, operations=operations, constraints=constraints,
                                       functions=functions, system=system, output=output))


def middle(work, *arguments, **options):
    """Runs the model, and returns (time, u(1/2)) for each step."""
    work.run("rod.pro", *(arguments or ["-solve", "R"]), "-pos", "middle", **options)
    return [(row[1], complex(*row[5:])) for row in work.numbers("middle.txt")]
