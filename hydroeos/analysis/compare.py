"""Differences between two tables, or between a table and a model on that table's nodes."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hydroeos.analysis.conventions import CORRECTED, OPAL_SETTINGS, aligned, mixture_of, settings_of
from hydroeos.config.settings import Config
from hydroeos.errors import InputError
from hydroeos.formats.table import Table, matching_nodes
from hydroeos.models import model_class
from hydroeos.models.evaluator import evaluate_state
from hydroeos.thermo.jet import Array
from hydroeos.thermo.quantities import QUANTITIES
from hydroeos.thermo.state import Columns


class Spread(NamedTuple):
    points: int
    median: float
    p95: float
    max: float

    @classmethod
    def of(cls, values: Array) -> "Spread":
        """Of the sizes of the values that are not NaN."""
        sizes = np.abs(values[~np.isnan(values)])
        return cls(
            sizes.size, *(np.percentile(sizes, [50, 95, 100], method="higher").tolist() if sizes.size else [np.nan] * 3)
        )


@dataclass
class Comparison:
    planes: list[Table] = field(default_factory=list)
    """For each composition, (A - B)/B for each quantity, and where both are `valid`."""
    unmatched: int = 0
    """Nodes at which only one side has values."""
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add(self, plane: Table, a: Columns, b: Columns, known: tuple[str, ...]) -> None:
        names = [name for name in QUANTITIES if name in a and name in b and name not in (*known, "flags", "valid")]
        if not names:
            raise InputError("the two have no quantity in common")
        with np.errstate(all="ignore"):
            differences = {
                name: np.where(a[name] == b[name], 0, (a[name] - b[name]) / _scale(name, b)) for name in names
            }
        self.unmatched += int(np.count_nonzero(np.isnan(a[names[0]]) != np.isnan(b[names[0]])))
        self.planes.append(Table(plane.axes, differences | {"valid": a["valid"] & b["valid"]}, plane.attrs))

    def spreads(self) -> dict[str, dict[str, Spread]]:
        """By quantity, for the points where both sides are valid and for the rest."""
        names = [name for name in self.planes[0] if name not in (*self.planes[0].axes, "valid")]
        return {
            group: {
                name: Spread.of(np.concatenate([p[name][p["valid"] == valid] for p in self.planes])) for name in names
            }
            for group, valid in (("valid", True), ("flagged", False))
        }


def _scale(name: str, state: Columns) -> Array:
    """Energies pass through zero, so they are never measured against less than P/rho."""
    if name in ("internal_energy", "free_energy"):
        return np.maximum(np.abs(state[name]), state["pressure"] / state["density"])
    return np.abs(state[name])


def _composition(plane: Table) -> tuple[float, ...] | None:
    try:
        mixture = mixture_of(plane)
    except InputError:
        return None
    return round(mixture.X, 6), round(mixture.Z, 6)


def _pairs(a: Table, b: Table, result: Comparison) -> list[tuple[Table, Table]]:
    ours, theirs = ([(_composition(plane), plane) for plane in table.planes()] for table in (a, b))
    if same := [(left, right) for mine, left in ours for other, right in theirs if mine == other]:
        return same
    if len(ours) * len(theirs) > 1:
        raise InputError("the tables have no composition in common")
    ((mine, left),), ((other, right),) = ours, theirs
    result.note(f"(X, Z) differs: {mine} against {other}")
    return [(left, right)]


def compare_tables(a: Table, b: Table) -> Comparison:
    result = Comparison()
    conventions = {key: {a.attrs[key], b.attrs[key]} for key in ("energy_zero", "radiation")}
    zero = "ground" if "ground" in conventions["energy_zero"] else "ionized"
    light = True in conventions["radiation"]
    for key, value in (("energy_zero", zero), ("radiation", str(light).lower())):
        if len(conventions[key]) > 1:
            result.note(f"both are compared with {key}: {value}")
    for pair in _pairs(a, b, result):
        left, right = (aligned(plane, energy_zero=zero, radiation_included=light) for plane in pair)
        nodes = {name: matching_nodes(axis, left.axes.get(name, np.empty(0))) for name, axis in right.axes.items()}
        if not all((index >= 0).any() for index in nodes.values()):
            raise InputError("the tables have no node in common; compare one of them with the other's config")
        here, there = np.ix_(*(index >= 0 for index in nodes.values())), np.ix_(*(i[i >= 0] for i in nodes.values()))
        axes = {name: left.axes[name][index >= 0] for name, index in nodes.items()}
        common = Table(axes, {}, left.attrs)
        if common.shape != left.shape or common.shape != right.shape:
            result.note(f"the grids differ; only their {' x '.join(map(str, common.shape))} common nodes are compared")
        ours, theirs = ({name: v[at] for name, v in p.points().items()} for p, at in ((left, here), (right, there)))
        result.add(common, ours, theirs, tuple(axes))
    return result


def compare_with_model(table: Table, config: Config, *, model_first: bool) -> Comparison:
    """The config's own grid plays no part."""
    result = Comparison()
    changes = {key: table.attrs[key] for key in ("energy_zero", "radiation")}
    if table.attrs.get("model") == "OPAL":
        opal = OPAL_SETTINGS | {"opal_eh": not settings_of(table).get(CORRECTED)}
        changes |= {key: value for key, value in opal.items() if key not in config.stated}
    for key, value in changes.items():
        if config.model.settings.get(key, value) != value:
            result.note(f"the model is evaluated with the table's {key}: {str(value).lower()}")
    planes = list(table.planes())
    for plane in planes:
        composition = _composition(plane)
        free = {
            name: value
            for name, value in zip(("X", "Z"), composition or (), strict=False)
            if name not in config.stated or value in config.lists.get(name, ())
        }
        spec = config.model.changed(**changes, **free)
        if conflict := model_class(spec.name).conflict(spec.settings):
            raise InputError(conflict[1])
        mixture = spec.build().mixture
        if composition not in (None, (round(mixture.X, 6), round(mixture.Z, 6))):
            if len(planes) > 1:
                continue
            result.note(f"(X, Z) differs: the table has {composition}, the model {(mixture.X, mixture.Z)}")
        theirs = plane.points()
        known = tuple(name for name in plane.axes if name in QUANTITIES)
        known += ("density",) * (len(known) < 2)
        # Nodes that the table leaves empty are not worth solving for.
        present = ~np.isnan(theirs["pressure"] + theirs["density"])
        ours = dict(evaluate_state(spec, {name: np.where(present, theirs[name], np.nan) for name in known}))
        result.add(plane, *((ours, theirs) if model_first else (theirs, ours)), known)
    if not result.planes:
        held = [_composition(plane) for plane in planes]
        raise InputError(f"the table has no plane with the config's (X, Z) = {mixture.X, mixture.Z}; it holds {held}")
    return result
