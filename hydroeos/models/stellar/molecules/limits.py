"""Where the gas with `molecules: all` would condense, or form a molecule that it lacks."""

from collections import Counter
from functools import reduce
from typing import NamedTuple

import numpy as np

from hydroeos.models.stellar.molecules.gas import IdealGas
from hydroeos.models.stellar.molecules.species import kinds_of
from hydroeos.models.stellar.validity import MOLECULAR_METALS
from hydroeos.physics.constants import GAS_CONSTANT
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.reasons import Doubts, Reason
from hydroeos.thermo.tape.constructs import when

MAX_CONDENSED = 0.01
"""The share of the particles that may be supersaturated."""
ICES = 200.0
"""In K. Below it CO2, NH3, CH4 and others freeze out, so every metal but neon and argon counts as supersaturated."""
UNMATCHED = {"C": 0.0, "N": 0.0, "O": 0.0, "Mg": 0.2, "Si": 0.2, "S": 0.2, "Fe": 0.2}
"""How much a neutral nucleus counts towards MOLECULAR_METALS; any other metal's counts in full. Set by hand.

Those with 0.2 have their main molecules or condensates here, but not such as MgO, FeO, S2 and SO2."""
_BONDS_END = 0.8
"""In moles of electrons per cm3. The dense fit has reasons of its own."""
_DEUTERIUM_DEPTH = 620.0
"""In K. D2 lies below the zero of energy, which is H2's, by less than the motion of its molecules at this T."""
_BAR = 1e6


class Condensate(NamedTuple):
    """It is supersaturated below `hottest` if the sum of ln(p/bar) over its `vapours` exceeds a - b/T."""

    vapours: tuple[str, ...]
    a: float
    b: float
    hottest: float
    particles: int
    """That a formula unit takes out of the gas."""
    only_from: str | None = None
    """The one species that condenses, if others keep their share of its elements, as CO does of water's oxygen."""
    not_from: str | None = None
    """A species that keeps its share. CO can give up carbon to graphite by turning into CO2, but CO2 cannot."""

    def most(self, by_nuclei: Real, logs: dict[str, Real]) -> Real:
        """The formula units that could form, from those that the nuclei allow and each species' log amount."""
        if self.only_from:
            return np.exp(logs[self.only_from])
        return by_nuclei - np.exp(logs[self.not_from]) if self.not_from and self.not_from in logs else by_nuclei


CONDENSATES = {
    "water": Condensate(("H2O",), 13.383, 5080, 647, 1, only_from="H2O"),
    "graphite": Condensate(("C",), 18.942, 86_416, 6000, 1, not_from="CO2"),
    "iron": Condensate(("Fe",), 14.870, 46_175, 6000, 1),
    "forsterite": Condensate(("Mg", "Mg", "SiO", "O", "O", "O"), 100.787, 366_777, 6000, 3),
    "silica": Condensate(("SiO", "O"), 36.929, 124_432, 6000, 1),
    "silicon carbide": Condensate(("Si", "C"), 37.051, 148_404, 6000, 1),
}
"""Our fits to the condensed phases of McBride, Zehe & Gordon 2002, NASA/TP-2002-211556: within 6% in T."""


def _supersaturated(gas: IdealGas, temperature: Real) -> Real:
    """The particles that could condense, in moles per gram."""
    moles = gas.nuclei.moles
    found: Real = 0.0
    kinds = {one.name: one for one in kinds_of(gas.variant, moles) if not one.charge}
    logs = {name: np.log(b) for name, b in moles.items()}
    logs |= {
        name: gas.log_amount(one, gas.balance.potentials) for name, one in kinds.items() if one.element in gas.bonding
    }
    to_bar = gas.log_density + gas.log_t + np.log(GAS_CONSTANT / _BAR)
    for one in CONDENSATES.values():
        if kinds.keys() >= {*one.vapours}:
            formula = Counter(element for vapour in one.vapours for element in kinds[vapour].nuclei)
            units = one.most(reduce(np.minimum, [moles[element] / count for element, count in formula.items()]), logs)
            excess = sum(logs[vapour] + to_bar for vapour in one.vapours) - one.a + one.b / temperature
            found += np.where((excess > 0) & (temperature < one.hottest), one.particles * units, 0.0)
    return found


def doubts(gas: IdealGas, shares: dict[str, Real]) -> Doubts:
    """`shares` are the fractions without any molecules of the metals."""
    nuclei, (log_density, log_t) = gas.nuclei, gas.parameters
    temperature = np.exp(log_t)
    cool = temperature < MOLECULAR_METALS[0]
    icy = temperature < ICES * (1 - 1e-12)
    lost = np.where(icy, nuclei.total(0, nuclei.reactive), _supersaturated(gas, temperature))
    atoms = {name: when(nuclei.present[name], nuclei.moles[name] * shares[name]) for name in nuclei.reactive}
    unmatched = sum(UNMATCHED.get(name, 1.0) * moles for name, moles in atoms.items())
    thin = np.exp(log_density) * nuclei.electrons < _BONDS_END
    found = {
        Reason.CONDENSATION: lost > MAX_CONDENSED * gas.particles(gas.balance),
        Reason.OTHER_MOLECULES: thin & (unmatched > MOLECULAR_METALS[1] * nuclei.count),
        Reason.HEAVY_HYDROGEN: temperature * nuclei.count < _DEUTERIUM_DEPTH * nuclei.sums.heavy_hydrogen,
    }
    return {reason: gas.only(when(cool, holds, False), False) for reason, holds in found.items()}
