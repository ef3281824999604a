"""From the fractions that a track lists to a whole mixture at each point."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from hydroeos.errors import InputError, quoted_list
from hydroeos.physics.elements import ELEMENTS, mass_shares
from hydroeos.physics.nuclides import NEUTRON, nuclide
from hydroeos.thermo.arrays import Array, Columns, Real
from hydroeos.tracks.data import ROUNDING, TrackData

_EXACT = 1e-6
"""A sum that misses 1 by less is not remarked on."""
_SUM_TOLERANCE = 5e-3
"""By how much a sum of printed fractions may miss 1."""
_NEGLIGIBLE = 1e-4
"""A network that lacks no more than this is whole."""
_LARGE_GAP = 0.05
"""If more than this is missing, what fills it is a guess that shows in the results."""
_MAINLY_METALS = 0.5
"""If the listed metals exceed this everywhere, hydrogen and helium are absent; otherwise they are just not listed."""
_MAIN_ISOTOPES = {"X": ("h1", "H"), "Y": ("he4", "He")}
TO_ZINC = [name for name, element in ELEMENTS.items() if element.number <= 30]


@dataclass
class Composition:
    X: Array
    Z: Array
    species: Columns = field(default_factory=dict)
    """If there are any they are the mixture, and X and Z only sum them up."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def at(self, part: slice) -> Columns:
        """What a model takes at these points: the species, or else X and Z."""
        return {name: values[part] for name, values in (self.species or {"X": self.X, "Z": self.Z}).items()}


def add_abundances(track: TrackData, numbers: Mapping[str, float]) -> None:
    """One mixture for all points, from the numbers of each element's atoms."""
    track.species = {name: np.full(track.size, share) for name, share in mass_shares(numbers).items()}
    track.taken |= dict.fromkeys(numbers, "the abundances by number")


def _group(species: str) -> str:
    return "neutrons" if species == NEUTRON else {"H": "X", "He": "Y"}.get(nuclide(species).element, "Z")


def _total(species: Columns, group: str) -> Real:
    """The mass fraction of the species that belong to X, Y, Z or the neutrons."""
    return sum((values for name, values in species.items() if _group(name) == group), 0.0)


def _refuse(bad: Real, values: Real, message: str) -> None:
    if np.any(bad):
        point = int(np.argmax(bad))
        raise InputError(f"{message.format(np.ravel(values)[point])} at point {point + 1} of the track")


def _checked(species: Columns) -> Columns:
    for name, values in species.items():
        bad = ~((values >= -ROUNDING) & (values <= 1 + ROUNDING))
        _refuse(bad, values, f"the mass fraction {name} must be a number between 0 and 1, but is {{:.9g}}")
    return {name: v if 0 <= v.min() <= v.max() <= 1 else np.clip(v, 0, 1) for name, v in species.items()}


def _known_totals(track: TrackData) -> Columns:
    """Those of X, Y and Z that the track settles: in a column, by its isotopes, or as what the other two leave."""
    species = _checked(track.species)
    known = _checked({name: track.columns[name] for name in "XYZ" if name in track.columns})
    if len(known) == 3:
        whole = sum(known.values()) + _total(species, "neutrons")
        _refuse(np.abs(whole - 1) > _SUM_TOLERANCE, whole, "X + Y + Z is {:.6g}, not 1,")
    whole = sum(species.values(), 0.0)
    _refuse(whole > 1 + _SUM_TOLERANCE, whole, "the mass fractions sum to {:.6g}")
    is_whole = np.all(whole >= 1 - _SUM_TOLERANCE)
    for name, main in _MAIN_ISOTOPES.items():
        if name not in known and (is_whole or any(isotope in species for isotope in main)):
            known[name] = _total(species, name) + np.zeros_like(whole)
    if not known and np.all(whole > _MAINLY_METALS):
        known = {name: _total(species, name) + np.zeros_like(whole) for name in "XY"}
    return _completed(known, _total(species, "neutrons")) if len(known) == 2 else known


def _completed(pair: Columns, neutrons: Real = 0.0) -> Columns:
    rest = 1 - sum(pair.values()) - neutrons
    _refuse(rest < -_SUM_TOLERANCE, rest, f"{' + '.join(sorted(pair))} is more than 1")
    (third,) = {"X", "Y", "Z"} - pair.keys()
    return pair | {third: np.maximum(np.round(rest, 12), 0) + 0.0}


def _assuming(known: Columns, other: str, least_metals: Real, defaults: Mapping[str, float]) -> tuple[Columns, str]:
    """All three from one, where `other` takes its default."""
    ((name, values),) = known.items()
    wanted = np.maximum(defaults[other], least_metals * (other == "Z"))
    assumed = np.minimum(wanted, np.maximum(1 - values, 0))
    text = f"the track gives only {name}, so {other} is taken as {defaults[other]:g}"
    text += ", or as the listed metals where they are more" * bool(np.any(wanted > defaults[other]))
    text += f", or as 1 - {name} where that is less" * bool(np.any(assumed < wanted))
    return _completed(known | {other: assumed}), f"{text}; the rest is {'hydrogen' if name == 'Y' else 'helium'}"


def _scaled(whole: Real) -> list[str]:
    miss = np.max(np.abs(whole - 1))
    return [f"the fractions miss a sum of 1 by up to {miss:.1e}, and are scaled to it"] * bool(miss > _EXACT)


def _filled(species: Columns, totals: Columns, metals: Mapping[str, float], warn_above: float) -> Composition:
    """The listed species, topped up with natural elements to X, Y and Z. Adding metals may be a warning."""
    result = Composition(totals["X"], totals["Z"], dict(species))
    elements = {nuclide(name).element for name in species if name != NEUTRON}
    unlisted = {name: share for name, share in metals.items() if name not in elements} or metals
    for group, shares in (("X", {"H": 1.0}), ("Y", {"He": 1.0}), ("Z", unlisted)):
        have = _total(species, group)
        lacking = np.maximum(totals[group] - have, 0)
        if lacking.max() > (_NEGLIGIBLE if np.any(have) else 0):
            for name, share in shares.items():
                result.species[name] = result.species.get(name, 0.0) + lacking * (share / sum(shares.values()))
            percent = float(f"{100 * lacking.max():.2g}")
            text = f"up to {percent:g}% of the mass is not listed by isotope; it is taken as {', '.join(shares)}"
            if group == "Z" and lacking.max() > warn_above:
                remedy = "name a column that holds it, as in --column Ne=COLUMN, or --set metals=... for all the metals"
                result.warnings.append(f"{text}; {remedy}")
            else:
                result.notes.append(text)
    whole = sum(result.species.values())
    message = "the isotopes disagree with X, Y and Z: together they make {:.6g}"
    _refuse(np.abs(whole - 1) > _SUM_TOLERANCE, whole, message)
    result.notes += _scaled(whole)
    result.X, result.Z = (_total(result.species, group) / whole for group in "XZ")
    return result


def composition_of(
    track: TrackData,
    defaults: Mapping[str, float],
    metals: Mapping[str, float],
    fixed: Mapping[str, float] | None = None,
    chosen: Collection[str] = (),
) -> Composition:
    """The mixture of a track that `has_composition`.

    Parameters
    ----------
    defaults
        The X and Z to assume where the track does not settle them.
    metals
        The shares by mass of the elements that make up whatever part of Z the track does not list.
    fixed
        None to evaluate the track's isotopes themselves. Else they only give X, Y and Z, and this holds at most one
        of those three, which overrules the track.
    chosen
        The options that the user has stated. To assume one of them earns a note, not a warning.
    """
    known, species, assumption, other = _known_totals(track), _checked(track.species), "", ""
    if not known:
        raise InputError("the listed metals do not sum to 1, and there is neither hydrogen nor helium")
    for name, value in (fixed or {}).items():
        partner = next((other for other in "ZXY" if other != name and other in known), None)
        known = {name: np.full(track.size, value)} | ({partner: known[partner]} if partner else {})
        known = _completed(known) if partner else known
    if len(known) == 1:
        other = "X" if "Z" in known else "Z"
        known, assumption = _assuming(known, other, _total(species, "Z") if fixed is None else 0.0, defaults)
    if species and fixed is None:
        # Beside metals alone, what is missing could as well be hydrogen or helium.
        only_metals = not (track.columns.keys() & {*"XYZ"} or {*map(_group, species)} & {*"XY"})
        result = _filled(species, known, metals, 0 if only_metals else _LARGE_GAP)
    else:
        whole = np.maximum(known["X"] + known["Z"], 1)
        result = Composition(known["X"] / whole, known["Z"] / whole, notes=_scaled(whole))
        if fixed is None and not assumption and (derived := {"X", "Z"} - track.columns.keys()):
            result.notes.append("Z is taken as 1 - X - Y" if "Z" in derived else "X is taken as 1 - Y - Z")
    if other in chosen:
        result.notes.append(assumption)
    elif assumption:
        result.warnings.append(f"{assumption}; --set {other}=... states it")
    return result


def scale_to_one(track: TrackData) -> None:
    """For a code that scales its isotopes to a sum of 1 itself. A sum that is near enough is left to `_filled`."""
    whole = np.asarray(sum(track.species.values()))
    if (miss := np.abs(whole - 1).max()) > _SUM_TOLERANCE and (whole > 0).all():
        track.species = {name: values / whole for name, values in track.species.items()}
        track.taken |= {name: f"{track.taken[name]}, scaled to a sum of 1" for name in track.species}
        track.doubts += _scaled(whole) if miss > _LARGE_GAP else []


def mend_fractions(track: TrackData) -> None:
    """If the fractions make no mixture, mend that where we can, and say so.

    Isotopes that sum to a little over 1 are scaled. Else we do without the isotopes or Y, or both.
    """

    def fault(without: Collection[str], listed: Columns = track.species) -> InputError | None:
        columns = {name: values for name, values in track.columns.items() if name not in without}
        species = {name: values for name, values in listed.items() if name not in without}
        try:
            if (trial := replace(track, columns=columns, species=species)).has_composition:
                composition_of(trial, {"X": 0.0, "Z": 0.0}, {"O": 1.0})
        except InputError as error:
            return error
        return None

    # Beside X alone, Y gives the metals, and so cannot be spared.
    helium = ["Y"] * ("Y" in track.columns and ("Z" in track.columns or "X" not in track.columns))
    if not (track.species or helium) or not (error := fault(())):
        return
    whole = np.maximum(sum(track.species.values(), 0.0), 1)
    scaled = {name: values / whole for name, values in track.species.items()}
    if 1 + _SUM_TOLERANCE < whole.max() <= 1 + _LARGE_GAP and not fault((), scaled):
        track.species = scaled
        track.doubts += _scaled(whole)
        return
    for names in ([*track.species], helium, [*track.species, *helium]):
        if names and not fault(names):
            for name in names:
                del (track.columns if name == "Y" else track.species)[name], track.taken[name]
            track.doubts.append(
                f"the track's {quoted_list(names)} went unused: {error}; "
                "--column renames a column, or passes over it, as in --column ignore=COLUMN"
            )
            return
