"""Hard spheres (Boublik; Mansoori, Carnahan, Starling & Leland) and their non-additivity."""

from math import pi

from hydroeos.models.cryogenic.fluid import Fluid
from hydroeos.models.cryogenic.pairs import HELIUM, HYDROGEN, PAIRS
from hydroeos.thermo.jet import Jet


def hard_spheres(fluid: Fluid) -> Jet:
    """With the shape factor, as is `non_additivity`."""
    first, second, third = fluid.moments
    f1, f3, ratio = 3 * first * second / third, second**3 / third**2, fluid.packing * fluid.crowding
    shape = fluid.shape
    return ratio * (f1 * shape + fluid.crowding * (f3 * shape)) + (-fluid.packing).log1p() * ((f3 - 1) * shape)


def non_additivity(fluid: Fluid) -> Jet:
    if len(fluid.fractions) == 1:
        return Jet(0.0)
    additive = fluid.contact_distance(HELIUM, HYDROGEN)
    shell = 4 * pi * fluid.fractions[HELIUM] * fluid.fractions[HYDROGEN] * additive**2 * (fluid.diameters[2] - additive)
    return fluid.density * fluid.contact_values[PAIRS[2]] * (shell * fluid.shape)
