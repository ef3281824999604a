"""Costly smooth functions of one variable, sampled once and then looked up with their derivatives."""

from collections.abc import Callable

import numpy as np

from hydroeos.thermo.jet import Array, Jet


class Tabulated:
    """Piecewise Chebyshev interpolation of `function` on [low, high]; NaN outside.

    `function` maps a vector of arguments to values with any leading axes. With the defaults the interpolant of a
    partition function in ln T is exact to rounding, and its second derivative to about 1e-9.
    """

    def __init__(
        self, function: Callable[[Array], Array], low: float, high: float, step: float = 0.2, degree: int = 9
    ) -> None:
        self.low, self.step = low, step
        self.pieces = int(np.ceil((high - low) / step))
        # The end points are nodes, so neighbouring pieces meet exactly.
        nodes = -0.5 * step * np.cos(np.pi * np.arange(degree + 1) / degree)
        centres = low + step * (np.arange(self.pieces) + 0.5)
        samples = function((nodes[:, None] + centres).ravel())
        samples = np.moveaxis(samples.reshape(*samples.shape[:-1], degree + 1, self.pieces), -2, 0)
        powers = np.vander(nodes / step, increasing=True)
        fitted = np.linalg.solve(powers, (samples - samples[0]).reshape(degree + 1, -1))
        self.coefficients = (fitted / step ** np.arange(degree + 1)[:, None]).reshape(samples.shape)
        self.coefficients[0] += samples[0]

    def _locate(self, x: Array) -> tuple[Array, Array]:
        position = (x - self.low) / self.step
        inside = (position >= 0) & (position < self.pieces)
        piece = np.where(inside, position, 0).astype(np.intp)
        return piece, np.where(inside, x - (self.low + self.step * (piece + 0.5)), np.nan)

    def value(self, x: Array) -> Array:
        piece, offset = self._locate(x)
        value = self.coefficients[-1].take(piece, axis=-1)
        for row in self.coefficients[-2::-1]:
            value *= offset
            value += row.take(piece, axis=-1)
        return value

    def __call__(self, x: Jet) -> Jet:
        if not x.first:
            return Jet(self.value(x.value))
        piece, offset = self._locate(x.value)
        half_curvature = self.coefficients[-1].take(piece, axis=-1)
        value = half_curvature * offset + self.coefficients[-2].take(piece, axis=-1)
        slope = half_curvature * offset + value
        value = value * offset + self.coefficients[-3].take(piece, axis=-1)
        for row in self.coefficients[-4::-1]:
            half_curvature *= offset
            half_curvature += slope
            slope *= offset
            slope += value
            value *= offset
            value += row.take(piece, axis=-1)
        return x.chain(value, slope, 2.0 * half_curvature)


def of_temperature(
    function: Callable[[Array], Array], low: float = 1.0, high: float = 1e11, step: float = 0.2, degree: int = 9
) -> Tabulated:
    """Tabulate a function of T in kelvins; the result takes ln T."""
    return Tabulated(lambda log_t: function(np.exp(log_t)), np.log(low), np.log(high), step, degree)
