"""A first guess at the equilibrium. It affects how soon the solver finishes, not what it finds."""

import numpy as np

from hydroeos.physics.constants import AVOGADRO, BOLTZMANN, CHARGE_SQUARED
from hydroeos.physics.equilibrium import Equilibrium
from hydroeos.physics.fermi import LOG_FERMI, REST_TEMPERATURE
from hydroeos.thermo.jet import Array

_ROUNDS = 3


def first_guess(
    system: Equilibrium, weights: Array, electron_weight: Array, log_electrons: Array, log_density: Array, log_t: Array
) -> Array:
    """The log moments from Saha's law with roughly degenerate electrons and roughly lowered ionization energies."""
    charge = np.maximum(system.charge, 0)
    sums = np.array([charge, charge**2])
    log_unit = log_density + np.log(4 * np.pi / 3 * AVOGADRO * (CHARGE_SQUARED / BOLTZMANN) ** 3) - 3 * log_t
    for _ in range(_ROUNDS):
        log_y = log_electrons - electron_weight
        fermi = np.exp(LOG_FERMI + 2 / 3 * log_y)
        fermi *= 2 / (1 + np.sqrt(1 + 2 * fermi * np.exp(log_t) / REST_TEMPERATURE))
        coupling = np.exp((log_electrons + log_unit) / 3)
        lowering = coupling / np.sqrt(1 + 1 / (1.5 * coupling))
        eta = np.minimum(log_y, 0) + fermi * fermi / (1 + fermi)
        amounts, _ = system.populations.fill(
            weights + system.moments[:2].T @ np.array([lowering - eta, lowering]), system.moles
        )
        mean, square = sums @ amounts
        # For one dominant element, the spread of its charge is how the electrons answer a change in eta.
        spread = np.clip(square / mean - mean / system.moles.sum(axis=0), 0, 1)
        log_electrons = log_electrons + (np.log(mean) - log_electrons) / (1 + spread * (1 + 2 / 3 * fermi))
    start = system.sums(amounts)
    start[:-1] += log_electrons - start[0]
    return start
