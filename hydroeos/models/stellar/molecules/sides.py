"""The two sides of the join, with the molecules and the molecular ions: section 8 of docs/theory.md."""

from collections.abc import Callable

import numpy as np

from hydroeos.models.stellar.chemical_picture import Matter
from hydroeos.models.stellar.molecules import fractions, limits
from hydroeos.models.stellar.molecules.charges import Charges
from hydroeos.models.stellar.molecules.fractions import Shares
from hydroeos.models.stellar.molecules.gas import IdealGas
from hydroeos.physics.atomic.compounds import energy_of_atoms
from hydroeos.physics.constants import GAS_CONSTANT
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.reasons import Doubts, Reason, either


def _with_term(matter: Matter, term: Real) -> Matter:
    def terms() -> dict[str, Real]:
        found = matter.terms()
        return found | {"molecules": found.get("molecules", 0.0) + term}

    return matter._replace(free_energy=matter.free_energy + term, terms=terms)


def _changed(side: Matter, change: Callable[[Shares], Shares], only: Callable[[Real, Real], Real]) -> Matter:
    def changed() -> Shares:
        before = side.fractions()
        return {name: only(share, before.get(name, 0.0)) for name, share in change(before).items()}

    return side._replace(fractions=changed)


def _doubted(gas: IdealGas, side: Matter) -> Matter:
    """The gas's own doubts replace the one that it answers."""
    if not gas.variant.all_molecules:
        return side
    kept: Doubts = {reason: holds for reason, holds in side.doubts.items() if reason is not Reason.METAL_MOLECULES}
    return side._replace(doubts=either(kept, limits.doubts(gas, side.fractions())))


def _bonded(gas: IdealGas, side: Matter, weight: Real) -> Matter:
    """Its particles and fractions, when the molecules have this weight."""
    if not gas.molecules:
        return side
    lost = gas.only(weight * (1 - gas.particles(gas.balance) / gas.particles(gas.plain)))
    side = side._replace(heavy_particles=side.heavy_particles * (1 - lost))
    return _changed(side, lambda shares: fractions.bonded(gas, shares, weight), gas.only)


def _recharged(gas: IdealGas, ideal: Charges, side: Matter, weight: Real) -> Matter:
    """Its electrons change by the factor by which the new species change those of the ideal gas."""
    old = side.log_electrons
    new = old + gas.only_cool(weight * ideal.log_gain)
    side = side._replace(log_electrons=new)
    return _changed(side, lambda shares: fractions.recharged(gas, shares, ideal, weight, old, new), gas.only_cool)


def in_picture(gas: IdealGas, ideal: Charges, picture: Matter) -> Matter:
    """The chemical picture, with the molecules and their free energy (8.3)."""
    picture, weight = _recharged(gas, ideal, _doubted(gas, picture), gas.reach.ions), gas.reach.in_picture
    if gas.molecules:
        picture = _with_term(picture, gas.only(weight * (gas.balance.free_energy - gas.plain.free_energy)))
    return _bonded(gas, picture, weight)


def in_fit(gas: IdealGas, ideal: Charges, fit: Matter) -> Matter:
    """The fit with the molecules, which its F has already. In cool, thin matter the ideal gas replaces the estimate."""
    weight = gas.reach.over_estimate
    fit = _recharged(gas, ideal, _doubted(gas, fit), gas.reach.ions - weight)
    old = fit.log_electrons
    fit = fit._replace(
        log_electrons=old + gas.only_cool(weight * (ideal.log_electrons - old)),
        heavy_particles=fit.heavy_particles + gas.only_cool(weight * (gas.particles(gas.plain) - fit.heavy_particles)),
    )
    fit = _changed(fit, lambda shares: fractions.blended(gas, shares, ideal, weight, old), gas.only_cool)
    return _bonded(gas, fit, gas.reach.bonds_in_fit)


def from_ground_state(gas: IdealGas, matter: Matter) -> Matter:
    """With the zero of energy moved below every molecule."""
    if not gas.variant.all_molecules:
        return matter
    energy = energy_of_atoms(gas.variant.molecules, gas.nuclei.moles)
    return _with_term(matter, energy / GAS_CONSTANT * np.exp(-gas.log_t))
