"""Defaults that can put a result far off, and the warnings about them."""

from collections.abc import Collection

import numpy as np

from hydroeos.errors import warn
from hydroeos.evaluation.points import with_composition
from hydroeos.models import ModelSpec
from hydroeos.physics.atomic.compounds import ATOM_ENERGIES
from hydroeos.physics.constants import AVOGADRO
from hydroeos.physics.elements import Mixture
from hydroeos.physics.radiation import radiation_pressure
from hydroeos.thermo.arrays import Columns, Real

WARNINGS = {
    "radiation": "radiation is left out by default, and would add over 1% to the pressure at some points; "
    "state `radiation` as true or false",
    "metals": "the default metals are C, N, O and Ne alone, but cool gas gets its free electrons from Na, Mg, Si and "
    "Fe, so they may be far too few; state `metals` as gs98 for the solar mixture, or as opal",
    "molecules": "molecules such as CO and H2O are left out by default, and in cool gas this rich in metals they can "
    "change grad_ad by over 10%; state `molecules` as all, or as hydrogen",
}
"""By the option that silences each. The texts are constant, so that Python shows one only once in a loop."""
OF_ELECTRONS = ("electron_density", "eta", "fractions")
"""The results that the default of `metals` puts off. Pressure and heat hardly feel it."""
_RADIATION_SHARE = 0.01
_DONORS = 5e-3
"""Moles of Na, Mg, Al, Si, K, Ca, Cr and Fe in a gram of solar metals. Each gives up one electron easily."""
_DONATED_SHARE = 0.1
_RICH, _COOL = 0.025, 6000
"""Above this Z, and below this many K."""


def _rich_in_metals(mixture: Mixture) -> Real:
    """Where Z is high; but nowhere if the mixture lacks all the elements that `molecules: all` binds."""
    return (mixture.Z > _RICH) & any(element in mixture.moles for element in ATOM_ENERGIES)


def doubtful_defaults(
    spec: ModelSpec, columns: Columns, stated: Collection[str] = (), composition: Columns | None = None
) -> set[str]:
    """Those keys of WARNINGS that are not stated, and matter at some point. `composition` is each point's own."""
    settings, composition, found = spec.settings, composition or {}, set()
    left_out = "radiation" not in stated and not settings["radiation"]
    if left_out and np.any(radiation_pressure(columns["temperature"]) > _RADIATION_SHARE * columns["pressure"]):
        found.add("radiation")
    if "metals" not in stated and settings.get("metals") == "opal":
        donated = _DONORS * AVOGADRO * composition.get("Z", settings["Z"]) * columns["density"]
        if np.any(donated > _DONATED_SHARE * columns["electron_density"]):
            found.add("metals")
    if "molecules" not in stated and settings.get("molecules") == "hydrogen":
        # A point that is flagged has its reason instead.
        cool = (columns["temperature"] < _COOL) & columns["valid"]
        if np.any(cool) and np.any(cool & _rich_in_metals(with_composition(spec.build(), composition).mixture)):
            found.add("molecules")
    return found


def warn_of(doubtful: Collection[str], written: Collection[str] | None) -> None:
    """For an output that holds the `written` quantities, or else the usual ones."""
    for option in sorted(doubtful):
        if option != "metals" or written is None or any(name in written for name in OF_ELECTRONS):
            warn(WARNINGS[option])
