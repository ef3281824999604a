"""Columns under titles: plain ones, such as a spreadsheet's CSV, and what the other kinds with titles share."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from hydroeos.config.composition import FRACTIONS
from hydroeos.errors import InputError, quoted
from hydroeos.physics.nuclides import like_molecules, standard_name
from hydroeos.text.columns import Sheet, Title, refuse_twice
from hydroeos.thermo.arrays import Array
from hydroeos.tracks import unitless, units
from hydroeos.tracks.choice import (
    Meanings,
    Override,
    Overrides,
    choose,
    may_be_time,
    overridden_positions,
    quantities,
    settle_letters,
)
from hydroeos.tracks.contents import Text
from hydroeos.tracks.data import Coordinate, TrackData, pair_among
from hydroeos.tracks.header import HINT, LACKING, find_sheet
from hydroeos.tracks.titles import COORDINATES, DIMENSIONAL, FURTHER, NAMES, Meaning, to_cgs
from hydroeos.tracks.unused import UnusedColumns

_SAYS_SI = re.compile(r"\b(SI|MKS|mks) units\b|\b(in|are) (SI|MKS|mks)\b")
_SAYS_CGS = re.compile(r"(?i)\bcgs\b")


def read_plain(text: Text) -> TrackData:
    sheet, overrides = find_sheet(text), text.overrides
    if not sheet.header and len(sheet.titles) == 2:
        named, usual = {one.column for one in overrides}, map(Override.of, ("density=1", "temperature=2"))
        overrides = [*overrides, *(one for one in usual if one.column not in named)]
    return of_any_gas(read_sheet(sheet, "plain columns", overrides, every=text.every))


def of_any_gas(track: TrackData) -> TrackData:
    """For a kind of file that need not hold a star, and so has no customary units."""
    track.is_star = False
    if names := [name for name in unitless.doubtful(track) if name in track.unitless]:
        track.warnings.append(unitless.assumed(track, names))
    return track


def _needed(meanings: Meanings) -> dict[int, str]:
    """The columns in which a fault is an error: those that fix the state, and X, Y and Z."""
    names = (*pair_among(quantities(meanings)), *FRACTIONS)
    return {i: own.quantity for i, own in meanings.items() if own.quantity in names}


def _left_out(title: Title, position: int, why: object) -> str:
    return f"the column {quoted(title.name)} is left out: {why}; --column ignore={position + 1} says so"


def _with_declared_units(sheet: Sheet, meanings: Meanings, track: TrackData) -> Meanings:
    """A column without a unit of its own takes the one that a comment gives it."""
    comments, needed, declared = [line for _, line in sheet.preamble], _needed(meanings), {}
    for position, own in meanings.items():
        name = sheet.titles[position].name or own.quantity
        try:
            if own.quantity in DIMENSIONAL and not own.unit:
                own = own._replace(unit=units.in_comments(comments, {name, own.quantity}, own.quantity))
                if not own.unit and own.quantity != "temperature" and any(map(_SAYS_SI.search, comments)):
                    raise InputError("a comment speaks of SI; give a unit for each column, as in 'rho (kg/m3)'")
            if own.quantity not in COORDINATES:
                units.factor(own.unit, own.quantity)
        except InputError as error:
            if position in needed:
                raise InputError(f"{sheet.source}: column {quoted(name)}: {error}") from None
            track.warnings.append(_left_out(sheet.titles[position], position, error))
        else:
            declared[position] = own
    return declared


def _assume_cgs(sheet: Sheet, position: int, name: str, track: TrackData) -> None:
    comments = [line for _, line in sheet.preamble]
    track.unitless[name] = str(position + 1)
    if other := units.mentioned(comments, name):
        track.warnings.append(f"{quoted(other)} is mentioned above the numbers, but {unitless.assumed(track, [name])}")
    if other or any(map(_SAYS_CGS.search, comments)):
        del track.unitless[name]


def _origin(title: Title, position: int, own: Meaning) -> str:
    details = ["log10" if own.base == 10 else "ln"] if own.base else []
    if own.unit or own.quantity in DIMENSIONAL:
        details.append(own.unit or ("K" if own.quantity == "temperature" else "cgs"))
    name = quoted(title.name) if title.name else f"column {position + 1}"
    return f"{name} ({', '.join(details)})" if details else name


def read_sheet(
    sheet: Sheet, kind: str, overrides: Overrides, usual: Mapping[str, str] | None = None, *, every: bool = False
) -> TrackData:
    """`usual` gives the units that this kind of file has for its radius or mass, unless it names others."""
    return read_with_extras(sheet, kind, overrides, usual or {}, (), every=every)[0]


def read_with_extras(
    sheet: Sheet, kind: str, overrides: Overrides, usual: Mapping[str, str], extras: Sequence[int], every: bool = False
) -> tuple[TrackData, dict[int, Array]]:
    """As `read_sheet`, and also the raw numbers of the columns at the positions `extras`."""
    try:
        meanings = choose(sheet.titles, overrides, every=every)
    except InputError as error:
        raise InputError(f"{sheet.source}: {error}") from None
    if not pair_among(quantities(meanings)):
        raise InputError(f"{sheet.source}: {LACKING} are needed; {HINT}")
    overridden = overridden_positions(sheet.titles, overrides)
    refuse_twice(sheet, _needed(meanings).keys() - overridden)
    track, unused = TrackData(kind, {}, {}), UnusedColumns(sheet.titles, meanings, {*overridden, *extras})
    if may_be_time(sheet.titles, meanings):
        track.warnings.append("'t' may be the time, but is taken as the temperature; --column temperature=t says so")
    meanings = _with_declared_units(sheet, meanings, track)
    needed = _needed(meanings)
    values = sheet.read(needed | {i: sheet.titles[i].name for i in extras}, [*meanings, *unused.positions])
    track.doubts += settle_letters(meanings, values)
    for text, message in like_molecules(own.symbol or own.quantity for own in meanings.values()):
        track.doubts.append(f"the column {message}; --column {standard_name(text)}={text} says so")
    for position, own in meanings.items():
        name, title = own.quantity, sheet.titles[position]
        own = own._replace(unit=own.unit or usual.get(name, ""))
        column = to_cgs(values[position], own)
        if fault := _fault(column, own, needed=position in needed):
            track.warnings.append(_left_out(title, position, f"it does not read as {name} {fault}"))
            continue
        if name in COORDINATES:
            track.coordinates[name] = Coordinate(column, own.unit)
            if (gaps := np.isnan(column)).any():
                track.warnings.append(
                    f"{name} is not a number at point {gaps.argmax() + 1}, and is written as NaN; "
                    f"--column ignore={position + 1} leaves it out"
                )
        elif name in (*NAMES, *FURTHER):
            track.columns[name] = column
        else:
            track.species[name] = track.species[name] + column if name in track.species else column
        if name in DIMENSIONAL and not own.unit:
            _assume_cgs(sheet, position, name, track)
        origin = _origin(title, position, own)
        track.taken[name] = f"{track.taken[name]} + {origin}" if name in track.taken else origin
    unused.review(track, values)
    return track, {position: values[position] for position in extras}


def _fault(column: Array, own: Meaning, *, needed: bool) -> str:
    """Where, in words, a column cannot be what its title says; else nothing. `Ne` may hold an electron density."""
    if own.quantity in (*COORDINATES, *FURTHER):
        return "anywhere" * bool(np.isnan(column).all())
    if own.quantity in NAMES:
        bad = ~((column >= 1e-300) & (column <= 1e300) | needed)
    else:
        bad = (np.abs(column) > 1.001) & bool(own.symbol)
    return f"at point {bad.argmax() + 1}" * bool(bad.any())
