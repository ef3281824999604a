"""The activity expansion of the pressure (eq. 24) on one block of points.

    P / (n* kT) = p(g) = sum over k of (2/n_k) g^n_k h_k(T),        n / n* = xi = sum over k of g^n_k h_k(T)

When cold, n*, g and the h_k leave the range of a double, though the terms of p/xi never do. So each h_k is held as
an amplitude of moderate size times exp(-decay/T), and the exponents are added before anything is exponentiated.
"""

from typing import NamedTuple

import numpy as np

from hydroeos.models.hydrogen.atom import Atom
from hydroeos.models.hydrogen.clusters import Clusters
from hydroeos.physics.constants import HYDROGEN_MASS
from hydroeos.thermo.jet import RHO, TEMP, Array, Jet, Real

CORRECTIONS = ("polarization", "molecules", "excitation", "ions", "polarization_squared")
LOG_G = 2
"""The number of the variable ln g."""


class Term(NamedTuple):
    """g^power h(T) / xi = amplitude exp(power ln g + exponent)."""

    power: float
    exponent: Array
    amplitude: Jet
    """Its derivatives are those of n* h(T), which is what the pressure needs."""


class Expansion:
    """The terms `charges` and `atoms` of Saha's law, and the chosen corrections."""

    def __init__(
        self, atom: Atom, clusters: Clusters, corrections: tuple[str, ...], protons: Array, temperature: Array
    ) -> None:
        self.atom, self.clusters, self.corrections = atom, clusters, corrections
        self.protons, self.temperature = protons, temperature
        self.log_t = Jet.variable(np.log(temperature), TEMP)
        self._inverse_t = self.log_t.chain(1 / temperature, -1 / temperature, 1 / temperature)
        self.y = atom.binding * self._inverse_t
        self.log_star = 1.5 * self.log_t - self.y + atom.log_star_scale
        self.log_xi = Jet.variable(np.log(protons), RHO) - self.log_star
        self.h2, self.h4 = clusters.scaled(self.log_t)
        self.terms = {"charges": self._term(1.0, 1.0, 0.0), "atoms": self._term(2.0, 0.5, 0.0)}
        if "polarization" in corrections:
            self.terms["polarization"] = self._term(1.5, self.y**0.75 * np.pi**-0.25, atom.binding / 2)
        if "molecules" in corrections:
            self.terms["molecules"] = self._term(4.0, self.h2, atom.binding - clusters.molecule)
        if "excitation" in corrections:
            self.terms["excitation"] = self._term(2.0, atom.h3_table(self.log_t), 0.75 * atom.binding)
        if "ions" in corrections:
            self.terms["ions"] = self._term(3.0, self.h4, atom.binding - clusters.cation)

    def _term(self, power: float, amplitude: Jet | float, decay: float) -> Term:
        if not decay:
            return Term(power, -self.log_xi.value, self.log_star.growth() * amplitude)
        barrier = decay * self._inverse_t
        return Term(power, -barrier.value - self.log_xi.value, (self.log_star - barrier).growth() * amplitude)

    def exponentials(self, log_g: Array) -> dict[str, Array]:
        """Each term of the density, over xi and over its own amplitude."""
        return {name: np.exp(term.power * log_g + term.exponent) for name, term in self.terms.items()}

    def pressures(self, exponentials: dict[str, Array]) -> dict[str, Jet]:
        """Each term's P/kT as a function of ln g and ln T, in units of the point's proton density."""
        return {name: self.pressure(term, exponentials[name]) for name, term in self.terms.items()}

    @staticmethod
    def pressure(term: Term, exponential: Array) -> Jet:
        slope = term.power * exponential
        activity = Jet(exponential, {LOG_G: slope}, {(LOG_G, LOG_G): term.power * slope})
        return activity * (2 / term.power * term.amplitude)

    def fifth_correction(self, log_g: Array) -> Jet:
        """-g^2 h1^2 / (1 + g) in the units of `pressures`: what the series gains from inverting eq. 13."""
        term = self._term(2.0, self.y**1.5 * -(np.pi**-0.5), self.atom.binding)
        variable = Jet.variable(log_g, LOG_G)
        return (2.0 * variable - variable.softplus() + term.exponent).exp() * term.amplitude

    def free_energy(self, log_g: Real, pressure: Jet, *, chemical_potential: bool = True) -> Jet:
        """F/kT per proton from the ground state, as a function of ln rho, ln T and ln g: 2 mu/kT - P/(n kT)."""
        work = pressure * Jet(-1.0, {RHO: 1.0}, {(RHO, RHO): -1.0})
        if not chemical_potential:
            return work
        # ln 2 takes the proton's spin out of the entropy.
        constant = 1.5 * np.log(self.atom.mass / HYDROGEN_MASS) - 2 * np.log(4) + np.log(2)
        offset = (self.clusters.molecule / 2 - self.atom.binding) * self._inverse_t + constant
        return work + offset + 2.0 * Jet.variable(log_g, LOG_G)

    def saha_log_g(self) -> Jet:
        """ln g_S (eq. 19) as a function of ln rho and ln T."""
        log_xi = self.log_xi.value
        capped = np.minimum(log_xi, 200.0)
        inverse_root = 1 / np.sqrt(1 + 2 * np.exp(capped))
        value = 0.5 * (log_xi + capped) + np.log(2 * inverse_root / (1 + inverse_root))
        slope = 0.5 + 0.5 * inverse_root
        return self.log_xi.chain(value, slope, 0.5 * slope * inverse_root * (inverse_root - 1))

    def log_critical_xi(self) -> Array:
        """ln(n_c/n*) = -ln(20 |h2|), eq. 57."""
        decay = self.atom.binding - self.clusters.molecule
        return decay / self.temperature - np.log(20 * np.abs(self.h2.value))
