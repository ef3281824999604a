import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import hydroeos
from validation import reference

GRID = "grid: {rho: {min: 1e-12, max: 1e-2, points: 11}, T: [3000, 6000, 1e4, 3e4, 1e6]}\n"


def compared(cli, *arguments):
    return json.loads(cli("compare", *arguments, "--json").stdout)


def test_a_gibbs_energy_near_zero_is_measured_against_the_work(make, cli):
    where = {"temperature": 1e7, "model": "stellar", "radiation": False}
    density = brentq(lambda rho: hydroeos.evaluate(density=rho, **where).gibbs_energy, 1, 1e6)
    make(
        f"model: stellar\ngrid: {{rho: {density}, T: 1e7}}\nquantities: [pressure, gibbs_energy]\noutput: a.h5",
    )
    ours, other = (hydroeos.evaluate(density=density, X=x, **where) for x in (0.7, 0.7001))
    expected = abs(other.gibbs_energy) / (ours.pressure / density)
    found = compared(cli, "config.yaml", "a.h5", "--set", "X=0.7001")["valid"]["gibbs_energy"]["max"]
    assert found == pytest.approx(expected, rel=1e-6) and found < 1e-2


def test_conventions_are_aligned(make, cli):
    make(GRID + "radiation: true\noutput: [a.h5, a.opal]")
    for pair in (("a.h5", "a.opal"), ("a.opal", "a.h5"), ("config.yaml", "a.opal")):
        result = compared(cli, *pair)["valid"]
        assert all(result[name]["max"] < 2e-6 for name in ("pressure", "entropy", "gamma1", "cp"))
        # Seven digits of the energy from the ionized zero are five or six of that from the ground.
        assert result["internal_energy"]["max"] < 3e-5


def test_percentiles_are_those_of_the_difference(make, cli):
    make(GRID + "model: saha\noutput: a.h5")
    table = hydroeos.read_table("a.h5")
    state = hydroeos.evaluate(density=table.density, temperature=table.temperature[:, None], model="slt")
    error, both = np.abs(table.pressure / state.pressure - 1), table.valid & state.valid
    result = compared(cli, "a.h5", "paper.yaml")
    assert result["valid"]["pressure"]["points"] == both.sum()
    assert result["valid"]["pressure"]["max"] == pytest.approx(error[both].max())
    assert result["flagged"]["pressure"]["max"] == pytest.approx(np.nanmax(error[~both]))
    assert result["unmatched"] == np.isnan(error).sum() > 0
    assert "valid in both" in cli("compare", "a.h5", "paper.yaml", "--map", "map.png").stdout
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_only_common_nodes_and_compositions_are_compared(make, cli):
    make("model: stellar\nX: [0.3, 0.7]\ngrid: {rho: [1e-9, 1e-6], T: [1e4, 2e4]}\noutput: a.h5")
    make("model: stellar\nX: [0.7, 0.8]\ngrid: {rho: [1e-6, 1e-3], T: [1e4, 2e4]}\noutput: b.csv")
    result = compared(cli, "a.h5", "b.csv")["valid"]["cp"]
    assert result["points"] == 2 and result["max"] < 1e-10
    make("model: stellar\ngrid: {rho: 1, T: 1e7}\noutput: c.h5")
    assert "no node in common" in cli("compare", "a.h5", "c.h5", status=2).stderr


@pytest.mark.parametrize("listed", ["[0.3333333, 0.5, 0.6666667]", "[0.7, 0.7000004]", "[0.1234567891234567, 0.2]"])
def test_no_composition_is_dropped_by_rounding(make, cli, listed):
    make(f"model: stellar\nX: {listed}\ngrid: {{rho: [1e-9, 1e-6], T: [1e4, 2e4]}}\noutput: [a.h5, a.csv]")
    for pair in (("a.h5", "config.yaml"), ("config.yaml", "a.csv"), ("a.h5", "a.h5"), ("a.csv", "a.h5")):
        result = compared(cli, *pair)["valid"]["pressure"]
        assert result["points"] == 4 * (listed.count(",") + 1) and result["max"] < 1e-12


def test_what_is_not_compared_is_said(make, cli):
    make("model: stellar\nX: [0.3, 0.7]\ngrid: {rho: [1e-9, 1e-6], T: [1e4, 2e4]}\noutput: a.h5")
    make("model: stellar\ngrid: {rho: [1e-9, 1e-6], T: [1e4, 2e4]}\noutput: {path: b.txt, format: sesame}")
    for other in (["b.txt"], ["config.yaml", "--set", "X=0.7"]):
        assert "one side only: (X, Z) = (0.3, 0.02)" in cli("compare", "a.h5", *other).stderr
    assert "one side only: free_energy, cv" in cli("compare", "a.h5", "b.txt").stderr


def test_a_variant_of_the_solar_table_shares_all_its_nodes(cli):
    cli("table", "--config", "sun.yaml")
    cli("table", "--config", "sun.yaml", "--set", "neutrals=ideal", "--output", "ideal.h5")
    assert "grids differ" not in cli("compare", "ideal.h5", "tables/sun.h5").stderr


@pytest.mark.reference
def test_a_config_takes_on_the_conventions_and_composition_of_a_real_opal_table(cli):
    Path("c.yaml").write_text("model: stellar")
    result = compared(cli, "c.yaml", reference.path("opal/EOS5_02z8x.gz"))["valid"]
    assert result["pressure"]["median"] < 2e-5 and result["internal_energy"]["median"] < 2e-4


def test_plain_columns_are_compared_at_their_rows(cli):
    state = hydroeos.evaluate(density=[1e-8, 1e-6, 10], temperature=[5e3, 2e4, 1e4], model="saha")
    own = [state.pressure / 1.01e10, state.density, state.internal_energy / 1.02e10, state.entropy / 1.03e10]
    header = "log T [K]        log P [GPa]   log rho [g/cc]  log U [MJ/kg] log S [MJ/kg/K]  dlrho/dlT_P,  grad_ad"
    table = np.transpose([*np.log10([state.temperature, *own]), [-1] * 3, state.grad_ad / 1.04])
    np.savetxt("t", table, header=f"{header}\niT= 1 log T= 3.7")
    Path("c.yaml").write_text("model: saha")
    found = json.loads(cli("compare", "c.yaml", "t", "--json").stdout)
    expected = {"pressure": 0.01, "internal_energy": 0.02, "entropy": 0.03, "grad_ad": 0.04}
    assert {name: each["max"] for name, each in found["valid"].items()} == pytest.approx(expected)
    assert [found[group]["pressure"]["points"] for group in ("valid", "flagged")] == [2, 1]
    found = json.loads(cli("compare", "t", "c.yaml", "--json", "--column", "ignore=4").stdout)["valid"]
    assert "internal_energy" not in found and found["pressure"]["max"] == pytest.approx(0.01 / 1.01)
    assert "on a grid" in cli("compare", "t", "c.yaml", "--map", "m.png", status=2).stderr
    assert "only with a config" in cli("compare", "t", "t", status=2).stderr
    Path("t").write_text("rho T\n1e-7 6000\n")
    assert "nothing to compare" in cli("compare", "t", "c.yaml", status=2).stderr
    Path("t").write_text("a letter\n")
    assert "not a format that we read" in cli("compare", "t", "c.yaml", status=2).stderr
