"""-fit on data from closed forms, and the materials that come with the solver."""
import re
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.polynomial import polynomial
from pytest import approx
from scipy.optimize import newton
from scipy.special import wofz

import rod
from conftest import ROOT

C = 299792458
EV = 1.602176634e-19 / 6.62607015e-34 * 2 * np.pi
NM = np.linspace(400, 1000, 25)
LIBRARY = ROOT / "Models/Photonics/Materials.pro"
TERM = re.compile(r"\+ \(?(\S+)(?: \+ Complex\[0, (\S+)\] \* \$1\))? / "
                  r"\((?:(\S+)\^2 - |-)(?:\$1\^2|\$1 \* \(\$1 \+ Complex\[0, (\S+)\]\))\)")


def omega_of(nm):
    return 2 * np.pi * C / (nm * 1e-9)


def metal(nm):
    e = omega_of(nm) / EV
    return 4 - 81 / (e * (e + 0.07j)) + 1.2 * 2.7**2 / (2.7**2 - e**2 - 0.6j * e)


class Written:
    """A function of a .pro file, read back without the solver."""

    def __init__(self, path, name=r"eps_\w+"):
        text = re.sub("//.*", "", path.read_text())
        body = re.search(rf"\b{name}\[\] = ValidBetween\[\$1, (.*?)\];", text, re.S)[1]
        self.low, self.high, self.constant = map(float, body.splitlines()[0].split(","))
        self.terms = [[float(word or 0) for word in term] for term in TERM.findall(body)]
        assert len(self.terms) == len(body.splitlines()) - 1

    def __call__(self, w):
        return self.constant + sum((a + 1j * b * w) / (w0**2 - w * (w + 1j * g)) for a, b, w0, g in self.terms)

    def error(self, nm, eps):
        return max(abs(self(omega_of(nm)) / eps - 1))

    def is_passive(self):
        """Exactly: by Sturm's theorem, the numerator of Im eps / omega has no positive root in omega^2."""
        if any(g < 0 or (g == 0 and (a < 0 or b != 0)) for a, b, _, g in self.terms):
            return False
        top, bottom = np.array([Fraction(0)]), np.array([Fraction(1)])
        for term in self.terms:
            a, b, w0, g = (Fraction(x) / 2**(50 * power) for x, power in zip(term, (2, 1, 1, 1)))
            line, parabola = np.array([a * g + b * w0**2, -b]), np.array([w0**4, g**2 - 2 * w0**2, Fraction(1)])
            top = polynomial.polyadd(polynomial.polymul(top, parabola), polynomial.polymul(bottom, line))
            bottom = polynomial.polymul(bottom, parabola)
        if not top.any():
            return True
        top = np.trim_zeros(top)
        chain = [top, top[1:] * np.arange(1, len(top))][:len(top)]
        while len(chain[-1]) > 1:
            rest = -polynomial.polydiv(*chain[-2:])[1]
            chain.append(rest / abs(rest[-1]))
        at_zero, at_infinity = (np.count_nonzero(np.diff([p[end] > 0 for p in chain if p[end]])) for end in (0, -1))
        return top[0] > 0 and at_zero == at_infinity


def table(heading, *columns, separator=","):
    return heading + "\n" + "".join(separator.join(f"{x:.10g}" for x in row) + "\n" for row in zip(*columns))


def eps_table(nm, eps):
    return table("nm,eps1,eps2", nm, eps.real, eps.imag)


def fit(work, text, *options, name="m.csv"):
    (work / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    output = work.run("-fit", name, *options).output
    written = Written(work / "m.pro")
    assert written.is_passive()
    return written, output


INDEX = np.sqrt(metal(NM))
N, K = INDEX.real, INDEX.imag
PLAIN = table("Wavelength (nm),n,k", NM, N, K)


def test_a_known_metal_gets_its_own_poles(work):
    written, output = fit(work, PLAIN, "-fit_tolerance", 1e-6)
    assert "4 poles" in output and "warning" not in output
    assert written.error(NM + 12, metal(NM + 12)) < 1e-6
    assert written.terms[1][2:] == approx([2.7 * EV, 0.6 * EV], rel=1e-5)
    assert [written.low, written.high] == approx([omega_of(1000), omega_of(400)], rel=1e-5)
    curves = ElementTree.parse(work / "m.svg").findall(".//*[@class='data']")
    assert [curve.get("d").count("M") for curve in curves] == [len(NM)] * 3


def test_the_count_and_the_range_are_kept(work):
    written, output = fit(work, PLAIN, "-fit_poles", 2)
    assert len(written.terms) == 1 and "misses the tolerance of 3%" in output
    assert float(re.search(r"came to (\S+)%", output)[1]) == approx(100 * written.error(NM, metal(NM)), rel=1e-2)
    written, output = fit(work, PLAIN, "-fit_range", "0.95um,710nm")
    assert len(written.terms) == 1 and "11 points from 700 to 950 nm" in output


def gaussian_band(nm):
    """A causal line with no tails: rational fits of it tend to have gain beside it."""
    e = omega_of(nm) / EV
    return 2 + 3j * (wofz((e - 2.5) / 0.25) - wofz((e + 2.5) / 0.25))


def test_a_long_table_with_a_transparent_part_stays_passive(work):
    nm = np.linspace(300, 1500, 3000)
    written, _ = fit(work, eps_table(nm, gaussian_band(nm)), "-fit_tolerance", 0.003)
    assert written.error(nm, gaussian_band(nm)) < 0.003 and len(written.terms) <= 5
    written.terms[0][1] += 1e15
    assert not written.is_passive()


def test_noise_and_a_gap_get_no_poles_of_their_own(work):
    nm = np.concatenate([np.linspace(350, 600, 60), np.linspace(1000, 1500, 40)])
    noise = 0.04 * np.random.default_rng(1).standard_normal((2, len(nm)))
    written, output = fit(work, eps_table(nm, metal(nm) * (1 + noise[0] + 1j * noise[1])))
    assert "misses the tolerance" in output and "no data from 600 to 1000 nm" in output
    between = np.linspace(350, 1500, 2000)
    assert written.error(between, metal(between)) < 0.12 and len(written.terms) <= 4


@pytest.mark.parametrize("columns", ["nm,n", "nm,n,k"])
def test_a_transparent_material_is_lossless_with_far_poles(work, columns):
    n = 1.45 + 3500 / NM**2 - 3e-9 * NM**2
    written, _ = fit(work, table(columns, *[NM, n, 0 * n][:columns.count(",") + 1]), "-fit_tolerance", 1e-4)
    assert written.error(NM, n**2) < 1e-4
    assert all(g == 0 and not written.low / 1.1 < w0 < written.high * 1.1 for _, _, w0, g in written.terms)


def test_a_loss_that_is_dropped_is_told(work):
    _, output = fit(work, table("nm,n,k", NM, 0 * NM + 2, 0 * NM + 1e-4))
    assert "Im eps is 0 at" in output and "where the data have 0.0004" in output


def test_a_constant_is_told_with_a_tolerance_that_gives_the_dispersion(work):
    n = 1.45 + 3500 / NM**2
    written, output = fit(work, table("nm,n", NM, n))
    assert not written.terms
    written, output = fit(work, table("nm,n", NM, n), "-fit_tolerance", re.search(r"-fit_tolerance (\S+)", output)[1])
    fitted = np.sqrt(written(omega_of(NM)).real)
    assert fitted - NM * np.gradient(fitted, NM) == approx(n - NM * np.gradient(n, NM), abs=1e-3)
    assert "warning" not in output


@pytest.mark.parametrize("row, factor", [(3, 1.25), (8, 1.25), (15, 1.2)])
def test_no_resonance_hides_between_two_rows(work, row, factor):
    """Lines that cancel at the other rows could reach a stray one, and swing beside it."""
    eps = metal(NM)
    eps[row] *= factor
    written, output = fit(work, eps_table(NM, eps))
    along = written(omega_of(np.linspace(NM[:-1], NM[1:], 50)))
    a, b = along[0], along[-1]
    swing = (abs(along - (a + b) / 2) - abs(a - b) / 2) / np.maximum(abs(a), abs(b))
    assert swing.max() < written.error(NM, eps) and "misses the tolerance" in output


EPS = metal(NM)


def grouped(separator, mark, decimals):
    rows = "".join(f"{nm * 10:,.{decimals}f};{n:.9f};{k:.9f}\n" for nm, n, k in zip(NM, N, K))
    return "angstrom;n;k\n" + rows.translate({ord(","): separator, ord("."): mark})


LAYOUTS = {
    "1,000.0": grouped(",", ".", 1), "1.000": grouped(".", ",", 0), "1,000": grouped(",", ".", 0),
    "1 000,0": grouped("\u202f", ",", 1), "1'000.0": grouped("'", ".", 1),
    "side by side": table("Wavelength (nm),n,Energy (eV),k", NM, N, omega_of(NM[::-1]) / EV, K[::-1]),
    "one side shorter": table("nm,n,nm,k", NM, N, NM[::-1], K[::-1]) + "1100,0.2,,\n",
    "ellipsometer": table("A film\nnm\nNK", NM, N, K, separator="\t"),
    "ellipsometer eps": table("A film\neV\nE1E2", omega_of(NM) / EV, EPS.real, EPS.imag, separator="\t"),
    "numbers above": "Angles,65,70,75\nMSE,2.3\n" + PLAIN,
    "handbook": table("eV cm-1 um n k", omega_of(NM) / EV, 1e7 / NM, NM / 1e3, N, K, separator=" "),
    "absorption between": table("nm,n,a (/cm),k", NM, N, 4e7 * np.pi * K / NM, K),
    "temperature": table("nm,T (K),n (300 K),k (100K)", NM, 0 * NM + 300, N, K),
    "labels": table("nm,Re eps layer 2,Im eps 100 nm", NM, EPS.real, EPS.imag),
    "origin": table(r"\g(l) (\g(m)m),n,k", NM / 1e3, N, K),
    "latex": table(r"$\lambda$ ($\mu\mathrm{m}$),$\varepsilon_1$,$-\varepsilon_2$", NM / 1e3, EPS.real, -EPS.imag),
    "semicolons": ("Gold, 20 °C\n2024;run 3\n\n" + table("Wellenlänge [µm];n;k", NM / 1e3, N, K, separator=";")
                   .replace(".", ",")).encode("latin-1"),
    "utf-16": table("Energy (eV)\tε′\tε″", omega_of(NM) / EV, EPS.real, EPS.imag, separator="\t").encode("utf-16"),
    "spaces": table("# Photon energy (meV)  k  n", 1e3 * omega_of(NM) / EV, K, N, separator="  "),
    "stacked": table("wl,n", NM / 1e3, N) + "\n" + table("wl,k", NM[::-1] / 1e3, K[::-1]),
    "units below": table("f,Re(eps),Im(eps)\nTHz,,", C / NM / 1e3, EPS.real, -EPS.imag),
    "wavenumbers": table('"wavenumber, cm⁻¹","n","k","R"', 1e7 / NM, N, -K, 0 * K).replace("\n", "\r\n"),
    "yaml": "DATA:\n  - type: tabulated nk\n    data: |" + table("", NM / 1e3, N, K, separator=" ")
            .replace("\n", "\n      "),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_tables_as_people_save_them(work, layout):
    assert fit(work, LAYOUTS[layout], "-fit_tolerance", 1e-5)[0].error(NM, EPS) < 1e-5


@pytest.mark.parametrize("text, remark", [
    (PLAIN + table("# Another film", NM + 7, N * 1.01, K), "m.csv:28: warning: from here the rows go over the same"),
    (PLAIN + f"400,{N[0] + 0.01},{K[0]}\n", "m.csv:27: warning: this frequency has two values"),
    (table("nm,n,k", NM / 1e3, N, K), "is the unit right?"),
    (table("mm,n,k", NM / 1e3, N, K), "'mm' is read as millimetres"),
    (LAYOUTS["1.000"], "'4.000' is read as 4000"),
    (LAYOUTS["numbers above"], "m.csv:1: warning: the numbers from here to the heading in line 3 are left out"),
], ids=lambda value: "" if "\n" in value else None)
def test_what_is_assumed_is_told(work, text, remark):
    assert remark in fit(work, text)[1]


def test_options_stand_in_for_a_heading(work):
    text = table("", NM, N, NM[::-1], K[::-1])
    assert fit(work, text, "-fit_unit", "nm", "-fit_columns", "n,wl,k")[0].error(NM, EPS) < 0.03
    text = table("", NM * 10, K, EPS.real, EPS.imag)
    assert fit(work, text, "-fit_unit", "angstrom", "-fit_columns", "skip,eps1,eps2")[0].error(NM, EPS) < 0.03


FORMULAS = [
    ("0.1 1 0.1 0.5 9", lambda x: 1.1 + x**2 / (x**2 - 0.01) + 0.5 * x**2 / (x**2 - 81)),
    ("0.1 1 0.02", lambda x: 1.1 + x**2 / (x**2 - 0.02)),
    ("4 -0.01 2 0.01 -2", lambda x: 4 - 0.01 * x**2 + 0.01 / x**2),
    ("7 0.2 0 0.2 2 0.5 2 9 2 -0.01 2", lambda x: 7 + 0.2 / (x**2 - 0.04) + 0.5 * x**2 / (x**2 - 81) - 0.01 * x**2),
    ("1.5 0.004 -2 0.0001 -4", lambda x: (1.5 + 0.004 / x**2 + 0.0001 / x**4)**2),
    ("0.01 20 150", lambda x: (1.01 + 20 / (150 - x**-2))**2),
    ("3 0.02 0.0006 -0.02 -0.001 -0.0002", lambda x: (
        3 + 0.02 / (x**2 - 0.028) + 0.0006 / (x**2 - 0.028)**2 - 0.02 * x**2 - 0.001 * x**4 - 0.0002 * x**6)**2),
    ("0.3 0.1 0.04 -0.001", lambda x: 3 / (0.7 - 0.1 * x**2 / (x**2 - 0.04) + 0.001 * x**2) - 2),
    ("2.5 0.03 0.03 0.1 3 0.5", lambda x: 2.5 + 0.03 / (x**2 - 0.03) + 0.1 * (x - 3) / ((x - 3)**2 + 0.5)),
]


def formula_file(number, coefficients):
    return f"DATA:\n  - type: formula {number}\n    wavelength_range: 0.4 1\n    coefficients: {coefficients}\n"


@pytest.mark.parametrize("number", range(1, 10))
def test_formulas_of_the_database(work, number):
    coefficients, eps = FORMULAS[number - 1]
    written, _ = fit(work, formula_file(number, coefficients), "-fit_tolerance", 1e-4, name="m.yml")
    assert written.error(NM, eps(NM / 1e3)) < 1e-4


def test_a_formula_with_a_table_of_k(work):
    text = formula_file(2, "0 1 0.02") + "  - type: tabulated k\n    data: |\n      0.5 0.012\n      0.9 0.006\n"
    written, output = fit(work, text, "-fit_tolerance", 0.003, name="m.yml")
    assert "from 0.5 to 0.9 um" in output and "left out" in output
    assert np.sqrt(written(omega_of(700))) == approx(np.sqrt(1 + 0.49 / 0.47) + 0.009j, abs=0.0022)


WITH_POLE = formula_file(1, "0 1 0.1 0.5 9").replace("0.4 1", "0.4 100")


def test_a_formula_with_a_pole_is_fitted_beside_it(work):
    written, _ = fit(work, WITH_POLE, "-fit_range", "400nm,5um", "-fit_tolerance", 1e-5, name="m.yml")
    assert written.error(NM, FORMULAS[0][1](NM / 1e3) - 0.1) < 1e-5


DERIVED = ["n,k (x10^-3)", "n,1000 k", "n,k×10³", "n,log k", "n,k (1/m)", "n-1,k", "-eps1,eps2", "|eps|,eps2"]


@pytest.mark.parametrize("text, options, cause", [
    *[(PLAIN.replace("n,k", heading), [], "a multiple or a function of n, k or eps") for heading in DERIVED],
    (table("lambda,n,k\nnm,,1e-3", NM, N, K), [], "'k 1e-3' seems to be a multiple"),
    (PLAIN.replace(",k", ",T (K)"), [], "'T (K)' is unknown"),
    (table("Wavelength (?m),n,k", NM / 1e3, N, K), [], "look like micrometres"),
    (PLAIN.replace("Wavelength (nm)", "omega (THz)"), [], "the factor 2 pi"),
    (PLAIN.replace("Wavelength (nm)", "Wavenumber (um)"), [], "the unit of a wavelength"),
    (PLAIN.replace("Wavelength (nm)", "Wavenumber (/um)"), [], "no heading names the unit"),
    ("nm;n\n400;1.4512\n500;1,449\n", [], "m.csv:3: error: '1.4512' and '1,449' have different decimal marks"),
    ("um;n\n1.25;1.45\n1,500;1.44\n", [], "different decimal marks"),
    ("nm;n\n1.200;1,451\n1.500;1,449\n", [], "different decimal marks"),
    ("wl(nm) n wl(nm) k\n400 1.5 400 0.1\n500 1.4 450 0.1\n500 0.1\n", [], "is empty"),
    (WITH_POLE, [], "m.csv:4:19: error: the formula has no real n from 8.0"),
    (WITH_POLE, ["-fit_range", "5um,20um"], "give a -fit_range well to one side"),
    (PLAIN.replace(" (nm)", ""), [], "m.csv:1: error: no heading names the unit"),
    (PLAIN.replace("Wavelength (nm)", "wl"), [], "no heading names the unit"),
    (PLAIN.replace("(nm)", "(1/um)"), [], "no heading names the unit"),
    (table("", NM, N, K), ["-fit_unit", "nm"], "-fit_columns n,k"),
    (PLAIN.replace(",k", ",alpha (1/cm)"), [], "'alpha (1/cm)' is unknown, and may be the loss"),
    (PLAIN.replace(",k", ",n"), [], "two columns are like 'n'"),
    (PLAIN.replace(".", ","), [], "decimal commas need semicolons"),
    (PLAIN.replace("425,", "#N/A,"), [], "m.csv:3: error: '#N/A' in column 1"),
    (PLAIN.replace(",", ";").replace("1000;", "1000,0;"), [], "different decimal marks"),
    (PLAIN + "400,9,9\n", [], "two values"),
    (table("nm,n,k", NM, N, K * np.sign(NM - 460)), [], "negative here and positive elsewhere"),
    (formula_file(10, "1"), [], "m.csv:2:11: error: the type 'formula 10'"),
    (PLAIN, ["-fit_range", "400,900"], "needs a unit"),
    (PLAIN, ["-fit_range", "2um,3um"], "the data cover 400 to 1000 nm"),
    (PLAIN, ["-fit_tolerance", "3"], "0.01 for 1%"),
    (PLAIN, ["-fit_poles", "3"], "must be even"),
    (PLAIN, ["-accuracy", "0.01"], "does not go with -fit"),
], ids=lambda value: "" if "\n" in value else None)
def test_what_is_ambiguous_is_refused(work, text, options, cause):
    work.write("m.csv", text)
    assert cause in work.run("-fit", "m.csv", *options, status=1).output
    assert not (work / "m.pro").exists()


def test_a_model_of_the_same_name_is_not_replaced(work):
    work.write("m.csv", PLAIN)
    work.write("m.pro", "Group {}")
    assert "is no earlier fit" in work.run("-fit", "m.csv", status=1).output
    assert (work / "m.pro").read_text() == "Group {}"
    work.run("-fit", "m.csv", "-name", "au", "-outdir", "out", "-plot", "p.svg", ranks=2)
    assert Written(work / "out/au.pro", "eps_au").error(NM, EPS) < 0.03 and (work / "p.svg").exists()


def test_names_and_titles_stay_text(work):
    name = "2 <b>&é\nError(1); --> x"
    work.write(name + ".csv", '*/ Error("title"); \\\n' + PLAIN)
    work.run("-fit", name + ".csv")
    assert "2 <b>&é Error(1); --> x.csv" in "".join(ElementTree.parse(work / (name + ".svg")).getroot().itertext())
    work.write("m.pro", (work / (name + ".pro")).read_text() + "Function { f[] = eps_2_b_Error_1_x[3e15]; }")
    assert "well formed" in work.run("m.pro").output


SCALE = 1e15
FILLED = (rod.STIFFNESS + "Integral { Eig[ -Dof{u}, {u} ]; Factor $Omega^2 * eps[$Omega * 1e15]; In Rod; Jacobian J; "
          "Integration G; }")


def write_rod(work, include, **parts):
    rod.write(work, **parts)
    work.write("rod.pro", include + (work / "rod.pro").read_text())


def test_a_fit_gives_modes_and_warns_outside_its_range(work):
    fit(work, PLAIN, "-fit_tolerance", 1e-6)
    write_rod(work, 'Include "m.pro";', terms=FILLED, operations=rod.MODES, functions="eps[] = eps_m[$1];")
    exact = newton(lambda w: w**2 * metal(omega_of(1) / (w * SCALE)) - np.pi**2, 3.8 - 0.4j, x1=3.9 - 0.4j)
    target = f"{exact.real:.3f}{exact.imag:+.3f}i"
    assert work.omegas("rod.pro", "-solve", "-target", target, "-count", 1) == approx([exact], rel=1e-5)
    for region, side in ("2,3,-0.2,0", None), ("1.5,3,-0.2,0", "below"), ("4.5,5,-0.1,0", "above"):
        output = work.run("rod.pro", "-solve", "-all", "-region", region).output
        assert re.findall(r"m.pro:\d+:\d+: warning: .* is used (\w+)", output) == [side] * bool(side)
    # With no region, which only a rational function can do without.
    assert "is used above" in work.run("rod.pro", "-solve", "-target", 9, "-count", 1).output


@pytest.mark.parametrize("nm", [600, 2000])
def test_a_fit_in_a_harmonic_system(work, nm):
    written, _ = fit(work, PLAIN)
    load = f"Integral {{ [ -2 * eps_m[-{omega_of(nm)}], {{u}} ]; In Rod; Jacobian J; Integration G; }}"
    write_rod(work, 'Include "m.pro";', terms=rod.STIFFNESS + load, system="Frequency 1;")
    assert rod.middle(work)[0][1] == approx(np.conj(written(omega_of(nm))) / 4, rel=1e-10)
    assert ("is used below" in work.run("rod.pro", "-solve").output) == (nm == 2000)


def test_a_model_keeps_its_own_function_of_the_name(work):
    rod.write(work, rod.STIFFNESS + rod.LOAD.replace("-2", "ValidBetween[4]"), functions="ValidBetween[] = -$1;")
    assert rod.middle(work)[0][1] == approx(0.5)


# The wavelength in nm, n + i k from the source that the library names, and the bound on the error of eps.
PUBLISHED = {
    "Gold": (600, 0.1888 + 3.2417j, 0.006), "Silver": (500, 0.0414 + 3.1594j, 0.009),
    "Aluminium": (800, 2.3737 + 7.5226j, 0.01), "Silicon": (631.41, 3.8769 + 0.0157j, 0.005),
    "SiliconInfrared": (1550, 3.4757, 5e-4), "Silica": (587.56, 1.45846, 1e-5), "SiliconNitride": (1550, 1.9963, 5e-5),
    "Titania": (630.72, 2.3903, 4e-4), "Water": (587.56, 1.33340, 1e-5),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_library_is_passive_and_agrees_with_its_sources(name):
    nm, index, bound = PUBLISHED[name]
    written = Written(LIBRARY, name)
    assert written.is_passive() and written.low < omega_of(nm) < written.high
    assert written(omega_of(nm)) == approx(index**2, rel=bound)


@pytest.mark.parametrize("name, hint", [
    ("Silica", '; Include "Photonics/Materials.pro"; defines it'),
    ("Drude", '; Include "Photonics/Materials.pro"; defines it'),
    ("Jade", '; Include "Gems/Materials.pro"; defines it'),
    ("Opal", ""), ("Amber", ""), ("Travertine", "")])
def test_an_unknown_function_names_the_library_that_has_it(work, name, hint):
    for folder, text in {"Gems": "Function { Jade[] = 2.7; DefineFunction[Opal]; } // Amber[] = 2.4;",
                         "Broken": "Function { Travertine[] = Missing[]; }"}.items():
        (work / "templates" / folder).mkdir(parents=True)
        work.write(f"templates/{folder}/Materials.pro", text)
    rod.write(work, terms=rod.STIFFNESS + rod.LOAD.replace("-2", f"{name}[1]"))
    output = work.run("rod.pro", "-solve", status=1, env={"GETDP_TEMPLATES": str(work / "templates")}).output
    assert f"error: unknown function '{name}'{hint}\n" in output


@pytest.mark.parametrize("order", [1, -1])
def test_the_library_goes_with_the_susceptibilities(work, order):
    files = [LIBRARY, LIBRARY, ROOT / "Models/Materials.pro"][::order]
    total = " + ".join(f"{name}[-{omega_of(nm)}]" for name, (nm, _, _) in PUBLISHED.items()) + " + Drude[1, 2, 0]"
    write_rod(work, "".join(f'Include "{file}";\n' for file in files), system="Frequency 1;",
              terms=rod.STIFFNESS + rod.LOAD.replace("-2", f"-8 * ({total})"))
    expected = sum(Written(LIBRARY, name)(-omega_of(nm)) for name, (nm, _, _) in PUBLISHED.items()) - 4
    assert rod.middle(work)[0][1] == approx(expected, rel=1e-10)
