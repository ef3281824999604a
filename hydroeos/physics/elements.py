"""The chemical elements that the models know, and mixtures of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydroeos.thermo.jet import Real

_TRACE = 1e-100
"""Moles per gram that keep an element's logarithm finite where a track has none of it."""


class Element(NamedTuple):
    number: int
    mass: float
    """The atomic weight in amu."""


# Standard atomic weights. Those of C, N, O and Ne are the ones in the OPAL 2005 tables,
# and that of Xe is Vorob'ev & Yungman's.
_WEIGHTS = """H 1.00794 He 4.002602 Li 6.941 Be 9.012182 B 10.811 C 12.011 N 14.0067 O 15.9994 F 18.998403 Ne 20.179
    Na 22.98977 Mg 24.305 Al 26.98154 Si 28.0855 P 30.97376 S 32.065 Cl 35.453 Ar 39.948 K 39.0983 Ca 40.078
    Sc 44.95591 Ti 47.867 V 50.9415 Cr 51.9961 Mn 54.93805 Fe 55.845"""
ELEMENTS = {
    symbol: Element(number, float(weight))
    for number, (symbol, weight) in enumerate(re.findall(r"(\w+) ([\d.]+)", _WEIGHTS), 1)
} | {"Xe": Element(54, 131.30)}

OPAL_HYDROGEN_MASS = 1.0079
OPAL_METALS = {"C": 0.2471362, "N": 0.0620778, "O": 0.528368, "Ne": 0.1624178}
"""By number."""


def mass_shares(numbers: Mapping[str, float]) -> dict[str, float]:
    masses = {element: number * ELEMENTS[element].mass for element, number in numbers.items()}
    return {element: mass / sum(masses.values()) for element, mass in masses.items()}


@dataclass(frozen=True)
class Mixture:
    moles: Mapping[str, Real]
    """Moles of nuclei per gram, for each element that is present. Along a track these are vectors, like X and Z."""
    X: Real
    Z: Real

    @classmethod
    def by_mass(cls, x: Real, z: Real, metals: Mapping[str, float], hydrogen_mass: float) -> "Mixture":
        """From the mass fractions X and Z, and the shares of Z."""
        helium = 1 - x - z
        moles = {"H": x / hydrogen_mass, "He": helium * (helium > 1e-14) / ELEMENTS["He"].mass}
        moles |= {name: z * share / sum(metals.values()) / ELEMENTS[name].mass for name, share in metals.items()}
        return cls({name: amount + _TRACE for name, amount in moles.items() if np.any(amount > 0)}, x, z)

    @property
    def mean_mass(self) -> Real:
        """In amu per nucleus."""
        return 1 / sum(self.moles.values())

    @property
    def number_fractions(self) -> dict[str, Real]:
        return {name: amount * self.mean_mass for name, amount in self.moles.items()}

    @property
    def mean_charge(self) -> Real:
        return sum(ELEMENTS[name].number * share for name, share in self.number_fractions.items())
