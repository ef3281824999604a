"""The ideal mixture of heavy species that conserves every element. Amounts are moles per gram; points run last."""

from collections.abc import Callable, Sequence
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


def _potential(moles: Array, single: Array, double: Array | None) -> Array:
    """ln x, where exp(single) x + 2 exp(double) x^2 holds all of an element."""
    log_moles = np.log(moles)
    if double is None:
        return log_moles - single
    paired = 0.5 * (double + (log_moles + np.log(2)))
    top = np.maximum(single, paired)
    half, root = 0.5 * np.exp(np.maximum(single - top, _FLOOR)), np.exp(np.maximum(paired - top, _FLOOR))
    return log_moles - top - np.log(half + np.sqrt(half * half + root * root))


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
        self.molecular = {e for group in self.groups if len(group.elements) == 2 for e in group.elements}
        self.members = [slice(held[0], held[-1] + 1) for held in map(np.flatnonzero, self.nuclei)]
        """For each element, the rows within which its species lie."""

    def fill(self, log_weights: Array, moles: Array) -> tuple[Array, Callable[[], Array]]:
        """The amounts weight x exp(the potentials of its nuclei), and a way to those potentials.

        `moles` has a row for each element. `log_weights` is overwritten.
        """
        tops, sums = {}, {}
        for rows, elements in self.groups:
            part = log_weights[rows]
            tops[elements] = part.max(axis=0)
            part -= tops[elements]
            np.exp(np.maximum(part, _FLOOR, out=part), out=part)
            sums[elements] = part.sum(axis=0)
        logs = {key: tops[key] + np.log(sums[key]) for key in tops if key[0] in self.molecular}
        bound = {e: _potential(moles[e], logs[e,], logs.get((e, e))) for e in self.molecular}
        if self.link:
            for _ in range(_SWEEPS):
                before = bound[self.link[0]]
                for e, other in (self.link, self.link[::-1]):
                    bound[e] = _potential(
                        moles[e], np.logaddexp(logs[e,], logs[self.link] + bound[other]), logs.get((e, e))
                    )
                if not (np.abs(bound[self.link[0]] - before) > 1e-13).any():
                    break
        for rows, elements in self.groups:
            if elements[0] in bound:
                log_weights[rows] *= np.exp(np.maximum(sum((bound[e] for e in elements), tops[elements]), _FLOOR))
            else:
                log_weights[rows] *= moles[elements[0]] / sums[elements]

        def potentials() -> Array:
            return np.array(
                [bound[e] if e in bound else np.log(row / sums[e,]) - tops[e,] for e, row in enumerate(moles)]
            )

        return log_weights, potentials

    def conserved(self, amounts: Array, projections: Array) -> Array:
        """Vectors whose dot products are what conservation removes from sum_s N_s u_s v_s.

        `projections[e, i]` is sum_s nuclei_es N_s u_is, for some vectors u_i over the species. It is overwritten.
        """
        norms = self.nuclei**2 @ amounts
        if self.link:
            first, second = self.link
            overlap = (self.nuclei[first] * self.nuclei[second]) @ amounts
            projections[second] -= overlap / norms[first] * projections[first]
            norms[second] -= overlap**2 / norms[first]
        projections *= 1 / np.sqrt(norms)[:, None]
        return projections
