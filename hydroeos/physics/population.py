"""The ideal mixture of heavy species that conserves every element. Amounts are moles per gram; points run last."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hydroeos.physics.species import Species
from hydroeos.thermo.jet import Array

_FLOOR = -300.0
"""Below exp(_FLOOR) a share changes no sum, but would bring slow subnormal arithmetic."""
_SWEEPS = 12
"""Over two elements that form a molecule together. In air each sweep gains more than a digit."""


class _Group(NamedTuple):
    """Neighbouring species with the same nuclei."""

    rows: slice
    elements: tuple[int, ...]


class Populations:
    """`species` lists those with the same nuclei side by side. At most one kind of molecule joins two elements."""

    def __init__(self, species: Sequence[Species], elements: Sequence[str]) -> None:
        self.nuclei = np.array([[one.nuclei.count(element) for one in species] for element in elements], float)
        starts = [i for i, one in enumerate(species) if i == 0 or one.nuclei != species[i - 1].nuclei]
        self.groups = [
            _Group(slice(start, end), tuple(map(elements.index, species[start].nuclei)))
            for start, end in zip(starts, [*starts[1:], len(species)], strict=True)
        ]
        self.link = next((group.elements for group in self.groups if len(set(group.elements)) == 2), None)
        self.members = [np.flatnonzero(row) for row in self.nuclei]

    def _potential(self, moles: Array, single: Array, double: Array | None) -> Array:
        """ln x, where exp(single) x + 2 exp(double) x^2 holds all of the element."""
        log_moles = np.log(moles)
        if double is None:
            return log_moles - single
        paired = 0.5 * (double + (log_moles + np.log(2)))
        top = np.maximum(single, paired)
        half, root = 0.5 * np.exp(np.maximum(single - top, _FLOOR)), np.exp(np.maximum(paired - top, _FLOOR))
        return log_moles - top - np.log(half + np.sqrt(half * half + root * root))

    def fill(self, log_weights: Array, moles: Array) -> tuple[Array, Array]:
        """The amounts weight x exp(the potentials of its nuclei), and those potentials. Overwrites its argument."""
        tops, log_sums = {}, {}
        for rows, elements in self.groups:
            part = log_weights[rows]
            tops[elements] = part.max(axis=0)
            part -= tops[elements]
            np.exp(np.maximum(part, _FLOOR, out=part), out=part)
            log_sums[elements] = tops[elements] + np.log(part.sum(axis=0))
        potentials = np.array([self._potential(row, log_sums[e,], log_sums.get((e, e))) for e, row in enumerate(moles)])
        if self.link:
            for _ in range(_SWEEPS):
                for e, other in (self.link, self.link[::-1]):
                    single = np.logaddexp(log_sums[e,], log_sums[self.link] + potentials[other])
                    potentials[e] = self._potential(moles[e], single, log_sums.get((e, e)))
        for rows, elements in self.groups:
            log_weights[rows] *= np.exp(np.maximum(tops[elements] + sum(potentials[e] for e in elements), _FLOOR))
        return log_weights, potentials

    def conserved(self, amounts: Array, projections: Array) -> Array:
        """Vectors whose dot products are what conservation removes from sum_s N_s u_s v_s.

        `projections[e, i]` is sum_s nuclei_es N_s u_is, for some vectors u_i over the species.
        """
        norms = self.nuclei**2 @ amounts
        if self.link:
            first, second = self.link
            overlap = (self.nuclei[first] * self.nuclei[second]) @ amounts
            projections[second] -= overlap / norms[first] * projections[first]
            norms[second] -= overlap**2 / norms[first]
        return projections / np.sqrt(norms)[:, None]
