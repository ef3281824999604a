"""Which elements hold no electrons, to within rounding: (6.17) of docs/theory.md. It needs no equilibrium."""

from functools import partial

import numpy as np

from hydroeos.models.stellar.conditions import Conditions
from hydroeos.models.stellar.moments import ABSENT, POWERS, coefficients, moment_names
from hydroeos.models.stellar.nuclei import BINDING_POWER
from hydroeos.models.stellar.sizes import volume
from hydroeos.models.stellar.species import family_of
from hydroeos.physics.constants import AVOGADRO
from hydroeos.physics.elements import ELEMENTS
from hydroeos.physics.plasma import fermi
from hydroeos.physics.populations import EMPTY
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.tape.constructs import weighted, when


def log_one_electron(here: Conditions, ionization: Real, size: Real) -> Real:
    """ln of the ions with one electron over the bare nuclei, less ln Q; or more than that.

    It is Saha's law with every electron free, which makes eta the highest that it can be, and without the Coulomb
    term, which only unbinds. Each further electron is held more loosely, and takes more room.
    """
    log_y = fermi.log_degeneracy(np.log(here.nuclei.electrons) + (here.log_density + np.log(AVOGADRO)), here.log_t)
    eta = fermi.chemical_potential(log_y, here.log_t, here.variant.has("relativity"))[0]
    return (eta - here.blocking + ionization * np.exp(-here.log_t) - size * here.volume_cost) * here.t_over_tb


def log_bound_states(here: Conditions, log_ionization: Real) -> Real:
    """What such an ion's ln Q adds, at most. Q is about 2 in cold gas, and falls as (I/kT)^2 in hot gas, by (6.1)."""
    return (np.log(2) + 2 * np.minimum(log_ionization - here.log_t, 0)) * (here.t_over_tb**4 * here.t_over_tb)


def _last_electron(here: Conditions, element: str) -> tuple[Real, Real]:
    """Its ionization energy, and the volume that it takes."""
    nuclei, (*_, last, nucleus) = here.nuclei, family_of(element, here.variant.conventions).stages
    ionization = (nucleus.energy - last.energy) * nuclei.stretch(element, BINDING_POWER)
    return ionization, volume(last) / nuclei.stretch(element, 1) ** 3


def holds_electrons(here: Conditions, element: str) -> Real:
    return log_one_electron(here, *_last_electron(here, element)) > EMPTY


def bound_share(here: Conditions) -> Real:
    """The share of the electrons that are bound: rough, and rather too high."""

    def bound(element: str) -> Real:
        holding, (ionization, size) = holds_electrons(here, element), _last_electron(here, element)
        log_ions = log_one_electron(here, ionization, size) + log_bound_states(here, np.log(ionization))
        each = np.where(log_ions < 0, np.exp(np.minimum(log_ions, 0)), ELEMENTS[element].number)
        return when(holding, here.nuclei.moles[element] * each)

    return here.nuclei.sum_over(bound) / here.nuclei.electrons


def bare_log_moments(here: Conditions) -> list[Real]:
    """The log moments if all nuclei were bare, when the moments are sums of powers of Z."""
    bare = [coefficients(family_of(name, here.variant.conventions).stages[-1]) for name in here.nuclei.moles]
    return [
        np.log(weighted(row, list(here.nuclei.stretched(POWERS.get(name, 0)).values())) if row.any() else ABSENT)
        for name, row in zip(moment_names(), np.transpose(bare), strict=True)
    ]


def is_bare(here: Conditions) -> Real:
    """Whether no element holds electrons. Even a trace counts, since a stellar code asks for slopes by its amount."""
    return np.equal(here.nuclei.sum_over(partial(holds_electrons, here)), 0)
