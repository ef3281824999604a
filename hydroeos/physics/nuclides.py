"""Isotopes, elements and free neutrons, by the names that stellar codes give them."""

import re
from collections.abc import Iterable
from functools import cache
from math import ceil
from string import digits
from typing import NamedTuple

from hydroeos.errors import InputError, quoted
from hydroeos.physics.constants import AMU, ELECTRON_VOLT, HYDROGEN_MASS, LIGHT_SPEED, NEUTRON_MASS
from hydroeos.physics.elements import ELEMENTS, HEAVIEST, STELLAR_ELEMENTS
from hydroeos.physics.records import numbers, records

NEUTRON = "neut"
_NUCLEONS = {"n": NEUTRON, "p": "h1"}
"""In lower case only: N and P are nitrogen and phosphorus."""
_ALIASES = dict.fromkeys(("neut", "neutron", "neutrons", "n1"), NEUTRON) | dict.fromkeys(("prot", "proton"), "h1")
_ALIASES |= {"d": "h2", "deuterium": "h2", "t": "h3", "tritium": "h3"}
_BRITISH = {"aluminium": "Al", "sulphur": "S"}
_LIKE_MOLECULES = {"CO": "cobalt", "SC": "scandium", "H2": "deuterium", "H3": "tritium"}
_SPELLING = re.compile(r"(?P<before>\d{0,3})(?P<element>[a-z]+)[-_ ]?(?P<after>\d{0,3})")


_BEYOND_ZINC = """Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd
    Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr
    Rf Db Sg Bh Hs Mt Ds Rg Cn"""
SYMBOLS = tuple(dict.fromkeys([*STELLAR_ELEMENTS, *_BEYOND_ZINC.split()]))
"""In the order of their charges."""
_CHARGES = {symbol.lower(): charge for charge, symbol in enumerate(SYMBOLS, 1)}


class Nuclide(NamedTuple):
    element: str
    mass: float
    """Of the atom, in amu."""
    beyond: int = 0
    """The protons that it has more than the HEAVIEST element, whose isotope it then counts as."""


@cache
def _tables() -> tuple[dict[str, str], dict[str, dict[int, float]]]:
    """Each element's symbol by its symbol or name in lower case; and its isotopes' measured masses by its symbol."""
    symbols, measured = {symbol.lower(): symbol for symbol in SYMBOLS} | _BRITISH, {}
    for symbol, name, *entries in records("isotopes.txt"):
        symbols[name], measured[symbol] = symbol, {int(a): a + 1e-6 * excess for a, excess in numbers(entries)}
    return symbols, measured


def liquid_drop_mass(charge: int, nucleons: int) -> float:
    """Of the atom in amu, by Weizsaecker's formula with the constants of Rohlf 1994, Modern Physics."""
    z, n, a = charge, nucleons - charge, nucleons
    binding: float = 15.75 * a - 17.8 * a ** (2 / 3) - 0.711 * z**2 / a ** (1 / 3) - 23.7 * (n - z) ** 2 / a
    binding += 11.18 * (1 - z % 2 - n % 2) / a**0.5
    return z * HYDROGEN_MASS / AMU + n * NEUTRON_MASS - binding * 1e6 * ELECTRON_VOLT / (AMU * LIGHT_SPEED**2)


@cache
def isotope_masses(symbol: str) -> dict[int, float]:
    """In amu, by the number of nucleons. From lithium on they reach beyond both drip lines, as networks do."""
    charge = _CHARGES[symbol.lower()]
    unmeasured = range(ceil(1.4 * charge), int(3.5 * charge) + 8) if charge > 2 else ()
    return {a: liquid_drop_mass(charge, a) for a in unmeasured} | _tables()[1].get(symbol, {})


def nuclide(name: str) -> Nuclide:
    """By its standard name."""
    if name in ELEMENTS:
        return Nuclide(name, ELEMENTS[name].mass)
    letters = name.rstrip(digits)
    symbol, beyond = _tables()[0][letters], max(_CHARGES[letters] - ELEMENTS[HEAVIEST].number, 0)
    return Nuclide(HEAVIEST if beyond else symbol, isotope_masses(symbol)[int(name[len(letters) :])], beyond)


def standard_name(text: str) -> str | None:
    """`he4` for He4, he-4, 4He or helium-4; `Fe` for the element in its natural mixture; NEUTRON; or None."""
    symbols, measured = _tables()
    folded = text.strip().lower()
    if name := _NUCLEONS.get(text.strip()) or _ALIASES.get(folded):
        return name
    match = _SPELLING.fullmatch(folded)
    symbol = match and symbols.get(match["element"])
    if not match or not symbol or (match["before"] and match["after"]):
        return None
    if number := match["before"] or match["after"]:
        return f"{symbol.lower()}{int(number)}" if int(number) in isotope_masses(symbol) else None
    return symbol if symbol in measured else None


def standard_names(texts: Iterable[str]) -> list[str]:
    """The same for all the names of one composition, which must all be known."""
    texts, names = list(texts), []
    for text in texts:
        if (name := standard_name(text)) is None:
            raise InputError(
                f"unknown isotope or element {quoted(text)}; write them like h1, sr88, neut, or Fe up to zinc"
            )
        names.append(name)
    small_elements = any(name in ELEMENTS and text.islower() for text, name in zip(texts, names, strict=True))
    if small_elements and (doubtful := _NUCLEONS.keys() & set(texts)):
        raise InputError(f"{quoted(min(doubtful))} is ambiguous here; write neut or prot, or N or P for the element")
    return names


def like_molecules(texts: Iterable[str]) -> list[tuple[str, str]]:
    """The names that may have been meant as molecules, and how each is read. Beside h1, H2 is plainly an isotope."""
    texts = [text.strip() for text in texts]
    isotopes = "h1" in map(standard_name, texts)
    doubtful = [text for text in texts if text in _LIKE_MOLECULES and not (isotopes and text[0] == "H")]
    return [(text, f"'{text}' is read as {_LIKE_MOLECULES[text]}, and not as a molecule") for text in doubtful]
