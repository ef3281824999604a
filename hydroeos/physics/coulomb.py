"""Published fits to the Coulomb free energy of a fully ionized plasma at any coupling. Each gives F/NkT."""

from functools import cache

import numpy as np

from hydroeos.physics.constants import CHARGE_SQUARED, HBAR, LIGHT_SPEED
from hydroeos.thermo.jet import Array, Jet
from hydroeos.thermo.tabulated import Tabulated

_FERMI_MOMENTUM = (9 * np.pi / 4) ** (1 / 3) * CHARGE_SQUARED / (HBAR * LIGHT_SPEED)
"""p_F/mc times r_s."""


def ion_liquid(coupling: Jet) -> Jet:
    """The classical one-component plasma: Potekhin & Chabrier 2000, PRE 62, 8554."""
    a1, a2 = -0.9070, 0.62954
    a3 = -np.sqrt(3) / 2 - a1 / np.sqrt(a2)
    root, shifted = coupling.sqrt(), (coupling + a2).sqrt()
    return (
        a1 * (root * shifted - a2 * ((root + shifted) / np.sqrt(a2)).log())
        + 2 * a3 * (root - root.arctan())
        + 4.56e-3 * (coupling - 211.6 * (coupling / 211.6).log1p())
        - 0.5e-4 * (coupling**2 / 4.62e-3).log1p()
    )


def _electron_coefficients(log_theta: Array) -> Array:
    """The functions a to e of Ichimaru, Iyetomi & Tanaka 1987, Phys. Rep. 149, 91, recombined for `electron_liquid`."""
    theta = np.exp(log_theta)

    def ratio(above: list[float], below: list[float]) -> Array:
        return np.polyval(above[::-1], theta) / np.polyval([below[1], 0, below[0], 0, 1], theta)

    fast, slow = np.tanh(1 / theta), np.sqrt(theta) * np.tanh(theta**-0.5)
    a = 0.610887 * fast * ratio([0.75, 0, 3.04363, -0.09227, 1.7035], [8.31051, 5.1105])
    b = slow * ratio([0.341308, 0, 12.070873, 0, 1.148889], [10.495346, 1.326623])
    d = slow * ratio([0.614925, 0, 16.996055, 0, 1.489056], [10.10935, 1.22184])
    e = theta * fast * ratio([0.539409, 0, 2.522206, 0, 0.178484], [2.555501, 0.146319])
    c = 0.872496 + 0.025248 * np.exp(-1 / theta)
    root, b_rest, a_rest = np.sqrt(4 * e - d * d), b - c * d, a - c
    arc = 2 / (e * root) * (d * a_rest + (2 - d * d / e) * b_rest)
    # d falls as sqrt(theta) and e as theta. These powers are taken out, so that every row tends to a constant.
    scale = np.sqrt(theta / (1 + theta))
    rows = [a, c, d / scale, e / scale**2, root / scale, 2 * b_rest / e * scale]
    return np.array([*rows, (d * b_rest / e - a_rest) / e * scale**2, arc * scale**2])


@cache
def _electron_table() -> Tabulated:
    return Tabulated(_electron_coefficients, -31, 41, step=0.25, degree=7)


def electron_liquid(log_theta: Jet, log_coupling: Jet) -> tuple[Jet, Jet]:
    """First-order exchange, and the rest of the uniform electron gas's excess free energy. theta = kT/E_F."""
    table = _electron_table()(log_theta.clip(-30, 40))
    a, c, d, e, discriminant, linear, logarithm, arc = (table[row] for row in range(8))
    log_scale = (-log_theta).softplus()
    coupling, root = log_coupling.exp(), (0.5 * (log_coupling - log_scale)).exp()
    slope = d * root
    rest = (
        logarithm * (e * root**2 + slope).log1p() + arc * (discriminant * root / (2 + slope)).arctan() - linear * root
    )
    return -a * coupling, (a - c) * coupling + rest * log_scale.exp()


@cache
def _retardation_table() -> Tabulated:
    def factor(log_x: Array) -> Array:
        x = np.exp(log_x)
        series = x * np.polyval([-5 / 72, 3 / 28, -1 / 5, 2 / 3], x * x)
        return 1.5 * np.where(x < 0.03, series, (x * np.sqrt(1 + x * x) - np.arcsinh(x)) / x**2) ** 2

    return Tabulated(factor, -21, 10, step=0.25, degree=7)


def exchange_retardation(log_rs: Jet) -> Jet:
    """The fraction of a cold gas's exchange energy that relativity removes (Salpeter 1961, ApJ 134, 669)."""
    return _retardation_table()((np.log(_FERMI_MOMENTUM) - log_rs).clip(-20, 9))


def ion_electron(log_z: Jet, log_coupling: Jet, log_rs: Jet) -> Jet:
    """Screening of ions by electrons, per ion: Potekhin & Chabrier 2000, as given again in 2013, A&A 550, A43."""
    z, coupling, root = log_z.exp(), log_coupling.exp(), (0.5 * log_coupling).exp()

    def debye(log_z: Jet) -> Jet:
        z = log_z.exp()
        return z / np.sqrt(3) * ((1 + z) ** 1.5 - 1 - (1.5 * log_z).exp())

    def thomas_fermi(log_z: Jet) -> Jet:
        powers = (7 / 3 * log_z).exp() - (2 * log_z).exp() + 0.2 * (11 / 6 * log_z).exp()
        return 18 / 175 * (12 / np.pi) ** (2 / 3) * powers

    strength = ((1.16 + 0.08 * log_z) * log_coupling + 0.475 * log_z + np.log(1.11)).exp()
    g1 = 1 + 0.78 * (0.5 * (log_coupling - log_z)).exp() / (21 + (log_coupling + 3 * (log_z - log_rs)).exp())
    spread = log_rs.through(lambda log: (3 * log).exp() / (9 + 54 * (2 * log).exp()))
    g2 = 1 + (z - 1) * (1 + 1 / (0.001 * z**2 + 2 * coupling)) * spread
    log_x = np.log(_FERMI_MOMENTUM) - log_rs
    x2 = (2 * log_x).exp()
    stiff, damping = 1 + 0.2 * x2, (log_x - 0.25 * log_z).exp()
    h = stiff / (stiff + damping.polynomial(0, 0.18, 0.37))
    above = log_z.through(debye) * root + log_z.through(thomas_fermi) * strength * g1 * h
    below = 1 + (log_z.polynomial(0.2, 0, 0.078) * root + strength * g2 * (-log_rs).exp()) * (1 + x2) ** -0.5
    return -coupling * above / below
