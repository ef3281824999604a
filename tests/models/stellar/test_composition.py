"""A composition for each point, isotopes, and cold gas."""

import json

import numpy as np
import pytest

import hydroeos
from hydroeos import Flag, InputError
from hydroeos.evaluation.inversion import PAIRS
from hydroeos.physics.constants import AVOGADRO, GAS_CONSTANT
from tests.support import log_uniform

pytestmark = pytest.mark.xdist_group("stellar")  # one process records each tape


def evaluate(density=1e-6, temperature=2e4, **options):
    return hydroeos.evaluate(density=density, temperature=temperature, model="stellar", **options)


@pytest.mark.slow
def test_arrays_of_x_and_z_broadcast_and_give_each_point_its_own_mixture():
    x, z, temperature = np.array([0, 0.3, 0.96])[:, None, None], np.array([0, 0.04])[:, None], [3e3, 2e4, 1e7]
    state = evaluate(temperature=temperature, X=x, Z=z, energy_zero="ionized")
    for i, j in np.ndindex(3, 2):
        alone = evaluate(temperature=temperature, X=x.flat[i], Z=z.flat[j], energy_zero="ionized")
        for name in ("pressure", "internal_energy", "entropy", "cp", "flags"):
            np.testing.assert_allclose(state[name][i, j], alone[name], rtol=1e-9)
        if i < 2:
            np.testing.assert_allclose(state.fractions["He+"][i, j], alone.fractions["He+"], rtol=1e-6, atol=1e-30)
    assert sum(state.energy_terms.values()) == pytest.approx(state.internal_energy)


@pytest.mark.slow
@pytest.mark.parametrize("pair", PAIRS[1:])
def test_every_pair_follows_the_composition(pair):
    density, temperature, x = log_uniform(3, 40, (1e-9, 1e-4), (2e3, 1e6), (1e-3, 0.98))
    options = {"model": "stellar", "X": x, "energy_zero": "ionized"}
    state = hydroeos.evaluate(density=density, temperature=temperature, **options)
    back = hydroeos.evaluate(**{name: state[name] for name in pair}, **options)
    np.testing.assert_allclose([back.density, back.temperature], [density, temperature], rtol=1e-7)


@pytest.mark.parametrize(
    ("given", "x", "z"),
    [
        ({"X": 1}, 1, 0),
        ({"Y": 1}, 0, 0),
        ({"Z": 1}, 0, 1),
        ({"Y": 0.25}, 0.73, 0.02),
        ({"X": 0.6, "Y": 0.39}, 0.6, 0.01),
        ({"Y": [0.3], "Z": 0}, 0.7, 0),
        ({"X": 0.5, "Y": 0.4, "Z": 0.1}, 0.5, 0.1),
        ({"composition": {"H1": 0.7, "helium-4": 0.3}}, 0.7, 0),
        ({"composition": {"prot": [0.3], "h1": 0.4, "4He": 0.3, "Zn": 0}}, 0.7, 0),
    ],
)
def test_each_way_to_give_a_mixture(given, x, z):
    state, expected = evaluate(**given), evaluate(X=x, Z=z)
    assert [state.pressure.item(), state.entropy.item()] == pytest.approx(
        [expected.pressure.item(), expected.entropy.item()], rel=1e-6
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"X": 0.99}, "Z is 0.02 unless you give it"),
        ({"X": [0.5, 0.99]}, "more than 1 at index 1"),
        ({"X": 0.5, "Y": 0.2, "Z": 0.1}, "is not 1"),
        ({"Z": [[0.01, -0.1]]}, r"not -0.1 at index \(0, 1\)"),
        ({"X": [0.1, 0.2], "Z": [0, 0, 0]}, "do not broadcast"),
        ({"composition": {"h1": 0.7, "he4": 0.28}}, "sum to 0.98"),
        ({"composition": {"he99": 1}}, "unknown isotope"),
        ({"composition": {"D2": 1}}, "unknown isotope"),
        ({"composition": {"Xe": 1}}, "up to zinc"),
        ({"composition": {"c": 0.5, "n": 0.5}}, "ambiguous"),
        ({"composition": {"h1": 1}, "X": 1}, "leave X out"),
        ({"composition": {"h1": [1]}, "Z": [0]}, "Z"),
    ],
)
def test_a_mixture_that_makes_no_sense_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        evaluate(**given)


def test_a_model_of_one_composition_refuses_arrays():
    with pytest.raises(InputError, match="does not take 'X'"):
        hydroeos.evaluate(density=1e-6, temperature=1e4, X=[0.5, 0.6], model="slt")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "x", "z"), [(["X=1"], 1, 0), (["Y=0.25"], 0.73, 0.02), (["X=0.6", "Y=0.4"], 0.6, 0), (["Y=1.0"], 0, 0)]
)
def test_set_overrides_a_configs_mixture_as_a_person_means(cli, tmp_path, settings, x, z):
    (tmp_path / "c.yaml").write_text("model: stellar\nX: 0.7\nZ: 0.02")
    arguments = ["--density", 1e-6, "--temperature", 1e4, "--json", *(f"--set={setting}" for setting in settings)]
    options = json.loads(cli("point", "--config", "c.yaml", *arguments).stdout)["options"]
    assert (options["X"], options["Z"]) == (x, z)


def test_a_list_of_y_becomes_an_axis_in_x_and_a_composition_is_stored(make, cli):
    grid = "model: stellar\ngrid: {rho: [1e-6, 1e7], T: [1e6, 1e8]}\noutput: [a.h5, a.csv]\n"
    make(grid + "Y: [0.2, 0.3]\nZ: 0.01")
    assert hydroeos.read_table("a.h5").X.tolist() == [0.69, 0.79]
    make(grid + "composition: {C12: 0.5, O: 0.5}\nquantities: [solid_fraction, cv]")
    cli("table", "--config", "a.h5", "--output", "b.h5")
    for table in map(hydroeos.read_table, ("a.csv", "b.h5")):
        assert {*table} == {"density", "temperature", "solid_fraction", "cv", "flags", "valid"}
        assert table.solid_fraction.tolist() == [[0, 1], [0, 0]]


def test_isotopes_and_neutrons_are_counted_by_their_own_masses():
    """A hot ideal gas: P by the number of particles, and s by Sackur and Tetrode for each kind."""
    masses = {"ni56": (55.942128, 28), "zn64": (63.929142, 30), "he3": (3.016029, 2), "he4": (4.002603, 2)}
    masses["n"] = (1.008665, 0)
    state = evaluate(1e-6, 1e8, composition=dict.fromkeys(masses, 0.2))
    moles = {name: 0.2 / mass for name, (mass, _) in masses.items()}
    electrons = sum(moles[name] * charge for name, (_, charge) in masses.items())
    assert state.pressure == pytest.approx(1e-6 * GAS_CONSTANT * 1e8 * (sum(moles.values()) + electrons), rel=1e-5)
    assert state.electron_density == pytest.approx(1e-6 * AVOGADRO * electrons, rel=1e-6)
    heavy = sum(
        n * (2.5 + np.log(3.12059e-4 * (masses[name][0] * 1e8) ** 1.5 / (1e-6 * n))) for name, n in moles.items()
    )
    light = electrons * (2.5 + 15 / 4 * 1e8 / 5.93e9 - state.eta - 15 / 8 * 1e8 / 5.93e9)
    assert state.entropy / GAS_CONSTANT == pytest.approx(heavy + light, rel=1e-4) and state.valid


def test_degenerate_neutrons_and_heavy_molecules_are_flagged():
    assert Flag.DEGENERATE.set_in(evaluate(1e10, 1e8, composition={"neut": 0.99, "fe56": 0.01}).flags)
    heavy = evaluate(1e-12, [100, 1e4], composition={"t": 1})
    assert heavy.valid.tolist() == [False, True] and evaluate(1e-12, 100, composition={"h1": 1, "h2": 5e-5}).valid


@pytest.mark.parametrize(("spin_isomers", "cp"), [("normal", 22.57), ("para", 27.00)])
def test_hydrogen_at_100_k_has_its_tabulated_heat_capacity(spin_isomers, cp):
    """Ideal gases in J/(mol K), by the reference equations of Leachman et al. 2009."""
    assert evaluate(1e-9, 100, X=1, spin_isomers=spin_isomers).cp * 2.01565e-7 == pytest.approx(cp, rel=0.005)


def test_the_spin_isomers_differ_only_when_cold():
    temperature = np.array([3, 10, 1000, 3000])
    states = [evaluate(1e-18, temperature, spin_isomers=name) for name in ("equilibrium", "normal", "para")]
    for state in states:
        assert state.valid.all() and state.gamma1[:2] == pytest.approx(5 / 3, rel=2e-3)
        assert state.free_energy[2:] == pytest.approx(states[0].free_energy[2:], rel=1e-6)
    # Three molecules in four keep the 170.5 K of their lowest level.
    held = states[1].internal_energy[0] - states[2].internal_energy[0]
    assert held == pytest.approx(0.75 * 170.5 * GAS_CONSTANT * 0.7 / 2.01565, rel=1e-3)


def test_hydrogen_that_would_freeze_out_is_flagged():
    """At 6 K its vapour pressure is about 2 dyn/cm2."""
    assert evaluate([1e-9, 1e-7], 6, X=1).valid.tolist() == [True, False]
