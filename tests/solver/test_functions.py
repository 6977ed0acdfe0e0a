"""Every built-in function, under each of its names, against NumPy, SciPy or a closed form."""
import re
import resource
import time
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import interpolate, special
from scipy.spatial.transform import Rotation

from conftest import ROOT, Workspace

# As in functions/cells.pro and functions/cells.msh.
x, y, z = 0.6, -2.7, -0.8 + 1.3j
p, q = np.array([0.3, -0.5, -0.4]), np.array([1.1, 0.7, -0.2])
v = np.array([1 + 2j, -3 + 0.5j, 0.2 - 4j])
t = np.array([[2, 1j, 3], [-1, 5, 0.5], [7, 1 - 2j, -4]])
TIME = 0.4
NODES = np.array([[0.1, 0.2, 0.3], [2, 0.5, 0], [0.4, 1.5, 0.6], [0.3, 0.1, 1.7], [2, 2, 2], [3, 1, 0.5]])
SOLID, FACE, EDGE = NODES[:4], NODES[[1, 3, 2]], NODES[[2, 0]]
CENTRE = SOLID.mean(axis=0)
ON_FACE, ON_EDGE = "OnElementsOf Face, Depth 0", "OnElementsOf Edge, Depth 0"
ON_NODE = "OnRegion NodesOf[Corner]"


@dataclass
class Case:
    names: str  # synonyms, each of which takes the place of @
    call: str
    expected: object  # the value, or a test of it and of the run
    system: str = "complex"
    place: str = "OnElementsOf Solid, Depth 0"
    tolerance: float = 1e-12
    source: str = ""  # the region over which the call is integrated, in a quantity of Type Integral


def listed(*parts):
    return "{" + ", ".join(repr(float(number)) for part in parts for number in np.ravel(part)) + "}"


def slope(function, at, step=1e-3):
    """By differences of the fourth order, in each coordinate. The last index is that of the coordinate."""
    def along(d):
        return (8 * (function(at + d) - function(at - d)) - function(at + 2 * d) + function(at - 2 * d)) / (12 * step)
    return np.stack([along(d) for d in step * np.eye(len(at))], axis=-1) if np.ndim(at) else along(step)


def unit(vector):
    return vector / np.linalg.norm(vector)


def volume(corners):
    return abs(np.linalg.det(corners[1:] - corners[0])) / 6


def spherical_axes(point):
    """The rows e_r, e_theta and e_phi."""
    radial, azimuthal = unit(point), unit(np.cross([0, 0, 1], point))
    return np.array([radial, np.cross(azimuthal, radial), azimuthal])


def scalar_cases():
    analytic = {"Exp": np.exp, "Log": np.log, "Log10": np.log10, "Sqrt": np.sqrt, "Sin": np.sin, "Cos": np.cos,
                "Tan": np.tan, "Sinh": np.sinh, "Cosh": np.cosh, "Tanh TanhC2": np.tanh, "Abs Fabs": abs}
    for names, function in analytic.items():
        yield Case(names, "@[z[]]", function(z))
        yield Case(names, "@[y[]]", function(complex(y)))
        yield Case(names, "@[x[]]", function(x), "real")
    for name, function in {"Asin": np.arcsin, "Acos": np.arccos, "Atan": np.arctan, "Atanh": np.arctanh,
                           "Erf": special.erf}.items():
        yield Case(name, "@[-x[]]", function(-x))
    for name, values in {"Floor": [0, -3, -3], "Ceil": [1, -2, -2], "Round": [1, -3, -2], "Sign": [1, -1, -1]}.items():
        yield Case(name, "Vector[@[x[]], @[y[]], @[y[] + x[]]]", values)
    for names, function in {"Atan2": np.arctan2, "Fmod Modulo": np.fmod, "Min": min, "Max": max,
                            "Hypot": np.hypot}.items():
        yield Case(names, "Complex[@[x[], y[]], @[y[], x[]]]", complex(function(x, y), function(y, x)))
    yield Case("Period F_Period", "Vector[@[y[]]{2}, @[-y[]]{2}, @[x[]]{2}]", [1.3, 0.7, 0.6])
    yield Case("Interval", "Vector[@[x[], 0.5, 1]{0, 0, 0.2}, @[x[], 0.5, 1]{1, 0, 0.2}, @[x[], 0, 0.5]{0, 1, 0.2}]",
               [1, 0, 1])
    yield Case("Interval", "Vector[@[x[], 0.7, 1]{-1, 0, 0.2}, @[x[], 0, 0.7]{0, -1, 0.2}, @[2, 0, 1]{0, 0, 0}]",
               [1, 0, 0])


def bessel_cases():
    real = {"Jn": special.jv, "Yn": special.yv, "dJn": special.jvp, "dYn": special.yvp,
            "JnSph": special.spherical_jn, "YnSph": special.spherical_yn,
            "dJnSph": lambda n, r: special.spherical_jn(n, r, True),
            "dYnSph": lambda n, r: special.spherical_yn(n, r, True)}
    for name, function in real.items():
        yield Case(name, "Vector[@[0, x[]], @[3, -y[]], @[8, 20 * x[]]]",
                   [function(0, x), function(3, -y), function(8, 20 * x)])
    for name, function in {"JnComplex": special.jv, "KnComplex": special.kv, "H1nComplex": special.hankel1,
                           "H2nComplex": special.hankel2}.items():
        for order, factor in [(0, 1), (1, -1), (-3, 4j), (2, -5j), (6, 0.1), (5, 9)]:  # into every quadrant
            yield Case(name, f"@[{order}, Complex[{factor.real}, {factor.imag}] * z[]]", function(order, factor * z))


def algebra_cases():
    yield Case("Complex", "@[p[], q[]]", p + 1j * q)
    yield Case("Complex", "@[]{2, -3}", 2 - 3j)
    for names, function in {"Re": np.real, "Im": np.imag, "Conj": np.conj, "Norm": np.linalg.norm,
                            "SquNorm": lambda a: np.vdot(a, a), "ScalarUnit": lambda a: 1,
                            "Cart2Pol": lambda a: abs(a) + 1j * np.angle(a)}.items():
        yield Case(names, "@[v[]]", function(v))
        yield Case(names, "@[t[]]", function(t))
    yield Case("Vector", "@[x[], y[], z[]]", [x, y, z])
    yield Case("Tensor", "@[1, 2, 3, 4, 5, z[], 7, 8, 9]", [[1, 2, 3], [4, 5, z], [7, 8, 9]])
    yield Case("TensorV", "@[p[], q[], v[]]", [p, q, v])
    yield Case("TensorSym", "@[1, 2, 3, 4, z[], 6]", [[1, 2, 3], [2, 4, z], [3, z, 6]])
    yield Case("TensorDiag", "@[x[], y[], z[]]", np.diag([x, y, z]))
    for i, row in enumerate("XYZ"):
        yield Case(f"UnitVector{row}", "@[]", np.eye(3)[i])
        yield Case(f"Comp{row}", "@[v[]]", v[i])
        yield Case("Comp", f"@[v[]]{{{i}}}", v[i])
        for j, column in enumerate("XYZ"):
            yield Case(f"Comp{row}{column}", "Vector[@[t[]], @[z[]], 0]", [t[i, j], z, 0])
    yield Case("Unit Normalized", "@[v[]]", unit(v))
    yield Case("Unit Normalized", "@[1e-31 * v[]] + p[]", p)
    yield Case("Cross CrossProduct", "@[v[], p[]]", np.cross(v, p))
    yield Case("SquDyadicProduct", "@[p[]]", np.outer(p, p))
    for name, function in {"Transpose": np.transpose, "Inv": np.linalg.inv, "Det": np.linalg.det,
                           "TTrace": np.trace}.items():
        yield Case(name, "@[t[]]", function(t))
    turn = Rotation.from_euler("XYZ", [x, y, 1.1]).as_matrix()
    yield Case("Rotate", "@[v[], x[], y[], 1.1]", turn @ v)
    yield Case("Rotate", "@[t[], x[], y[], 1.1]", turn.T @ t @ turn)
    yield Case("Cart2Sph", "@[p[]]", spherical_axes(p))
    yield Case("Cart2Cyl", "@[p[]]", [unit(p * [1, 1, 0]), spherical_axes(p)[2], [0, 0, 1]])


def interpolation_cases():
    knots, heights = np.array([0.1, 0.5, 1.2, 2, 2.4, 3.5]), np.array([1, 3, 2.5, -1, 0.5, 4])
    points = listed(np.column_stack([knots, heights]))
    at = np.array([x / 3, x, -y])
    call = f"Vector[@[x[] / 3]{points}, @[x[]]{points}, @[-y[]]{points}]"
    line, akima = interpolate.make_interp_spline(knots, heights, 1), interpolate.Akima1DInterpolator(knots, heights)
    yield Case("InterpolationLinear", call, line(at))
    yield Case("InterpolationLinear", f"@[10 * x[]]{points}", line(10 * x))
    yield Case("dInterpolationLinear", call, line(at, 1))
    quotients = np.diff(knots * heights) / np.diff(knots**2)
    yield Case("dInterpolationLinear2", call, np.interp(at, (knots[1:] + knots[:-1]) / 2, quotients))
    yield Case("InterpolationAkima", call, akima(at))
    yield Case("dInterpolationAkima", call, akima(at, 1))
    for name, arguments, at in [("Bilinear", "x[], y[]", np.array([x, y])),
                                ("Trilinear", "x[], y[], 2 * x[]", np.array([x, y, 2 * x]))]:
        axes = [[-1, 0.2, 1], [-5, -4, -2, 0], [1, 3]][:len(at)]
        values = np.random.default_rng(1).uniform(-1, 1, [len(axis) for axis in axes])
        grid = interpolate.RegularGridInterpolator(axes, values)
        call = f"@[{arguments}]" + listed(values.shape, *axes, values.T)
        yield Case(f"Interpolation{name}", call, grid(at))
        yield Case(f"dInterpolation{name}", call, [*slope(grid, at, 0.05)[0], 0][:3])
    yield Case("ValidBetween", "@[2 * one[], 1, 3, z[]]", z)
    yield Case("AtIndex", "@[2 * one[]]{5, 6, 7, 8}", 7)
    yield Case("ValueFromIndex", "@[]{3, 23, 1.5, 24, 2.5, 25, 3.5}", 2.5)
    yield Case("VectorFromIndex", "@[]{2, 23, 1, 2, 3, 24, 4, 5, 6}", [4, 5, 6])
    yield Case("ValueFromTable", '@[z[]]{"table"}', -1.5)
    yield Case("ValueFromTable", '@[z[]]{"table"}', z, place=ON_FACE)
    yield Case("ValueFromMap", '@[7 * one[]]{"table"}', 0.25)


def geometry_cases():
    for axis, name in enumerate("XYZ"):
        yield Case(f"{name} Coord{name}", "@[]", CENTRE[axis])
    yield Case("XYZ CoordXYZ", "@[]", CENTRE)
    yield Case("F_aX_bY_cZ", "@[]{2, -3, 5}", CENTRE @ [2, -3, 5])
    normal, chord = np.cross(FACE[1] - FACE[0], FACE[2] - FACE[0]), EDGE[1] - EDGE[0]
    area, sides = np.linalg.norm(normal) / 2, np.linalg.norm(FACE - np.roll(FACE, 1, axis=0), axis=1)
    yield Case("Normal", "@[]", unit(normal), place=ON_FACE)
    yield Case("Normal", "@[]", unit(np.cross(chord, [0, 0, 1])), place=ON_EDGE)
    yield Case("Tangent", "@[]", unit(chord), place=ON_EDGE)
    for names in ("ElementVol", "SurfaceArea GetVolume"):
        yield Case(names, "@[]", volume(SOLID))
        yield Case(names, "@[]", area, place=ON_FACE)
        yield Case(names, "@[]", np.linalg.norm(chord), place=ON_EDGE)
    yield Case("SurfaceArea GetVolume", "@[]{5}", volume(NODES[1:5]) + volume(NODES[[1, 2, 4, 5]]))
    yield Case("CellSize", "@[]", np.cbrt(volume(SOLID)))
    yield Case("CellSize", "@[]", sides.prod() / (2 * area), place=ON_FACE)
    yield Case("CellSize", "@[]", np.linalg.norm(chord), place=ON_EDGE)
    yield Case("ElementNum GetNumElement", "@[]", 24)
    yield Case("QuadraturePointIndex", "@[]", [0, 1, 2, 3], "real", "OnElementsOf Solid, AtGaussPoints 4")
    yield Case("GetNumElements", "Vector[@[], @[]{5}, @[]{2, 5}]", [8, 2, 3])
    yield Case("GetNumNodes", "@[] + x[]", 12 + x)
    yield Case("RegionMin", "@[]{2, 3}", NODES[:4].min(axis=0))
    yield Case("RegionMax", "@[]{2}", FACE.max(axis=0))
    yield Case("RegionMax", "@[]", [3, 2, 6.5])
    yield Case("BoundaryMax", "@[]{5, 6, 7}", SOLID.max(axis=0))
    yield Case("BoundaryMax", "CompX[@[]{1, 5, 6, 7}] < -1e300", 1)
    yield Case("InRegion", "Vector[piece[], @[piece[x[]] + ElementNum[]]{9}, piece[]]", [1, 2 * x + 24, 1])
    yield Case("PmlDepth", "@[]{7}", [0, 0, 0.5], place="OnElementsOf Layer, Depth 0")
    yield Case("PmlDepthGradient", "@[]{7}", np.diag([0, 0, 0.4]), place="OnElementsOf Layer, Depth 0")
    yield Case("PmlRadius", "@[]{7}", 4)
    # The integral over the solid of the gradient of the function of its second node.
    g = np.linalg.inv(np.column_stack([SOLID, np.ones(4)]))[:3, 1] * volume(SOLID)
    yield Case("VirtualWork", "@[p[]]", (p @ p) * g - 2 * (p @ g) * p, place=ON_NODE)
    yield Case("NodeForceDensity", "@[t[]]", t @ g, place=ON_NODE)


# The views 1, 2 and 3 hold a scalar, a vector and a tensor that are affine in each of four steps.
VIEW_CORNERS = np.array([[-2, -2, -2], [7, -2, -2], [-2, 7, -2], [-2, -2, 7]])
VIEWS = [np.random.default_rng(size).uniform(-1, 1, (4, size, 4)) for size in (1, 3, 9)]  # [step][component][x y z 1]


def views_text():
    corners = listed(VIEW_CORNERS)[1:-1]
    values = [np.einsum("sck,nk->snc", view, np.column_stack([VIEW_CORNERS, np.ones(4)])) for view in VIEWS]
    return "".join(f'View "{kind}" {{ {kind}S({corners}){listed(nodal)}; }};\n' for kind, nodal in zip("SVT", values))


def green_cases():
    """The source is one point: the middle of the edge, with its length as the weight."""
    source, chord = EDGE.mean(axis=0), EDGE[1] - EDGE[0]
    own_normal = unit(np.cross(FACE[1] - FACE[0], FACE[2] - FACE[0]))
    source_normal, at = unit(np.cross(chord, [0, 0, 1])), FACE.mean(axis=0)

    def case(name, call, value, place=ON_FACE, **options):
        return Case(name, call, np.linalg.norm(chord) * value, place=place, source="Edge", **options)

    def kernel(dimension, k=0, a=0):
        def value(point):
            r = np.hypot(np.linalg.norm((point - source)[:dimension]), a)
            if dimension == 2:
                return special.hankel2(0, k * r) / 4j if k else -np.log(r) / (2 * np.pi)
            return r / 2 if dimension == 1 else np.exp(-1j * k * r) / (4 * np.pi * r)
        return value

    for axis, name in enumerate("XYZ"):
        yield case(f"{name}S", f"@[] + ${name}S", 2 * source[axis])
    yield case("XYZS", "@[]", source)
    yield case("NormalSource", "@[]", source_normal)
    yield case("TangentSource", "@[]", unit(chord))
    yield case("CompElementNum", "2 + @[]", 2)
    yield case("CompElementNum", "2 + @[]", 3, ON_EDGE)
    yield case("Laplace", "@[]{1D}", kernel(1)(at))
    for d in (2, 3):
        static, wave = slope(kernel(d), at), slope(kernel(d, 4), at)
        yield case("Laplace", f"@[]{{{d}D}}", kernel(d)(at))
        yield case("GradLaplace", f"@[]{{{d}D}}", static, tolerance=1e-9)
        yield case("BiotSavart", f"@[]{{{d}D}}", -static, tolerance=1e-9)
        yield case("NPxGradLaplace", f"@[]{{{d}D}}", own_normal @ static, tolerance=1e-9)
        yield case("NSxGradLaplace", f"@[]{{{d}D}}", -source_normal @ static, tolerance=1e-9)
        yield case("Helmholtz", f"@[]{{{d}D, 4}}", kernel(d, 4)(at))
        yield case("HelmholtzThinWire", f"@[]{{{d}D, 4, 0.3}}", kernel(d, 4, 0.3)(at))
        yield case("GradHelmholtz", f"@[]{{{d}D, 4}}", wave, tolerance=1e-9)
        yield case("NPxGradHelmholtz", f"@[]{{{d}D, 4}}", np.cross(own_normal, wave), tolerance=1e-9)

    def along_wire(r):
        return kernel(3, 4, 0.3)(source + [r, 0, 0])

    r = np.linalg.norm(at - source)
    yield case("Pocklington", "@[]{4, 0.3}", slope(lambda s: slope(along_wire, s), r) + 16 * along_wire(r),
               tolerance=1e-7)


def view_cases():
    for tag, (kind, view) in enumerate(zip(["Scalar", "Vector", "Tensor"], VIEWS), 1):
        shape = {"Scalar": (), "Vector": (3,), "Tensor": (3, 3)}[kind]
        steps = (view @ [*p, 1]).reshape(4, *shape)
        yield Case("Field", f"@[p[]]{{{tag}}}", steps[0] + 1j * steps[1])
        yield Case(f"{kind}Field", f"@[p[], 3]{{{tag}}}", steps[3])
        yield Case(f"Complex{kind}Field", f"@[p[], 1]{{{tag}}}", steps[2] + 1j * steps[3])
        if kind != "Tensor":
            slopes = view[..., :3].squeeze()
            yield Case(f"Grad{kind}Field", f"@[p[], 3]{{{tag}}}", slopes[3])
            yield Case(f"GradComplex{kind}Field", f"@[p[], 1]{{{tag}}}", slopes[2] + 1j * slopes[3])


def run_time_cases():
    yield Case("Cos_wt_p F_Cos_wt_p", "@[]{5, 0.3}", np.cos(5 * TIME + 0.3), "real")
    yield Case("Sin_wt_p F_Sin_wt_p", "@[]{5, 0.3}", np.sin(5 * TIME + 0.3), "real")
    yield Case("Cos_wt_p F_Cos_wt_p", "@[]{5, 0.3}", np.exp(0.3j))
    yield Case("Sin_wt_p F_Sin_wt_p", "@[]{5, 0.3}", np.exp(0.3j) / 1j)
    signal = (x + 1j * y) * np.exp(2j * np.pi * 0.7 * TIME) + (2 + 5j) * np.exp(2j * np.pi * 3 * TIME)
    yield Case("Complex_MH", "@[x[], y[], 2, 5]{0.7, 3}", signal.real, "real")
    yield Case("Complex_MH", "@[x[], y[], 2, 5]{0.7, 3}", 2 + 5j)
    yield Case("GetVariable", "@[2 * one[], 3]{$known}", 7)
    yield Case("SetVariable", "@[z[], 4 * one[]]{$new}", z)
    yield Case("GetVariable", "@[4]{$new}", z)
    yield Case("SetCumulativeVariable", "@[x[], one[]]{$sum}", 10 + x)
    yield Case("GetVariable", "@[1]{$sum}", 10 + x)
    # What these three exchange with a front end is tested in tests/Resolution/OperationTest.cpp.
    yield Case("GetNumberRunTime", '@[x[]]{"absent"}', x)
    yield Case("SetNumberRunTime SetNumberRunTimeWithChoices", '@[y[]]{"sent"}', y)
    yield Case("Printf MPI_Printf", "@[1234.5 * one[]]",
               lambda found, run: found == 1234.5 and run.output.splitlines().count("1234.5") == 2, "real")
    # Each decile of 2001 uniform draws is within 0.05 of its place, but for a chance of 1e-4.
    deciles = np.linspace(0, 1, 11)
    yield Case("Rand", "@[3]", lambda found, run: np.abs(np.quantile(found, deciles) / 3 - deciles).max() < 0.05,
               "real", "OnLine {{0.5, 0.5, 0.5}{0.6, 0.5, 0.5}}{2000}")
    # Bounds that hold on any machine: the model sleeps for 0.01 s, and the test measures the whole process.
    yield Case("GetCpuTime CpuTime", "@[]", lambda found, run: 0 < found <= run.processor_time, "real")
    yield Case("GetWallClockTime", "@[]", lambda found, run: 0.01 <= found <= run.wall_time, "real")
    yield Case("GetMemory Memory", "@[]", lambda found, run: 1 < found <= run.megabytes, "real")
    yield Case("GetRank", "@[] + x[]", x)


def physics_cases():
    # Turning the cut by theta takes the approximant of sqrt(1 + w) at w = (1 + z) exp(-i theta) - 1. That approximant
    # of 3 terms is 1 + w / (2 + w / (2 + ...)), cut after 6 levels.
    def root(argument, theta=0.7):
        w, tail = (1 + argument) * np.exp(-1j * theta) - 1, 0
        for _ in range(6):
            tail = w / (2 + tail)
        return np.exp(0.5j * theta) * (1 + tail)

    series = "OSRC_C0[]{3, 0.7}" + "".join(f" + OSRC_Aj[]{{{j}, 3, 0.7}} * z[] / (1 + OSRC_Bj[]{{{j}, 3, 0.7}} * z[])"
                                           for j in (1, 2, 3))
    for name in ("OSRC_C0", "OSRC_Aj", "OSRC_Bj"):
        yield Case(name, series.replace(name, "@"), root(z))
    yield Case("OSRC_R0", "@[]{3, 0.7}", root(1e20))

    def rho(j):
        return 0.03 / 0.9 * (np.linalg.norm(j) / 0.9)**4

    yield Case("RhoPowerLaw", "@[x[], 0.9, 5]{0.03}", rho(x))
    yield Case("DRhoDJTimesJPowerLaw", "@[q[], 0.9, 5]{0.03}", np.outer(q, slope(rho, q)), tolerance=1e-10)
    yield Case("DRhoDJTimesJPowerLawTS2D", "@[x[], 0.9, 5]{0.03}", x * slope(rho, x), tolerance=1e-10)
    yield Case("DEDJPowerLaw", "@[q[], 0.9, 5]{0.03}", slope(lambda j: rho(j) * j, q), tolerance=1e-10)
    yield Case("FoilWindingPolynomialBF", "Vector[@[]{3, -1, 2, 0}, @[]{3, -1, 2, 1}, @[]{3, -1, 2, 2}]",
               ((CENTRE + 1) / 3)**3)


def wave_cases():
    for n, m in [(1, 1), (3, -2), (4, 0), (4, -3)]:
        def harmonic(point):
            return special.sph_harm(m, n, np.arctan2(point[1], point[0]), np.arccos(unit(point)[2]))

        def tangential(point):
            return np.linalg.norm(point) * slope(harmonic, point, 3e-4) / np.sqrt(n * (n + 1))

        def polar(theta):
            return special.sph_harm(m, n, 0, theta).real

        theta, norm = np.arccos(x), np.sqrt(n * (n + 1))
        yield Case("pnm", f"@[{n}, {m}, x[]]", polar(theta))
        yield Case("unm", f"@[{n}, {m}, x[]] + 1", m * polar(theta) / np.sin(theta) / norm + 1)
        yield Case("snm", f"@[{n}, {m}, x[]]", slope(polar, theta) / norm, tolerance=1e-9)
        call = f"@[{n}, {m}, CompX[p[]], CompY[p[]], CompZ[p[]]]"
        yield Case("Ynm", call, harmonic(p) * unit(p))
        yield Case("Znm", call, tangential(p), tolerance=1e-9)
        yield Case("Xnm", call, np.cross(tangential(p), unit(p)), tolerance=1e-9)
        for kind, (a, b) in {1: (1, 0), 2: (0, 1), 3: (1, 1j), 4: (1, -1j)}.items():
            def wave(point):
                r = 4 * np.linalg.norm(point)
                radial = a * special.spherical_jn(n, r) + b * special.spherical_yn(n, r)
                return radial * np.cross(tangential(point), unit(point))

            d = slope(wave, p)
            curl = np.array([d[2, 1] - d[1, 2], d[0, 2] - d[2, 0], d[1, 0] - d[0, 1]])
            yield Case("Mnm", f"@[{kind}, {n}, {m}, p[], 4]", wave(p), tolerance=1e-9)
            yield Case("Nnm", f"@[{kind}, {n}, {m}, p[], 4]", curl / 4, tolerance=1e-8)


TOPICS = [scalar_cases, bessel_cases, algebra_cases, interpolation_cases, geometry_cases, green_cases, view_cases,
          run_time_cases, physics_cases, wave_cases]
CALLS = [(name, case) for topic in TOPICS for case in topic() for name in case.names.split()]
NAMES = sorted({name for name, _ in CALLS})


def cases_text():
    """One post-operation for each call, in the order of the list."""
    text = ""
    for k, (name, case) in enumerate(CALLS):
        value = case.call.replace("@", name)
        if np.ndim(case.expected) == 2:  # so that a symmetric tensor has all its columns too
            value = f"({value}) * Tensor[1, 0, 0, 0, 1, 0, 0, 0, 1]"
        if case.source:
            text += f"""Formulation {{ {{ Name F{k}; Quantity {{
                {{ Name g; Type Integral; [ {value} ]; In {case.source}; Jacobian J; Integration G; }} }} }} }}\n"""
            value = "{g}"
        term = (f"Integral {{ Type Global; [ {value} ]; In Solid; Jacobian J; Integration G; }}"
                if case.place == ON_NODE
                else f"Term {{ [ {value} ]; In Region[{{Body, Face, Edge, Layer}}]; Jacobian J; }}")
        text += f"""PostProcessing {{ {{ Name P{k}; NameOfFormulation F{k if case.source else ""};
              NameOfSystem {case.system}; Quantity {{ {{ Name it; Value {{ {term} }} }} }} }} }}
            PostOperation O{k} UsingPost P{k} {{ Print[it, {case.place}, Format ValueOnly, File "{k}.txt"]; }}\n"""
    return text


@pytest.fixture(scope="module", params=["constant", "varying"])
def evaluated(request, tmp_path_factory):
    """One run that makes all the calls."""
    work = Workspace(tmp_path_factory.mktemp("functions"))
    work.copy("tests/solver/functions")
    work.write("table.txt", "24 -1.5\n7 0.25\n")
    work.write("views.pos", views_text())
    work.write("cases.pro", cases_text())
    start = time.monotonic()
    run = work.run("cells.pro", "-setnumber", "varying", int(request.param == "varying"), "-solve", "R", "-pos",
                   *(f"O{k}" for k in range(len(CALLS))))
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    run.wall_time, run.processor_time = time.monotonic() - start, usage.ru_utime + usage.ru_stime
    run.megabytes = usage.ru_maxrss / 1024
    # One point on the edge is a coarse rule for the Green functions.
    assert run.output.count("warning") == run.output.count("its Integration errs by")
    return work, run


@pytest.mark.parametrize("name", NAMES)
def test_a_function_has_its_value(evaluated, name):
    work, run = evaluated
    for k, case in [(k, case) for k, (called, case) in enumerate(CALLS) if called == name]:
        found = np.array((work / f"{k}.txt").read_text().split(), float)
        if case.system == "complex":
            found = [1, 1j] @ found.reshape(2, -1)
        if callable(case.expected):
            assert case.expected(found, run), found
        else:
            expected = np.ravel(case.expected)
            assert found.shape == expected.shape, case.call
            np.testing.assert_allclose(found, expected, rtol=0, atol=case.tolerance * np.abs(expected).max(),
                                       err_msg=case.call)


def test_every_function_has_a_case():
    """The reference page is printed from the tables of Kernel/Expression, and test_expression keeps it current."""
    page = (ROOT / "doc/functions.md").read_text().split("## Values that the solver sets")[0]
    synonyms = " ".join(re.findall(r" Also (`.*`)\. \|$", page, re.M))
    assert sorted(re.findall(r"^\| `(\w+)\[", page, re.M) + re.findall(r"\w+", synonyms)) == NAMES
    for name, case in CALLS:
        assert "@[" in case.call and not re.search("//|/\\*", case.call), name
