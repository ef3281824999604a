"""The heavy species of a chemical picture, and their ideal statistical weights."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hydroeos.physics.atomic.atoms import Ion, ion_name, stripping_energy
from hydroeos.physics.atomic.levels import Levels
from hydroeos.physics.constants import AMU, AVOGADRO, ELECTRON_MASS, GAS_CONSTANT, quantum_density
from hydroeos.thermo.arrays import Real


@dataclass(frozen=True)
class Species:
    nuclei: tuple[str, ...]
    """One element for an atom or atomic ion, two for a molecule."""
    charge: int
    mass: float
    """In grams."""
    energy: float
    """Of its ground state in kelvins, counted from the ground state of the elements."""
    levels: Levels
    ion: Ion | None = None

    @property
    def name(self) -> str:
        formula = f"{self.nuclei[0]}2" if self.nuclei == self.nuclei[:1] * 2 else "".join(self.nuclei)
        return ion_name(formula, self.charge)


def ladder(stages: Sequence[Ion], weight: float, energy: float = 0.0) -> list[Species]:
    """An element's ionization stages, given the atom's weight in amu and its energy."""
    species = []
    for ion in stages:
        mass = weight * AMU - ion.charge * ELECTRON_MASS
        species.append(Species((ion.element,), ion.charge, mass, energy, ion.levels(), ion))
        energy += ion.ionization
    return species


def diatomic(first: Species, second: Species, dissociation: float, levels: Levels) -> Species:
    """The molecule that two species form."""
    energy = first.energy + second.energy - dissociation
    return Species(first.nuclei + second.nuclei, first.charge + second.charge, first.mass + second.mass, energy, levels)


def translation(species: Species, log_t: Real) -> Real:
    """ln(exp(-E/kT) / (N_A lambda^3)). Add ln Q and subtract ln rho for the statistical weight in moles per gram."""
    return 1.5 * log_t - species.energy * np.exp(-log_t) + np.log(quantum_density(species.mass) / AVOGADRO)


def electron_weight(log_density: Real, log_t: Real) -> Real:
    """The logarithm of a classical free electron's statistical weight, in moles per gram."""
    return 1.5 * log_t - log_density + np.log(2 * quantum_density(ELECTRON_MASS) / AVOGADRO)


def formation_energy(species: Iterable[Species], moles: Mapping[str, Real], fractions: Mapping[str, Real]) -> Real:
    """In erg/g. `fractions` holds each species' share of the nuclei of its first element."""
    return GAS_CONSTANT * sum(
        one.energy / one.nuclei.count(one.nuclei[0]) * moles[one.nuclei[0]] * fractions[one.name] for one in species
    )


def binding_energy(species: Sequence[Species], moles: Mapping[str, Real]) -> Real:
    """The energy in erg/g from the ground state to bare nuclei and electrons at rest."""
    energy = 0.0
    for element, amount in moles.items():
        top = max((one for one in species if one.nuclei == (element,)), key=lambda one: one.charge)
        energy = energy + amount * (top.energy + stripping_energy(element, top.charge))
    return GAS_CONSTANT * energy
