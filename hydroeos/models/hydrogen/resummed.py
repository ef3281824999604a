"""The model `slt-resummed`: eq. 13 solved for the activity instead of being inverted term by term."""

import numpy as np

from hydroeos.models.base import Solution
from hydroeos.models.hydrogen.census import take_census
from hydroeos.models.hydrogen.expansion import LOG_G, Expansion
from hydroeos.models.hydrogen.model import HydrogenModel
from hydroeos.models.hydrogen.neutrals import crowded
from hydroeos.thermo.flags import Flag
from hydroeos.thermo.jet import Array, Jet, total

MAX_ITERATIONS = 60


def _solve_activity(expansion: Expansion) -> Array:
    """ln g on the branch of eq. 13 that starts at zero density; NaN where that branch never reaches xi."""
    terms = list(expansion.terms.values())
    shape = expansion.log_xi.value.shape
    powers = np.array([term.power for term in terms])[:, None]
    exponents = np.array([term.exponent for term in terms]).reshape(len(terms), -1)
    amplitudes = np.array([np.broadcast_to(term.amplitude.value, shape) for term in terms]).reshape(exponents.shape)
    # Start where the first positive term alone would hold every proton.
    alone = [-(term.exponent + np.log(np.maximum(term.amplitude.value, 0))) / term.power for term in terms]
    log_g = np.min(alone, axis=0).ravel()
    falling = (amplitudes < 0).any(axis=0)
    if falling.any():
        # A negative term turns the curve over. Start before it matters, and approach the turning point from below.
        turn = -(exponents + np.log(np.maximum(-8 * amplitudes, 0))) / powers
        log_g = np.minimum(log_g, turn.min(axis=0))
    roots = np.full(log_g.shape, np.nan)
    index = np.arange(log_g.size)
    pending = np.ones(log_g.shape, bool)
    for _ in range(MAX_ITERATIONS):
        parts = powers * log_g
        parts += exponents
        np.exp(parts, out=parts)
        parts *= amplitudes
        density = parts.sum(axis=0)
        parts *= powers
        slope = parts.sum(axis=0)
        step = np.where(slope > 0, np.minimum(-np.log(density) * density / slope, 0.5), np.nan)
        log_g = log_g + step
        solved = pending & (np.abs(step) < 1e-7)
        roots[index[solved]] = log_g[solved]
        pending &= np.abs(step) >= 1e-7
        if 2 * np.count_nonzero(pending) < pending.size:
            keep = np.flatnonzero(pending)
            if not keep.size:
                break
            index, log_g, pending = index[keep], log_g[keep], pending[keep]
            exponents, amplitudes = exponents.take(keep, axis=1), amplitudes.take(keep, axis=1)
    return roots.reshape(shape)


class Resummed(HydrogenModel):
    name = "slt-resummed"
    invalid = ~Flag.ABOVE_RHO_C

    def solve(self, density: Array, temperature: Array) -> Solution:
        expansion = self.expand(density, temperature)
        log_g = _solve_activity(expansion)
        exponentials = expansion.exponentials(log_g)
        corrections = expansion.pressures(exponentials)
        ideal = corrections.pop("charges") + corrections.pop("atoms")
        pressure = total([ideal, *corrections.values()])

        def terms() -> dict[str, Jet]:
            return {"ideal": expansion.free_energy(log_g, ideal)} | {
                name: expansion.free_energy(log_g, part, chemical_potential=False) for name, part in corrections.items()
            }

        census = take_census(expansion, log_g, exponentials)
        free_energy = expansion.free_energy(log_g, pressure).stationary(LOG_G)
        return self.solution(expansion, free_energy, terms, census, crowded(expansion, census))
