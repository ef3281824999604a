"""A model along a track through the (density, temperature) plane."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from hydroeos.errors import InputError
from hydroeos.evaluation.evaluator import columns_with, evaluate_state
from hydroeos.models import ModelSpec
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.blocks import blocks
from hydroeos.thermo.roots import find_roots
from hydroeos.thermo.state import State
from hydroeos.tracks.composition import Composition

_LARGEST_PART = 2048
"""Points that each have their own mixture take several kB while they are solved."""


def _parts(spec: ModelSpec, points: int) -> Iterator[slice]:
    return (part for _, part in blocks(1, points, min(spec.build().block_size, _LARGEST_PART)))


def along_track(
    spec: ModelSpec, where: Columns, composition: Composition | None = None, quantities: Sequence[str] | None = None
) -> Iterator[Columns]:
    """The state at each point, a block at a time; with X and Z, if the composition follows the track."""
    for part in _parts(spec, next(iter(where.values())).size):
        given = {name: values[part] for name, values in where.items()}
        if composition:
            totals = {"X": composition.X[part], "Z": composition.Z[part]}
            yield columns_with(spec, given | composition.at(part), quantities) | totals
        else:
            yield columns_with(spec, given, quantities)


def _first_state(spec: ModelSpec, start: Columns) -> State:
    first = evaluate_state(spec, start)
    if np.isnan(first.entropy):
        raise InputError("the model has no values at the starting point")
    return first


def adiabat(
    spec: ModelSpec, start: Columns, name: str, end: float, points: int, quantities: Sequence[str] | None = None
) -> Iterator[Columns]:
    """States of equal entropy, log-spaced in density or pressure from the starting state to `end`."""
    first = _first_state(spec, start)
    steps = np.geomspace(first[name], end, points)
    for part in _parts(spec, points):
        yield columns_with(spec, {name: steps[part], "entropy": first.entropy}, quantities)


def hugoniot(
    spec: ModelSpec, start: Columns, end: float, points: int, quantities: Sequence[str] | None = None
) -> Iterator[Columns]:
    """The states that one shock can reach, log-spaced in pressure: u - u0 = (P + P0)(1/rho0 - 1/rho)/2."""
    first = _first_state(spec, start)
    if end <= first.pressure:
        raise InputError(f"a shock raises the pressure, which starts at {first.pressure:g} dyn/cm2")
    if not first.valid:
        warnings.warn(f"the starting state is flagged ({', '.join(first.reasons)})", stacklevel=1)
    steps = np.geomspace(first.pressure, end, points)
    for part in _parts(spec, points):
        shocked = {"density": _shocked_density(spec, first, steps[part]), "pressure": steps[part]}
        yield columns_with(spec, shocked, quantities)


def _shocked_density(spec: ModelSpec, first: State, pressure: Array) -> Array:
    """At each pressure, the density at which the shock's work equals the gain in energy."""

    def residual(log_density: Array, index: Array) -> tuple[Array, Array]:
        s = evaluate_state(spec, {"density": np.exp(log_density), "pressure": pressure[index]})
        mean = 0.5 * (s.pressure + first.pressure)
        # du/dlnrho at constant pressure.
        energy_slope = s.pressure / s.density * (1 - s.chi_T) - s.cv * s.temperature * s.chi_rho / s.chi_T
        work = mean * (1 / first.density - 1 / s.density)
        return work - (s.internal_energy - first.internal_energy), mean / s.density - energy_slope

    low = np.full(pressure.shape, np.log(first.density))
    with np.errstate(all="ignore"):
        return np.exp(find_roots(residual, low, low - 0.1, low + 5, undefined_above=True, max_step=0.7))
