"""A guess that may put the result far off is announced once, and not once it is stated."""

import re
from pathlib import Path

import numpy as np
import pytest

import hydroeos
from hydroeos.evaluation.assumptions import WARNINGS
from hydroeos.tracks import read_track

HYDROGEN, MIXTURE = ["--model", "saha"], ["--model", "stellar", "--set", "X=0.7", "--set", "Z=0.02"]
ATMOSPHERE = "pressure temperature H2 He H2O\n0.01 800 0.84 0.1595 0.0005\n"
SUN_IN_SI = "rho T P h1 he4\n150000 1.5e7 2.2e16 0.36 0.62\n"
NICKEL = "rho T ye ni56\n1e9 5e9 0.46 1\n"
ASH = "rho T c12 o16 ash\n1e9 4e8 0.5 0.492 0.008\n"


@pytest.fixture
def run(cli):
    def first_row_and_warnings(text, *options):
        Path("t").write_text(text)
        Path("c.yaml").write_text("model: stellar\nX: 0.7\nZ: 0.01\nradiation: true")
        result = cli("profile", "t", *options)
        names, values = (line.split(",") for line in [x for x in result.stdout.splitlines() if x[0] != "#"][:2])
        of_track = [text for text in re.findall("(?m)^warning: (.*)", result.stderr) if text not in WARNINGS.values()]
        return dict(zip(names, map(float, values), strict=True)), of_track

    return first_row_and_warnings


def columns(*overrides):
    return [f"--column={override}" for override in overrides]


@pytest.mark.parametrize(
    ("text", "options", "message", "statement"),
    [
        (ATMOSPHERE, HYDROGEN, r'pressure in dyn/cm2.*--column "pressure \(bar\)=1"', columns("pressure (bar)=1")),
        ("logPgas T\n2 5000", HYDROGEN, "gas_pressure in dyn/cm2", columns("Pgas (cgs)=1")),
        ("1.2 300", HYDROGEN, r'density in g/cm3.*"density \(kg/m3\)=1"', columns("density (kg/m3)=1")),
        ("rho T\n1e-9 2\n1e-8 30", HYDROGEN, "temperature in K", columns("temperature (eV)=2")),
        ("# from kg/m3\nrho T\n1.2 300", HYDROGEN, "'kg/m3' is mentioned", columns("density (g/cm3)=1")),
        (SUN_IN_SI, [], "times the track's own.*units or its composition", columns("rho (kg/m3)=1", "P (Pa)=3")),
        ("rho T P X Z\n1e-7 6000 0.04 0.7 0", [], "likely cause is its units", columns("P (bar)=3")),
        ("t,rho,P\n6000,1e-7,5e4", HYDROGEN, "'t' may be the time", columns("temperature=t")),
        ("rho T logT\n1e-7 6000 3.9", HYDROGEN, "'logT' disagrees at point 1", columns("temperature=3")),
        ("rho T P\n1e-7 6000 n/a", HYDROGEN, "'P' is left out.*ignore=3", columns("ignore=3")),
        ("rho,T,Pgas (psi)\n1e-7,6000,1", HYDROGEN, "'Pgas' is left out: unknown unit", columns("ignore=3")),
        (NICKEL, [], "'ye' .* disagrees with the isotopes: it is 0.46 .* is 0.5;", columns("ignore=ye")),
        ("rho T Y_e X Z\n1 1e7 0.5 0.7 0", [], "'Y_e' .* is 0.85;", MIXTURE),
        ("rho T abar he4\n1 1e7 12 1", [], "'abar' .* is 4;", columns("ignore=abar")),
        ("rho T ye\n1 1e7 0.5", [], r"no composition \('ye' is not used\)", MIXTURE),
        (ASH, [], "0.8% of the mass is not listed", columns("Ne=ash")),
        ("rho T h1 he4\n1 1e7 0.5 0.3", [], "20% of the mass is not listed", ["--set", "metals=gs98"]),
        ("rho T X Z Fe\n1 1e7 0.7 0.02 0.01", [], "does not use 'Fe'", columns("Fe=Fe")),
        ("rho T X Z sr188\n1 1e7 0.7 0.02 0.01", [], "does not use 'sr188'", columns("ignore=5")),
        ("rho T X Y [Fe/H]\n1 1e7 0.7 0.28 -1".replace(" ", ","), [], "does not use 'Fe/H'", columns("ignore=5")),
        ("rho T X\n1 1e7 0.7", [], "only X.*--set Z=", ["--set", "Z=0.02"]),
        ("rho T X\n1 1e7 0.7", [], "only X", ["--config", "c.yaml"]),
        ("rho T x\n1 1e7 0.7", ["--set", "Z=0"], "'x' may be a position", columns("X=x")),
        ("rho T\n1 1e7", [], "pure hydrogen.*--model slt-resummed", ["--model", "slt-resummed"]),
        ("rho T\n1 1e7", [], "no composition", ["--config", "c.yaml"]),
    ],
)
def test_a_warning_comes_once_and_ends_with_the_statement(run, text, options, message, statement):
    (warning,) = run(text, *options)[1]
    assert re.search(message, warning)
    assert not run(text, *options, *statement)[1]


@pytest.mark.parametrize(
    "text",
    [
        "# all in cgs\nP T X Z\n1e5 5800 0.7 0.02",
        "rho T logT X Z\n1e-7 6000 3.78 0.7 0.02",
        "rho T ye abar zbar he4 fe56\n1e8 5e9 0.4821 7.467 3.6 0.5 0.5",
        "rho T ye neut he4\n1e8 5e9 0.45 0.1 0.9",
        "rho T X Z V q Ne CO\n1 1e7 0.7 0.02 0.5 0.5 1e23 1e-9",
    ],
)
def test_what_agrees_or_is_declared_is_silent(run, text):
    assert not run(text)[1]


def test_the_stated_units_give_the_right_state(run):
    row, _ = run(ATMOSPHERE, *MIXTURE, *columns("pressure (bar)=1"))
    assert row["density"] == pytest.approx(
        1e4 / (8.3145e7 * 800 * (0.7 / 2.016 + 0.28 / 4.0026 + 0.02 / 15.6)), rel=3e-3
    )
    row, _ = run(SUN_IN_SI, *columns("rho (kg/m3)=1", "P (Pa)=3"))
    assert row["density"] == 150 and abs(row["pressure_difference"]) < 0.03


def test_unused_substances_are_named_until_the_mixture_is_set(run):
    assert any("does not use 'H2', 'He', 'H2O'" in text for text in run(ATMOSPHERE)[1])
    assert not run(ATMOSPHERE, *MIXTURE, *columns("pressure (bar)=1"))[1]


@pytest.mark.parametrize(
    ("text", "matter"),
    [
        (ASH, {"composition": {"c12": 0.504, "o16": 0.496}}),
        (NICKEL, {"composition": {"ni56": 1}}),
        ("rho T X Y\n1e5 1e8 0 1.0000000001", {"X": 0, "Z": 0}),
        ("rho,T,o16\n0.2,2e6,0.009", {"model": "slt-resummed", "radiation": False}),
    ],
)
def test_the_pressure_is_that_of_what_was_announced(run, text, matter):
    row, _ = run(text)
    where = {name: row[name] for name in ("density", "temperature")}
    state = hydroeos.evaluate(**where, **({"model": "stellar", "radiation": True} | matter))
    np.testing.assert_allclose(row["pressure"], state.pressure, rtol=2e-4)


def test_a_config_does_not_hide_that_the_isotopes_were_set_aside(run):
    (warning,) = run("rho,T,o16\n0.2,2e6,0.009", "--config", "c.yaml")[1]
    assert "'o16' went unused" in warning


def test_python_gets_the_warning_at_the_callers_line(tmp_path):
    (tmp_path / "t").write_text(ATMOSPHERE)
    with pytest.warns(hydroeos.AssumptionWarning, match="dyn/cm2") as caught:
        read_track(tmp_path / "t")
    assert [warning.filename for warning in caught] == [__file__]
