"""States that have tripped other equations of state."""

import numpy as np
import pytest

import hydroeos
from tests.support import log_uniform, maxwell_error

RESUMMED, STELLAR = {"model": "slt-resummed"}, {"model": "stellar", "X": 1, "Z": 0}
WITH_MOLECULES = pytest.mark.parametrize("options", [RESUMMED, STELLAR])
EVERY_MODEL = pytest.mark.parametrize(
    "options", [{"model": "saha"}, {"model": "slt"}, RESUMMED, STELLAR, {"model": "stellar"}]
)


@WITH_MOLECULES
def test_cold_dilute_hydrogen_is_molecular(options):
    state = hydroeos.evaluate(density=1e-12, temperature=np.linspace(300, 1000, 8), **options)
    assert state.mean_molecular_weight == pytest.approx(2.016, abs=1e-3)


@EVERY_MODEL
def test_the_dissociation_zone_is_consistent_or_flagged(options):
    error, valid = maxwell_error(*log_uniform(9, 200, (1e-14, 1e-8), (10**2.9, 10**3.2)), **options)
    assert valid.all() or options["model"] in ("saha", "slt")
    assert (error[valid] < 1e-6).all()


@EVERY_MODEL
def test_radiation_does_not_drown_the_gas(options):
    state = hydroeos.evaluate(density=1e-20, temperature=1e5, radiation=True, **options)
    gas = hydroeos.evaluate(density=1e-20, temperature=1e5, **options)
    assert state.gamma1 == pytest.approx(4 / 3, abs=1e-9)
    assert state.chi_rho * state.pressure == pytest.approx(gas.chi_rho * gas.pressure, rel=1e-9, abs=0) and np.isfinite(
        state.cp
    )


@pytest.mark.parametrize("options", [RESUMMED, STELLAR, {"model": "stellar", "metals": "gs98"}])
def test_electron_density_has_no_floor(options):
    temperature = 1 / np.linspace(1 / 200, 1 / 500, 200)
    log_electrons = np.log(hydroeos.evaluate(density=3.2e-15, temperature=temperature, **options).electron_density)
    steps = np.diff(log_electrons)
    assert steps.min() > 0.3 and np.abs(np.diff(steps)).max() < 1e-3


@pytest.mark.parametrize(("model", "expected"), [("saha", 1.516e13), ("slt", 1.514e13)])
def test_the_ground_zero_holds_the_binding_energy(model, expected):
    state = hydroeos.evaluate(density=1e-6, temperature=1e6, model=model)
    assert state.internal_energy - 3 * 1.380649e-10 / 1.673533e-24 == pytest.approx(expected, rel=5e-4)


def test_smooth_in_metallicity():
    where = {"density": 10**-2.044, "temperature": 10**3.513, "model": "stellar", "metals": "gs98"}
    states = [hydroeos.evaluate(**where, Z=z) for z in np.linspace(0.034, 0.045, 12)]
    for name in ("pressure", "gamma1", "electron_density"):
        steps = np.diff([state[name] for state in states])
        assert np.abs(np.diff(steps)).max() < 0.03 * np.abs(steps).min()


@EVERY_MODEL
def test_extreme_states_are_right_or_flagged(options):
    state = hydroeos.evaluate(density=[1e3, 1.5e6], temperature=[1e3, 6e8], **options)
    assert state.valid.tolist() == [False, options["model"] == "stellar"]


@EVERY_MODEL
def test_energy_rises_along_an_isochore_and_inverts(options):
    density, temperature = np.geomspace(1e-18, 1e3, 8)[:, None], np.geomspace(150, 1e8, 40)
    state = hydroeos.evaluate(density=density, temperature=temperature, **options)
    assert all(
        (np.diff(energy[valid]) > 0).all() for energy, valid in zip(state.internal_energy, state.valid, strict=True)
    )
    back = hydroeos.evaluate(
        density=state.density[state.valid], internal_energy=state.internal_energy[state.valid], **options
    )
    np.testing.assert_allclose(back.temperature, state.temperature[state.valid], rtol=1e-9)


@EVERY_MODEL
def test_gamma1_is_the_slope_of_an_isentrope(options):
    state = hydroeos.evaluate(density=1e-7, temperature=np.linspace(6000, 20000, 15), **options)
    ends = hydroeos.evaluate(density=1e-7 * np.exp([[-1e-4], [1e-4]]), entropy=state.entropy, **options)
    np.testing.assert_allclose(np.log(ends.pressure[1] / ends.pressure[0]) / 2e-4, state.gamma1, rtol=1e-7)
