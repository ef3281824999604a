"""Costly smooth functions of one variable, sampled once and then looked up with their derivatives."""

from collections.abc import Callable

import numpy as np

from hydroeos.thermo.jet import Array, Jet

_CACHE_POINTS = 4096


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
        fitted[0] += samples[0].ravel()
        self.shape = samples.shape[1:-1]
        self.coefficients = np.ascontiguousarray(np.moveaxis(fitted.reshape(degree + 1, -1, self.pieces), 0, 1))
        """Of the powers of the position within a piece, by function, power and piece."""

    def _derivatives(self, x: Array, orders: int) -> Array:
        position = (np.ravel(x) - self.low) / self.step
        inside = (position >= 0) & (position < self.pieces)
        piece = np.where(inside, position, 0).astype(np.intp)
        count, terms, _ = self.coefficients.shape
        powers = np.empty((orders, terms, piece.size))
        powers[0, 0], powers[0, 1] = 1.0, np.where(inside, position - piece - 0.5, np.nan)
        for power in range(2, terms):
            np.multiply(powers[0, power - 1], powers[0, 1], out=powers[0, power])
        powers[1:, 0] = 0.0
        for order in range(1, orders):
            np.multiply(powers[order - 1, :-1], np.arange(1, terms)[:, None] / self.step, out=powers[order, 1:])
        result = np.empty((orders, count, piece.size))
        batch = 1 + _CACHE_POINTS // max(piece.size, 1)
        for start in range(0, count, batch):
            chosen = self.coefficients[start : start + batch].take(piece, axis=-1)
            np.einsum("fpn,opn->ofn", chosen, powers, out=result[:, start : start + batch])
        return result.reshape(orders, *self.shape, *np.shape(x))

    def value(self, x: Array) -> Array:
        return self._derivatives(x, 1)[0]

    def __call__(self, x: Jet) -> Jet:
        return x.chain(*self._derivatives(x.value, 3)) if x.first else Jet(self.value(x.value))


def of_temperature(
    function: Callable[[Array], Array], low: float = 1.0, high: float = 1e11, step: float = 0.2, degree: int = 9
) -> Tabulated:
    """Tabulate a function of T in kelvins; the result takes ln T."""
    return Tabulated(lambda log_t: function(np.exp(log_t)), np.log(low), np.log(high), step, degree)
