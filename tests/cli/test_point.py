import json

import pytest

import hydroeos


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
    ],
)
def test_bad_input(cli, arguments, message):
    assert message in cli("point", *arguments, status=2).stderr
