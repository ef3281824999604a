"""Matter so cold that its heat would drown in the rounding of the electrons' energy: (6.13a).

F is evaluated at a temperature that is still resolved, and continued from there by Sommerfeld's and Debye's laws.
"""

import numpy as np

from hydroeos.models.stellar.dense import join
from hydroeos.models.stellar.nuclei import Nuclei
from hydroeos.models.stellar.quantum_ions import log_plasma_temperature
from hydroeos.models.stellar.variant import Shifts, Variant
from hydroeos.physics.constants import AVOGADRO, GAS_CONSTANT
from hydroeos.physics.plasma import fermi
from hydroeos.physics.plasma.lattice import cold_phonons
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.derive import Response
from hydroeos.thermo.tape.constructs import when

_LEAST_RESOLVED = 1e-6
"""T/T_F."""
STRIPPED = 1e3
"""Moles of electrons per cm3, from which the lattice is nearly frozen out at that temperature."""


def coldest_resolved(variant: Variant, nuclei: Nuclei, density: Real) -> Real:
    """The lowest T at which F is evaluated: a share of T_F; or in dense matter the splines' end, which is flagged."""
    n = density * nuclei.electrons
    degenerate = np.where(n > STRIPPED, _LEAST_RESOLVED * fermi.fermi_temperature(n * AVOGADRO), 0.0)
    fitted = variant.has("dense") and join.Region.of(nuclei).reached(np.log(n), np.log(join.COLDEST))
    return np.maximum(degenerate, join.COLDEST * fitted)


def lattice_heat(shifts: Shifts, nuclei: Nuclei, log_density: Real, log_t: Real) -> Response:
    """What is left of a crystal's thermal motion. Its F/T goes as T^3 / rho^(3/2)."""
    f = GAS_CONSTANT * nuclei.count * cold_phonons(log_plasma_temperature(shifts, nuclei, log_density) - log_t)
    return Response(f, -1.5 * f, -3 * f, 0.75 * f, -6 * f, -12 * f)


def continued(
    resolved: Response, ratio: Real, frozen: Real, lattice: Response, disorder: Real
) -> tuple[Response, Real]:
    """The response and the entropy at `ratio` times the resolved temperature.

    Where the matter is `frozen`, `lattice` is a part of its response, and `disorder` is its entropy at 0 K. Taken as a
    difference, that would be off by more than the heat that is left.
    """
    lattice = lattice.map(lambda part: when(frozen, part))
    electrons, waves = resolved.plus(lattice.negated()), lattice.map(lambda part: part * ratio**3)
    entropy = when(frozen, disorder, resolved.entropy - resolved.cv) + electrons.cv * ratio + waves.entropy
    cold = electrons.cooled(ratio).plus(waves)
    response = Response(*(when(ratio < 1, *both) for both in zip(cold, resolved, strict=True)))
    return response, when(ratio < 1, entropy, resolved.entropy)
