"""What a column's title means, taken by itself."""

import math
import re
from typing import NamedTuple

import numpy as np

from hydroeos.config.composition import FRACTIONS
from hydroeos.physics.nuclides import standard_name
from hydroeos.text.columns import Title
from hydroeos.thermo.arrays import Array
from hydroeos.tracks import units

STATE = ("density", "temperature", "pressure", "gas_pressure", "gamma1")
_SPELLINGS = {
    "density": "rho density dens massdensity \u03c1",
    "temperature": "t temperature temp",
    "pressure": "p pressure pres press ptot ptotal totalpressure",
    "gas_pressure": "pgas pg gaspressure",
    "gamma1": "gamma1 gam1 \u03b31",
    "X": "x xmassfractionh xfrac hydrogenmassfraction",
    "Y": "y ymassfractionhe yfrac heliummassfraction",
    "Z": "z zmassfractionmetals zfrac metalmassfraction",
    "radius": "r radius",
    "mass": "m mass mr",
    "zone": "zone shell",
    "height": "height altitude",
    "depth": "depth",
    "time": "time age",
    "position_x": "positionx",
    "position_y": "positiony",
    "position_z": "positionz",
}
_QUANTITY = {spelling: quantity for quantity, text in _SPELLINGS.items() for spelling in text.split()}
NAMES = tuple(_SPELLINGS)
COORDINATES = tuple(name for name in NAMES if name not in (*STATE, *FRACTIONS))
_FURTHER_SPELLINGS = {
    "internal_energy": "u e eint energy internalenergy specificinternalenergy specificenergy",
    "entropy": "s entropy specificentropy",
    "enthalpy": "h enthalpy specificenthalpy",
    "cv": "cv",
    "cp": "cp",
    "chi_rho": "chirho",
    "chi_T": "chit",
    "grad_ad": "gradad grada nablaad",
    "sound_speed": "soundspeed csound cs",
}
_FURTHER = {spelling: quantity for quantity, text in _FURTHER_SPELLINGS.items() for spelling in text.split()}
FURTHER = tuple(_FURTHER_SPELLINGS)
"""Read only where they are named, are needed to fix the state, or are to be compared."""
DIMENSIONAL = ("density", "temperature", "pressure", "gas_pressure", "internal_energy", "entropy", "enthalpy")
"""The quantities that have a unit, and can fix a state."""
QUALIFIER = r"(?:cell|avg\.?|gas|local)"
"""A word that leaves a density or temperature what it is. `radiation` or `mean` does not."""
_PREFIXES = {"log10": 10.0, "log_10": 10.0, "log": 10.0, "lg": 10.0, "ln": math.e}


class Meaning(NamedTuple):
    quantity: str
    """One of NAMES or FURTHER, or the standard name of an isotope or element."""
    unit: str = ""
    base: float | None = None
    """Of the logarithm, if the column holds one."""
    symbol: str = ""
    """The title, if it leaves a doubt: a letter, an element's symbol, or a name with more to it, as `avg T` has."""


def to_cgs(values: Array, own: Meaning) -> Array:
    """In place, since a long track's columns are large. A coordinate keeps its unit."""
    with np.errstate(over="ignore"):
        if own.base:
            np.power(own.base, values, out=values)
        if own.quantity not in COORDINATES:
            values *= units.factor(own.unit, own.quantity)
    return values


def logarithm(name: str) -> tuple[float | None, str]:
    """The base that a prefix such as `log_` gives, and the rest of the name."""
    for prefix, base in _PREFIXES.items():
        if name.lower().startswith(prefix):
            return base, name[len(prefix) :].lstrip("_ ")
    return None, name


def _suits(unit: str, quantity: str) -> bool:
    if quantity in COORDINATES:
        pattern = {"mass": units.MASS, "time": units.TIME}.get(quantity, units.LENGTH)
        return pattern.fullmatch(unit) is not None
    return quantity in STATE and not unit.isdigit() and units.fits(unit, quantity)


def _quantity(name: str) -> str | None:
    return _QUANTITY.get(re.sub(r"[\s_]", "", name.lower()))


def _species(name: str, unit: str) -> Meaning | None:
    """From he4, He, X_he4, X(He4) or Y(He4)."""
    if name in ("X", "Y") and (standard := standard_name(unit.lstrip("^"))) and not units.TIME.fullmatch(unit):
        return Meaning(standard) if name == "X" or standard in ("he4", "He") else None
    if not units.fits(unit, "a mass fraction"):
        return None
    if name[:2] in ("X_", "x_") and (standard := standard_name(name[2:])):
        # A small x is as often a mole fraction, which isotopes never are; and H2 is as often the molecule.
        sure = standard != "h2" and (standard[-1].isdigit() or (name[0] == "X" and name[2].isupper()))
        return Meaning(standard, unit, symbol="" if sure else name[2:])
    if standard := standard_name(name):
        sure = any(map(str.isdigit, name)) and standard not in ("h2", "h3", "neut")
        return Meaning(standard, unit, symbol="" if sure else name)
    return None


def parts(title: Title) -> tuple[float | None, str, str]:
    """The base of the logarithm, which the name or the unit may mark; the bare name; and the bare unit."""
    base, name = logarithm(title.name)
    inner = units.logarithm_of(title.unit)
    return (base, name, title.unit) if inner is None else (base or 10.0, name, inner)


def further_meaning(title: Title) -> Meaning | None:
    """One of FURTHER. With another unit, a letter is a velocity or a height; and a bare H may be hydrogen."""
    base, name, unit = parts(title)
    if not (quantity := _FURTHER.get(re.sub(r"[\s_]", "", name.lower()))):
        return None
    if len(name) == 1 and (not units.fits(unit, quantity) or (name == "H" and not unit)):
        return None
    return Meaning(quantity, unit, base)


def meaning(title: Title) -> Meaning | None:
    base, name, unit = parts(title)
    if name in ("X", "Y") and not units.LENGTH.fullmatch(unit) and (species := _species(name, unit)):
        return species._replace(base=base)
    if quantity := _quantity(name):
        return Meaning(quantity, unit, base, name if len(name) == 1 else "")
    if (match := re.fullmatch(rf"(?i){QUALIFIER} +(.*)", name)) and (quantity := _quantity(match[1])) in STATE[:3]:
        return Meaning(str(quantity), unit, base, name)
    if name == "d" and base == math.e:
        return Meaning("density", unit, base)
    # The unit may be part of the name: T_eV, T/K, radius_cm, M/Msun.
    for cut in re.finditer("[_/]", name):
        quantity, suffix = _quantity(name[: cut.start()]), name[cut.end() :].strip(" ()")
        if quantity and suffix and _suits(suffix, quantity):
            return Meaning(quantity, unit or suffix, base, name)
    species = _species(name, unit)
    return species and species._replace(base=base)
