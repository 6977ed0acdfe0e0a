"""The library's modes and their figures, against closed forms."""
import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.special import jn_zeros, jnp_zeros

from photonics import exact
from photonics.bench import Bench

RADIAN = exact.C * 1e9  # omega for a wavenumber of 1 / nm
IN_AIR = "Group { Pml = Region[102]; } Function { eps[Region[{2, 102}]] = 1; }"
AIR = "region = 2;  index = 1;  Call AddBackground;"


@pytest.fixture
def bench(work):
    return Bench(work)


def wavenumbers(modes):
    return sorted((mode["omega"] / RADIAN for mode in modes), key=lambda k: k.real)


def draw_disc(bench, *domain, radius=200, index=3):
    bench.draw(
        "wavelength = 600;  cells_per_wavelength = 2;",
        *domain,
        f"Disk(1) = {{0, 0, 0, {radius}}};",
        f"region = 1;  index = {index};  Call AddShape;",
        AIR,
    )


@pytest.mark.parametrize("m", [0, 1, -1, 2, 7])
def test_every_mode_of_a_pillbox(bench, m):
    bench.draw(
        "wavelength = 600;  revolution = 1;  domain_x() = {0, 1000};  domain_y() = {0, 500};  pml_thickness = 0;", AIR
    )
    bench.state(
        "Revolution",
        """Group { Pml = Region[{}];  ElectricWalls = Region[220]; }  Function { eps[] = 1; }
        DefineConstant[ wavelength_min = 520, wavelength_max = 3000 ];""",
    )
    known = [
        np.hypot(zero / 1000, p * np.pi / 500)
        for zeros, first in ((jn_zeros, 0), (jnp_zeros, 1))
        for zero in zeros(abs(m), 5)
        for p in range(first, 3)
    ]
    assert wavenumbers(bench.modes(m=m)) == approx(sorted(k for k in known if k < 2 * np.pi / 520), rel=1e-6)


@pytest.mark.parametrize("kz", [0, 0.003])
def test_the_modes_of_a_magnetic_wire(bench, kz):
    """Exchanging eps and mu exchanges the polarisations, and leaves the modes."""
    draw_disc(bench, "domain_radius = 350;")
    bench.state(
        "Plane",
        IN_AIR
        + """Function { eps[Region[1]] = 1;  mu[Region[1]] = Complex[9, 0.05];  mu[All] = 1; }
        DefineConstant[ wavelength_min = 580, wavelength_max = 800, q_min = 15 ];""",
    )
    modes = bench.modes(kz=kz)
    assert len(modes) >= 4
    for mode in modes:
        k = mode["omega"] / RADIAN
        ratios = [
            np.linalg.det(exact.wire_matrix(order, k, kz, 200, 9 + 0.05j, 1)[:, :4])
            / np.linalg.det(exact.wire_matrix(order, k * 1.0001, kz, 200, 9 + 0.05j, 1)[:, :4])
            for order in range(6)
        ]
        assert 1e-4 * min(np.abs(ratios)) < 2 * mode["error"] + 1e-9
        assert mode["error"] < 1e-5


def test_a_gyrotropic_sphere_parts_its_azimuthal_orders(bench):
    """A small sphere resonates where the eigenvalue of eps for its circular polarisation is -2."""
    draw_disc(bench, "revolution = 1;  domain_radius = 40;", radius=1, index=1)
    bench.state(
        "Revolution",
        IN_AIR
        + """Function {
        circular[] = 1 - 5e15^2 / ($1 * ($1 + $2 + Complex[0, 1e13]));
        mean[] = (circular[$1, 1e14] + circular[$1, -1e14]) / 2;
        twist[] = Complex[0, 1] * (circular[$1, 1e14] - circular[$1, -1e14]) / 2;
        eps[Region[1]] = Tensor[mean[$1], 0, twist[$1],  0, circular[$1, 0], 0,  -twist[$1], 0, mean[$1]]; }
        DefineConstant[ wavelength_min = 625, wavelength_max = 700, q_min = 50 ];""",
    )
    for m in 1, -1:
        (mode,) = bench.modes(m=m, degree=4)
        assert mode["omega"] == approx(max(np.roots([3, 3 * (m * 1e14 + 1e13j), -(5e15**2)]), key=np.real), rel=1e-4)


def test_q_splits_as_when_the_loss_is_switched_off(bench):
    draw_disc(bench, "revolution = 1;  domain_radius = 400;")
    bench.state(
        "Revolution",
        IN_AIR
        + """DefineConstant[ loss = 0 ];  Function { eps[Region[1]] = Complex[9, loss]; }
        DefineConstant[ m = 5, wavelength_min = 455, wavelength_max = 490, q_min = 50 ];""",
    )
    (clear,), (lossy,) = bench.modes(), bench.modes(loss=0.01)
    assert clear["q_absorption"] == np.inf and clear["q_radiation"] == approx(clear["q"])
    assert lossy["q_radiation"] == approx(clear["q"], rel=0.01)
    assert 1 / lossy["q_absorption"] == approx(1 / lossy["q"] - 1 / clear["q"], rel=0.01)


def test_a_dipole_sees_the_same_volume_from_any_side_of_a_sphere(bench):
    draw_disc(bench, "revolution = 1;  domain_radius = 400;  mirror_y = 1;")
    bench.state(
        "Revolution",
        IN_AIR
        + """Function { eps[Region[1]] = 9; }
        DefineConstant[ wavelength_min = 1150, wavelength_max = 1400, wall_y = "magnetic", x = 0, y = 0 ];
        dipole_at() = {x, y, 0};  dipole_along() = {0, 0, 1};""",
    )
    # The magnetic dipole along y seen from the equator, and that along x seen from the pole.
    (first,), (second,) = bench.modes(x=120), bench.modes(y=120, m=1, wall_y="electric")
    assert second["omega"] == approx(first["omega"], rel=1e-6)
    assert second["volume"] == approx(first["volume"], rel=1e-3, abs=0)


@pytest.mark.parametrize("kind, along", [("Plane", "0, 0, 1"), ("Plane", "0, 1, 0"), ("Revolution", "1, 0, 0")])
def test_the_purcell_factor_of_a_sharp_mode_is_the_peak_of_the_spectrum(bench, kind, along):
    revolves = kind == "Revolution"
    draw_disc(bench, f"revolution = {int(revolves)};  domain_radius = 350;", index=4)
    bench.state(
        kind,
        IN_AIR
        + f"""Function {{ eps[Region[1]] = 25; }}  dipole_at() = {{0, 150, 0}};  dipole_along() = {{{along}}};
        DefineConstant[ wavelength_min = 800, wavelength_max = 1010, q_min = 200, peak = 900 ];
        wavelengths() = {{peak}};  shares = 0;  pattern_step = 0;  degree = 4;  m = 1;""",
    )
    modes = bench.modes()
    best = max(modes, key=lambda mode: mode["purcell"])
    together = sum(
        mode["purcell"] for mode in modes if mode["wavelength"] == approx(best["wavelength"], rel=1e-4, abs=0)
    )
    (row,) = bench.spectrum(peak=best["wavelength"] * 1e9)
    assert together > 20
    assert row["purcell"] == approx(together, rel=0.03)


LATTICES = {  # the vectors, and the distance of each corner from Gamma in units of 2 pi / 1000
    "square": ([(1, 0, 0), (0, 1, 0)], {1: 1 / 2, 2: 0.5**0.5}),
    "hexagonal": ([(1, 0, 0), (0.5, 0.75**0.5, 0)], {1: 3**-0.5, 2: 2 / 3}),
    "obtuse": ([(1, 0, 0), (-0.5, 0.75**0.5, 0)], {1: 3**-0.5, 2: 2 / 3}),
    "fcc": (
        [(0, 0.5, 0.5), (0.5, 0, 0.5), (0.5, 0.5, 0)],
        {0: 1, 1: 1.125**0.5, 2: 0.75**0.5, 5: 1.25**0.5, 6: 1.125**0.5},
    ),
    "bcc": ([(-0.5, 0.5, 0.5), (0.5, -0.5, 0.5), (0.5, 0.5, -0.5)], {1: 1, 2: 0.5**0.5, 4: 0.75**0.5}),
}


@pytest.mark.parametrize("name", LATTICES)
def test_the_empty_lattice_at_the_corners_of_its_zone(bench, name):
    vectors, corners = LATTICES[name]
    lattice = "".join(
        f"lattice_{n + 1}() = {{{', '.join(str(1000 * x) for x in vector)}}};" for n, vector in enumerate(vectors)
    )
    bench.draw("wavelength = 1200;", lattice, AIR)
    bench.state(
        "Plane" if len(vectors) == 2 else "Solid",
        lattice
        + "Function { eps[] = 1; }  DefineConstant[ wavelength_min = 800, wavelength_max = 5000, mode_count = 2 ];",
    )
    for path, distance in corners.items():
        assert wavenumbers(bench.modes("-no_error", path=path))[0] == approx(2 * np.pi / 1000 * distance, rel=1e-3)


def test_an_oblique_crystal_of_a_rotated_uniaxial_medium(bench):
    vectors = np.array([[500, 0, 0], [130, 420, 0]])
    lattice = "lattice_1() = {500, 0, 0};  lattice_2() = {130, 420, 0};"
    bench.draw("wavelength = 500;", lattice, AIR)
    bench.state(
        "Plane",
        lattice
        + """Function { axis[] = Vector[2, 1, 2] / 3;
        eps[] = 2 * TensorDiag[1, 1, 1] + 1.5 * SquDyadicProduct[axis[]]; }
        DefineConstant[ wavelength_min = 650, wavelength_max = 5000, k_1 = 0.3, k_2 = -0.15, kz = 0.002 ];""",
    )
    known = []
    for order in itertools.product(range(-3, 4), repeat=2):
        k = 2 * np.pi * np.linalg.pinv(vectors) @ (np.array([0.3, -0.15]) + order) + [0, 0, 0.002]
        along = (k @ [2, 1, 2] / 3) ** 2
        known += [np.sqrt(k @ k / 2), np.sqrt(along / 2 + (k @ k - along) / 3.5)]
    assert wavenumbers(bench.modes()) == approx(sorted(k for k in known if k < 2 * np.pi / 650), rel=1e-6)


def draw_slab(bench, *more):
    """A slab across x, in a cell whose height plays no part. E along y needs electric walls above and below."""
    bench.draw(
        "wavelength = 1.3;  domain_x() = {-4, 5};  domain_y() = {0, 0.3};  pml_y() = {0, 0};  mirror_y = 1;",
        "Rectangle(1) = {-1, 0, 0, 1, 0.3};",
        "region = 1;  index = 1.7;  Call AddShape;",
        *more,
        "region = 2;  index = 1.6;  Call AddBackground;",
    )


SLAB = """Group { Pml = Region[102];  ElectricWalls = Region[220]; }  wall_y = "electric";
    DefineConstant[ length_unit = 1e-6, wavelength = 1.3, index_min = 1.63, index_max = 1.7, index_im_max = 0.004 ];"""


def test_a_bent_slab_radiates(bench):
    draw_slab(bench)
    bench.state("Waveguide", SLAB + "Function { eps[Region[1]] = 1.7^2;  eps[All] = 1.6^2; }")
    (mode,) = bench.modes(bend_radius=50)
    known = exact.bent_slab_index(2 * np.pi / 1.3, 50, (-1, 0), (1.6, 1.7, 1.6), 1.646)
    assert mode["n_eff"] == approx(known, rel=1e-7)
    assert mode["loss"] == approx(20 * np.log10(np.e) * 2 * np.pi / 1.3e-4 * known.imag, rel=1e-3)
    assert mode["te_fraction"] < 1e-9


def test_a_slab_leaks_into_a_substrate(bench):
    draw_slab(bench, "Rectangle(2) = {1, 0, 0, 20, 0.3};", "region = 3;  index = 2;  Call AddShape;")
    bench.state(
        "Waveguide",
        SLAB.replace("Region[102]", "Region[{102, 103}]")
        + "Function { eps[Region[1]] = 1.7^2 + 0.1 * $1 / 1.5e15;  eps[Region[{3, 103}]] = 4;  eps[All] = 1.6^2; }",
    )
    (mode,) = bench.modes(index_max=1.75)

    def index(k):
        def mismatch(n):
            decay, core = np.sqrt(n**2 - 2.56), np.sqrt(1.7**2 + 0.1 * k * exact.C * 1e6 / 1.5e15 - n**2)
            field, slope = np.cos(k * core) + decay / core * np.sin(k * core), decay * np.cos(k * core) - core * np.sin(
                k * core
            )
            field, slope = field + slope / decay * np.tanh(k * decay), slope + field * decay * np.tanh(k * decay)
            return slope - 1j * np.sqrt(4 - n**2) * field

        return exact.root(mismatch, mode["n_eff"])

    k = 2 * np.pi / 1.3
    assert mode["n_eff"] == approx(index(k), rel=1e-7)
    assert mode["group_index"] == approx(
        ((1.0001 * index(1.0001 * k) - 0.9999 * index(0.9999 * k)) / 2e-4).real, rel=1e-6
    )


def test_the_area_of_the_mode_of_a_hollow_guide(bench):
    bench.draw(
        "wavelength = 1000;  domain_x() = {0, 400};  domain_y() = {0, 300};  pml_thickness = 0;  mirror_x = 1;", AIR
    )
    bench.state(
        "Waveguide",
        """Group { Pml = Region[{}];  ElectricWalls = Region[220]; }  Function { eps[] = 1; }
        DefineConstant[ wavelength = 1000, index_min = 0.1, index_max = 1, wall_x = "magnetic" ];""",
    )
    (mode,) = bench.modes()
    index = np.sqrt(1 - (1000 / 1600) ** 2)
    assert [mode["n_eff"], mode["group_index"], mode["area"] * 1e18] == approx(
        [index, 1 / index, 2 / 3 * 800 * 300], rel=1e-6
    )
    assert "omega" not in bench.output


@pytest.mark.parametrize(
    "text, kind, resolution, cause",
    [
        ("Function { eps[] = 1; }", "Plane", "modes", "define the group Pml"),
        ("Group { Pml = Region[102]; }  Function { eps[Region[{2, 102}]] = 1; }", "Plane", "modes", "eps"),
        ("Group { Pml = Region[103]; }  Function { eps[] = 1; }", "Plane", "modes", "103"),
        (IN_AIR + "Function { eps[Region[1]] = 4; }", "Revolution", "modes", "half plane"),
        (IN_AIR + "Function { eps[Region[1]] = 4; }", "Solid", "modes", "dimension"),
        (IN_AIR + 'Function { eps[Region[1]] = 4; }  wall_x = "electric";', "Plane", "modes", "MirrorX"),
        (IN_AIR + 'Function { eps[Region[1]] = 4; }  wall_x = "pec";', "Plane", "modes", "'electric' or 'magnetic'"),
        (IN_AIR + "Function { eps[Region[1]] = 4; }  lattice_1() = {700, 0, 0};", "Plane", "modes", "Side_1"),
        (
            IN_AIR + 'Function { eps[Region[1]] = TensorSym[4, 0, 1, 4, 0, 4]; }  polarisation = "Ez";',
            "Plane",
            "modes",
            "couples",
        ),
        (
            IN_AIR + "Function { eps[Region[1]] = 4; }  dipole_at() = {0, 400, 0};  dipole_along() = {0, 0, 1};",
            "Plane",
            "modes",
            "not in the PML",
        ),
        (
            IN_AIR
            + "Function { eps[Region[1]] = Complex[4, 1]; }  dipole_at() = {0, 0, 0};  dipole_along() = {0, 0, 1};",
            "Plane",
            "spectrum",
            "infinite power",
        ),
        (
            IN_AIR + "Function { eps[Region[1]] = 4; }  dipole_at() = {200, 0, 0};  dipole_along() = {1, 0, 0};",
            "Plane",
            "modes",
            "border",
        ),
        (IN_AIR + "Function { eps[Region[1]] = 4; }  layers() = {102, 1};", "Plane", "spectrum", "not in it"),
        (
            IN_AIR + 'Function { eps[Region[1]] = 4; }  polarisation = "Ez";  wave_polarisation = 0;',
            "Plane",
            "spectrum",
            "other polarisation",
        ),
        ("Group { Pml = Region[102]; }  Function { eps[] = 1 + (Y[] < 0); }", "Plane", "spectrum", "layers()"),
    ],
)
def test_what_cannot_be_right_is_refused(bench, text, kind, resolution, cause):
    draw_disc(bench, "domain_radius = 350;", index=1)
    bench.state(kind, text + "DefineConstant[ wavelength_min = 650, wavelength_max = 800, degree = 2, shares = 0 ];")
    errors = [line for line in bench.run(resolution, status=1).splitlines() if "error:" in line]
    assert cause in errors[0]
    assert bench.output.count("note: included from here") <= 1 and "called from here" not in bench.output


@pytest.mark.parametrize(
    "text, doubt",
    [
        ("Function { eps[Region[1]] = Complex[4, -0.1]; }", "has gain"),
        ('Function { eps[Region[1]] = 4; }  polarization = "Ez";', "did you mean 'polarisation'"),
        ("Function { eps[Region[1]] = 4; }  DefineConstant[ q_min = 0.6, pml_reflection = 0.1 ];", "may be hidden"),
        ("Function { eps[Region[1]] = Complex[4, -0.1]; }  gain = 1;  radius = 3;  wavelength = 2;", None),
    ],
)
def test_what_is_doubtful_draws_a_warning(bench, text, doubt):
    draw_disc(bench, "domain_radius = 350;", index=1)
    bench.state("Plane", IN_AIR + text + "DefineConstant[ wavelength_min = 650, wavelength_max = 800, degree = 3 ];")
    output = bench.run("modes", "-no_error")
    assert doubt in output if doubt else "warning" not in output


@pytest.mark.parametrize("reflection", [1e-1, 1e-2, 1e-4])
def test_the_error_bar_holds_what_the_layer_reflects(bench, reflection):
    bench.draw(
        "wavelength = 1.55;  domain_radius = 1.5;",
        "Disk(1) = {0, 0, 0, 0.5};",
        "region = 1;  index = 2;  Call AddShape;",
        AIR,
    )
    bench.state(
        "Waveguide",
        """Group { Pml = Region[102]; }  Function { eps[Region[1]] = 4;  eps[All] = 1.444^2; }
        DefineConstant[ length_unit = 1e-6, wavelength = 1.55, index_min = 1.48, index_max = 1.5 ];""",
    )
    modes = bench.modes(pml_reflection=reflection)
    miss = abs(modes[0]["n_eff"] / exact.fibre_index(0, 2 * np.pi / 1.55, 0.5, 4, 1.444**2, 1.4886) - 1)
    assert miss / 2 < modes[0]["error"] < 10 * miss
    assert modes[0]["pml_error"] > modes[0]["error"] / 2
    assert ("refining will not lower it" in bench.output) == (reflection > 1e-3)


def test_the_purcell_factor_of_a_uniform_magnetic_medium_is_1(bench):
    bench.draw("wavelength = 400;  revolution = 1;  domain_radius = 300;", AIR)
    bench.state(
        "Revolution",
        """Group { Pml = Region[102]; }  Function { eps[] = 1.2;  mu[] = 2; }
        DefineConstant[ wavelength_min = 650, wavelength_max = 800, samples = 2, shares = 0, pattern_step = 0 ];
        dipole_at() = {0, 10, 0};  dipole_along() = {1, 1, 0};""",
    )
    assert [row["purcell"] for row in bench.spectrum()] == approx([1, 1], rel=1e-3)


def test_a_tensor_that_breaks_a_mirror_plane_draws_a_warning(bench):
    draw_disc(bench, "domain_radius = 350;  mirror_x = 1;", index=1)
    for tensor, breaks in ("TensorSym[4, 1, 0, 4, 0, 4]", True), ("TensorSym[4, 0, 0, 4, 1, 4]", False):
        bench.state(
            "Plane",
            IN_AIR
            + f"""Function {{ eps[Region[1]] = {tensor}; }}  wall_x = "electric";
            DefineConstant[ wavelength_min = 650, wavelength_max = 800, degree = 2 ];""",
        )
        assert ("its own mirror image" in bench.run("modes", "-no_error")) == breaks
