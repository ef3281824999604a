"""A model along a track through the (density, temperature) plane."""

import numpy as np

from hydroeos.errors import InputError
from hydroeos.formats.table import COMPOSITION_AXES
from hydroeos.models import ModelSpec, model_class
from hydroeos.models.evaluator import evaluate_state
from hydroeos.models.inversion import columns_at
from hydroeos.thermo.state import Columns


def along_track(spec: ModelSpec, track: Columns, local: tuple[str, ...] = ()) -> Columns:
    """The state at each point. The options named in `local` (X, Z) follow the track."""
    where = {name: track[name] for name in ("density" if "density" in track else "pressure", "temperature")}
    if not local:
        return dict(evaluate_state(spec, where))
    composition = {
        name: np.broadcast_to(track[name] if name in local else spec.settings[name], where["temperature"].shape)
        for name in COMPOSITION_AXES
    }
    excess = composition["X"] + composition["Z"] - 1
    if excess.max() > 1e-6:
        raise InputError(f"X + Z is more than 1 at point {excess.argmax() + 1} of the track")
    kind, size, parts = model_class(spec.name), spec.build().block_size, []
    for start in range(0, excess.size, size):
        part = slice(start, start + size)
        model = kind({**spec.settings, **{name: values[part] for name, values in composition.items()}})
        parts.append(columns_at(model, {name: values[None, part] for name, values in where.items()}))
    return {name: np.concatenate([part[name][0] for part in parts]) for name in parts[0]} | composition


def adiabat(spec: ModelSpec, start: Columns, name: str, end: float, points: int) -> Columns:
    """States of equal entropy, log-spaced in density or pressure from the starting state to `end`."""
    first = evaluate_state(spec, start)
    if np.isnan(first.entropy):
        raise InputError("the model has no values at the starting point")
    return dict(evaluate_state(spec, {name: np.geomspace(first[name], end, points), "entropy": first.entropy}))
