"""resona.fit, from arrays and from files."""

import os
import pickle
import subprocess

import numpy as np
import pytest

import resona

pytestmark = pytest.mark.filterwarnings("error")

NM = np.linspace(400, 900, 41)
OMEGA = 2 * np.pi * 299792458e9 / NM


def metal(omega):
    return 4 - 1.3e16**2 / (omega * (omega + 1e14j)) + 3e31 / (5e15**2 - omega**2 - 1e15j * omega)


INDEX = np.sqrt(metal(OMEGA))


@pytest.mark.parametrize("axis, arguments", [
    (NM, {"n": INDEX, "unit": "nm"}),
    (list(NM / 1000), {"n": INDEX.real, "k": INDEX.imag, "unit": "um"}),
    (OMEGA, {"eps": metal(OMEGA).conj(), "unit": "rad/s"}),
])
def test_arrays(axis, arguments):
    material = resona.fit(axis, tolerance=1e-4, **arguments)
    assert material.range == pytest.approx((OMEGA[-1], OMEGA[0]))
    assert material.error == pytest.approx(np.abs(material(OMEGA) / metal(OMEGA) - 1).max(), abs=1e-12)
    assert material.error < 1e-4
    assert material(3e15 - 1e14j) == pytest.approx(metal(3e15 - 1e14j), rel=1e-3)
    assert len(material.poles) == 4 and (material.poles.imag <= 0).all()
    assert material.poles[-1] == pytest.approx(np.sqrt(5e15**2 - 0.5e15**2) - 0.5e15j, rel=1e-2)


def test_a_file_gives_what_the_command_writes(tmp_path):
    table = tmp_path / "my metal.csv"
    np.savetxt(table, np.c_[NM, INDEX.real, INDEX.imag], delimiter=",", header="wavelength (nm),n,k", comments="")
    material = resona.fit(table, range=("500nm", "800nm"))
    assert os.listdir(tmp_path) == [table.name]
    subprocess.run([os.environ["RESONA_SOLVER"], "-fit", table, "-fit_range", "500nm,800nm"], check=True, timeout=60)
    assert material.to_pro() == table.with_suffix(".pro").read_text()
    material.save(tmp_path / "au.pro")
    assert (tmp_path / "au.pro").read_text() == material.to_pro().replace("eps_my_metal", "eps_au")


def test_a_material_is_a_rational_function_for_eigs():
    material = pickle.loads(pickle.dumps(resona.fit(NM, INDEX, unit="nm", range=(400, 800), tolerance=1e-4)))
    found = resona.eigs([(material, 1), (2, 1)], target=4e15)
    assert all(found.rational) and metal(found.values) == pytest.approx([-2], abs=1e-2)
    with pytest.warns(resona.ModelWarning, match="outside the range"):
        material(OMEGA)


def test_faults(tmp_path):
    with pytest.warns(resona.ModelWarning, match="give `tolerance`"):
        resona.fit(NM, 1.5 + 1 / NM, unit="nm")
    with pytest.raises(ValueError, match="needs a unit"):
        resona.fit(NM, INDEX)
    with pytest.raises(ValueError, match="41 numbers"):
        resona.fit(NM, INDEX[1:], unit="nm")
    with pytest.raises(resona.Error, match=r"data\[\d+\].*n is negative"):
        resona.fit(NM, metal(OMEGA), unit="nm")
    (tmp_path / "bad.csv").write_text("wavelength (nm),n,k\n400,1,2\n500,1,x\n600,1,2\n")
    with pytest.raises(resona.Error) as caught:
        resona.fit(tmp_path / "bad.csv")
    assert caught.value.line == 3
