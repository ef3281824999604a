"""States given by a pair of quantities other than density and temperature."""

from collections.abc import Collection

import numpy as np

from hydroeos.errors import InputError
from hydroeos.models.base import Model, Solution
from hydroeos.physics.constants import GAS_CONSTANT, RADIATION_CONSTANT
from hydroeos.physics.radiation import radiation_pressure
from hydroeos.thermo.flags import NO_VALUES, Flag
from hydroeos.thermo.jet import Array, Real
from hydroeos.thermo.roots import find_roots
from hydroeos.thermo.state import Columns

PAIRS = (
    ("density", "temperature"),
    ("pressure", "temperature"),
    ("density", "internal_energy"),
    ("density", "pressure"),
    ("density", "entropy"),
    ("pressure", "entropy"),
)
_LOG_DENSITY = (np.log(1e-60), np.log(1e10))


def require_pair(names: Collection[str]) -> None:
    if not any(set(names) == set(pair) for pair in PAIRS):
        pairs = ", ".join(f"({a}, {b})" for a, b in PAIRS)
        raise InputError(f"a state needs one of the pairs {pairs}; given: {', '.join(names) or 'nothing'}")


def _log_limits(model: Model) -> tuple[Real, Real]:
    low, high = np.log(model.temperature_limits)
    return low + 1e-12, high - 1e-12


def _row(model: Model, density: Array, temperature: Array) -> Columns:
    return {name: column[0] for name, column in model.columns(density[None], temperature[None]).items()}


def _solve_at_pressure(model: Model, pressure: Array, temperature: Array) -> tuple[Array, Solution] | None:
    with np.errstate(all="ignore"):
        gas = pressure - radiation_pressure(temperature) if model.settings["radiation"] else pressure
        return model.solve_at_pressure(np.where(gas > 0, gas, np.nan), temperature)


def _density(model: Model, pressure: Array, temperature: Array) -> Array:
    """Approached from the dilute side, where every model holds."""
    if direct := _solve_at_pressure(model, pressure[None], temperature[None]):
        return direct[0][0]

    def residual(log_density: Array, index: Array) -> tuple[Array, Array]:
        state = _row(model, np.exp(log_density), temperature[index])
        return np.log(state["pressure"] / pressure[index]), state["chi_rho"]

    guess = np.minimum(pressure / (GAS_CONSTANT * temperature), 1.0)
    return np.exp(find_roots(residual, np.log(guess), *_LOG_DENSITY, undefined_above=True))


def _temperature(model: Model, density: Array, name: str, target: Array) -> Array:
    """Approached from the hot side, where every model holds."""
    zero = model.binding_energy if model.settings["energy_zero"] == "ionized" else 0.0

    def residual(log_t: Array, index: Array) -> tuple[Array, Array]:
        state = _row(model, density[index], np.exp(log_t))
        if name == "pressure":
            return np.log(state["pressure"] / target[index]), state["chi_T"]
        if name == "entropy":
            return _log_gap(state["entropy"], target[index], state["cv"])
        return _log_gap(state["internal_energy"] + zero, target[index] + zero, state["cv"] * state["temperature"])

    if name == "entropy":
        guess = np.where(np.isnan(target), np.nan, model.start_temperature)
    else:
        thermal = target / density if name == "pressure" else np.abs(target + zero)
        guess = np.minimum(2 * thermal / GAS_CONSTANT, model.start_temperature)
    return np.exp(find_roots(residual, np.log(guess), *_log_limits(model), undefined_above=False))


def _log_gap(value: Array, target: Array, slope: Array) -> tuple[Array, Array]:
    """A residual and slope whose Newton step is that of ln(value) where both are positive."""
    positive = (value > 0) & (target > 0)
    return np.where(positive, np.log(value / target) * value, value - target), slope


def _isobar_point(model: Model, pressure: Array, entropy: Array) -> tuple[Array, Array]:
    def residual(log_t: Array, index: Array) -> tuple[Array, Array]:
        temperature = np.exp(log_t)
        state = _row(model, _density(model, pressure[index], temperature), temperature)
        return _log_gap(state["entropy"], entropy[index], state["cp"])

    start = np.where(np.isnan(pressure + entropy), np.nan, np.log(model.start_temperature))
    low, high = _log_limits(model)
    if model.settings["radiation"]:
        # At this temperature radiation alone gives the whole pressure.
        high = np.minimum(high, 0.25 * np.log(3 * pressure / RADIATION_CONSTANT))
        start = np.minimum(start, high - 0.1)
    temperature = np.exp(find_roots(residual, start, low, high, undefined_above=False))
    return _density(model, pressure, temperature), temperature


def locate(model: Model, given: Columns) -> tuple[Array, Array]:
    """The density and temperature at which the model takes the given pair of values; NaN where it never does."""
    if "density" in given and "temperature" in given:
        return given["density"], given["temperature"]
    shape = np.broadcast_shapes(*(value.shape for value in given.values()))
    flat = {name: np.broadcast_to(value, shape).ravel() for name, value in given.items()}
    with np.errstate(all="ignore"):
        if "temperature" in flat:
            return _density(model, flat["pressure"], flat["temperature"]).reshape(shape), given["temperature"]
        if "density" in flat:
            density = flat.pop("density")
            return given["density"], _temperature(model, density, *flat.popitem()).reshape(shape)
        density, temperature = _isobar_point(model, flat["pressure"], flat["entropy"])
        return density.reshape(shape), temperature.reshape(shape)


def columns_at(model: Model, given: Columns) -> Columns:
    """Every quantity on one block of points. Where there is no solution, only the given pair is not NaN."""
    direct = given.keys() == {"pressure", "temperature"} and _solve_at_pressure(
        model, given["pressure"], given["temperature"]
    )
    columns = (
        model.columns(direct[0], given["temperature"], direct[1]) if direct else model.columns(*locate(model, given))
    )
    if "density" in given and "temperature" in given:
        return columns
    lost = NO_VALUES.set_in(columns["flags"])
    columns |= {name: np.where(lost, np.nan, columns[name]) for name in ("density", "temperature")}
    columns["flags"] = np.where(lost, np.uint16(Flag.NO_SOLUTION), columns["flags"])
    return columns | {name: np.broadcast_to(value, lost.shape) for name, value in given.items()}
