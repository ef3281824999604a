"""The model `slt-resummed`: eq. 13 solved for the activity instead of being inverted term by term."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from hydroeos.models.base import Solution
from hydroeos.models.hydrogen.census import take_census
from hydroeos.models.hydrogen.expansion import LOG_G, Expansion
from hydroeos.models.hydrogen.model import HydrogenModel
from hydroeos.models.hydrogen.neutrals import Repulsion, crowded
from hydroeos.models.hydrogen.real_levels import RealLevels, RealLevelsWithoutRepulsion
from hydroeos.models.hydrogen.rigid_rotor import RigidRotors
from hydroeos.models.options import Choice, Option
from hydroeos.thermo.flags import Flag
from hydroeos.thermo.jet import Array, Jet, total
from hydroeos.thermo.roots import find_roots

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


def _with_repulsion(expansion: Expansion, repulsion: Repulsion, log_g: Array) -> Array:
    """ln g again, starting from that of ideal neutrals. Repulsion can only raise it."""
    terms = [
        (t.power, t.exponent.ravel(), np.broadcast_to(t.amplitude.value, log_g.shape).ravel())
        for t in expansion.terms.values()
    ]

    def residual(log_g: Array, at: Array) -> tuple[Array, Array]:
        excess = repulsion.series(Jet.variable(log_g, LOG_G), at)[0].excess
        parts = [(power, amplitude[at] * np.exp(power * log_g + exponent[at])) for power, exponent, amplitude in terms]
        density = sum(part for _, part in parts) + excess.d(LOG_G) / 2
        return np.log(density), (sum(power * part for power, part in parts) + excess.d(LOG_G, LOG_G) / 2) / density

    start = log_g.ravel()
    return find_roots(residual, start, start - 1, start + 10, undefined_above=True, max_step=1, tolerance=1e-7).reshape(
        log_g.shape
    )


class Resummed(HydrogenModel):
    name = "slt-resummed"
    options: ClassVar[Mapping[str, Option]] = {
        **HydrogenModel.options,
        "molecules": Choice(("rigid_rotor", "levels")),
        "neutrals": Choice(("ideal", "rogers")),
    }
    invalid = ~Flag.ABOVE_RHO_C

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.repulsive = settings["neutrals"] == "rogers"
        levels = RealLevelsWithoutRepulsion if self.repulsive else RealLevels
        super().__init__(settings, levels if settings["molecules"] == "levels" else RigidRotors)

    def solve(self, density: Array, temperature: Array) -> Solution:
        expansion = self.expand(density, temperature)
        log_g = _solve_activity(expansion)
        if self.repulsive:
            repulsion = Repulsion(expansion)
            log_g = _with_repulsion(expansion, repulsion, log_g)
        exponentials = expansion.exponentials(log_g)
        corrections = expansion.pressures(exponentials)
        ideal = corrections.pop("charges") + corrections.pop("atoms")
        if self.repulsive:
            series, activities = repulsion.series(Jet.variable(log_g.ravel(), LOG_G))
            corrections["repulsion"] = series.excess.map(lambda part: part.reshape(log_g.shape))
            for name, n, z in zip(repulsion.names, series.densities, activities, strict=True):
                exponentials[name] = exponentials[name] * np.where(z > 0, n / z, 1).reshape(log_g.shape)
        pressure = total([ideal, *corrections.values()])

        def terms() -> dict[str, Jet]:
            return {"ideal": expansion.free_energy(log_g, ideal)} | {
                name: expansion.free_energy(log_g, part, chemical_potential=False) for name, part in corrections.items()
            }

        census = take_census(expansion, log_g, exponentials)
        if not self.repulsive:
            doubtful = crowded(expansion, 1 - census.protons)
        else:
            doubtful = repulsion.doubtful(series).reshape(log_g.shape)
            if isinstance(self.clusters, RigidRotors):
                # Rigid rotors lack the attraction between unbound atoms, which offsets their repulsion.
                doubtful |= crowded(expansion, np.sqrt(census.atoms * (1 - census.protons)))
        free_energy = expansion.free_energy(log_g, pressure).stationary(LOG_G)
        return self.solution(expansion, free_energy, terms, census, doubtful)
