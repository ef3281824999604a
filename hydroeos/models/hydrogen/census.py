"""Species counted from the terms of the expansion. The physical picture has none, so this never enters F."""

from typing import NamedTuple

import numpy as np

from hydroeos.models.hydrogen.expansion import Expansion
from hydroeos.thermo.jet import Array, Real


class Census(NamedTuple):
    """Particles per proton."""

    electrons: Real
    protons: Real
    atoms: Real
    molecules: Real
    cations: Real
    anions: Real

    def fractions(self) -> dict[str, Array]:
        return {
            "H": self.atoms,
            "H+": self.protons,
            "H-": self.anions,
            "H2": 2 * self.molecules,
            "H2+": 2 * self.cations,
        }


def take_census(expansion: Expansion, log_g: Array, exponentials: dict[str, Array]) -> Census:
    """Planck-Larkin atoms, bound clusters, and free charges with their Debye cloud, scaled to hold every proton."""
    log_t = expansion.log_t.value
    free = exponentials["charges"]
    if "polarization" in exponentials:
        free = free + exponentials["polarization"] * expansion.terms["polarization"].amplitude.value
    weight = expansion.atom.weight_table.value(log_t) if "excitation" in exponentials else 1.0
    atoms = 0.5 * weight * exponentials["atoms"]
    molecule, cation, anion = expansion.clusters.bound(log_t, expansion.h2.value, expansion.h4.value)
    molecules = 0.5 * molecule * exponentials["molecules"] if "molecules" in exponentials else 0.0
    electrons = protons = free
    cations = anions = 0.0
    if "ions" in exponentials:
        # The expansion fixes only the product of the two activities; neutrality fixes their ratio.
        decay = expansion.atom.binding - expansion.clusters.cation
        per_charge = np.exp(2 * log_g - decay / expansion.temperature)
        per_proton, per_electron = 2 / 3 * cation * per_charge, 2 / 3 * anion * per_charge
        ratio = np.sqrt((1 + per_proton) / (1 + per_electron))
        electrons, protons = free * ratio, free / ratio
        cations, anions = protons * per_proton, electrons * per_electron
    scale = 1 / (protons + atoms + anions + 2 * (molecules + cations))
    return Census(*(count * scale for count in (electrons, protons, atoms, molecules, cations, anions)))
