"""Where the stellar model holds."""

import numpy as np

from hydroeos.models.stellar.nuclei import LIGHT, Nuclei, log_neutron_degeneracy
from hydroeos.models.stellar.plasma import Plasma
from hydroeos.models.stellar.populations import Census
from hydroeos.models.stellar.pressure_ionization import pressure_ionization
from hydroeos.models.stellar.quantum_ions import log_zero_point_temperature
from hydroeos.models.stellar.unlike_ions import log_relative_coupling
from hydroeos.physics.constants import GAS_CONSTANT
from hydroeos.physics.neutral.condensation import NOBLE_GASES, vapour_pressure
from hydroeos.physics.plasma.fermi import REST_TEMPERATURE
from hydroeos.physics.plasma.lattice import MELTING_COUPLING
from hydroeos.physics.plasma.pairs import log_positron_bound
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.reasons import Doubts, Reason
from hydroeos.thermo.tape.constructs import when

TEMPERATURE_RANGE = (3.0, 3e10)
MAX_DENSITY = 1e11
MAX_OMITTED = 0.05
"""The share of the gas pressure that the corrections which are switched off may be worth."""
MAX_PAIR_HEAT = 1e-3
"""Without radiation there are no pairs. This is the heat capacity that they may have, in k per particle."""
MAX_NEUTRON_DEGENERACY = 0.01
"""The share of the pressure that the neutrons' degeneracy may add."""
MAX_LIQUID_QUANTUM = 12.0
"""T_p/T, as far as simulations of the quantum liquid reach (Baiko & Yakovlev 2019)."""
MAX_ION_EXCHANGE = 1 / 3
"""T_0/T, beyond which the ions' statistics matter."""
MAX_STRAY_IONS = 0.1
"""The share of the nuclei that may be such ions, or too weakly coupled for the crystal that the others form."""
MOLECULAR_METALS = (8000.0, 0.02)
"""Below this temperature metals form molecules that the model lacks; if their atoms pass this share, that matters."""
CARBON_MONOXIDE = (10.0, 129_000.0)
"""The most tightly bound of those molecules dissociates at about this many moles per cm3, times exp(-this/T)."""
MAX_ATTRACTION = 0.02
"""The share of P that cold neon or argon may lose by attraction, which the model lacks, or by condensing."""
MAX_HEAVY_MOLECULES = 0.02
"""The share of the nuclei that may be heavy hydrogen in molecules that have a lighter isotope's properties."""
COLDEST_DEUTERIUM = 40.0
"""In K. D2 can condense below this, and sooner than H2 does."""
MAX_PRESSURE_IONIZATION = 0.08
"""The fitted term's free energy per particle, over kT or the broadening of the levels."""
MAX_NEUTRAL_DENSITY = 0.004
"""Moles per cm3 of neutral particles at 1000 K, whose true repulsion then adds about 5% to P. It grows as T^(1/2)."""
COLD_ATTRACTION = 100.0
"""Below this temperature they attract each other, and that limit falls as T."""


def outside_range(density: Real, temperature: Real) -> Doubts:
    (low, high), slack = TEMPERATURE_RANGE, 1 + 1e-12
    return {
        Reason.TOO_COLD: temperature < low / slack,
        Reason.TOO_HOT: temperature > high * slack,
        Reason.TOO_DENSE: density > MAX_DENSITY * slack,
    }


def degenerate_neutrons(nuclei: Nuclei, log_density: Real, log_t: Real, pressure: Real) -> Real:
    """`pressure` is P/(rho T). With two spins, degeneracy adds n Lambda^3 / 2^(7/2) to their own."""
    y = np.exp(log_neutron_degeneracy(nuclei.neutrons, log_density, log_t))
    added = np.minimum(y / 2**3.5, 0.31 * y ** (2 / 3))
    return GAS_CONSTANT * nuclei.neutrons * added > MAX_NEUTRON_DEGENERACY * pressure


def missing_pairs(nuclei: Nuclei, log_density: Real, log_t: Real, degeneracy: Real, particles: Real) -> Real:
    """`degeneracy` is eta less its classical value. Such electrons leave fewer positrons than classical ones would."""
    log_ratio = log_positron_bound(log_density, log_t, nuclei.electrons) - np.maximum(degeneracy, 0)
    heat = nuclei.electrons * np.exp(log_ratio) * (2 * REST_TEMPERATURE * np.exp(-log_t) + 3) ** 2
    return heat > MAX_PAIR_HEAT * particles


def heavy_molecules(nuclei: Nuclei, molecular_share: Real, temperature: Real) -> Real:
    """Where too much heavy hydrogen is in molecules that the model gets wrong.

    Those are tritium's; deuterium's with a metal, whose atom holds at most four; and any that may condense.
    """
    heavy = nuclei.sums.heavy_hydrogen
    wrong = np.minimum(heavy, nuclei.sums.tritium + 4 * nuclei.total(0, nuclei.reactive))
    return (
        molecular_share * np.where(temperature < COLDEST_DEUTERIUM, heavy, wrong) > MAX_HEAVY_MOLECULES * nuclei.count
    )


def metal_molecules(nuclei: Nuclei, atoms: Real, particles: Real, density: Real, temperature: Real) -> Real:
    """Where the metals' neutral `atoms`, in moles per gram, would form molecules in numbers that matter.

    Neon and argon form none, and must be left out.
    """
    log_k = np.log(CARBON_MONOXIDE[0]) - CARBON_MONOXIDE[1] / np.maximum(temperature, 1e3)
    bound = atoms * np.minimum(1, atoms * density * np.exp(-log_k))
    cold = (temperature < MOLECULAR_METALS[0]) & (atoms > MOLECULAR_METALS[1] * nuclei.count)
    return cold | (bound > MOLECULAR_METALS[1] * particles)


def noble_gas_condenses(nuclei: Nuclei, density: Real, temperature: Real) -> Real:
    """Where neon or argon would lose pressure, by condensing or by the attraction that comes before it."""
    found, work = False, density * GAS_CONSTANT * temperature
    for name in (name for name in NOBLE_GASES if name in nuclei.moles):
        gas, moles = NOBLE_GASES[name], nuclei.moles[name]
        lost = np.maximum(gas.attraction * (moles * density) ** 2, moles * work - gas.vapour_pressure(temperature))
        found |= (temperature < 3 * gas.critical_point[0]) & (lost > MAX_ATTRACTION * nuclei.count * work)
    return found


def _missing_molecules(plasma: Plasma, census: Census, particles: Real) -> Doubts:
    """Those of metals and of heavy hydrogen; and H2 that would condense."""
    nuclei, density, temperature = plasma.conditions.nuclei, np.exp(plasma.log_density), np.exp(plasma.log_t)
    doubts = {Reason.METAL_MOLECULES: metal_molecules(nuclei, census.metal_atoms, particles, density, temperature)}
    if "H" in nuclei.moles:
        molecules = census.hydrogen_molecules
        doubts[Reason.HEAVY_HYDROGEN] = heavy_molecules(nuclei, 2 * molecules / nuclei.moles["H"], temperature)
        partial_pressure = molecules * density * GAS_CONSTANT * temperature
        doubts[Reason.CONDENSATION] = when(
            temperature < COLD_ATTRACTION, partial_pressure > vapour_pressure(temperature)
        )
    return doubts


def _too_quantum(plasma: Plasma, electrons: Real) -> Real:
    """Ions that are quantum ones before they are all stripped; and light ions, which are so before they freeze."""
    nuclei, ions = plasma.conditions.nuclei, plasma.conditions.ions
    quantum = np.exp(ions.log_t_plasma - plasma.log_t)

    def beyond(log_t_coulomb: Real, melting_coupling: Real) -> Real:
        quantum_when_liquid = ions.log_t_plasma - log_t_coulomb > np.log(MAX_LIQUID_QUANTUM / melting_coupling)
        exchange = log_zero_point_temperature(log_t_coulomb, ions.log_t_plasma) - plasma.log_t
        return quantum_when_liquid & ((quantum > MAX_LIQUID_QUANTUM) | (exchange > np.log(MAX_ION_EXCHANGE)))

    # Heavier neighbours hide H and He from the mean ion, but do not make them classical.
    hidden = sum(
        share * beyond(ions.log_t_coulomb + log_relative_coupling(nuclei, name), MELTING_COUPLING)
        for name, share in nuclei.number_fractions.items()
        if name in LIGHT
    )
    bare = beyond(ions.log_t_coulomb, nuclei.melting_coupling) | (hidden > MAX_STRAY_IONS)
    return when(ions.weight < 1, quantum * electrons > nuclei.electrons, bare)


def picture_doubts(plasma: Plasma, census: Census, electrons: Real) -> Doubts:
    """Those that follow from the chemical picture's equilibrium, which has this many free electrons."""
    here, temperature = plasma.conditions, np.exp(plasma.log_t)
    particles = census.particles + electrons
    ion_coupling = np.exp(plasma.log_coupling + plasma.log_z53) / here.nuclei.count
    most = MAX_NEUTRAL_DENSITY * np.sqrt(temperature / 1000 * np.minimum(temperature / COLD_ATTRACTION, 1))
    crowded = census.neutrals**2 * np.exp(plasma.log_density) > most * particles
    return _missing_molecules(plasma, census, particles) | {
        Reason.QUANTUM_IONS: _too_quantum(plasma, electrons),
        Reason.PARTLY_FROZEN: when(here.ions.may_freeze, here.nuclei.loose_share > MAX_STRAY_IONS, False),
        Reason.FROZEN_IONS: (here.ions.weight < 1) & (ion_coupling > MELTING_COUPLING),
        Reason.CROWDED_NEUTRALS: crowded,
        Reason.PRESSURE_IONIZATION: pressure_ionization(plasma) * here.t_over_tb > MAX_PRESSURE_IONIZATION * particles,
    }
