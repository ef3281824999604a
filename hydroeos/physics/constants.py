"""Physical constants in Gaussian cgs units (CODATA 2022)."""

from math import pi

BOLTZMANN = 1.380649e-16
PLANCK = 6.62607015e-27
HBAR = PLANCK / (2 * pi)
LIGHT_SPEED = 2.99792458e10
AVOGADRO = 6.02214076e23
ELECTRON_VOLT = 1.602176634e-12
AMU = 1.66053906892e-24
ELECTRON_MASS = 9.1093837139e-28
PROTON_MASS = 1.67262192595e-24
HYDROGEN_MASS = PROTON_MASS + ELECTRON_MASS
RYDBERG = 2.1798723611030e-11
BOHR = 5.29177210544e-9
CHARGE_SQUARED = 2 * RYDBERG * BOHR
RADIATION_CONSTANT = pi**2 * BOLTZMANN**4 / (15 * (HBAR * LIGHT_SPEED) ** 3)
ATMOSPHERE = 1.01325e6

# Energies of levels are kept as temperatures: these are kelvins per unit.
EV_KELVIN = ELECTRON_VOLT / BOLTZMANN
WAVENUMBER_KELVIN = PLANCK * LIGHT_SPEED / BOLTZMANN
RYDBERG_KELVIN = RYDBERG / BOLTZMANN
HARTREE_KELVIN = 2 * RYDBERG_KELVIN


def quantum_density(mass: float) -> float:
    """(m k / 2 pi hbar^2)^(3/2): times T^(3/2), the inverse cube of the thermal wavelength."""
    return (mass * BOLTZMANN / (2 * pi * HBAR**2)) ** 1.5
