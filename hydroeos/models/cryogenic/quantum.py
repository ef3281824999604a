"""A calibrated stand-in for the quantum correction, with the five fitted constants in `pairs.PAIRS`.

It is the first Wigner-Kirkwood term with a Feynman-Kleinert width, which stays finite as T goes to zero.
"""

from hydroeos.models.cryogenic.fluid import Fluid
from hydroeos.models.cryogenic.pairs import MASSES, QUANTUM_SCALE
from hydroeos.thermo.jet import Jet, total


def quantum(fluid: Fluid) -> Jet:
    terms = []
    for pair, (steep, soft) in fluid.yukawa_averages.items():
        y = pair.quantum_temperature / 2 * fluid.inverse_t
        saturation = 3 * (y * (-2 / (-2 * y).expm1() - 1) - 1) / y**2
        classical = QUANTUM_SCALE * (1 / MASSES[pair.i] + 1 / MASSES[pair.j]) / 24 * fluid.inverse_t
        width = pair.quantum_strength / pair.size**2 * classical * saturation
        terms.append((pair.steep**2 * steep - pair.soft**2 * soft) * (width * fluid.strength(pair)))
    return total(terms)
