"""One homogeneous phase, and the hard-sphere reference that its free-energy terms share."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hydroeos.models.cryogenic.pairs import PAIRS, Pair, diameter_table
from hydroeos.models.cryogenic.shape import shape_factor
from hydroeos.thermo.jet import Jet, total


class Fluid:
    """`density` is molecules per A^3; `fractions` maps each component that is present to its mole fraction."""

    def __init__(self, density: Jet, fractions: dict[int, Jet], log_t: Jet) -> None:
        self.density, self.fractions, self.log_t = density, fractions, log_t
        self.inverse_t = (-log_t).exp()
        table = diameter_table()(log_t)
        self.diameters = [table[row] for row in range(len(PAIRS))]
        """Of He, of H2, and of the unlike pair."""
        self.pairs = [pair for pair in PAIRS if pair.i in fractions and pair.j in fractions]
        self.moments = [total(c * self.diameters[i] ** k for i, c in fractions.items()) for k in (1, 2, 3)]
        self.packing = density * (np.pi / 6 * self.moments[2])
        self.crowding = 1 / (1 - self.packing)
        self.surface = density * (np.pi / 6 * self.moments[1]) * self.crowding
        """xi / (1 - eta)."""
        self.shape = shape_factor(fractions, self.diameters)

    def contact_distance(self, i: int, j: int) -> Jet:
        return 0.5 * (self.diameters[i] + self.diameters[j])

    def strength(self, pair: Pair) -> Jet:
        """C_ij / n, with both orders of an unlike pair."""
        scale = 2 * np.pi * pair.depth * pair.amplitude * pair.size * (1 if pair.i == pair.j else 2)
        return self.fractions[pair.i] * self.fractions[pair.j] * scale * self.inverse_t

    @cached_property
    def contact_values(self) -> dict[Pair, Jet]:
        """The pair distribution of the hard spheres at contact."""
        values = {}
        for pair in self.pairs:
            first, second = self.diameters[pair.i], self.diameters[pair.j]
            values[pair] = (self.surface * (first * second / (first + second))).polynomial(1, 3, 2) * self.crowding
        return values

    @cached_property
    def yukawa_averages(self) -> dict[Pair, Sequence[Jet]]:
        """n K_ij for the steep and the soft exponent."""
        v = 2 * np.pi * self.density * self.crowding
        w = 3 * v * self.surface
        return {pair: [self._transform(pair, x, v, w) for x in (pair.steep, pair.soft)] for pair in self.pairs}

    def _transform(self, pair: Pair, exponent: float, v: Jet, w: Jet) -> Jet:
        """n exp(x) G_ij(x/size): the Laplace transform of r g_ij(r) for Percus-Yevick spheres.

        Every matrix element is v times one function of temperature plus w times another.
        """
        s, d = exponent / pair.size, self.diameters

        def element(i: int, j: int, first: Jet | float, second: Jet | float) -> Jet:
            """n (first L0_ij + second L1_ij)."""
            return v * (self.contact_distance(i, j) * second + first) + w * (d[j] * (0.5 * d[i] * second + first))

        def row(i: int) -> dict[int, Jet]:
            """Of I - B."""
            y = s * d[i]
            tail = y - 1 + (-y).exp()
            first, second = (tail - 0.5 * y**2) * self.fractions[i] / s**3, tail * self.fractions[i] / s**2
            return {j: element(i, j, first, second) + float(i == j) for j in self.fractions}

        i, j = pair.i, pair.j
        scale = (exponent - s * self.contact_distance(i, j)).exp() / (2 * np.pi * s**2)
        matrix = {k: row(k) for k in self.fractions}
        if len(matrix) == 1:
            return element(i, j, scale, s * scale) / matrix[j][j]
        k = 1 - j
        above = element(i, j, scale, s * scale) * matrix[k][k] - element(i, k, scale, s * scale) * matrix[k][j]
        return above / (matrix[j][j] * matrix[k][k] - matrix[j][k] * matrix[k][j])
