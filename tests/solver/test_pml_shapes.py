"""PmlDepth and its kin against the closed forms of each shape, and groups of cells by their dimension."""
import numpy as np
import pytest
from pytest import approx

MODEL = """
Group { Pml = Region[{2, 3}]; Cells = ElementsOf[All, Dimension DIM]; Lines = ElementsOf[Region[9], Dimension 1]; }
tags() = GetRegions[Pml];
Jacobian { { Name J; Case { { Region Region[9]; Jacobian Lin; } { Region All; Jacobian Vol; } } } }
FunctionSpace { { Name H; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Cells; Entity NodesOf[All]; } } } }
Formulation { { Name F; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace H; } }
  Equation { Integral { [ Dof{u}, {u} ]; In Cells; Jacobian J; } } } }
Resolution { { Name R; System { { Name A; NameOfFormulation F; } }
  Operation { InitSolution[A]; Print[{PmlRadius[]{tags()}}, Format "%.17g", File "radius.txt"]; } } }
Function { full[] = $1 * Tensor[1, 0, 0, 0, 1, 0, 0, 0, 1]; }
PostProcessing { { Name P; NameOfFormulation F; Quantity {
  { Name depth; Value { Term { [ PmlDepth[]{tags()} ]; In All; Jacobian J; } } }
  { Name inside; Value { Term { [ 1 ]; In ElementsOf[All, Dimension DIM, Not Pml]; Jacobian J; } } }
  For k In {0:2}
    { Name column~{k}; Value {
      Term { [ PmlDepthGradient[]{tags()} * Vector[k == 0, k == 1, k == 2] ]; In All; Jacobian J; } } }
  EndFor
} } }
PostOperation O UsingPost P {
  Print[ depth, OnElementsOf Cells, Depth 0, Format SimpleTable, File "depth.txt" ];
  Print[ inside, OnElementsOf Cells, Depth 0, Format SimpleTable, File "inside.txt" ];
  Print[ depth, OnElementsOf Lines, Depth 0, Format SimpleTable, File "lines.txt" ];
  For k In {0:2}
    Print[ column~{k}, OnElementsOf Cells, Depth 0, Format SimpleTable, File Sprintf["column%g.txt", k] ];
    Print[ column~{k}, OnElementsOf Lines, Depth 0, Format SimpleTable, File Sprintf["line_column%g.txt", k] ];
  EndFor
}
"""


def geometry(dimension, interior, outer, size, cuts="", order=1, extra=""):
    """The entity 1 within the entity 2, which `cuts` may part with entities from 10 on."""
    kind = ["", "Curve", "Surface", "Volume"][dimension]
    return f"""SetFactory("OpenCASCADE"); {interior} {outer} {cuts}
        BooleanFragments{{ {kind}{{:}}; Delete; }}{{}}
        Physical {kind}(1) = 1; all() = {kind}{{:}}; all() -= 1; Physical {kind}(2) = all();
        {"Physical Curve(9) = Curve{:};" if dimension > 1 else ""}
        Mesh.MeshSizeMax = {size}; Mesh.MeshSizeMin = {size}; Mesh.ElementOrder = {order}; {extra}"""


def box(low, high, below, above, size=0.5):
    """A geometry whose corners are parts of their own, and the depth in it."""
    low, high, below, above = (np.array(each, float) for each in (low, high, below, above))
    dimension = len(low)

    def entity(tag, a, b):
        a, width = [*a, 0, 0][:3], b - a
        numbers = ", ".join(map(str, [*a, *width]))
        return f"{'Rectangle' if dimension == 2 else 'Box'}({tag}) = {{{numbers}}};"

    cuts = ""
    for k in range(dimension):
        along = np.arange(dimension) == k
        cuts += entity(10 + k, np.where(along, low, low - below), np.where(along, high, high + above))

    def depth(point):
        p = point[:dimension]
        inside = np.maximum(p - high, 0) / np.where(above, above, 1)
        inside += np.minimum(p - low, 0) / np.where(below, below, 1)
        return np.array([*inside, 0][:3])

    return geometry(dimension, entity(1, low, high), entity(2, low - below, high + above), size, cuts), depth


def round_depth(centre, radius, thickness, spans=(1, 1, 1)):
    def depth(point, in_layer=False):
        offset = (point - centre) * spans
        r = np.linalg.norm(offset)
        return (r - radius) / thickness * offset / r if r > radius or in_layer else np.zeros(3)
    return depth


def solve(work, dimension, text, *options, status=0, ranks=None):
    work.write("m.geo", text)
    work.write("m.pro", MODEL.replace("DIM", str(dimension)))
    return work.run("m.pro", "-solve", "-pos", *options, status=status, ranks=ranks).output


def gradient(depth, point, step=1e-6):
    return np.column_stack([(depth(point + d) - depth(point - d)) / (2 * step) for d in step * np.eye(3)])


def check(work, depth, radius, smooth=False):
    """At the centres of cells and lines. A `smooth` depth goes on within the circle, in the layer's cells."""
    assert work.numbers("radius.txt") == [[approx(radius, rel=1e-9)]]
    rows, inside = np.array(work.numbers("depth.txt")), np.array(work.numbers("inside.txt"))[:, 3]
    columns = np.stack([np.array(work.numbers(f"column{k}.txt"))[:, 3:] for k in range(3)], axis=-1)
    assert 0 < inside.sum() < len(rows)
    for row, found, is_inside in zip(rows, columns, inside):
        here = (lambda p: np.zeros(3)) if is_inside else (lambda p: depth(p, True)) if smooth else depth
        assert row[3:] == approx(here(row[:3]), abs=1e-9)
        assert found == approx(gradient(here, row[:3]), abs=1e-6)
    for row in np.array(work.numbers("lines.txt")):
        assert row[3:] == approx(depth(row[:3]), abs=1e-9)


@pytest.mark.parametrize("low, high, below, above, radius", [
    ([-1, 2], [2, 4], [0.5, 1], [0.7, 0.3], 1.25),
    ([0, 0], [2, 1], [0, 0], [1, 0.5], 1.5),  # a quarter
    ([0, -1], [3, 1], [0, 1], [1, 1], 5 / 3),  # a half
    ([0, 0, -1], [1, 1, 1], [0, 0, 0.5], [0, 0, 1], 1),
    ([0, 0, 0], [1, 1.5, 1], [0.5, 0, 0], [0.6, 0.5, 1], 3.5 / 4),
])
def test_a_box(work, low, high, below, above, radius):
    text, depth = box(low, high, below, above)
    assert "warning" not in solve(work, len(low), text)
    check(work, depth, radius)


def test_a_line(work):
    solve(work, 1, """Point(1) = {-2, 0, 0}; Point(2) = {-1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {2.5, 0, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Physical Curve(1) = 2; Physical Curve(2) = {1, 3};""")
    check(work, lambda p: np.array([min(p[0] + 1, 0) + 2 * max(p[0] - 2, 0), 0, 0]), 1.5)


def test_oblique_periodic_sides_are_no_far_end(work):
    solve(work, 2, """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2};
        a() = Extrude{2, 1, 0}{Curve{1};}; b() = Extrude{3, 1.5, 0}{Curve{a(0)};};
        c() = Extrude{1, 0.5, 0}{Curve{b(0)};};
        Physical Surface(1) = b(1); Physical Surface(2) = {a(1), c(1)}; Mesh.MeshSizeMax = 0.3;""")
    check(work, lambda p: np.array([0, min(p[1] - 1, 0) + 2 * max(p[1] - 2.5, 0), 0]), 0.75)


DISCS = "Disk(1) = {1, 2, 0, 1.5};", "Disk(2) = {1, 2, 0, 2.25};"


@pytest.mark.parametrize("order, ranks", [(1, None), (2, 2)])
def test_a_circle(work, order, ranks):
    assert "warning" not in solve(work, 2, geometry(2, *DISCS, 0.4, order=order), ranks=ranks)
    check(work, round_depth([1, 2, 0], 1.5, 0.75, (1, 1, 0)), 1.5, smooth=True)


def test_a_thin_cell_within_the_circle_is_still_stretched(work):
    solve(work, 2, """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Transfinite Curve{2} = 9 Using Progression 2;
        s() = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 2}{Curve{2}; Layers{4}; Recombine;};
        t() = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 2}{Curve{1}; Layers{4};};
        Physical Surface(1) = t(1); Physical Surface(2) = s(1);""")
    assert min(row[0] * row[3] + row[1] * row[4] for row in work.numbers("depth.txt")) < -0.01
    check(work, round_depth([0, 0, 0], 1, 1, (1, 1, 0)), 1, smooth=True)


@pytest.mark.parametrize("angles", ["", ", 0, Pi / 2, Pi / 2"])
def test_a_sphere_or_an_octant(work, angles):
    text = geometry(3, f"Sphere(1) = {{1, 0, -2, 1{angles}}};", f"Sphere(2) = {{1, 0, -2, 1.5{angles}}};", 0.5, order=2)
    assert "warning" not in solve(work, 3, text)
    check(work, round_depth([1, 0, -2], 1, 0.5), 1, smooth=True)


def test_a_coarse_sphere_of_straight_cells_draws_a_warning(work):
    output = solve(work, 3, geometry(3, "Sphere(1) = {0, 0, 0, 1};", "Sphere(2) = {0, 0, 0, 2};", 0.65))
    assert output.count("warning") == output.count("its entrance departs from that by") == 1
    check(work, round_depth([0, 0, 0], 1, 1), 1, smooth=True)


def test_a_cylinder_without_ends(work):
    text = geometry(3, "Cylinder(1) = {0, 1, 2, 0.3, 0, 0, 1};", "Cylinder(2) = {0, 1, 2, 0.3, 0, 0, 1.4};", 0.35)
    solve(work, 3, text)
    check(work, round_depth([0, 1, 2], 1, 0.4, (0, 1, 1)), 1, smooth=True)


def test_a_cylinder_with_ends(work):
    cuts = "Cylinder(10) = {0, -0.5, 0, 0, 2.5, 0, 1}; Cylinder(11) = {0, 0, 0, 0, 1, 0, 1.6};"
    text = geometry(3, "Cylinder(1) = {0, 0, 0, 0, 1, 0, 1};", "Cylinder(2) = {0, -0.5, 0, 0, 2.5, 0, 1.6};", 0.6,
                    cuts, order=2)
    assert "warning" not in solve(work, 3, text)
    side = round_depth([0, 0, 0], 1, 0.6, (1, 0, 1))
    check(work, lambda p: side(p) + [0, 2 * min(p[1], 0) + max(p[1] - 1, 0), 0], 1)


def test_a_far_end_that_is_not_parallel_takes_the_least_thickness(work):
    solve(work, 2, geometry(2, DISCS[0], "Rectangle(2) = {-1.5, -0.1, 0, 5.3, 5};", 0.4))
    check(work, round_depth([1, 2, 0], 1.5, 0.6, (1, 1, 0)), 1.5, smooth=True)


HEXAGON = ("".join(f"Point({k}) = {{Cos({k} * Pi / 3), Sin({k} * Pi / 3), 0}};" for k in range(1, 7))
           + "".join(f"Line({k}) = {{{k}, {k % 6 + 1}}};" for k in range(1, 7))
           + "Curve Loop(1) = {1:6}; Plane Surface(1) = 1;")


@pytest.mark.parametrize("interior, message", [
    ("Disk(1) = {0, 0, 0, 1.02, 1};", "the shape of the layer is not supported. It must lie on whole sides of a box"),
    ("Rectangle(1) = {-1, -1, 0, 2, 2}; Rotate{{0, 0, 1}, {0, 0, 0}, 0.3}{Surface{1};}", "is not supported"),
    ("Rectangle(1) = {-1, -1, 0, 2, 2, 0.3};", "is not supported"),
    (HEXAGON, "is not supported"),
    ("Rectangle(1) = {5, 0, 0, 1, 1};", "shares no side"),
])
def test_another_shape_is_refused(work, interior, message):
    assert message in solve(work, 2, geometry(2, interior, "Disk(2) = {0, 0, 0, 2};", 0.3), status=1)


def test_a_layer_needs_cells(work):
    text = geometry(2, *DISCS, 1).replace("Surface(2)", "Surface(4)")
    assert "the regions of the layer have no cells of dimension 2" in solve(work, 2, text, status=1)


def test_cells_across_a_corner_draw_one_warning(work):
    text = geometry(2, "Rectangle(1) = {0, 0, 0, 1, 1};", "Rectangle(2) = {-0.5, -0.5, 0, 2, 2};", 0.3)
    output = solve(work, 2, text)
    assert output.count("warning") == output.count("across the start of a corner") == 1


@pytest.mark.parametrize("height, warnings", [(0, 0), (0.2, 1)])
def test_a_substrate_must_run_along_the_stretch(work, height, warnings):
    output = solve(work, 2, f"""SetFactory("OpenCASCADE"); Disk(1) = {{0, 0, 0, 1}}; Disk(2) = {{0, 0, 0, 2}};
        Rectangle(3) = {{-3, {height}, 0, 6, 3}};
        BooleanIntersection(4) = {{ Surface{{2}}; }}{{ Surface{{3}}; Delete; }};
        BooleanFragments{{ Surface{{:}}; Delete; }}{{}}
        inner() = Surface In BoundingBox{{-1.1, -1.1, -1, 1.1, 1.1, 1}};
        upper() = Surface In BoundingBox{{-3, {height} - 0.1, -1, 3, 3, 1}}; upper() -= inner();
        lower() = Surface{{:}}; lower() -= {{inner(), upper()}};
        Physical Surface(1) = inner(); Physical Surface(2) = upper(); Physical Surface(3) = lower();
        Mesh.MeshSizeMax = 0.3;""")
    assert output.count("warning") == output.count("between regions 2 and 3") == warnings


@pytest.mark.parametrize("dimension, text, message", [
    (2, geometry(2, *DISCS, 1, extra="Physical Surface(5) = 1;"), "of region 5, at"),
    (2, geometry(2, *DISCS, 1, extra="Physical Surface(5) = 1;"), "is in region 1 too, so it would count twice"),
    (3, geometry(2, *DISCS, 1), "has no such cell"),
    (2, box([0, 0, 0], [1, 1, 1], [0, 0, 0], [0, 0, 1], 1)[0], "has cells of dimension 3"),
])
def test_a_mesh_that_does_not_suit_a_dimension_is_refused(work, dimension, text, message):
    assert message in solve(work, dimension, text, status=1)
