"""The shape factor of the H2 dumbbell, which scales the repulsion of hard spheres."""

from collections.abc import Sequence

from hydroeos.models.cryogenic.pairs import HELIUM, HYDROGEN
from hydroeos.thermo.jet import Jet, total

_BOND = 0.7414


def _dumbbell(own: Jet, partner: Jet) -> tuple[Jet, Jet]:
    """X Y / 18 and W, where pi W/6 is the volume that a sphere cannot enter, and X and Y are its derivatives."""
    both, bond = own + partner, _BOND
    chord = (both**2 - bond**2).sqrt()
    angle = (bond / chord).arctan()
    h0, h1 = chord * angle / 2, (both * angle / chord - bond / both) / 2
    h2 = (bond / both**2 - bond / chord**2 - bond**2 * angle / chord**3) / 2
    volume = own**3 + 1.5 * bond * (own**2 + partner**2) - bond**3 / 2 - 3 * partner**2 * h0
    x = 3 * own**2 + 3 * bond * both - 6 * partner * h0 - 6 * partner**2 * h1
    y = 6 * (own + bond - h0) - 24 * partner * h1 - 12 * partner**2 * h2
    return x * y / 18, volume


def shape_factor(c: dict[int, Jet], d: Sequence[Jet]) -> Jet:
    """From the mole fractions and the diameters."""
    if HYDROGEN not in c:
        return Jet(1.0)
    spheres = c[HELIUM] * d[HELIUM] ** 3 if HELIUM in c else Jet(0.0)
    parts = {j: _dumbbell(d[HYDROGEN], d[j]) for j in c}
    above, below = (spheres + c[HYDROGEN] * total(c[j] * parts[j][side] for j in c) for side in (0, 1))
    return above / below
