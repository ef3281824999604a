"""Atoms and atomic ions: ionization energies and levels."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hydroeos.physics.atomic.levels import Levels, rydberg_series
from hydroeos.physics.constants import AMU, ELECTRON_MASS, EV_KELVIN, RYDBERG_KELVIN, WAVENUMBER_KELVIN
from hydroeos.physics.elements import ELEMENTS
from hydroeos.physics.records import numbers, records
from hydroeos.thermo.arrays import Array

_SAME_TERM = 0.02
"""A series counts as built on the ground term of its core if its limit lies within this fraction of the first."""


def ion_name(formula: str, charge: int) -> str:
    """O, O+, O++, O+3, ...: a digit before the sign would read as a molecule."""
    return formula + {-1: "-", 0: "", 1: "+", 2: "++"}.get(charge, f"+{charge}")


@cache
def _observed() -> dict[tuple[str, int], list[tuple[str, Array]]]:
    series: dict[tuple[str, int], list[tuple[str, Array]]] = {}
    for element, charge, limit, *entries in records("levels.txt"):
        series.setdefault((element, int(charge)), []).append((limit, np.array(numbers(entries)).T))
    return series


@dataclass(frozen=True)
class Ion:
    element: str
    charge: int
    ionization: float
    """In kelvins; infinite for a bare nucleus."""
    weight: float
    """Of the ground term."""
    shell: int
    """The outermost occupied one."""
    core_weight: float
    """Of the next ion's ground term."""

    @property
    def name(self) -> str:
        return ion_name(self.element, self.charge)

    @property
    def electrons(self) -> int:
        return ELEMENTS[self.element].number - self.charge

    @property
    def has_levels(self) -> bool:
        """Whether its levels are known, from observation or by formula."""
        return self.electrons < 2 or (self.element, self.charge) in _observed()

    def ground_configuration(self) -> Levels:
        """Its levels where they are observed, else the ground term as one level."""
        weight, energy = np.array([[self.weight], [0.0]])
        if (self.element, self.charge) in _observed():
            weight, energy = _observed()[self.element, self.charge][0][1] * [[1], [WAVENUMBER_KELVIN]]
        return Levels(weight, energy, self.ionization - energy)

    def excited_levels(self, *, complete: bool) -> Levels:
        """The observed levels above the ground configuration, each with the limit of its own series.

        With `complete`, hydrogen-like shells on the core's ground term supply the weight that observation lacks.
        A one-electron ion is always complete.
        """
        if self.electrons == 1:
            return rydberg_series(self.ionization, self.ionization, first=2)
        levels = Levels(*np.empty((3, 0)))
        if not self.electrons:
            return levels
        reduced = 1 / (1 + ELECTRON_MASS / (ELEMENTS[self.element].mass * AMU))
        rydberg = (self.charge + 1) ** 2 * RYDBERG_KELVIN * reduced
        missing = rydberg_series(self.ionization, rydberg, self.core_weight, self.shell + 1)
        for text, (weight, energy, shell) in _observed().get((self.element, self.charge), [])[1:]:
            limit = float(text) * WAVENUMBER_KELVIN
            levels += Levels(weight, energy * WAVENUMBER_KELVIN, limit - energy * WAVENUMBER_KELVIN)
            if limit < (1 + _SAME_TERM) * self.ionization:
                shells = self.shell + 1 + np.arange(missing.weight.size - 1)
                seen = np.append(((shell == shells[:, None]) * weight).sum(axis=1), 0)
                missing = replace(missing, weight=missing.weight - seen)
        return levels + missing[(missing.weight > 0) & (missing.energy > 0)] if complete else levels

    def levels(self, *, complete: bool = True) -> Levels:
        return self.ground_configuration() + self.excited_levels(complete=complete)


@cache
def _stages() -> dict[str, list[list[float]]]:
    return {element: numbers(entries) for element, *entries in records("ions.txt")}


def ions(element: str) -> list[Ion]:
    """Every stage for which there are data, from the atom up."""
    rows = _stages()[element]
    if len(rows) == ELEMENTS[element].number:
        rows = [*rows, [np.inf, 1, 0], [np.inf, 1, 0]]
    return [
        Ion(element, charge, energy * EV_KELVIN, weight, int(shell), rows[charge + 1][1])
        for charge, (energy, weight, shell) in enumerate(rows[:-1])
    ]


def stripping_energy(element: str, charge: int = 0) -> float:
    """In kelvins: what takes all the electrons from the atom, or from its ion of this charge."""
    return sum(ion.ionization for ion in ions(element)[charge:-1])
