"""The repulsion of atoms and molecules: where it may be neglected, and Rogers' expansion for where it may not."""

from functools import cache

import numpy as np

from hydroeos.models.hydrogen.expansion import Expansion
from hydroeos.models.hydrogen.real_levels import atom_repulsion
from hydroeos.physics.activity import Series, resum
from hydroeos.physics.pair_potentials import atom_molecule, mayer_integral, molecule_molecule
from hydroeos.thermo.jet import Array, Jet
from hydroeos.thermo.tabulated import Tabulated, of_temperature

MAX_NEUTRAL_DENSITY = 4e21
"""Protons per cm3 in atoms and molecules (0.007 g/cm3), where their repulsion adds about 3% to the pressure."""
ORDER = 6
MAX_SERIES_ERROR = 1e-4
"""Of the pressure, by the series' own measure of convergence."""
MAX_VIRIAL_SHARE = 0.2
"""B n. For hard spheres the third virial term, which is left out, is then 2.5% of the ideal pressure."""


def crowded(expansion: Expansion, neutral: Array) -> Array:
    """Where neutral particles are too close to count as ideal, given the share of the protons that they hold."""
    return neutral * neutral * expansion.protons > MAX_NEUTRAL_DENSITY


@cache
def _coefficients() -> Tabulated:
    """Rogers' B in 1e-24 cm3, for H-H, H-H2 and H2-H2."""

    def compute(temperature: Array) -> Array:
        others = (mayer_integral(potential, temperature) for potential in (atom_molecule(), molecule_molecule()))
        return 0.5e24 * np.array([atom_repulsion(temperature), *others])

    return of_temperature(compute, step=0.3)


class Repulsion:
    """The excess pressure of bound atoms and molecules, on a block of points, in the units of `Expansion.pressures`."""

    def __init__(self, expansion: Expansion) -> None:
        shape = expansion.log_xi.value.shape
        self.names = [name for name in ("atoms", "molecules") if name in expansion.terms]
        share = expansion.atom.bound_share_table(expansion.log_t)
        terms = [expansion.terms[name] for name in self.names]
        self._powers = [term.power for term in terms]
        self._exponents = [term.exponent.ravel() for term in terms]
        factors = [2 / term.power * term.amplitude for term in terms]
        self._factors = [factor.flattened(shape) for factor in (factors[0] * share, *factors[1:])]
        table = _coefficients()(expansion.log_t)
        self._b = [(table[row] * (1e-24 * expansion.protons)).flattened(shape) for row in range(2 * len(terms) - 1)]

    def series(self, log_g: Jet, at: Array | None = None) -> tuple[Series, list[Array]]:
        """The series and its activities. With `at`, only at those points and at fixed temperature."""

        def pick(jet: Jet) -> Jet:
            return jet if at is None else Jet(jet.value[at])

        z = [
            (power * log_g + pick(Jet(exponent)).value).exp() * pick(factor)
            for power, exponent, factor in zip(self._powers, self._exponents, self._factors, strict=True)
        ]
        b = [pick(jet) for jet in self._b]
        return resum(z, [b[i : i + len(z)] for i in range(len(z))], ORDER), [activity.value for activity in z]

    def doubtful(self, series: Series) -> Array:
        """Where the series has not converged, or second virial coefficients no longer suffice."""
        n = series.densities
        virial = -sum(self._b[i + k].value * n[i] * n[k] for i in range(len(n)) for k in range(len(n)))
        return (series.error * sum(n) > MAX_SERIES_ERROR) | (virial > MAX_VIRIAL_SHARE * np.maximum(sum(n), 0.5))
