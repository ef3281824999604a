"""Error bars: how far a state moves when each doubtful part of `stellar` is moved by one standard deviation."""

from collections.abc import Callable, Iterable
from typing import cast

import numpy as np

from hydroeos.models import ModelSpec, model_class
from hydroeos.models.options import Amplitudes
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.quantities import BARS
from hydroeos.thermo.state import State

_OWN_TO_EACH_MODEL = ("corrections", "molecules")
"""The hydrogen models have options of these names too, but with other values than those of `stellar`."""


def _yardstick(spec: ModelSpec) -> ModelSpec:
    """`stellar` with all its corrections, for the same matter and conventions."""
    options = model_class("stellar").options
    if spec.name == "stellar":
        return spec.changed(corrections=options["corrections"].default)
    defaults = tuple((key, option.default) for key, option in options.items() if key != "composition")
    shared = {key: value for key, value in spec.values if key not in _OWN_TO_EACH_MODEL}
    return ModelSpec("stellar", defaults).changed(**shared, **model_class(spec.name).in_stellar or {})


def bars_of(spec: ModelSpec, quantities: Iterable[str]) -> list[str]:
    """The names of the error bars that this model has for any of these quantities."""
    wanted = () if model_class(spec.name).in_stellar is None else set(quantities)
    return [bar for bar, name in BARS.items() if name in wanted]


class Bars:
    """The error bars of one state, whose inputs were `given`. Each variant is evaluated once, for all quantities."""

    def __init__(
        self, spec: ModelSpec, given: Columns, valid: Array, evaluate: Callable[[ModelSpec, Columns], State]
    ) -> None:
        self._spec, self._given, self._valid, self._evaluate = spec, given, valid, evaluate
        self._states: dict[ModelSpec, State] = {}

    def _value(self, spec: ModelSpec, name: str) -> Array:
        if spec not in self._states:
            self._states[spec] = self._evaluate(spec, self._given)
        return self._states[spec][name]

    def of(self, name: str) -> Array:
        """Each variant's change, and the state's own distance from the yardstick, are added in quadrature."""
        own, best = self._value(self._spec, name), _yardstick(self._spec)
        amplitudes, centre = dict(best.settings["perturb"]), self._value(best, name)
        variance = (own - centre) ** 2
        for part in cast(Amplitudes, model_class("stellar").options["perturb"]).names:
            raised = amplitudes | {part: amplitudes.get(part, 0.0) + 1}
            variance = variance + (self._value(best.changed(perturb=tuple(raised.items())), name) - centre) ** 2
        return np.where(self._valid, np.sqrt(variance), np.nan)
