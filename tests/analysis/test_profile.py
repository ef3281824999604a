from pathlib import Path

import numpy as np
import pytest

import hydroeos
from validation import reference

RHO, T, X, Z = np.array([[1e-7, 1e-3, 100], [6000, 1e5, 1.4e7], [0.74, 0.7, 0], [0.018, 0, 0.02]])


def listed(result):
    return np.genfromtxt([line for line in result.stdout.splitlines() if line[0] != "#"], delimiter=",", names=True)


def fgong():
    values = np.full((3, 25), -1e-5)
    values[:, [2, 4, 5, 16]] = np.transpose([T, RHO, X, Z])
    values[:, [3, 9]] = 1
    values[0, 7] = 1e-120
    words = [f"{value:16.9E}".replace("E-120", "-120").rjust(16) for value in [*range(15), *values.ravel()]]
    return "a\nb\nc\n\n 3 15 25 300\n" + "".join("".join(words[i : i + 5]) + "\n" for i in range(0, 90, 5))


def mesa_profile():
    rows = "".join(f"{i} {np.log10(T[i]):.15E} {np.log10(RHO[i]):.15E} {X[i]} {Z[i]} 7\n" for i in range(3))
    names = "zone logT logRho x_mass_fraction_H z_mass_fraction_metals mass"
    return f'1 2 3\nmodel_number Teff version\n10 5777.0 "r24"\n\n1 2 3 4 5 6\n{names}\n{rows}'


@pytest.mark.parametrize("text", [fgong(), mesa_profile()], ids=["fgong", "mesa"])
def test_a_stellar_model_is_followed_in_composition(cli, text):
    Path("track").write_text(text)
    rows = listed(cli("profile", "track"))
    for i, row in enumerate(rows):
        state = hydroeos.evaluate(density=RHO[i], temperature=T[i], model="stellar", X=X[i], Z=Z[i], radiation=True)
        np.testing.assert_allclose([row["pressure"], row["cp"], row["X"]], [state.pressure, state.cp, X[i]], rtol=1e-9)
    result = cli("profile", "track", "--model", "slt")
    assert "not used" in result.stderr
    np.testing.assert_allclose(listed(result)["cp"], hydroeos.evaluate(density=RHO, temperature=T, model="slt").cp)


def test_an_adiabat_of_ionized_gas_is_a_polytrope(cli):
    rows = listed(cli("profile", "--density", 1e-9, "--temperature", 1e6, "--to-density", 1e-8, "--points", 5))
    np.testing.assert_allclose(rows["temperature"], 1e6 * np.geomspace(1, 10, 5) ** (2 / 3), rtol=1e-4)
    rows = listed(cli("profile", "--pressure", "1 bar", "--temperature", 6000, "--to-pressure", "1 kbar"))
    assert rows["pressure"][-1] == pytest.approx(1e9) and np.ptp(rows["entropy"]) < 1e-10 * rows["entropy"][0]


def test_the_output_never_replaces_the_track(cli):
    Path("t.csv").write_text("rho,T\n1e-7,6000\n")
    cli("profile", "t.csv", "--output", "t.csv", status=2)
    cli("profile", "t.csv", "--output", "out/p.csv")
    assert Path("out/p.csv").read_text() == cli("profile", "t.csv").stdout


@pytest.mark.reference
def test_both_files_of_model_s(cli):
    files = (reference.path(f"sun/{name}") for name in ("modelS.fgong", "cptrho.l5bi.d.15c"))
    a, b = (listed(cli("profile", path, "--model", "slt-resummed")) for path in files)
    assert len(a) == 2482
    np.testing.assert_allclose(a["pressure"], b["pressure"], rtol=3e-7)
