"""Where the chemical model holds."""

import numpy as np

from hydroeos.models.chemical.gases import HIGHEST_CHARGE
from hydroeos.physics.constants import AVOGADRO, BOLTZMANN, CHARGE_SQUARED
from hydroeos.physics.equilibrium import Balance
from hydroeos.physics.species import electron_weight
from hydroeos.thermo.flags import Flag
from hydroeos.thermo.jet import Array, Jet

TEMPERATURE_RANGE = (200.0, 1e5)
"""Below it air's gases near condensation."""
MAX_COUPLING = 0.5
"""e^2/(a kT), with a the radius of the sphere that holds one free electron."""
MAX_DEGENERACY = 0.1
MAX_MOLAR_DENSITY = 1.5e-3
"""Moles per cm3 of heavy particles, whose size then adds a few percent to the pressure."""
MAX_MISSING_ION = 0.01
"""The share of the nuclei that the first stage beyond the model's last would hold."""


def flags(balance: Balance, density: Array, temperature: Array) -> Array:
    electrons = balance.electrons * density * AVOGADRO
    coupling = CHARGE_SQUARED / (BOLTZMANN * temperature) * np.cbrt(4 * np.pi / 3 * electrons)
    log_y = balance.log_moments[0] - electron_weight(Jet(np.log(density)), Jet(np.log(temperature))).value
    missing = sum(
        amount * np.exp(-log_y - one.ion.ionization / temperature)
        for one, amount in zip(balance.system.species, balance.amounts, strict=True)
        if one.ion and one.charge == HIGHEST_CHARGE
    )
    outside = (temperature < TEMPERATURE_RANGE[0]) | (temperature > TEMPERATURE_RANGE[1])
    return (
        Flag.OUT_OF_RANGE.where(outside | (missing > MAX_MISSING_ION * balance.system.moles.sum()))
        | Flag.STRONG_COUPLING.where(coupling > MAX_COUPLING)
        | Flag.DEGENERATE.where(log_y > np.log(MAX_DEGENERACY))
        | Flag.LARGE_CORRECTION.where(balance.amounts.sum(axis=0) * density > MAX_MOLAR_DENSITY)
    )
