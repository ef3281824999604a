"""Diatomic molecules and H-: binding energies and levels. Weights leave out nuclear spin."""

from functools import cache

import numpy as np

from hydroeos.physics.constants import EV_KELVIN, WAVENUMBER_KELVIN
from hydroeos.physics.levels import Levels
from hydroeos.physics.records import records

HYDROGEN_DISSOCIATION = {"H2": 36118.0695 * WAVENUMBER_KELVIN, "H2+": 2.650639 * EV_KELVIN}
"""In kelvins (Roueff et al. 2019; Barklem & Collet 2016)."""
HYDROGEN_AFFINITY = 0.754195 * EV_KELVIN
"""Of the one bound state of H- (Lykke, Murray & Lineberger 1991)."""


@cache
def hydrogen_levels(name: str) -> Levels:
    """Every bound level of H2 or H2+, with ortho and para forms in equilibrium."""
    rows = [
        np.array(energies, float) for molecule, _, *energies in records("hydrogen_molecules.txt") if molecule == name
    ]
    j = np.concatenate([np.arange(row.size) for row in rows])
    energy = np.concatenate(rows) * WAVENUMBER_KELVIN
    weight = (2 * j + 1) * np.where(j % 2, 0.75, 0.25) * (2 if name == "H2+" else 1)
    return Levels(weight, energy, HYDROGEN_DISSOCIATION[name] - energy)
