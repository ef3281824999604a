"""`evaluate`, the Python entry point."""

import numpy as np
from numpy.typing import ArrayLike

from hydroeos.config.options import model_from_arguments
from hydroeos.errors import InputError
from hydroeos.models import DEFAULT_MODEL
from hydroeos.models.evaluator import evaluate_state
from hydroeos.models.inversion import require_pair
from hydroeos.thermo.jet import Array
from hydroeos.thermo.state import State


def _checked(name: str, value: ArrayLike) -> Array:
    if hasattr(value, "unit") or hasattr(value, "units"):
        raise InputError(f"{name}: give plain numbers in cgs, not a quantity with a unit")
    try:
        if np.iscomplexobj(value) or np.ma.is_masked(value):
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected a real number or an array of them") from None
    positive = name in ("density", "temperature", "pressure")
    if array.size and not (array.min() > (0 if positive else -np.inf) and array.max() < np.inf):
        raise InputError(f"{name}: every value must be finite{' and positive' * positive}")
    return array


def evaluate(
    *,
    density: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
    pressure: ArrayLike | None = None,
    internal_energy: ArrayLike | None = None,
    entropy: ArrayLike | None = None,
    model: str = DEFAULT_MODEL,
    **options: object,
) -> State:
    """Evaluate an equation of state.

    Parameters
    ----------
    density, temperature, pressure, internal_energy, entropy
        Two of these, in g/cm3, K, dyn/cm2, erg/g and erg/g/K, as numbers or arrays that broadcast: density with any
        other, or pressure with temperature or entropy.
    model, options
        As in a config.

    Returns
    -------
    State
        One array per quantity. Look at `valid` and `flags` before trusting a point.

    Raises
    ------
    InputError
        For any other pair, a value that is not finite or not positive, or an option that the model does not take.
    """
    offered = {
        "density": density,
        "temperature": temperature,
        "pressure": pressure,
        "internal_energy": internal_energy,
        "entropy": entropy,
    }
    given = {name: _checked(name, value) for name, value in offered.items() if value is not None}
    require_pair(given)
    try:
        np.broadcast_shapes(*(value.shape for value in given.values()))
    except ValueError:
        shapes = " and ".join(f"{name} {value.shape}" for name, value in given.items())
        raise InputError(f"the shapes of {shapes} do not broadcast") from None
    return evaluate_state(model_from_arguments({"model": model, **options}), given)
