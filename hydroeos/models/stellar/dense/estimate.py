"""A smooth estimate of dissociation and ionization in dense matter, (7.5). It does not enter the free energy.

Each bond or electron is freed by a law like Saha's, whose energy closes as the density nears a critical one. In warm
matter the charges around an ion lower that energy too.
"""

from collections.abc import Callable
from functools import reduce
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np

from hydroeos.models.stellar.nuclei import Nuclei
from hydroeos.models.stellar.pressure_ionization import crowding
from hydroeos.models.stellar.sizes import outer_electron_volume
from hydroeos.physics.atomic.atoms import Ion, ions
from hydroeos.physics.atomic.molecules import HYDROGEN_AFFINITY, HYDROGEN_DISSOCIATION
from hydroeos.physics.atomic.species import electron_weight
from hydroeos.physics.constants import AVOGADRO, BOLTZMANN, CHARGE_SQUARED, RYDBERG_KELVIN
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.tape.constructs import floored_exp, held, root, when

MOLECULES_END = 0.8
"""In moles of electrons per cm3. Hydrogen's atoms end at 1, and a shell of energy I at (I/Ry)^(3/2)."""
_MOLECULAR_STATES = 4.0
"""In moles per cm3: n_H^2/n_H2 without its Boltzmann factor, roughly."""
_BLUR = 0.03
"""Squeezing broadens a level. At the critical density it adds this share of the binding energy to kT."""
_PLASMA_ONSET = 1 / 8
"""kT over the ionization energy. In colder matter an ion's neighbours are neutral, and do not lower that energy."""
_LONGEST_STEP = 20.0


class Estimate(NamedTuple):
    log_electrons: Real
    """Free ones, in moles per gram."""
    molecular: Real
    """The share of the protons that are in H2."""
    metal_atoms: Real
    """The neutral ones, without neon and argon, in moles per gram."""
    fractions: Callable[[], dict[str, Real]]


def _log_k(energy: float, log_states: Real, sigma: Real, log_t: Real, lowering: Real = 0.0) -> Real:
    """ln K of (7.5). The ratio `log_states` of free to bound states fades as the gap closes, at sigma = 1."""
    gap = energy * (1 - sigma) - lowering
    return log_states / (1 + sigma**3) - gap / (np.exp(log_t) + _BLUR * energy * sigma)


def _log_atomic(log_n: Real, log_t: Real) -> Real:
    """ln x, the share of the neutral hydrogen that is not H2: x^2/(1 - x) = K."""
    sigma = np.exp(2 / 3 * (log_n - np.log(MOLECULES_END)))
    log_k = _log_k(HYDROGEN_DISSOCIATION["H2"], np.log(_MOLECULAR_STATES / 2) - log_n, sigma, log_t)
    # In x = 2/(1 + sqrt(1 + 4/K)), a small K's root is taken out, against overflow.
    scale = held(np.minimum(log_k, 0) / 2)
    return scale + np.log(2 / (np.exp(scale) + np.sqrt(np.exp(2 * scale) + 4 * np.exp(2 * scale - log_k))))


def _lowering(ion: Ion, log_n: Real, log_t: Real) -> Real:
    """Delta of (7.5a), in kelvins: what the energy of an ion's sphere gains with one more charge."""
    coulomb = CHARGE_SQUARED / BOLTZMANN * np.cbrt(4 * np.pi / 3 * AVOGADRO) * np.exp(log_n / 3)
    # A trace of an easily ionized metal does not make a plasma of the hydrogen around it.
    cold = (_PLASMA_ONSET * max(ion.ionization, RYDBERG_KELVIN) * np.exp(-log_t)) ** 4
    return 1.5 * (ion.charge + 1) ** (2 / 3) * coulomb / (1 + cold)


def _log_ladder(element: str, log_n: Real, log_t: Real) -> list[Real]:
    """ln K of each electron in turn."""
    logs = []
    for ion in ions(element)[:-1]:
        log_states = electron_weight(log_n, log_t) + np.log(ion.core_weight / ion.weight)
        u = np.exp(2 / 3 * log_n) * (RYDBERG_KELVIN / ion.ionization)
        logs.append(_log_k(ion.ionization, log_states, 2 * u**3 / (1 + u**2), log_t, _lowering(ion, log_n, log_t)))
    return [logs[0] + _log_atomic(log_n, log_t)] if element == "H" else logs


def _anions_per_electron(log_n: Real, log_t: Real) -> Real:
    """H- per free electron, if the gas were neutral hydrogen alone: Saha's law, with the cost (6.8) of its size."""
    cost = outer_electron_volume(HYDROGEN_AFFINITY) * crowding(log_n, log_t)[0] - HYDROGEN_AFFINITY * np.exp(-log_t)
    return floored_exp(_log_atomic(log_n, log_t) - cost - electron_weight(log_n, log_t)) / 2


def _reached(ratios: list[Real]) -> list[Real]:
    """The shares of the nuclei that have lost at least 1, 2, ... electrons, from each stage's ratio to the last."""
    going_on, stopping = [], 1.0
    for ratio in ratios[::-1]:
        going_on.append(ratio * (1 / (ratio + stopping)))
        stopping = stopping * (1 / (ratio + stopping))
    return list(accumulate(going_on[::-1], mul))


def estimate(nuclei: Nuclei, log_n: Real, log_t: Real) -> Estimate:
    shares = {element: moles * (1 / nuclei.electrons) for element, moles in nuclei.moles.items()}
    logs = {element: _log_ladder(element, log_n, log_t) for element in shares}
    # The share of all electrons that are free is first what the best donor would give alone. Counting from that, and
    # lifting the ions of cold gas as in (3.3), keeps the ratios within range.
    donors = (when(nuclei.present[name], 0.5 * (np.log(shares[name]) + logs[name][0]), -np.inf) for name in shares)
    start = held(np.minimum(reduce(np.maximum, donors), 0))
    lift = np.maximum(-100 - start, 0)
    ratios = {name: [floored_exp(np.minimum(log - start + lift, 300)) for log in logs[name]] for name in shares}
    anions = _anions_per_electron(log_n, log_t)

    def reached(change: Real) -> dict[str, list[Real]]:
        return {name: _reached([ratio * np.exp(-change) for ratio in ratios[name]]) for name in shares}

    def imbalance(change: Real) -> Real:
        lost = reached(change)
        given = nuclei.sum_over(lambda name: shares[name] * sum(lost[name]))
        taken = when(nuclei.present["H"], shares["H"] * (1 - lost["H"][0]) * anions) if "H" in lost else 0.0
        return np.log(given / (1 + taken)) - lift - start - change

    change = root(imbalance, 0.0, (log_n, log_t), _LONGEST_STEP)
    lost = {name: [share * np.exp(-lift) for share in stages] for name, stages in reached(change).items()}
    atomic = np.exp(_log_atomic(log_n, log_t))
    molecular = (1 - lost["H"][0]) * (1 - atomic) if "H" in lost else 0.0

    def fractions() -> dict[str, Real]:
        found = {
            ion.name: these - beyond
            for name, stages in lost.items()
            for ion, these, beyond in zip(ions(name), [1.0, *stages], [*stages, 0.0], strict=True)
        }
        if "H" in found:
            anion = found["H"] * anions * np.exp(start + change)
            found |= {"H-": anion, "H": found["H"] * atomic - anion, "H2": molecular}
        return found

    atoms = nuclei.sum_over(lambda name: nuclei.moles[name] * (1 - lost[name][0]), nuclei.reactive)
    return Estimate(start + change + np.log(nuclei.electrons), molecular, atoms, fractions)
