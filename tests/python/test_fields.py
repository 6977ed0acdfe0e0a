"""Fields of other kinds than a scalar mode's, and clusters."""

import numpy as np
import pytest

import resona

GEOMETRY = """
SetFactory("OpenCASCADE");  Rectangle(1) = {0, 0, 0, Pi, 2};  MeshSize{:} = 0.25;
Physical Surface(1) = {1};  Physical Curve(2) = {1:4};
"""
BOX = """
Group { Box = Region[1];  Wall = Region[2]; }
Constraint { { Name Wall; Case { { Region Wall; Value 0; } } } }
FunctionSpace { { Name Edges; Type Form1;
  BasisFunction { { Name w; NameOfCoef c; Function BF_Edge; Degree 3; Support Box; Entity EdgesOf[All]; } }
  Constraint { { NameOfCoef c; EntityType EdgesOf; NameOfConstraint Wall; } } } }
FunctionSpace { { Name Nodes; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Box; Entity NodesOf[All]; } } } }
Formulation {
  { Name Maxwell; Type FemEquation; Quantity { { Name e; Type Local; NameOfSpace Edges; } }
    Equation { Integral { [ Dof{d e}, {d e} ]; In Box; }  Integral { DtDtDof[ Dof{e}, {e} ]; In Box; } } }
  { Name Filling; Type FemEquation; Quantity { { Name v; Type Local; NameOfSpace Nodes; } }
    Equation { Integral { DtDof[ Dof{v}, {v} ]; In Box; }  Integral { [ -X[], {v} ]; In Box; } } }
}
Resolution {
  { Name modes; System { { Name A; NameOfFormulation Maxwell; Type Complex; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 1, 1.1, 0]; } }
  { Name transient; System { { Name A; NameOfFormulation Filling; } }
    Operation { InitSolution[A];  TimeLoopTheta[0, 1, 0.5, 1] { Generate[A];  Solve[A]; } } }
}
PostProcessing { { Name Tensors; NameOfFormulation Filling; Quantity {
  { Name shear; Value { Term { [ Tensor[0, {v}, 0,  0, 0, 0,  0, 0, 1] ]; In Box; } } } } } }
"""
GRID = np.stack(np.meshgrid(np.linspace(0.2, 3, 4), [0.3, 1.1]), axis=-1)


@pytest.fixture
def box(tmp_path):
    (tmp_path / "shape.geo").write_text(GEOMETRY)
    (tmp_path / "box.pro").write_text(BOX)
    return resona.Model(tmp_path / "box.pro", mesh="shape.geo")


def test_a_field_of_edge_elements_is_a_vector_on_a_grid(box):
    mode = box.solve("modes")[0]
    e = mode.evaluate("e", GRID) / mode.evaluate("e", [np.pi / 2, 1, 0])[1]
    assert e.shape == (2, 4, 3)
    assert e == pytest.approx(np.sin(GRID[..., :1]) * [0, 1, 0], abs=1e-3)


def test_the_gradients_are_a_cluster(box):
    modes = box.solve("modes", region=(-0.1, 1.2, -0.1, 0.1), all=True)
    assert modes.omega == pytest.approx([1])
    assert [(cluster.kind, cluster.value) for cluster in modes.clusters] == [("null space", 0)]


def test_time_steps_are_rows_with_real_fields(box):
    steps = box.solve("transient")
    assert steps.kind == "solutions" and list(steps["time"]) == [0, 0.5, 1]
    v = steps.evaluate("v", GRID)
    assert v.dtype == float and v == pytest.approx(steps["time"][:, None, None] * GRID[..., 0])
    assert steps[-1].evaluate("shear", [2, 1, 0]) == pytest.approx(np.array([[0, 2, 0], [0, 0, 0], [0, 0, 1]]))
