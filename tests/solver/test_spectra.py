"""FrequencySweep, the shares of modes and the table of a spectrum, against closed forms and against the plain loop."""
import json
import math
import re
from xml.etree import ElementTree

import numpy
import pytest
from scipy import special

import rod

HERE = 0.21
OMEGAS = numpy.linspace(0.5, 9, 80)
SWEEP = "FrequencySweep[A, f()] { BODY }"
LOOP = "For k In {0 : #f() - 1}\n SetFrequency[A, f(k)]; Generate[A]; Solve[A]; BODY\n EndFor\n"
PROBE = "PostOperation[probe];"
POST = f"""
PostProcessing {{ {{ Name Q; NameOfFormulation F; NameOfSystem A; Quantity {{
  {{ Name u; Value {{ Term {{ [ {{u}} ]; In Rod; Jacobian J; }} }} }} QUANTITIES }} }} }}
PostOperation {{ {{ Name probe; NameOfPostProcessing Q; Operation {{
  Print[ u, OnPoint {{{HERE}, 0, 0}}, LastTimeStepOnly, Column "u" ]; PRINTS }} }} }}
"""
FUNCTIONS = "I[] = Complex[0, 1]; eps[] = 2 + 3 * 144 / (144 - $1^2 - Complex[0, 0.4] * $1);"


def term(text, region="Rod", factor=None):
    text = f"Eig[ {text}, {{u}} ]; Factor {factor}" if factor else f"[ {text}, {{u}} ]"
    return f"Integral {{ {text}; In {region}; Jacobian J; Integration G; }}"


RADIATING = term("Dof{u}", "Ends", "-I[] * $Omega")
INCIDENT = term("2 * I[] * $Omega", "Start")
SLAB = rod.STIFFNESS + term("-Dof{u}", factor="$Omega^2 * eps[$Omega]") + RADIATING + INCIDENT
VACUUM = rod.STIFFNESS + rod.INERTIA + RADIATING + INCIDENT


def lorentz(omega):
    return 2 + 3 * 144 / (144 - omega**2 - 0.4j * omega)


def slab_field(omega, eps, x=HERE):
    """In a slab from 0 to 1, which the wave exp(i omega x) meets."""
    n = numpy.sqrt(eps + 0j)
    back = (n - 1) / (n + 1)
    forward = 2 / (n + 1) / (1 - back**2 * numpy.exp(2j * n * omega))
    return forward * (numpy.exp(1j * n * omega * x) + back * numpy.exp(1j * n * omega * (2 - x)))


def write(work, terms=SLAB, operations=SWEEP, body=PROBE, omegas=OMEGAS, constraints="", functions="", quantities="",
          prints="", cells=60, system=""):
    rod.write(work, terms, operations.replace("BODY", body), constraints, FUNCTIONS + functions,
              "Type Complex; Frequency f(0);" + system)
    rod.write_mesh(work, cells=cells)
    frequencies = ", ".join(repr(float(omega) / (2 * math.pi)) for omega in omegas)
    work.write("rod.pro", f"f() = {{{frequencies}}};\nGroup {{ Left = Region[1]; Right = Region[2]; }}\n" +
               (work / "rod.pro").read_text() + POST.replace("QUANTITIES", quantities).replace("PRINTS", prints))


def columns(work):
    rows = work.rows("spectrum.csv")
    return {name[:-3]: numpy.array([complex(float(row[name]), float(row[name[:-3] + "_im"])) for row in rows])
            for name in rows[0] if name.endswith("_re")}


def solve(work, *arguments, ranks=None, **model):
    write(work, **model)
    output = work.run("rod.pro", "-solve", "R", "-spectrum", "spectrum.csv", *arguments, ranks=ranks).output
    return columns(work), output


def solved_in_full(output):
    return int(re.search(r"FrequencySweep: \d+ frequencies, (\d+) of them solved in full", output)[1])


def as_the_loop(work, *arguments, tolerance=1e-9, ranks=None, **model):
    """Returns what the sweep printed."""
    expected, _ = solve(work, *arguments, **model | {"operations": model.get("operations", SWEEP).replace(SWEEP, LOOP)})
    found, output = solve(work, *arguments, ranks=ranks, **model)
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        assert found[name] == pytest.approx(values, rel=tolerance, abs=0), name
    return output


@pytest.mark.parametrize("ranks", [None, 3])
def test_a_dispersive_slab_transmits_as_airy_says(work, ranks):
    found, output = solve(work, "-degree", 5, prints='Print[ u, OnPoint {1, 0, 0}, Column "t" ];', ranks=ranks)
    assert found["t"] == pytest.approx(slab_field(OMEGAS, lorentz(OMEGAS), 1), rel=1e-7)
    assert [float(row["omega"]) for row in work.rows("spectrum.csv")] == pytest.approx(OMEGAS, rel=1e-14)
    assert solved_in_full(output) <= len(OMEGAS) / 4 and "warning" not in output


def test_a_cavity_with_a_q_of_a_million(work):
    loss = 1e-6
    omegas = numpy.concatenate([numpy.linspace(0.5, 6, 40), math.pi / 2 + loss * numpy.linspace(-3, 3, 41)])
    model = dict(terms=rod.STIFFNESS + rod.INERTIA + term("Dof{u}", "End", f"-I[] * {loss} * $Omega") + term(-1, "End"),
                 constraints="{ Region Start; Value 0; }", omegas=omegas, cells=12)
    assert solved_in_full(as_the_loop(work, "-degree", 6, tolerance=1e-6, **model)) <= 5
    exact = numpy.sin(omegas * HERE) / (omegas * (numpy.cos(omegas) - 1j * loss * numpy.sin(omegas)))
    assert columns(work)["u"] == pytest.approx(exact, rel=1e-6)


def test_a_mode_that_the_source_barely_excites_is_not_missed(work):
    """The odd mode at 2 pi takes 1e-9 of the source, and its Q of a million brings that to 1e-3 of the field."""
    omegas = numpy.append(numpy.linspace(4, 5, 30), 2 * math.pi)
    terms = rod.STIFFNESS + term("-Dof{u}", factor="$Omega^2 * Complex[1, 1e-6]")
    terms += term("-1 - 1e-9 * Sin[2 * Pi * X[]]")
    found, _ = solve(work, "-degree", 6, terms=terms, constraints=rod.CLAMPED, omegas=omegas, cells=20)
    k = omegas * numpy.sqrt(1 + 1e-6j)
    even = (numpy.cos(k * (HERE - 0.5)) / numpy.cos(k / 2) - 1) / k**2
    odd = 1e-9 * math.sin(2 * math.pi * HERE) / (4 * math.pi**2 - k**2)
    assert abs(odd[-1]) > 1e-4 * abs(even[-1])
    assert found["u"] == pytest.approx(even + odd, rel=1e-6)


@pytest.mark.parametrize("cells", [100, 2000])
def test_a_field_that_has_decayed_by_twenty_digits_keeps_its_own(work, cells):
    found, _ = solve(work, "-degree", 5, terms=SLAB.replace("eps[$Omega]", "(1 - 2500 / $Omega^2)"), cells=cells,
                     prints='Print[ u, OnPoint {1, 0, 0}, Column "t" ];')
    assert found["t"] == pytest.approx(slab_field(OMEGAS, 1 - 2500 / OMEGAS**2, 1), rel=1e-6, abs=0)


def test_a_cylinder_scatters_as_its_series(work):
    work.copy("benchmarks/models")
    output = work.run("scatterer.pro", "-solve", "spectrum", "-degree", 6, "-setnumber", "N", 6,
                      "-setnumber", "count", 60, "-spectrum", "spectrum.csv").output
    w, (r, angle) = numpy.linspace(1, 3.2, 60), (math.hypot(0.7, 0.2), math.atan2(0.2, 0.7))
    n = numpy.sqrt(4 + 800 / (100 - w**2 - 0.05j * w))
    field = 0
    for m in range(-16, 17):
        # The wave H + c J meets the model's own condition at r = 1.
        c = -(special.h1vp(m, w) - 1j * special.hankel1(m, w)) / (special.jvp(m, w) - 1j * special.jv(m, w))
        wave = special.hankel1(m, w / 2) + c * special.jv(m, w / 2)
        slope = special.h1vp(m, w / 2) + c * special.jvp(m, w / 2)
        inner, inner_slope = special.jv(m, n * w / 2), n * special.jvp(m, n * w / 2)
        amplitude = special.jvp(m, w / 2) * inner - special.jv(m, w / 2) * inner_slope
        amplitude /= wave * inner_slope - slope * inner
        field += 1j**m * amplitude * (special.hankel1(m, w * r) + c * special.jv(m, w * r)) * numpy.exp(1j * m * angle)
    assert columns(work)["e"] == pytest.approx(field, rel=1e-5)
    assert solved_in_full(output) <= len(w) / 4


SEPARABLE = {
    "a product": term("-$Omega^2 * eps[$Omega] * (1 + X[]) * Dof{u}"),
    "a sum": term("-($Omega^2 * X[] + Sin[$Omega] * X[]^2 + 3) * Dof{u} / (2 + X[])"),
    "a quotient": term("Dof{u} / ($Lambda * Exp[X[]])"),
    "parts": term("Complex[Re[eps[$Omega] * (I[] + X[])], X[] * Im[eps[$Omega] + X[]] / $Omega] * Dof{u}"),
    "a choice by place": term("-(X[] < 0.3 ? eps[$Omega] : $Omega * X[]) * Dof{u}"),
    "a choice by frequency": term("-($Omega < 4 ? X[] : $Omega * X[]^2) * Dof{u}"),
    "a table": term("-InterpolationLinear[$Omega]{0, 1, 3, 7, 10, 2} * X[] * Dof{u}"),
    "two tables": term("InterpolationLinear[$Omega]{0, 1, 10, 2} * Dof{u}") +
    term("InterpolationLinear[$Omega]{0, 9, 10, 2} * X[] * Dof{u}"),
    "a table in a Factor": term("Dof{u}", "Left", "InterpolationAkima[$Omega]{0, 1, 2, 5, 3, 7, 6, 0, 10, 2}"),
    "a root in a Factor": term("Dof{u}", "End", "-I[] * Sqrt[$Omega^2 - 5]"),
    "beside a Factor": term("Cos[$Omega] * Dof{u}", "Right", "eps[$Omega]"),
    "beside Dt": "Integral { DtDof[ -eps[$Omega] * Dof{u}, {u} ]; In Left; Jacobian J; Integration G; }",
    "Dt of a coefficient": term("Dt[X[]] * Dof{u}"),
    "a tensor": "Integral { [ TensorDiag[1 / Complex[1, 2 / $Omega], $Omega, 1] * Dof{d u}, {d u} ]; In Right; }",
    "both sides": "Integral { [ (X[] + $Omega) * Dof{u}, (1 - I[] * $Omega) * {u} ]; In Rod; }",
    "a plane wave": term("Exp[I[] * $Omega * X[]]", "Right"),
    "a wave that passes through zero": term("Sin[($Omega - 0.5) * X[]] * Cos[3 * X[]] / $Omega"),
    "a wave of many periods": term("Exp[I[] * 40 * $Omega * X[]]", "Right"),
    "a wave with a narrow spectrum": term("Exp[I[] * $Omega * X[]] * (Abs[$Omega - 3.08] < 0.02 ? 9 : 1)", "Left"),
    "a source that jumps": term("($Omega > 3 + 4 * X[] ? 1 : 0) * $Omega", "End"),
}


@pytest.mark.parametrize("name", SEPARABLE)
def test_what_is_a_sum_of_functions_times_matrices_is_reduced(work, name):
    assert solved_in_full(as_the_loop(work, terms=VACUUM + SEPARABLE[name])) <= len(OMEGAS) / 4


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_plane_wave_is_interpolated_to_rounding(work, ranks):
    """There are enough frequencies for a polynomial of degree 28, which this wave needs."""
    omegas = numpy.linspace(0.5, 6, 120)
    as_the_loop(work, terms=VACUUM + SEPARABLE["a plane wave"], omegas=omegas, tolerance=1e-10, ranks=ranks)


@pytest.mark.parametrize("text", ["Sin[$Omega * X[]]", "1 / Complex[1, X[] / $Omega]",
                                  "($Omega * X[] > 0.4 ? $Omega : 5)"])
def test_any_other_coefficient_is_assembled_at_each_frequency(work, text):
    output = as_the_loop(work, terms=VACUUM + term(f"{text} * Dof{{u}}"))
    assert "80 of them solved in full, since the matrices change by more than functions of the frequency" in output


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_body_that_changes_the_matrix_is_followed(work, ranks):
    output = as_the_loop(work, terms=SLAB + term("$a * Dof{u}", "Left") + term("$n", "End"), ranks=ranks,
                         operations="Evaluate[$a = 1, $n = 0];" + SWEEP,
                         body=PROBE + "Evaluate[$n = $n + 1]; Test[$n == 40] { Evaluate[$a = 7]; }")
    assert 2 <= solved_in_full(output) <= 10


@pytest.mark.parametrize("change", [
    "Test[$Omega > 4 && $Omega < 4.1] { ChangeOfCoordinates[NodesOf[Rod], 1.1 * XYZ[]]; }",
    "Test[$Omega > 4] { Evaluate[$Omega = 5]; }"])
def test_a_body_that_moves_the_mesh_or_hides_omega_is_followed(work, change):
    as_the_loop(work, terms=VACUUM + SEPARABLE["a product"], body=PROBE + change)


def test_a_fixed_value_follows_the_frequency(work):
    for operations in SWEEP, LOOP:
        found, output = solve(work, "-degree", 5, terms=rod.STIFFNESS + rod.INERTIA, operations=operations,
                              constraints="{ Region Ends; Value Exp[I[] * $Omega * X[]]; }")
        assert found["u"] == pytest.approx(numpy.exp(1j * OMEGAS * HERE), rel=1e-8)
        assert operations == LOOP or solved_in_full(output) <= 5


def test_a_bloch_phase_follows_the_frequency(work):
    link = """{ Region End; Type LinkCplx; RegionRef Start; Coefficient Exp[I[] * $Omega / 2];
                Function Vector[X[] - 1, 0, 0]; }"""
    terms = rod.STIFFNESS + term("-Dof{u}", factor="$Omega^2 * Complex[1, 0.1]") + term("-Exp[I[] * $Omega * X[] / 2]")
    found, output = solve(work, "-degree", 5, terms=terms, constraints=link)
    assert found["u"] == pytest.approx(numpy.exp(0.5j * OMEGAS * HERE) / (OMEGAS**2 * (0.25 - 1 - 0.1j)), rel=1e-8)
    assert "since the links change with the frequency" in output


def test_an_iterative_method_is_heeded(work):
    output = as_the_loop(work, "-ksp_type", "gmres", "-pc_type", "ilu", "-ksp_rtol", "1e-13")
    assert "80 of them solved in full, since the options name an iterative method" in output


def test_steps_saved_results_factors_and_break_are_those_of_the_loop(work):
    body = """SaveSolution[A]; GetNormIncrement[A, $i]; GetNormRHS[A, $b];
              SetSolutionAsRHS[A]; SolveAgain[A]; GetNormSolution[A, $x];
              Print[{$TimeStep, $Omega, $KSPSystemSize, $i, $b, $x}, Format "%g %.15g %g %.15g %.15g %.15g",
                    File "log.txt"];
              SetTimeStep[$TimeStep + 1]; Test[$Omega > 6] { Break; }"""
    logs, saved = [], []
    for operations in "While[1] {" + LOOP + "}", SWEEP:
        (work / "log.txt").unlink(missing_ok=True)
        write(work, operations=operations, body=body)
        work.write("rod.pro", (work / "rod.pro").read_text().replace("LastTimeStepOnly,", ""))
        work.run("rod.pro", "-solve", "R")
        logs.append(numpy.array(work.numbers("log.txt")))
        work.run("rod.pro", "-pos", "probe", "-spectrum", "spectrum.csv")
        saved.append(columns(work)["u"])
    omegas = OMEGAS[:numpy.count_nonzero(OMEGAS <= 6) + 1]
    assert logs[1] == pytest.approx(logs[0], rel=1e-8) and logs[1][:, 1] == pytest.approx(omegas)
    assert saved[1] == pytest.approx(saved[0], rel=1e-9)
    assert saved[1] == pytest.approx(slab_field(omegas, lorentz(omegas)), rel=1e-2)


def test_a_singular_system_is_told_as_the_loop_tells_it(work):
    write(work, terms=VACUUM + rod.LOAD, omegas=[0.3, 0.2, 0.1, 0.05, 0])
    assert "singular and has no solution" in work.run("rod.pro", "-solve", "R", status=1).output


def test_the_new_words_take_no_name_from_a_model(work):
    found, _ = solve(work, functions="FrequencySweep = 2; Background[] = FrequencySweep * $1; ModeShare[] = 3 * $1;",
                     quantities=quantity("v", "Background[ModeShare[{u}]]"), prints=column("v"))
    assert found["v"] == pytest.approx(6 * found["u"])


def quantity(name, expression):
    return f"{{ Name {name}; Value {{ Term {{ [ {expression} ]; In Rod; Jacobian J; }} }} }}"


def column(*names):
    return "".join(f'Print[ {name}, OnPoint {{{HERE}, 0, 0}}, LastTimeStepOnly, Column "{name}" ];' for name in names)


INDEX = 3
GLASS = SLAB.replace("eps[$Omega]", str(INDEX**2))
WITH_MODES = dict(terms=GLASS, system="} { Name M; NameOfFormulation F; Frequency 1;",
                  omegas=numpy.linspace(1.8, 3.5, 30),
                  operations="GenerateSeparate[M]; EigenSolve[M, 4, 0.2, 2.5];" + SWEEP)
PARTS = {"one": "ModeShare[{u}, 1]", "all": "ModeShare[{u}]", "rest": "Background[{u}]",
         "others": "ModeShare[{u}, {0, 2, 3}]", "beside": "Background[{u}, 1]"}
SHARES = dict(quantities="".join(quantity(*part) for part in PARTS.items()), prints=column(*PARTS))


def glass_share(mode, omegas):
    """The pole of the slab's Green function at `mode`, times the source, which is -2 i omega at x = 0."""
    circle = 1e-3 * numpy.exp(2j * math.pi * numpy.arange(8) / 8)
    residue = numpy.mean(circle * slab_field(mode + circle, INDEX**2) / (mode + circle))
    return omegas * residue / (omegas - mode)


@pytest.mark.parametrize("operations, ranks", [(SWEEP, None), (LOOP, None), (SWEEP, 2)], ids=["sweep", "loop", "ranks"])
def test_a_share_is_the_pole_of_its_mode_and_the_background_the_rest(work, operations, ranks):
    model = WITH_MODES | SHARES | {"operations": WITH_MODES["operations"].replace(SWEEP, operations)}
    found, output = solve(work, "-degree", 5, "-modes", "modes.csv", ranks=ranks, **model)
    omegas = model["omegas"]
    modes = [complex(float(row["omega_re"]), float(row["omega_im"])) for row in work.rows("modes.csv")]
    assert sorted(modes, key=abs) == pytest.approx([(m * math.pi - 1j * math.log(2)) / INDEX for m in (1, 2, 3, 4)])
    shares = [glass_share(mode, omegas) for mode in modes]
    assert found["one"] == pytest.approx(shares[1], rel=1e-7)
    assert found["all"] == pytest.approx(sum(shares), rel=1e-7)
    assert found["others"] == pytest.approx(sum(shares) - shares[1], rel=1e-7)
    assert found["rest"] == pytest.approx(slab_field(omegas, INDEX**2) - sum(shares), rel=1e-6)
    assert found["beside"] == pytest.approx(slab_field(omegas, INDEX**2) - shares[1], rel=1e-6)
    assert "warning" not in output


def test_the_share_of_a_closed_mode_has_both_its_poles(work):
    found, _ = solve(work, "-degree", 5, "-modes", "modes.csv", **WITH_MODES | SHARES | dict(
        terms=rod.STIFFNESS + rod.INERTIA + term("-X[]"), constraints=rod.CLAMPED,
        operations="GenerateSeparate[M]; EigenSolve[M, 4, 0, 0];" + SWEEP))
    k = 2 * math.pi
    assert found["one"] == pytest.approx(-2 / k * math.sin(k * HERE) / (k**2 - WITH_MODES["omegas"]**2), rel=1e-7)


@pytest.mark.parametrize("cells, ranks", [(4, None), (10, 2)])
def test_the_share_of_a_fixed_value_does_not_depend_on_the_mesh(work, cells, ranks):
    found, _ = solve(work, "-degree", 10, ranks=ranks, cells=cells, **WITH_MODES | SHARES | dict(
        terms=rod.STIFFNESS + rod.INERTIA, constraints="{ Region Start; Value 1; } { Region End; Value 0; }",
        operations="GenerateSeparate[M]; EigenSolve[M, 4, 0, 0];" + SWEEP))
    k = 2 * math.pi
    assert found["one"] == pytest.approx(2 * k * math.sin(k * HERE) / (k**2 - WITH_MODES["omegas"]**2), rel=1e-7)


def test_the_modes_of_other_equations_are_warned_of(work):
    model = WITH_MODES | SHARES | dict(terms=GLASS + term("$a * Dof{u}"), operations="Evaluate[$a = 0];" +
                                       WITH_MODES["operations"].replace(SWEEP, "Evaluate[$a = 20];" + SWEEP))
    found, output = solve(work, **model)
    assert output.count("the equations of system 'A' are not those whose modes system 'M' has") == 1
    assert found["all"] + found["rest"] == pytest.approx(found["u"])


@pytest.mark.parametrize("expression, operations, message", [
    ("ModeShare[{u}, 9]", WITH_MODES["operations"], "mode 9 has no share"),
    ("Background[{u}]", SWEEP, "Background needs a response that Solve or FrequencySweep has found in this run"),
    ("ModeShare[{u}, 0.5]", SWEEP, "the number of a mode is a whole number"),
    ("ModeShare[Background[{u}]]", SWEEP, "ModeShare and Background do not nest"),
    ("{u}", "FrequencySweep[A, {}] { BODY }", "the list of frequencies is empty")])
def test_what_has_no_meaning_is_refused(work, expression, operations, message):
    write(work, **WITH_MODES | dict(operations=operations, quantities=quantity("v", expression), prints=column("v")))
    output = work.run("rod.pro", "-solve", "R", status=1).output
    assert message in output and re.search(r"rod\.pro:\d+", output)


@pytest.mark.parametrize("count, is_far", [(1, True), (12, False)])
def test_a_truncated_sum_says_how_far_it_is(work, count, is_far):
    rod.write(work, rod.STIFFNESS + rod.INERTIA + term("-X[]"), system="Type Complex;", operations=f"""
        GenerateListOfRHS[A, Rod, 1]; GenerateSeparate[A]; EigenSolveAndExpand[A, {count}, 0, 0, {{}}, {{}}, 2, A];""")
    rod.write_mesh(work, cells=400)
    output = work.run("rod.pro", "-solve", "R").output
    n = numpy.arange(1, 400)
    amplitudes = 1 / (n * ((n * math.pi)**2 - 4))
    verdict = rf"sum of {count} mode\(s\) is up to (\S+)% off the solution of the equations, at omega = 2"
    told = float(re.search(verdict, output)[1])
    assert told == pytest.approx(100 * numpy.linalg.norm(amplitudes[count:]) / numpy.linalg.norm(amplitudes), rel=0.05)
    assert ("warning" in output) == is_far


def test_the_table_has_a_row_for_each_solve(work):
    write(work, omegas=[1, 2], operations=SWEEP + SWEEP,
          prints='Print[ Vector[1, 2, 3] * Abs[Column["u"]] * $Omega, Column "v" ];')
    output = work.run("rod.pro", "-solve", "R", "-pos", "probe", "-spectrum", "spectrum.json").output
    rows = json.loads((work / "spectrum.json").read_text())
    assert [row["omega"] for row in rows] == pytest.approx([1, 2, 1, 2])
    for row in rows:
        assert row["frequency"] == pytest.approx(row["omega"] / (2 * math.pi))
        field = slab_field(row["omega"], lorentz(row["omega"]))
        assert row["v_y_re"] == pytest.approx(2 * row["omega"] * abs(field), rel=1e-5)
    assert re.search(r"omega +frequency +u_re +u_im +v_x_re", output)


def test_the_plot_and_the_page_mark_the_modes_on_the_spectrum(work):
    write(work, **WITH_MODES)
    work.run("rod.pro", "-solve", "R", "-plot", "plot.svg", "-report", "page.html")
    page = (work / "page.html").read_text()
    embedded = re.search(r'<svg[^>]*class="spectrum".*?</svg>', page, re.DOTALL)[0]
    for drawing in (work / "plot.svg").read_text(), embedded:
        nodes = list(ElementTree.fromstring(drawing).iter())
        curve, = [node for node in nodes if node.get("class") == "curve"]
        x, y = numpy.array(re.findall(r"([\d.]+) ([\d.]+)", curve.get("d")), dtype=float).T
        omegas = WITH_MODES["omegas"]
        assert numpy.corrcoef(-y, abs(slab_field(omegas, INDEX**2)))[0, 1] > 0.9999
        scale = (x[-1] - x[0]) / (omegas[-1] - omegas[0])
        lines = sorted(float(node.get("x1")) for node in nodes if node.get("class") == "resonance")
        assert lines == pytest.approx([x[0] + scale * (m * math.pi / INDEX - omegas[0]) for m in (2, 3)], abs=0.05)
        widths = [float(node.get("width")) for node in nodes if node.get("class") == "width"]
        assert widths == pytest.approx(2 * [2 * scale * math.log(2) / INDEX], abs=0.05)
