import json
from pathlib import Path

import pytest

import hydroeos
from hydroeos.config.settings import load_config


def test_json_holds_the_state_and_its_terms(cli):
    result = cli(
        "point", "--density", "2.5e-7", "--temperature", 6000, "--model", "slt", "--json", "--set", "opal_eh=true"
    )
    document = json.loads(result.stdout)
    state = hydroeos.evaluate(density=2.5e-7, temperature=6000, model="slt", opal_eh=True)
    assert all(document[name] == value for name, value in state.items())
    assert sum(document["pressure_terms"].values()) == pytest.approx(document["pressure"], rel=1e-12)
    assert sum(document["energy_terms"].values()) == pytest.approx(document["internal_energy"], rel=1e-12)


def test_the_sheet_shows_each_share(cli):
    lines = cli(
        "point", "--density", "1.47e23 m^-3", "--temperature", "6000 K", "--config", "paper.yaml"
    ).stdout.splitlines()
    share = next(line.split()[1] for line in lines if line.startswith("molecules"))
    assert float(share) == pytest.approx(-3.79e-4, rel=0.005)


def test_a_point_without_values_is_null_in_json(cli):
    document = json.loads(cli("point", "--density", 1e-3, "--temperature", 2000, "--model", "slt", "--json").stdout)
    assert document["pressure"] is None and "unstable" in document["flag_names"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--density", "1,5e-3", "--temperature", 1e4], "--density: '1,5e-3' has a comma"),
        (["--density", 1e-3, "--temperature", "1 atm"], "--temperature: unknown unit"),
        (["--density", 1e-3], "one of the pairs"),
        (["--density", 1, "--temperature", 1, "--model", "slt", "--config", "sun.yaml"], "not both"),
        (["--density", 1, "--temperature", 1, "--set", "radiation"], "KEY=VALUE"),
        (["--rho", 1, "-T", 1, "--opal-eh"], "write --set opal_eh=VALUE"),
        (
            ["--rho", 1, "-T", 1, "--model", "slt", "-X", 0.7],
            "Error: -X: the model 'slt' does not take 'X'; it belongs to stellar",
        ),
        (["sun.yaml", "--config", "paper.yaml"], "one config"),
        (["--rho", 1, "-T", 1, "-X", 1.5], "Error: -X: must lie between 0 and 1"),
        (["--rho", 1, "-T", 1, "-X", 0.9, "-Z", 0.5], "Error: -X: X + Z = 0.9 + 0.5 is more than 1"),
        (["--rho", 1, "-T", 1, "-Z", ""], "Error: -Z: no value is given"),
        (["--rho", 1, "-T", 1, "-Y", "[0.1"], "Error: -Y, line"),
        (["--rho", 1, "-T", 1, "--metals", "sun"], "Error: --metals: unknown mixture"),
        (["--rho", 1, "-T", 1, "--FeH", "1e999"], "Error: --FeH: '1e999' is beyond the range"),
        (["--rho", 1, "-T", 1, "--model", "stellar", "--set", "X=1.5"], "Error: --set: X: must lie between"),
    ],
)
def test_bad_input(cli, arguments, message):
    assert message in cli("point", *arguments, status=2).stderr


def test_the_short_flags_mean_what_the_long_ones_do(cli):
    short = cli("point", "--rho", 1e-4, "-T", 1e6, "-X", 0.6, "-Z", 0, "--radiation", "--json")
    settings = ["--set", "X=0.6", "--set", "Z=0", "--set", "radiation=true", "--model", "stellar"]
    assert short.stdout == cli("point", "--density", 1e-4, "--temperature", 1e6, *settings, "--json").stdout
    assert "the model is stellar" in short.stderr
    assert "warning" not in cli("point", "--rho", 1e-4, "-T", 1e6, "--no-radiation").stderr


def test_a_setting_replaces_the_config_s_however_either_spells_the_key(cli):
    for in_file, on_line in (("opal_eh", "opal-eh"), ("Opal-EH", "opal_eh")):
        Path("a.yaml").write_text(f"model: saha\n{in_file}: false")
        result = cli("point", "a.yaml", "--rho", 1e-6, "-T", 1e4, "--set", f"{on_line}=true", "--json")
        assert json.loads(result.stdout)["options"]["opal_eh"] is True


def test_an_energy_of_zero_has_no_shares(cli):
    sheet = cli("point", "--rho", 1e-6, "-u", 0, "--model", "saha", "--set", "energy_zero=ionized").stdout
    shares = [line.split()[1:] for line in sheet.split("share of u\n")[1].split("\n\n")[0].splitlines()]
    assert sum(float(of_p) for of_p, _ in shares) == pytest.approx(1) and {of_u for _, of_u in shares} == {"nan"}


def test_the_library_names_the_key_that_gives_a_mixture(cli):
    assert "--set FeH: each call" in cli("library", "c", "--model", "stellar", "--set", "FeH=0", status=2).stderr


def test_a_lookup_table_gives_its_own_numbers(cli):
    grid = "{rho: {min: 8e-5, max: 2e-4, points: 12}, T: {min: 9e5, max: 1.1e6, points: 12}}"
    Path("a.yaml").write_text(f"model: stellar\nX: 1\nradiation: true\ngrid: {grid}\noutput: a.heos")
    cli("table", "a.yaml", "--jobs", 1)
    state = hydroeos.Lookup("a.heos").evaluate(rho=1e-4, T=1e6)
    model = hydroeos.evaluate(rho=1e-4, T=1e6, model="stellar", X=1, radiation=True)
    for file in (["a.heos"], ["--config", "a.heos", "-X", 1]):
        document = json.loads(cli("point", *file, "--rho", 1e-4, "-T", 1e6, "--json").stdout)
        assert document["pressure"] == state.pressure and document["options"] == {"table": "a.heos", "X": 1, "Z": 0}
    for name in ("gas_pressure", "gibbs_energy", "delta"):
        assert document[name] == pytest.approx(model[name], rel=1e-5)
    assert not hasattr(state, "ionization_energy")
    assert "out_of_range" in cli("point", "a.heos", "--rho", 1, "-T", 1e6).stdout
    assert "was settled when" in cli("point", "a.heos", "--rho", 1e-4, "-T", 1e6, "--radiation", status=2).stderr
    assert load_config("a.heos").model == load_config("a.yaml").model
