"""What a user means by X, Y, Z and `composition`, as numbers or as arrays."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from hydroeos.errors import InputError, warn
from hydroeos.physics.elements import LEAST_FRACTION, UNLISTED
from hydroeos.physics.nuclides import like_molecules, standard_name, standard_names
from hydroeos.thermo.arrays import Real

FRACTIONS = ("X", "Y", "Z")
SUM_TOLERANCE = 1e-3
"""Published mixtures are rounded, so their sum may miss 1 by this much."""
_ROUNDING = 1e-6
"""By how much a fraction, or X + Z, may pass 1: a stellar model's columns are printed to few digits."""
FRACTION_SLACK = (LEAST_FRACTION, _ROUNDING)
"""What is added to 0 and to 1 for the range in which a fraction is accepted."""


def _first(bad: Real, *values: Real) -> tuple[str, list[float]]:
    """Where an array is first at fault, in words, and the values there."""
    index = tuple(map(int, np.unravel_index(np.argmax(bad), np.shape(bad))))
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    return place, [float(np.broadcast_to(each, np.shape(bad))[index]) for each in values]


def checked_range(name: str, values: Real, low: float, high: float, slack: tuple[float, float] = (0, 0)) -> Real:
    if np.any(bad := np.logical_not((values >= low + slack[0]) & (values <= high + slack[1]))):
        place, (value,) = _first(bad, values)
        raise InputError(f"{name}: must lie between {low:g} and {high:g}, not {value:.15g}{place}")
    return np.clip(values, low, high)


def checked_fraction(name: str, values: Real) -> Real:
    """A stellar code's -1e-20 is zero."""
    return checked_range(name, values, 0.0, 1.0, FRACTION_SLACK)


def hydrogen_and_metals(given: Mapping[str, Real], defaults: Mapping[str, float]) -> tuple[Real, Real]:
    """X and Z from any of X, Y and Z. One that is 1 leaves nothing for the rest; else Z, then X, takes its default."""
    known = dict(given)
    if len(known) == 1 and np.all(next(iter(known.values())) == 1):
        known = {"X": 0.0, "Z": 0.0} | known
    assumed = [name for name in ("Z", "X") if name not in known][: max(0, 2 - len(known))]
    known |= {name: defaults[name] for name in assumed}
    names = [name for name in FRACTIONS if name in known]
    whole = sum(known.values())
    if len(names) == 3:
        bad, problem = np.abs(whole - 1) > SUM_TOLERANCE, "is not 1"
    else:
        bad, problem = whole > 1 + _ROUNDING, "is more than 1"
    if np.any(bad):
        place, values = _first(bad, *(known[name] for name in names))
        hint = "".join(f"; {name} is {defaults[name]:g} unless you give it" for name in assumed)
        raise InputError(f"{' + '.join(names)} = {' + '.join(f'{v:.15g}' for v in values)} {problem}{place}{hint}")
    # Rounded, so that 1 - 0.28 - 0.02 is the 0.7 that the user has in mind.
    rest = np.maximum(np.round(1 - whole, 14), 0) + 0.0
    return known.get("X", rest), known.get("Z", rest)


def mass_fractions(names: Iterable[str], values: Iterable[Real]) -> dict[str, Real]:
    """By standard name. Two names for one thing, such as a network's h1 and prot, are added up."""
    names = list(names)
    fractions: dict[str, Real] = {}
    for text, name, value in zip(names, standard_names(names), values, strict=True):
        if names.count(text) > 1:
            raise InputError(f"'{text}' is given twice")
        fractions[name] = fractions.get(name, 0.0) + checked_fraction(text, value)
    for text, message in like_molecules(names):
        warn(f"{message}; write {standard_name(text)} if you mean that, or else give the molecule's elements")
    whole = sum(fractions.values())
    if np.any(bad := np.abs(whole - 1) > UNLISTED):
        place, (value,) = _first(bad, whole)
        raise InputError(f"the mass fractions sum to {value:.6g}{place}, not to 1")
    return fractions


def displaced(config: Mapping[str, str], changes: Mapping[str, str]) -> set[str]:
    """The keys of a config that --set contradicts without naming them, and which are therefore dropped.

    `--set FeH=-1` displaces Z, for example, and `--set X=1` every other fraction. Keys and values are in lower case.
    """
    fractions, scaled = {"x", "y", "z"}, {"feh", "alpha"}
    if changes.keys() & {"composition", "abundances"}:
        return fractions | scaled | {"metals", "composition", "abundances"}
    changed = fractions & changes.keys()
    if changes.keys() & scaled:
        helium = {"x", "y"} if changed else {"y"} if "x" in config else set()
        return {"z", *helium} | ({"metals"} if config.get("metals") == "opal" else set())
    if len(changed) > 1 or any(changes[key] == "1" for key in changed):
        return fractions | scaled
    if changed and config.keys() & scaled:
        return scaled if changed == {"z"} else {"x", "y"}
    if changed and len(changed | (fractions & {*config})) == 3:
        return {"x"} if changed == {"y"} else {"y"}
    return set()


def settled_by(keys: Collection[str]) -> set[str]:
    """These keys, in lower case, with those that FeH, alpha or abundances among them stand for."""
    return {*keys} | ({"x", "z", "metals"} if {"feh", "alpha", "abundances"} & {*keys} else set())
