"""Where dense molecules are not what `molecules: all` makes of them. Every boundary is set by hand."""

import numpy as np

from hydroeos.models.stellar.dense.fluids import WATER_ELECTRONS
from hydroeos.models.stellar.dense.water import water_in
from hydroeos.models.stellar.nuclei import Nuclei
from hydroeos.physics.elements import ELEMENTS
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.reasons import Doubts, Reason


def _crowded(nuclei: Nuclei, density: Real, temperature: Real) -> Real:
    """Molecules other than water have only their atoms' repulsion, and no attraction."""
    electrons = nuclei.total(1, nuclei.reactive) - ELEMENTS["O"].number * water_in(nuclei)
    unbroken = (temperature < 1e4) & (density * nuclei.electrons < 0.8)
    return unbroken & (electrons > 0.2 * nuclei.electrons) & (electrons * density > 0.003 * (1 + temperature / 1000))


def _ice(nuclei: Nuclei, temperature: Real, pressure: Real) -> Real:
    """A power law through the point at which ice VII melts under 20.6 GPa. It covers superionic water too."""
    melting = np.minimum(715 * (np.maximum(pressure, 0) / 2.06e11) ** 0.875, 7000)
    return (WATER_ELECTRONS * water_in(nuclei) > 0.75 * nuclei.electrons) & (temperature < melting)


def _cold_water(nuclei: Nuclei, particles: Real, n: Real, temperature: Real) -> Real:
    """Its spline has no tension, and pays for that in cv: by several k for each molecule, from about n = 0.1."""
    water = water_in(nuclei)
    # `particles` has each molecule of water as an atom and H2.
    share = water / (particles - water) * np.minimum(n / 0.1, 1)
    return (share > 0.02) & (temperature < 650 + 300 * np.minimum(n / 0.4, 1))


def molecular_doubts(nuclei: Nuclei, particles: Real, density: Real, temperature: Real, pressure: Real) -> Doubts:
    return {
        Reason.DENSE_MOLECULES: _crowded(nuclei, density, temperature),
        Reason.ICE: _ice(nuclei, temperature, pressure),
        Reason.COLD_WATER: _cold_water(nuclei, particles, density * nuclei.electrons, temperature),
    }
