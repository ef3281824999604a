"""What the model sees of a composition; and what isotopes and free neutrons add to the ideal gas, (6.15)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hydroeos.physics.constants import AMU, AVOGADRO, ELECTRON_MASS, NEUTRON_MASS, quantum_density
from hydroeos.physics.elements import ELEMENTS, HEAVIEST, Mixture
from hydroeos.physics.neutral.condensation import NOBLE_GASES
from hydroeos.physics.plasma.melting import looseness, melting_coupling, misfit_with_heavier
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.tape.constructs import weighted, when
from hydroeos.thermo.tape.recorder import Recorder

LIGHT = ("H", "He")
BINDING_POWER = 2.4
"""The energy that strips a heavy atom goes nearly as this power of Z."""
_POWERS = (1, 5 / 3, 2, BINDING_POWER)


def _bare(charge: Real, mass: Real) -> Real:
    """The nucleus's mass in grams, from the atom's in amu."""
    return mass * AMU - charge * ELECTRON_MASS


class IsotopeSums(NamedTuple):
    """All that the model needs to know of the isotopes. Each is a sum over them, of their moles per gram times:"""

    ideal: Real
    """ln(moles) - (3/2) ln(M/M_e). The species have their elements' standard masses M_e."""
    log_mass: Real
    """ln of the bare nucleus's mass in grams, as the ideal gas has it: that of the element's, times M/M_e."""
    charge_over_mass: Real
    heavy_hydrogen: Real
    """1 for deuterium and tritium."""
    tritium: Real
    heavier: Real = 0.0
    """1 for a nucleus beyond the heaviest element. It counts as an isotope of that one, and these make up for it:"""
    more_charge: Real = 0.0
    more_z53: Real = 0.0
    more_z2: Real = 0.0
    more_binding: Real = 0.0
    """Its charge to each of _POWERS, less that element's."""

    @classmethod
    def of_one(cls, charge: Real, mass: Real, standard_mass: Real, moles: Real) -> "IsotopeSums":
        """The masses are those of atoms, in amu."""
        bare, last = _bare(charge, mass), ELEMENTS[HEAVIEST].number
        log_mass = np.log(_bare(np.minimum(charge, last), standard_mass) * (mass / standard_mass))
        ideal = np.log(moles) - 1.5 * np.log(mass / standard_mass)
        heavy, tritium = (moles * ((charge < 2) & (mass > least)) for least in (1.5, 2.5))
        more = (moles * when(charge > last, charge**power - last**power) for power in _POWERS)
        return cls(
            moles * ideal, moles * log_mass, moles * (charge / bare), heavy, tritium, moles * (charge > last), *more
        )

    def more(self, power: float) -> Real:
        """What the nuclei beyond the heaviest element add to the sum of Z to this power: see (6.18)."""
        return self[_POWERS.index(power) - len(_POWERS)] if power else 0.0


def standard_mass(element: str, hydrogen_mass: float) -> float:
    return hydrogen_mass if element == "H" else ELEMENTS[element].mass


@dataclass(frozen=True)
class Nuclei:
    """Amounts are in moles per gram."""

    moles: dict[str, Real]
    """By element. None is zero: an element that is absent has a trace."""
    present: dict[str, Real]
    """Whether the mixture has each element. One tape of the C library serves every mixture, and skips the others."""
    sums: IsotopeSums
    neutrons: Real = 0.0
    """Free ones. No sum over the nuclei counts them."""

    @classmethod
    def of(cls, mixture: Mixture, hydrogen_mass: float) -> "Nuclei":
        each = [
            IsotopeSums.of_one(one.charge, one.mass, standard_mass(one.element, hydrogen_mass), one.moles)
            for one in mixture.isotopes
        ]
        sums = IsotopeSums(*map(sum, zip(*each, strict=True)))
        return cls(mixture.moles, dict.fromkeys(mixture.moles, True), sums, mixture.neutrons)

    @property
    def numbers(self) -> list[Real]:
        """All but `present`, as `from_numbers` takes them."""
        return [*self.moles.values(), *self.sums, self.neutrons]

    @staticmethod
    def count_of_numbers(elements: int) -> int:
        return elements + len(IsotopeSums._fields) + 1

    @classmethod
    def from_numbers(cls, present: dict[str, Real], numbers: list[Real]) -> "Nuclei":
        return cls(
            dict(zip(present, numbers, strict=False)), present, IsotopeSums(*numbers[len(present) : -1]), numbers[-1]
        )

    @classmethod
    def as_inputs(cls, recorder: Recorder, present: dict[str, Real]) -> "Nuclei":
        """Whose `numbers` are the next inputs of a tape."""
        return cls.from_numbers(present, [recorder.input() for _ in range(cls.count_of_numbers(len(present)))])

    def total(self, power: float, elements: tuple[str, ...] | None = None) -> Real:
        """The sum of Z to this power, over all nuclei or those of some elements."""
        names = [name for name in self.moles if elements is None or name in elements]
        powers, moles = [ELEMENTS[name].number ** power for name in names], [self.moles[name] for name in names]
        return weighted([*powers, HEAVIEST in names], [*moles, self.sums.more(power) if HEAVIEST in names else 0.0])

    def stretch(self, element: str, power: float) -> Real:
        """The mean of Z to this power among an element's nuclei, over its own: 1, but for those beyond the heaviest."""
        more = self.sums.more(power) if element == HEAVIEST else 0.0
        return 1 + more * (1 / self.moles[element]) / ELEMENTS[element].number ** power

    def stretched(self, power: float) -> dict[str, Real]:
        """Each element's moles, times its `stretch`."""
        more = self.sums.more(power) / ELEMENTS[HEAVIEST].number ** power
        return {name: moles + more if name == HEAVIEST else moles for name, moles in self.moles.items()}

    def sum_over(self, part: Callable[[str], Real], elements: Iterable[str] | None = None) -> Real:
        """Of a part for each element that is present, or for each of some."""
        parts = [when(self.present[name], part(name)) for name in (self.moles if elements is None else elements)]
        return weighted([1] * len(parts), parts)

    @cached_property
    def n_log_n(self) -> Real:
        """The sum of N ln N over the elements."""
        return self.sum_over(lambda name: self.moles[name] * np.log(self.moles[name]))

    @cached_property
    def metals(self) -> tuple[str, ...]:
        return tuple(name for name in self.moles if name not in LIGHT)

    @cached_property
    def reactive(self) -> tuple[str, ...]:
        """The metals that form molecules: all but neon and argon."""
        return tuple(name for name in self.metals if name not in NOBLE_GASES)

    @cached_property
    def count(self) -> Real:
        return self.total(0)

    @cached_property
    def electrons(self) -> Real:
        """Free and bound."""
        return self.total(1)

    @cached_property
    def number_fractions(self) -> dict[str, Real]:
        return {name: moles * (1 / self.count) for name, moles in self.moles.items()}

    @cached_property
    def melting_coupling(self) -> Real:
        def misfit(name: str) -> Real:
            return self.total(5 / 3, (name,)) * misfit_with_heavier(name, self.moles)

        return melting_coupling(self.sum_over(misfit) / (self.count * self.total(5 / 3)))

    @cached_property
    def loose_share(self) -> Real:
        """Of the ions, those that are still weakly coupled when the mixture freezes."""
        log_unit = np.log(self.melting_coupling * self.count / self.total(5 / 3))
        return self.sum_over(lambda name: self.moles[name] * looseness(log_unit + self.log_z53(name))) / self.count

    def log_z53(self, element: str) -> Real:
        """ln of the mean Z^(5/3) of its nuclei."""
        return np.log(ELEMENTS[element].number ** (5 / 3) * self.stretch(element, 5 / 3))


def isotopes(nuclei: Nuclei) -> Real:
    """F/RT of their own masses, and of their mixing within each element."""
    return nuclei.sums.ideal - nuclei.n_log_n


def mixing_entropy(nuclei: Nuclei, hydrogen_mass: float) -> Real:
    """S/R of all the isotopes' disorder: minus the sum of N ln x. It is all that a crystal keeps at 0 K."""
    standard = [np.log(_bare(ELEMENTS[name].number, standard_mass(name, hydrogen_mass))) for name in nuclei.moles]
    of_masses = 1.5 * (nuclei.sums.log_mass - weighted(standard, list(nuclei.moles.values())))
    return nuclei.count * np.log(nuclei.count) - nuclei.sums.ideal - of_masses


def log_neutron_degeneracy(moles: Real, log_density: Real, log_t: Real) -> Real:
    """ln(n Lambda^3)."""
    return log_density - 1.5 * log_t + np.log(moles * (AVOGADRO / quantum_density(NEUTRON_MASS * AMU)))


def neutrons(moles: Real, log_density: Real, log_t: Real) -> Real:
    """F/RT of a classical gas. Like the nuclei, it is counted without its spin."""
    return (log_neutron_degeneracy(moles, log_density, log_t) - 1) * moles
