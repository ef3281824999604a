"""Where neutral particles are too close to count as ideal."""

from hydroeos.models.hydrogen.census import Census
from hydroeos.models.hydrogen.expansion import Expansion
from hydroeos.thermo.jet import Array

MAX_NEUTRAL_DENSITY = 4e21
"""Protons per cm3 in atoms and molecules (0.007 g/cm3), where their repulsion adds about 3% to the pressure."""


def crowded(expansion: Expansion, census: Census) -> Array:
    neutral = 1 - census.protons
    return neutral * neutral * expansion.protons > MAX_NEUTRAL_DENSITY
