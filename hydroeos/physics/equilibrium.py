"""Chemical and ionization equilibrium by minimising one free energy.

    F/RT = sum over heavy species of N_s (ln N_s - 1 - w_s) + X(m_0, m_1, ...)           per gram

The w_s are ideal log weights. Everything else, free electrons included, is in X, and sees the species only through
a few moments m_j = sum_s c_js N_s, the first of which is the net charge. Given the moments, the amounts follow in
closed form. So Newton's method runs on the logarithms of the moments, however many species there are.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hydroeos.physics.population import Populations
from hydroeos.physics.species import Species
from hydroeos.thermo import linear
from hydroeos.thermo.jet import Array, Jet, Real, log_slopes, variables
from hydroeos.thermo.state import Columns

FIRST_MOMENT = 10
"""The number of the variable ln m_0. Lower numbers are free for the parameters that F is wanted as a function of."""
MAX_ITERATIONS = 16
_TOLERANCE = 1e-4
"""On a Newton step, which is then still taken and leaves an error near its square."""
_LEAST_IONIZATION = -100.0

Excess = Callable[[list[Jet], Array], Jet]
"""X from the log moments, at the points with the given indices."""


def moment_variables(log_moments: Array) -> list[Jet]:
    return variables(log_moments, FIRST_MOMENT)


class Equilibrium:
    """`moments` holds the coefficients c_js after the charge; none is negative.

    `moles` holds each element's nuclei per gram: a number, or a vector over the points.
    """

    def __init__(self, species: Sequence[Species], moles: Mapping[str, Real], moments: Sequence[Array]) -> None:
        self.species = species
        self.populations = Populations(species, list(moles))
        self.moles = np.array(np.broadcast_arrays(*moles.values())).reshape(len(moles), -1)
        self.charge = np.array([one.charge for one in species], float)
        self.moments = np.array([self.charge, *moments])
        # The charge is balanced as cations = electrons + anions, so that both sides have a logarithm.
        self._basis = np.array([*self.moments, np.maximum(-self.charge, 0)])
        self._products = np.concatenate([row * self._basis[i:] for i, row in enumerate(self.moments)])

    def _covariance(self, amounts: Array) -> tuple[Array, Array]:
        """How each sum over the basis answers each moment's potential; and the basis's `conserved` vectors."""
        populations, size = self.populations, len(self._basis)
        projections = np.empty((len(populations.nuclei), size, amounts.shape[1]))
        for row, on, out in zip(populations.nuclei, populations.members, projections, strict=True):
            np.matmul((self._basis * row)[:, on], amounts[on], out=out)
        conserved = populations.conserved(amounts, projections)
        plain, covariance = self._products @ amounts, np.empty((size, size - 1, amounts.shape[1]))
        for i in range(size - 1):
            column, plain = plain[: size - i], plain[size - i :]
            column -= np.einsum("en,ejn->jn", conserved[:, i], conserved[:, i:])
            covariance[i:, i], covariance[i, i + 1 :] = column, column[1:-1]
        return covariance, conserved

    def lift(self, weights: Array, electron_weight: Array) -> tuple[Array, Array]:
        """ln m_0 of an ideal, barely ionized gas; and by how much that must be raised to stay clear of underflow.

        Raised weights change no thermodynamic quantity within rounding, and `Balance` takes the lift out again.
        """
        _, potentials = self.populations.fill(np.where(self.charge[:, None] == 0, weights, -1e30), self.moles)
        single = self.charge == 1
        product = (weights[single] + self.populations.nuclei[:, single].T @ potentials()).max(axis=0) + electron_weight
        lift = np.maximum(_LEAST_IONIZATION - 0.5 * product, 0)
        return 0.5 * product + lift, lift

    def lifted(self, weights: Array, lift: Array) -> Array:
        return weights + 2 * (self.charge > 0)[:, None] * lift if lift.any() else weights

    def sums(self, amounts: Array) -> Array:
        """The log moments of some amounts, with the cations' charge in place of the net charge."""
        sums = self._basis @ amounts
        sums[0] += sums[-1]
        return np.log(sums[:-1])

    def _newton(self, weights: Array, moles: Array, excess: Jet, log_moments: Array) -> tuple[Array, Array]:
        """The residuals, and minus their Jacobian."""
        moments = np.exp(log_moments)
        first, second = log_slopes(excess, FIRST_MOMENT, len(moments))
        amounts, _ = self.populations.fill(weights - self.moments.T @ (first / moments), moles)
        sums = self._basis @ amounts
        sums[0] += sums[-1]
        negative = moments[0] + sums[-1]
        residual = np.log(sums[:-1]) - log_moments
        residual[0] = np.log(sums[0] / negative)
        covariance, _ = self._covariance(amounts)
        covariance[0] += covariance[-1]
        covariance[:-1] *= 1 / sums[:-1, None]
        covariance[0] -= covariance[-1] / negative
        covariance *= 1 / moments
        matrix = np.einsum("ijn,jkn->ikn", covariance[:-1], second)
        matrix[0, 0] += moments[0] / negative
        for j in range(1, len(moments)):
            matrix[j, j] += 1
        return residual, matrix

    def solve(self, weights: Array, excess: Excess, start: Array, tolerance: float = _TOLERANCE) -> Array:
        """The log moments at equilibrium, NaN where they are not found. Each point iterates on its own."""
        result = np.full(start.shape, np.nan)
        index = np.flatnonzero(np.isfinite(start).all(axis=0))
        log_moments, weights = start[:, index], weights[:, index]
        reach, previous = np.full(index.size, 2.0), np.zeros(log_moments.shape)
        for _ in range(MAX_ITERATIONS):
            if not index.size:
                break
            moles = self.moles[:, index] if self.moles.shape[1] > 1 else self.moles
            residual, matrix = self._newton(weights, moles, excess(moment_variables(log_moments), index), log_moments)
            newton, determinant = linear.solve(matrix, residual[:, None])
            step = newton[:, 0]
            size = np.abs(step).max(axis=0)
            solved = size < tolerance
            result[:, index[solved]] = (log_moments + step)[:, solved]
            # Where F curves downwards Newton's step leads to a maximum, and the plain iteration leads away from it.
            step, reach = _guarded(np.where(determinant > 0, step, residual), previous, reach)
            going = np.flatnonzero(size >= tolerance)
            log_moments, previous = (log_moments + step)[:, going], step[:, going]
            if going.size < index.size:
                index, weights, reach = index[going], weights[:, going], reach[going]
        return result

    def balance(self, weights: Jet, x: Jet, log_moments: Array, lift: Array) -> Balance:
        """F with its derivatives in whatever parameters `weights` and `x` depend on, the amounts following."""
        moments = np.exp(log_moments)
        first, second = log_slopes(x, FIRST_MOMENT, len(moments))
        log_weights = self.lifted(weights.value, lift) - self.moments.T @ (first / moments)
        amounts, find_potentials = self.populations.fill(log_weights.copy(), self.moles)
        potentials = find_potentials()
        parameters = sorted(key for key in weights.first.keys() | x.first.keys() if key < FIRST_MOMENT)

        def summed(values: Array) -> Array:
            return np.einsum("sn,sn->n", amounts, np.broadcast_to(values, amounts.shape))

        # How each parameter pushes on each species at fixed amounts, and what the moments do in answer.
        mixed = np.array([[x.d(a, FIRST_MOMENT + j) / m for j, m in enumerate(moments)] for a in parameters])
        pushes = self.moments.T @ mixed
        for a, push in zip(parameters, pushes, strict=True):
            push -= weights.d(a)
        weighted = amounts * pushes
        covariance, basis = self._covariance(amounts)
        conserved = self.populations.conserved(amounts, np.moveaxis(self.populations.nuclei @ weighted, 0, 1))
        drive = np.moveaxis(self.moments @ weighted, 0, 1) - np.einsum("ejn,ean->jan", basis[:, :-1], conserved)
        drive /= moments[:, None]
        matrix = np.einsum("ijn,jkn->ikn", covariance[:-1] / (moments[:, None] * moments), second)
        motion = -linear.solve(matrix + np.eye(len(moments))[..., None], drive)[0]
        feedback = np.einsum("ijn,jan->ian", second, motion)

        value = (self.moles * potentials).sum(axis=0) - amounts.sum(axis=0) + x.value - first.sum(axis=0)
        free_energy = Jet(value)
        # The moments of `amounts` carry the solver's last error, magnified where the gas is stiff. This removes it.
        error = self.moments @ amounts / moments - 1
        for i, a in enumerate(parameters):
            drift = np.einsum("jn,jn->n", error, mixed[i] * moments + feedback[:, i])
            free_energy.first[a] = x.d(a) - summed(weights.d(a)) + drift
            for j, b in enumerate(parameters[i:], i):
                relaxation = np.einsum("sn,sn->n", weighted[i], pushes[j]) - (conserved[:, i] * conserved[:, j]).sum(
                    axis=0
                )
                relaxation += np.einsum("jn,jn->n", drive[:, i], feedback[:, j])
                free_energy.second[a, b] = x.d(a, b) - summed(weights.d(a, b)) - relaxation
        slopes = {a: motion[:, i] for i, a in enumerate(parameters)}
        return Balance(self, free_energy, amounts, log_moments, slopes, log_weights, potentials, lift)


def _guarded(step: Array, previous: Array, reach: Array) -> tuple[Array, Array]:
    """Keep a step within a reach that shrinks when the iteration turns back, and grows while it does not."""
    turned = np.einsum("jn,jn->n", step, previous) < 0
    reach = np.where(turned, 0.5 * np.abs(previous).max(axis=0), np.minimum(1.5 * reach, 30))
    return step * np.minimum(1, reach / np.abs(step).max(axis=0)), reach


@dataclass
class Balance:
    """An equilibrium on a vector of points."""

    system: Equilibrium
    free_energy: Jet
    """F/RT in moles per gram."""
    amounts: Array
    log_moments: Array
    moment_slopes: dict[int, Array]
    """The derivatives of `log_moments` in each parameter."""
    log_weights: Array
    potentials: Array
    lift: Array

    @property
    def electrons(self) -> Array:
        return np.exp(self.log_moments[0] - self.lift)

    @property
    def particles(self) -> Array:
        return self.amounts.sum(axis=0) + self.electrons

    def fractions(self) -> Columns:
        """For each species, the share of its (first) element's nuclei that it holds."""
        populations, charge = self.system.populations, self.system.charge[:, None]
        log_amounts = self.log_weights + populations.nuclei.T @ self.potentials
        log_amounts += (charge - 2 * (charge > 0)) * self.lift
        element = populations.nuclei.argmax(axis=0)
        shares = np.exp(log_amounts) * populations.nuclei.max(axis=0)[:, None] / self.system.moles[element]
        return {one.name: share for one, share in zip(self.system.species, shares, strict=True)}
