"""The library's spectra, against the series of Mie, transfer matrices and Fourier modes."""
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

from photonics import exact
from photonics.bench import Bench

METAL = -8 + 1.2j
WAVELENGTH = 600
K = 2 * np.pi / WAVELENGTH
ONE_WAVELENGTH = """DefineConstant[ wavelength_min = 550, wavelength_max = 650, shares = 0, pattern_step = 0 ];
wavelengths() = {600};"""
IN_AIR = "Group { Pml = Region[102]; } Function { eps[Region[{2, 102}]] = 1; }"
OF_METAL = "Function { eps[Region[1]] = Complex[-8, 1.2]; }"


@pytest.fixture
def bench(work):
    return Bench(work)


def draw_round(bench, *domain, shape="Disk", declare="Call AddShape;", more=()):
    """A body with a radius of 80 nm, in air."""
    bench.draw(
        "wavelength = 550;",
        *domain,
        f"{shape}(1) = {{0, 0, 0, 80}};",
        "region = 1;",
        "cell_size = 50;",
        *(["index = 1;"] if "Shape" in declare else []),
        declare,
        "region = 2;  index = 1;  Call AddBackground;",
        *more,
    )


def assert_sections(row, known, unit, tolerance):
    extinction, scattering = np.array(known) * unit
    assert [row["extinction"], row["scattering"]] == approx([extinction, scattering], rel=tolerance, abs=0)
    assert row["absorption"] == approx(extinction - scattering, abs=tolerance * extinction)
    assert abs(row["balance"]) < 3 * tolerance


@pytest.mark.parametrize("angle, azimuth, polarisation", [(0, 0, 0), (40, 30, 20), (180, 0, 90)])
def test_a_sphere_of_revolution_scatters_alike_from_all_sides(bench, angle, azimuth, polarisation):
    draw_round(bench, "revolution = 1;  domain_radius = 200;")
    bench.state("Revolution", IN_AIR + OF_METAL + ONE_WAVELENGTH)
    (row,) = bench.spectrum(
        wave_angle=angle, wave_azimuth=azimuth, wave_polarisation=polarisation, wave_phase=50, degree=4
    )
    assert_sections(row, exact.sphere_sections(K, 80, np.sqrt(METAL)), 1e-18, 1e-4)
    assert "m_max" not in bench.output


def test_too_few_azimuthal_orders_draw_a_warning(bench):
    draw_round(bench, "revolution = 1;  domain_radius = 200;")
    bench.state("Revolution", IN_AIR + OF_METAL + ONE_WAVELENGTH)
    bench.spectrum(wave_angle=90, m_max=1, degree=2)
    assert "raise m_max" in bench.output


@pytest.mark.parametrize("mirror", [False, True])
def test_the_far_field_of_a_sphere(bench, mirror):
    draw_round(
        bench, f"revolution = 1;  mirror_y = {int(mirror)};  domain_x() = {{0, 200}};  domain_y() = {{-200, 200}};"
    )
    bench.state("Revolution", IN_AIR + OF_METAL + ONE_WAVELENGTH + ('wall_y = "electric";' if mirror else ""))
    bench.spectrum(pattern_step=45, degree=4)
    rows = bench.table("pattern.csv")
    assert len(rows) == 18
    curves = ElementTree.parse(bench.work / "pattern.svg").findall("{*}polyline")
    radii = [np.hypot(*map(float, point.split(","))) for curve in curves for point in curve.get("points").split()]
    brightest = max(row["intensity"] for row in rows)
    assert radii == approx([100 * row["intensity"] / brightest for row in rows], abs=0.01)
    for row in rows:
        across, within = exact.sphere_pattern(K, 80, np.sqrt(METAL), np.pi - abs(np.radians(row["angle"])))
        known = [across * 1e-18, 0] if row["azimuth"] else [0, within * 1e-18]
        assert [row["intensity_s"], row["intensity_p"]] == approx(known, abs=3e-4 * rows[0]["intensity"])


def test_a_perfectly_conducting_sphere(bench):
    draw_round(bench, "revolution = 1;  domain_radius = 200;", declare="Call AddHole;")
    bench.state("Revolution", IN_AIR + "Group { ElectricWalls = Region[{1, 220}]; }" + ONE_WAVELENGTH)
    (row,) = bench.spectrum(wave_angle=70, wave_polarisation=40, degree=4)
    assert_sections(row, exact.sphere_sections(K, 80, None), 1e-18, 1e-4)


def test_an_octant_stands_for_the_whole_sphere(bench):
    draw_round(bench, "mirror_x = 1;  mirror_y = 1;  mirror_z = 1;  domain_radius = 160;", shape="Sphere")
    bench.state(
        "Solid", IN_AIR + OF_METAL + ONE_WAVELENGTH + 'wall_x = "electric";  wall_y = "electric";  wall_z = "electric";'
    )
    (row,) = bench.spectrum()
    assert_sections(row, exact.sphere_sections(K, 80, np.sqrt(METAL)), 1e-18, 3e-3)


@pytest.mark.parametrize(
    "tilt, polarisation, field", [(0, 90, "Ez"), (0, 0, "Hz"), (35, 0, "both"), (35, 90, "both"), (85, 0, "both")]
)
def test_a_wire_at_normal_and_conical_incidence(bench, tilt, polarisation, field):
    draw_round(bench, "domain_radius = 200;", f"pml_cells = {5 if tilt > 80 else 3};")
    bench.state("Plane", IN_AIR + OF_METAL + ONE_WAVELENGTH)
    (row,) = bench.spectrum(
        wave_angle=tilt,
        wave_azimuth=90 if tilt else 0,
        wave_polarisation=polarisation,
        polarisation=field,
        pattern_step=20,
    )
    has_no_ez = polarisation == (90 if tilt else 0)
    known = exact.wire_sections(K, 80, METAL, np.radians(tilt), int(has_no_ez))
    assert_sections(row, known, 1e-9, 1e-5)
    around = [point["intensity"] for point in bench.table("pattern.csv")[1:]]
    assert 2 * np.pi * np.mean(around) == approx(known[1] * 1e-9, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    "place, direction, is_radial",
    [((0, 130, 0), (0, 1, 0), True), ((0, 130, 0), (2, 0, 1), False), ((130, 0, 0), (1, 0, 0), True)],
)
def test_the_purcell_factor_beside_a_sphere(bench, place, direction, is_radial):
    at, along = (", ".join(map(str, vector)) for vector in (place, direction))
    draw_round(
        bench,
        "revolution = 1;  domain_radius = 220;",
        more=[f"refine_at() = {{{at}}};  cell_size = 20;  Call AddRefinement;"],
    )
    bench.state(
        "Revolution", IN_AIR + OF_METAL + ONE_WAVELENGTH + f"dipole_at() = {{{at}}};  dipole_along() = {{{along}}};"
    )
    (row,) = bench.spectrum(m_max=10, degree=4)
    assert row["purcell"] == approx(exact.sphere_purcell(K, 80, np.sqrt(METAL), 130)[0 if is_radial else 1], rel=3e-4)


def test_the_pattern_of_a_dipole_on_glass_adds_up_to_its_power(bench):
    bench.draw(
        "wavelength = 550;  revolution = 1;  domain_x() = {0, 600};  domain_y() = {-300, 400};",
        "layer_top = 0;  region = 3;  index = 1.5;  Call AddLayer;",
        "region = 2;  index = 1;  Call AddBackground;",
        "refine_at() = {0, 60, 0};  cell_size = 30;  Call AddRefinement;",
    )
    bench.state(
        "Revolution",
        ONE_WAVELENGTH
        + """Group { Pml = Region[{102, 103}]; }
        Function { eps[Region[{2, 102}]] = 1;  eps[Region[{3, 103}]] = 2.25; }
        layers() = {102, 103};  dipole_at() = {0, 60, 0};  dipole_along() = {0, 1, 0};""",
    )
    (row,) = bench.spectrum(pattern_step=9, degree=4)
    # Sommerfeld's integral over the lateral wavenumber s, with s = sin t and then cosh t.
    nodes, weights = np.polynomial.legendre.leggauss(400)
    known = 1
    for end, lateral, vertical, step in (np.pi / 2, np.sin, np.cos, 1), (
        np.arccosh(1.5),
        np.cosh,
        lambda t: 1j * np.sinh(t),
        -1j,
    ):
        s, c = lateral(end * (nodes + 1) / 2), vertical(end * (nodes + 1) / 2)
        reflection = (2.25 * c - np.sqrt(2.25 - s**2)) / (2.25 * c + np.sqrt(2.25 - s**2))
        known += 1.5 * (end / 2 * weights @ (step * s**3 * reflection * np.exp(2j * K * 60 * c))).real
    assert [row["purcell"], row["radiated"]] == approx([known, known], rel=1e-4)
    for point in bench.table("pattern.csv"):
        angle = np.radians(abs(point["angle"]))
        index = 1 if angle <= np.pi / 2 else 1.5
        s = index * np.sin(angle)
        c, inside = np.sqrt(1 - s**2 + 0j), np.sqrt(2.25 - s**2)
        field = (
            np.exp(-1j * K * 60 * c) + (2.25 * c - inside) / (2.25 * c + inside) * np.exp(1j * K * 60 * c)
            if index == 1
            else 3 * inside / (2.25 * c + inside) * np.exp(1j * K * 60 * c)
        )
        assert point["intensity"] == approx(3 / (8 * np.pi) * index * abs(s * field) ** 2, abs=3e-4)


def draw_film(bench, *cell):
    """A film from 0 to 150, on a substrate, with a sheet on top."""
    bench.draw(
        "wavelength = 550;",
        *cell,
        "layer_top = 0;  region = 3;  index = 1.5;  Call AddLayer;",
        "layer_bottom = 0;  layer_top = 150;  region = 1;  index = 2;  Call AddLayer;",
        "region = 2;  index = 1;  Call AddBackground;",
    )


ON_GLASS = """Group { Pml = Region[{102, 103}]; }  layers() = {102, 103};
Function { eps[Region[{2, 102}]] = 1;  eps[Region[{3, 103}]] = GLASS; }"""
CRYSTAL = np.array([[4, 0.3 + 0.4j, 0.2], [0.3 - 0.4j, 3 + 0.1j, -0.5j], [0.2, 0.5j, 5]])


def tensor(matrix):
    return "Tensor[" + ", ".join(f"Complex[{entry.real}, {entry.imag}]" for entry in np.ravel(matrix)) + "]"


@pytest.mark.parametrize(
    "kind, azimuth, glass", [("Plane", 0, 2.25), ("Plane", 50, 2.25), ("Plane", 0, 2.25 + 0.2j), ("Solid", 50, 2.25)]
)
def test_a_gyrotropic_film(bench, kind, azimuth, glass):
    lattice = "lattice_1() = {120, 0, 0};" + ("lattice_2() = {40, 110, 0};" if kind == "Solid" else "")
    draw_film(bench, lattice, f"domain_{'z' if kind == 'Solid' else 'y'}() = {{-100, 250}};")
    # The columns are the axes of the transfer matrix: along the wave, across it, and down.
    up = np.eye(3)[2 if kind == "Solid" else 1]
    along = np.cos(np.radians(azimuth)) * np.eye(3)[0] + np.sin(np.radians(azimuth)) * np.cross(up, np.eye(3)[0])
    axes = np.array([along, np.cross(-up, along), -up]).T
    bench.state(
        kind,
        lattice
        + ON_GLASS.replace("GLASS", f"Complex[{glass.real}, {glass.imag}]")
        + ONE_WAVELENGTH
        + f"Function {{ eps[Region[1]] = {tensor(CRYSTAL)}; }}",
    )
    (row,) = bench.spectrum(wave_angle=35, wave_azimuth=azimuth, wave_polarisation=30, wave_phase=70)
    wave = [-np.sin(np.pi / 6) * np.exp(1j * np.radians(70)), np.cos(np.pi / 6)]
    reflected, transmitted = exact.stack_powers(K, np.radians(35), wave, 1, [(axes.T @ CRYSTAL @ axes, 150)], glass)
    tolerance = 1e-3 if kind == "Solid" else 1e-6
    assert row["R"] == approx(reflected, abs=tolerance)
    assert abs(row["balance"]) < tolerance
    if not glass.imag:
        assert [row["T"], row["A"]] == approx([transmitted, 1 - reflected - transmitted], abs=tolerance)


@pytest.mark.parametrize("angle", [25, 150])
def test_graphene_on_glass(bench, angle):
    bench.draw(
        "wavelength = 550;  lattice_1() = {120, 0, 0};  domain_y() = {-100, 100};",
        "layer_top = 0;  region = 3;  index = 1.5;  Call AddLayer;",
        "region = 2;  index = 1;  Call AddBackground;",
        "Point(1) = {-60, 0, 0};  Point(2) = {60, 0, 0};  Line(1) = {1, 2};",
        "region = 5;  cell_size = 60;  Call AddSheet;",
    )
    bench.state(
        "Plane",
        ON_GLASS.replace("GLASS", "2.25")
        + ONE_WAVELENGTH
        + """lattice_1() = {120, 0, 0};
        Group { Sheets = Region[5]; }  Function { sigma[] = Graphene[$1, 20, 3e-16]; }""",
    )
    (row,) = bench.spectrum(wave_angle=angle, wave_polarisation=45)
    sigma = 1j * 1.602176634e-19**3 * 20 / (np.pi * 1.054571817e-34**2 * (K * exact.C * 1e9 + 1j / 3e-16))
    media = (1, 2.25) if angle < 90 else (2.25, 1)
    known = exact.stack_powers(
        K, np.radians(angle), np.sqrt([0.5, 0.5]), media[0], [(None, exact.Z0 * sigma)], media[1]
    )
    assert [row["R"], row["T"], row["A"]] == approx([*known, 1 - sum(known)], abs=1e-6)


def test_a_wall_with_an_impedance_reflects_as_fresnel_says(bench):
    bench.draw(
        "wavelength = 550;  lattice_1() = {120, 0, 0};  domain_y() = {-50, 200};  pml_y() = {0, 1};",
        "Rectangle(1) = {-100, -60, 0, 200, 60};",
        "region = 5;  Call AddHole;",
        "region = 2;  index = 1;  Call AddBackground;",
    )
    bench.state(
        "Plane",
        IN_AIR
        + ONE_WAVELENGTH
        + """lattice_1() = {120, 0, 0};
        Group { ImpedanceWalls = Region[5]; }  Function { impedance[] = Complex[80, -50]; }""",
    )
    (row,) = bench.spectrum(wave_angle=40)
    z, cosine = (80 - 50j) / exact.Z0, np.cos(np.radians(40))
    reflected = abs((cosine - z) / (cosine + z)) ** 2
    assert [row["R"], row["T"], row["A"]] == approx([reflected, 0, 1 - reflected], abs=1e-6)


@pytest.mark.parametrize("angle, mirror", [(20, False), (0, True)])
def test_the_orders_of_a_grating(bench, angle, mirror):
    bench.draw(
        f"wavelength = 550;  lattice_1() = {{900, 0, 0}};  domain_y() = {{-400, 700}};  mirror_x = {int(mirror)};",
        "layer_top = 0;  region = 3;  index = 1.5;  Call AddLayer;",
        "Rectangle(1) = {-225, 0, 0, 450, 270};",
        "region = 1;  index = 2;  Call AddShape;",
        "region = 2;  index = 1;  Call AddBackground;",
    )
    bench.state(
        "Plane",
        ON_GLASS.replace("GLASS", "2.25")
        + ONE_WAVELENGTH
        + ('wall_x = "electric";' if mirror else "")
        + 'lattice_1() = {900, 0, 0};  polarisation = "Ez";  Function { eps[Region[1]] = 4; }',
    )
    (row,) = bench.spectrum(wave_angle=angle)
    known = exact.bars_efficiencies(K * 900, np.radians(angle), 0.5, 0.3, 4, 2.25)
    orders = {
        f"{side}_{str(order).replace('-', 'm')}": power
        for side, powers in zip("RT", known)
        for order, power in powers.items()
        if power
    }
    assert {name: power for name, power in row.items() if name[:2] in ("R_", "T_")} == approx(orders, abs=2e-4)


def test_the_share_of_a_sharp_mode_is_its_peak(bench):
    draw_round(bench, "domain_radius = 200;")
    bench.state(
        "Plane",
        IN_AIR
        + """Function { eps[Region[1]] = 36; }  polarisation = "Ez";
        DefineConstant[ wavelength_min = 750, wavelength_max = 830, samples = 31, pattern_step = 0 ];""",
    )
    rows = bench.spectrum()
    total, rest = (np.array([row[name] for row in rows]) for name in ("extinction", "extinction_rest"))
    steps = np.linspace(-1, 1, len(rows))
    assert np.ptp(total) > 0.3 * total.max()
    assert rest == approx(np.polyval(np.polyfit(steps, rest, 3), steps), abs=1e-4 * total.max())


def test_a_speck_on_glass_scatters_as_a_dipole_and_its_image(bench):
    """Its field is 1e-6 of the incident one, so the background must not leak into the source."""
    bench.draw(
        "wavelength = 550;  revolution = 1;  domain_x() = {0, 200};  domain_y() = {-100, 200};",
        "layer_top = 0;  region = 3;  index = 1.5;  Call AddLayer;",
        "Disk(1) = {0, 40, 0, 1};",
        "region = 1;  index = 2;  Call AddShape;",
        "region = 2;  index = 1;  Call AddBackground;",
    )
    bench.state("Revolution", ON_GLASS.replace("GLASS", "2.25") + ONE_WAVELENGTH + "Function { eps[Region[1]] = 4; }")
    bench.spectrum(pattern_step=180, degree=4)
    back = next(point for point in bench.table("pattern.csv") if point["angle"] == 0)
    standing = abs(1 - 0.2 * np.exp(2j * K * 40))
    assert back["intensity"] == approx((K**2 * 0.5 * standing**2) ** 2 * 1e-18, rel=1e-3, abs=0)
    assert "warning" not in bench.output


def test_a_hole_in_no_group_is_a_magnetic_conductor(bench):
    draw_round(bench, "revolution = 1;  domain_radius = 200;", declare="Call AddHole;")
    bench.state("Revolution", IN_AIR + ONE_WAVELENGTH)
    (row,) = bench.spectrum(degree=4)
    assert_sections(row, exact.sphere_sections(K, 80, None), 1e-18, 1e-4)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_error_bar_holds_the_truth(bench, degree):
    draw_round(bench, "revolution = 1;  domain_radius = 200;")
    bench.state("Revolution", IN_AIR + OF_METAL + ONE_WAVELENGTH)
    (row,) = bench.spectrum(errors=True, degree=degree)
    miss = abs(row["extinction"] - exact.sphere_sections(K, 80, np.sqrt(METAL))[0] * 1e-18)
    assert miss < row["extinction_error"] < 10 * miss
    assert ("may be off" in bench.output) == (row["extinction_error"] > 0.05 * row["extinction"])


def test_a_dipole_in_a_cell_that_touches_metal_draws_a_warning(bench):
    draw_round(bench, "revolution = 1;  domain_radius = 200;")
    bench.state(
        "Revolution", IN_AIR + OF_METAL + ONE_WAVELENGTH + "dipole_at() = {0, 85, 0};  dipole_along() = {0, 1, 0};"
    )
    bench.spectrum(degree=3)
    assert "the cells at the dipole are too large" in bench.output


def test_a_grating_tells_of_a_grazing_order_and_of_a_wave_from_behind_its_ground_plane(bench):
    bench.draw(
        "wavelength = 550;  lattice_1() = {599.95, 0, 0};  domain_y() = {0, 200};  pml_y() = {0, 1};",
        "region = 2;  index = 1;  Call AddBackground;",
    )
    bench.state(
        "Plane", IN_AIR + ONE_WAVELENGTH + "lattice_1() = {599.95, 0, 0};  Group { ElectricWalls = Region[220]; }"
    )
    bench.spectrum(degree=3)
    assert "an order grazes" in bench.output
    (row,) = bench.spectrum(wave_angle=10)
    assert row["R_0"] == approx(1, abs=1e-5) and "warning" not in bench.output
    assert "a side that has no PML" in bench.run("spectrum", wave_angle=150, status=1)
