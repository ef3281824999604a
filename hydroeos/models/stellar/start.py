"""A first guess at the equilibrium. Where a stable one exists, this affects only how soon the solver finds it."""

from functools import reduce

import numpy as np

from hydroeos.models.stellar.conditions import Conditions
from hydroeos.models.stellar.moments import moment_names
from hydroeos.models.stellar.populations import Gas, Population, Populations
from hydroeos.models.stellar.stripped import bare_log_moments, bound_share
from hydroeos.physics.atomic.species import electron_weight
from hydroeos.physics.constants import AVOGADRO, BOLTZMANN, CHARGE_SQUARED
from hydroeos.physics.plasma.fermi import LOG_FERMI, REST_TEMPERATURE
from hydroeos.physics.populations import element_potential, lifted
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.tape.constructs import held, iterate, when

_ROUNDS = 3
_NEARLY_BARE = (3e-9, 3e-4)
"""Shares of bound electrons. Below the first, bare nuclei are guess enough; below the second, after one plain step."""


def _barely_ionized(gas: Gas, here: Conditions) -> tuple[Real, Real]:
    """ln m_0 of an ideal gas with few ions; and the lift L of (3.3), which keeps it clear of underflow."""

    def best_donor(element: str) -> Real:
        """ln of the amount of its commonest singly charged ion, times that of the electrons, over their weight."""
        pairs = zip(gas.families[element].species, gas.log_weights[element], strict=True)
        blocking = here.blocking * here.t_over_tb
        logs = {(one.charge, len(one.nuclei)): w + gas.shared + one.charge * blocking for one, w in pairs}
        potential, _ = element_potential(gas.nuclei.moles[element], logs[0, 1], logs.get((0, 2)))
        return reduce(np.maximum, [log + size * potential for (charge, size), log in logs.items() if charge == 1])

    def given(element: str) -> Real:
        """An element that is stripped gives plenty."""
        return when(gas.nuclei.present[element], when(gas.holding[element], best_donor(element), np.inf), -np.inf)

    donors = map(given, gas.families)
    log_electrons = 0.5 * (reduce(np.maximum, donors) + electron_weight(here.log_density, here.log_t) * here.t_over_tb)
    return lifted(log_electrons, gas.nuclei.electrons)


def _rough_fields(log_electrons: Real, square: Real, here: Conditions) -> tuple[list[Real], Real, Real]:
    """The fields, given the moment Z_2; what degeneracy adds to eta; and Debye's lowering."""
    tau = np.exp(here.log_t) / REST_TEMPERATURE
    log_y = log_electrons - electron_weight(here.log_density, here.log_t) - np.log1p(tau * (15 / 8 + 105 / 128 * tau))
    slow = np.exp(LOG_FERMI + 2 / 3 * log_y)
    fermi = 2 * slow / (1 + np.sqrt(1 + 2 * slow * tau))
    excess = fermi * np.sqrt(fermi / (14 + fermi))
    eta = log_y * (1 - excess / (10 + excess)) + excess
    # Debye's lowering, which goes as z^2, gives way to that of ion spheres, which goes as z^(5/3).
    log_unit = here.log_density + np.log(4 * np.pi * AVOGADRO * (CHARGE_SQUARED / BOLTZMANN) ** 3) - 3 * here.log_t
    debye = 0.5 * np.exp(0.5 * log_unit) * np.sqrt(np.exp(log_electrons) + square)
    weak = 1 / (1 + debye / np.exp((log_electrons + log_unit - np.log(3)) / 3))
    by_square, by_sphere = debye * weak * weak, debye * weak * (1 - weak)
    fields = {"electrons": eta - by_square - by_sphere - here.blocking, "z53": -by_sphere, "z2": -by_square}
    return [fields.get(name, 0.0) * here.t_over_tb for name in moment_names()], excess * here.t_over_tb, debye


def _charge_spread(one: Population) -> Real:
    """The variance of an element's charge, which is how the electrons answer a change in eta."""
    charges = np.maximum(one.family.coefficients[:, 0], 0)
    return one.total(charges**2) - one.total(charges * one.sizes) ** 2 / one.moles


def _first_guess(gas: Gas, here: Conditions, log_electrons: Real) -> list[Real]:
    """The log moments from Saha's law, with roughly degenerate electrons and lowered ionization energies.

    It is right to first order in coupling, degeneracy and kT/mc^2, so that a dilute point needs one Newton step.
    """

    def improve(state: list[Real]) -> tuple[list[Real], Real, list[Real]]:
        log_electrons, square, rounds = state
        fields, excess, debye = _rough_fields(log_electrons, square, here)
        populations = Populations(gas, fields)
        moments = populations.moments()
        spread = np.clip(populations.total(_charge_spread) / moments[0], 0, 1)
        mismatch = np.log(moments[0] / (np.exp(log_electrons) + populations.anions()))
        better = log_electrons + mismatch / (1 + spread * (1 + 2 / 3 * excess))
        following = [better, moments[moment_names().index("z2")], rounds + 1]
        # Another round is of no use once it would move the moments by less than the rough fields' own error does.
        useful = np.abs(mismatch) > 1e-9 + np.minimum(debye, 0.05) ** 2
        return following, (rounds < _ROUNDS) & useful, [better, *map(np.log, moments[1:])]

    free = np.exp(log_electrons) / here.nuclei.electrons
    square = free * (here.nuclei.electrons + free * (here.nuclei.total(2) - here.nuclei.electrons))
    return iterate(improve, [log_electrons, square, 1.0], _ROUNDS)


def starting_point(gas: Gas, here: Conditions) -> tuple[Gas, list[Real], Real, Real]:
    """The gas, lifted by (3.3); a guess at its log moments; the lift; and whether a plain step should come first."""
    bound = bound_share(here)
    nearly_bare = bound < _NEARLY_BARE[1]
    log_electrons, lift = _barely_ionized(gas, here)
    lift = when(nearly_bare, 0.0, lift)
    gas = gas.lifted(lift)
    guesses = zip(bare_log_moments(here), _first_guess(gas, here, log_electrons), strict=True)
    return gas, [held(when(nearly_bare, *both)) for both in guesses], lift, nearly_bare & (bound > _NEARLY_BARE[0])
