import json

import h5py
import numpy as np
import pytest

import hydroeos

CONFIG = "grid: {rho: {min: 1e-10, max: 1e-3, points: 60}, T: {min: 2000, max: 1e5, points: 200}}\n"


@pytest.mark.parametrize("path", ["a.h5", "a.csv", "a.opal"])
@pytest.mark.parametrize(
    "config", [CONFIG, "grid: {rho: [1e-9, 1e-3, 1], T: [300, 6000, 1e4, 1e7]}", "grid: {rho: 1e-9, T: 1e4}"]
)
def test_our_tables_pass_at_any_resolution(make, cli, config, path):
    make(config, "--output", path)
    assert cli("check", path).stdout.endswith("passed\n")


@pytest.mark.parametrize(
    ("changes", "where", "failure"),
    [
        ({"gamma1": 1.0001}, np.s_[100, 30], "gamma1 ="),
        ({"cv": -1}, np.s_[100, 30], "cv is finite"),
        ({"pressure": np.nan}, np.s_[100, 30], "pressure is finite"),
        # Scaled together, these keep every identity; only their neighbours give them away.
        ({"entropy": 1.05, "internal_energy": 1.05, "free_energy": 1.05}, np.s_[:], "ds ="),
    ],
)
def test_a_fault_is_found(make, cli, changes, where, failure):
    make(CONFIG, "--output", "a.h5")
    with h5py.File("a.h5", "r+") as file:
        for name, factor in changes.items():
            file[name][where] *= factor
    report = json.loads(cli("check", "a.h5", "--json", status=1).stdout)
    assert any(test["name"].startswith(failure) and not test["passed"] for test in report["tests"])


def test_the_estimate_is_the_error_that_interpolation_makes(make, cli):
    make(CONFIG, "--output", "a.h5")
    table = hydroeos.read_table("a.h5")
    middle = np.sqrt(table.temperature[1:] * table.temperature[:-1])[:, None]
    truth, y = np.log(hydroeos.evaluate(density=table.density, temperature=middle).pressure), np.log(table.pressure)
    actual = {
        "linear": np.abs(0.5 * (y[1:] + y[:-1]) - truth).max(),
        "cubic": np.abs((9 * (y[1:-2] + y[2:-1]) - y[:-3] - y[3:]) / 16 - truth[1:-1]).max(),
    }
    report = json.loads(cli("check", "a.h5", "--json").stdout)["interpolation"]
    estimates = {
        row["scheme"]: row["max"] for row in report if (row["axis"], row["quantity"]) == ("temperature", "pressure")
    }
    assert estimates == pytest.approx(actual, rel=0.2)
