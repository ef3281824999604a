"""Differences between two tables, or between a table and a model on that table's nodes or rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hydroeos.analysis.conventions import (
    CORRECTED,
    OPAL_SETTINGS,
    aligned,
    mixture_of,
    model_of,
    raised_by_molecules,
    settings_of,
    shifted,
)
from hydroeos.analysis.profile import along_track
from hydroeos.config.settings import Config
from hydroeos.errors import InputError
from hydroeos.evaluation.evaluator import evaluate_state
from hydroeos.evaluation.uncertainty import bars_of
from hydroeos.formats.table import LOGARITHMIC_AXES, Table, XAndZ, matching_nodes
from hydroeos.models import ModelSpec, model_class
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.flags import NO_VALUES
from hydroeos.thermo.quantities import BARS, GAMMA1_DERIVATIVES, ON_REQUEST, QUANTITIES, VALIDITY
from hydroeos.tracks.mixture import Followed
from hydroeos.tracks.track import Track

_SAME_COMPOSITION = 1e-9
_LEAST_BAR = 1e-5
"""Relative. In an ideal gas our bar vanishes, and the other side's rounding or constants would look enormous."""
_ENERGIES = ("internal_energy", "free_energy", "enthalpy", "gibbs_energy")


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
    in_bars: bool = False
    """Whether the differences are in units of the error bar, and not of B."""
    planes: list[Table] = field(default_factory=list)
    """For each composition, (A - B)/B for each quantity, and where both are `valid`."""
    unmatched: int = 0
    """Nodes at which only one side has values."""
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add(self, plane: Table, a: Columns, b: Columns, known: tuple[str, ...]) -> None:
        wanted = [name for name in QUANTITIES if name not in (*known, *BARS, *VALIDITY)]
        names = [name for name in wanted if name in a and name in b]
        if not names:
            raise InputError("the two have no quantity in common")
        scales = {name: _scale(name, b) for name in names}
        if self.in_bars:
            bars = {BARS[bar]: values for bar, values in (a | b).items() if BARS.get(bar) in names}
            scales = {name: np.hypot(bar, _LEAST_BAR * scales[name]) for name, bar in bars.items()}
            if not scales:
                raise InputError(
                    "--bars needs one side to be a config of `stellar` or of a hydrogen model, "
                    "or a table with a column such as pressure_uncertainty"
                )
        with np.errstate(all="ignore"):
            differences = {
                name: np.where(a[name] == b[name], 0, (a[name] - b[name]) / scale) for name, scale in scales.items()
            }
        if lone := [name for name in wanted if (name in a) != (name in b) and name not in ON_REQUEST]:
            self.note(f"not compared, being on one side only: {', '.join(lone)}")
        one_sided = {name: np.isnan(a[name]) != np.isnan(b[name]) for name in names}
        self.unmatched += int(np.count_nonzero(one_sided[names[0]]))
        for name in (name for name in names if (one_sided[name] & ~one_sided[names[0]]).any()):
            self.note(f"{name} is missing on one side at some nodes that have other values; those are not compared")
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
    """What a difference is divided by. Energies and Gamma1's slopes pass through zero, so theirs has a floor."""
    if name in GAMMA1_DERIVATIVES:
        return np.maximum(np.abs(state[name]), 0.01)
    if name in _ENERGIES and {"pressure", "density"} <= state.keys():
        return np.maximum(np.abs(state[name]), state["pressure"] / state["density"])
    return np.abs(state[name])


def _composition(plane: Table) -> XAndZ | None:
    try:
        mixture = mixture_of(plane)
    except InputError:
        return None
    return float(mixture.X), float(mixture.Z)


def _matches(ours: Sequence[XAndZ | None], theirs: Sequence[XAndZ | None]) -> list[tuple[int, int]]:
    """The pairs of indices whose compositions are each other's nearest, and the same but for a text file's rounding."""
    a, b = (np.array([each or (-1, -1) for each in side]) for side in (ours, theirs))
    nearest = [int(np.abs(b - each).max(axis=1).argmin()) for each in a]
    return [
        (i, j)
        for i, j in enumerate(nearest)
        if np.abs(a - b[j]).max(axis=1).argmin() == i and np.abs(a[i] - b[j]).max() <= _SAME_COMPOSITION
    ]


def _paired(ours: Sequence[XAndZ | None], theirs: Sequence[XAndZ | None], result: Comparison) -> list[tuple[int, int]]:
    """Which planes to compare. A single plane on each side is compared whatever it holds."""
    pairs = _matches(ours, theirs)
    if len(ours) * len(theirs) == 1:
        if not pairs:
            result.note(f"(X, Z) differs: {ours[0]} against {theirs[0]}")
        return [(0, 0)]
    if not pairs:
        raise InputError(f"the two have no composition in common: (X, Z) = {list(ours)} against {list(theirs)}")
    for side, compositions in enumerate((ours, theirs)):
        paired = {pair[side] for pair in pairs}
        if left := [each for index, each in enumerate(compositions) if index not in paired]:
            result.note(f"not compared, being on one side only: (X, Z) = {', '.join(map(str, left))}")
    return pairs


def _change_of_zero(ours: ModelSpec | None, theirs: ModelSpec | None, result: Comparison) -> float:
    """What must be added to our energies, if only one side has `molecules: all`."""
    raised = [raised_by_molecules(spec) for spec in (ours, theirs)]
    if all(raised) or not any(raised):
        return 0.0
    result.note("`molecules: all` moves the zero of energy on one side; that is allowed for")
    return raised[1] - raised[0]


def compare_tables(a: Table, b: Table, *, in_bars: bool = False) -> Comparison:
    result = Comparison(in_bars)
    conventions = {key: {a.attrs[key], b.attrs[key]} for key in ("energy_zero", "radiation")}
    zero = "ground" if "ground" in conventions["energy_zero"] else "ionized"
    photons = True in conventions["radiation"]
    for key, value in (("energy_zero", zero), ("radiation", str(photons).lower())):
        if len(conventions[key]) > 1:
            result.note(f"both are compared with {key}: {value}")
    if len(conventions["radiation"]) > 1 and (lost := [name for name in GAMMA1_DERIVATIVES if name in a and name in b]):
        result.note(f"not compared, since radiation cannot be added to them: {', '.join(lost)}")
    first, second = list(a.planes()), list(b.planes())
    for i, j in _paired([*map(_composition, first)], [*map(_composition, second)], result):
        left, right = (aligned(plane, energy_zero=zero, radiation_included=photons) for plane in (first[i], second[j]))
        nodes = {name: matching_nodes(axis, left.axes.get(name, np.empty(0))) for name, axis in right.axes.items()}
        if not all((index >= 0).any() for index in nodes.values()):
            raise InputError("the tables have no node in common; compare one of them with the other's config")
        here, there = np.ix_(*(index >= 0 for index in nodes.values())), np.ix_(*(i[i >= 0] for i in nodes.values()))
        axes = {name: left.axes[name][index >= 0] for name, index in nodes.items()}
        common = Table(axes, {}, left.attrs)
        if common.shape != left.shape or common.shape != right.shape:
            result.note(f"the grids differ; only their {' x '.join(map(str, common.shape))} common nodes are compared")
        ours, theirs = ({name: v[at] for name, v in p.points().items()} for p, at in ((left, here), (right, there)))
        change = _change_of_zero(model_of(left), model_of(right), result)
        if change and axes.keys() & {*_ENERGIES}:
            raise InputError("the tables' axes of energy have different zeros; compare one with the other's config")
        result.add(common, shifted(ours, change), theirs, tuple(axes))
    return result


def compare_with_model(table: Table, config: Config, *, model_first: bool, in_bars: bool = False) -> Comparison:
    """The config's own grid plays no part."""
    result = Comparison(in_bars)
    changes = {key: table.attrs[key] for key in ("energy_zero", "radiation")}
    if table.attrs.get("model") == "OPAL":
        opal = OPAL_SETTINGS | {"opal_eh": not settings_of(table).get(CORRECTED)}
        changes |= {key: value for key, value in opal.items() if key not in config.stated}
    for key, value in changes.items():
        if config.model.settings.get(key, value) != value:
            result.note(f"the model is evaluated with the table's {key}: {str(value).lower()}")
    planes = list(table.planes())
    held = [_composition(plane) for plane in planes]
    specs = _models(config, changes, held)
    offered = [(float(mixture.X), float(mixture.Z)) for mixture in (spec.build().mixture for spec in specs)]
    for i, j in _paired(held, offered, result):
        plane, theirs = planes[i], planes[i].points()
        known = tuple(name for name in plane.axes if name not in LOGARITHMIC_AXES)
        known += ("density",) * (len(known) < 2)
        # Nodes that the table leaves empty are not worth solving for.
        present = ~NO_VALUES.set_in(theirs["flags"]) & (theirs.get("density", 1) > 0)
        theirs = shifted(theirs, _change_of_zero(model_of(plane), specs[j], result))
        state = evaluate_state(specs[j], {name: np.where(present, theirs[name], np.nan) for name in known})
        theirs = {name: values for name, values in theirs.items() if name not in BARS}
        bars = bars_of(specs[j], theirs) if in_bars else []
        ours = {name: state[name] for name in (*state, *theirs, *bars) if name in state}
        a, b = (ours, theirs) if model_first else (theirs, ours)
        result.add(plane, a, b, (*known, *plane.axes))
    return result


def compare_rows(track: Track, followed: Followed, *, model_first: bool, in_bars: bool = False) -> Comparison:
    """A file of columns names no conventions, so the model keeps its own."""
    radiation = followed.spec.settings["radiation"]
    where, own = track.state(radiation), track.to_compare(radiation)
    if not own:
        raise InputError(f"the file has nothing to compare beside {' and '.join(where)}; --column names more columns")
    names = [*own, *(bars_of(followed.spec, own) if in_bars else ())]
    states = list(along_track(followed.spec, where, followed.composition, names))
    ours = {name: np.concatenate([state[name] for state in states]) for name in (*where, *names, "valid")}
    theirs = where | own | {"valid": np.ones(track.size, bool)}
    rows = Table({"row": np.arange(track.size)}, {}, {"energy_zero": followed.spec.settings["energy_zero"]})
    result = Comparison(in_bars)
    a, b = (ours, theirs) if model_first else (theirs, ours)
    result.add(rows, a, b, tuple(where))
    return result


def _models(config: Config, changes: dict[str, Any], held: Sequence[XAndZ | None]) -> list[ModelSpec]:
    """One for each composition of the config. Where it does not state X or Z, it takes the table's."""
    specs: dict[ModelSpec, None] = {}
    for composition in held:
        free = {name: value for name, value in zip("XZ", composition or (), strict=False) if name not in config.stated}
        spec = config.model.changed(**changes, **free)
        for values in product(*config.lists.values()):
            specs[spec.changed(**dict(zip(config.lists, values, strict=True)))] = None
    conflicts = [model_class(spec.name).conflict(spec.settings) for spec in specs]
    if all(conflicts) and conflicts[0]:
        raise InputError(conflicts[0][1])
    return [spec for spec, conflict in zip(specs, conflicts, strict=True) if not conflict]
