"""Hard spheres (Boublik; Mansoori, Carnahan, Starling & Leland), with the shape factor."""

from hydroeos.models.cryogenic.fluid import Fluid
from hydroeos.thermo.jet import Jet


def hard_spheres(fluid: Fluid) -> Jet:
    first, second, third = fluid.moments
    f1, f3, ratio = 3 * first * second / third, second**3 / third**2, fluid.packing * fluid.crowding
    shape = fluid.shape
    return ratio * (f1 * shape + fluid.crowding * (f3 * shape)) + (-fluid.packing).log1p() * ((f3 - 1) * shape)
