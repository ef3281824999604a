"""The CSV of a model along a track: the states, the file's own coordinates, and the differences from the file."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from hydroeos.analysis.compare import Spread
from hydroeos.analysis.profile import along_track
from hydroeos.config.options import plain_settings
from hydroeos.errors import InputError
from hydroeos.evaluation.assumptions import doubtful_defaults
from hydroeos.evaluation.uncertainty import bars_of
from hydroeos.formats import csv, digits
from hydroeos.formats.base import chosen_columns
from hydroeos.physics.radiation import radiation_pressure
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.quantities import BARS, BY_COMPOSITION
from hydroeos.thermo.reasons import Tally, tally
from hydroeos.tracks import unitless
from hydroeos.tracks.mixture import Followed
from hydroeos.tracks.titles import COORDINATES
from hydroeos.tracks.track import Track

_NOTABLE_RADIATION = 0.01
"""As a share of the gas pressure."""


class TrackListing:
    """`lines` runs the model, and fills in `valid`, `gamma1`, `differences`, `counts` and any `bars` as it goes."""

    def __init__(self, track: Track, followed: Followed, *, bars: bool = False) -> None:
        self.track, self.followed, self.counts = track, followed, Tally()
        self.radiation: bool = followed.spec.settings["radiation"]
        self.own = track.to_compare(self.radiation)
        self.coordinates = {name: track.coordinates[name] for name in COORDINATES if name in track.coordinates}
        size = track.size
        self.valid, self.gamma1 = np.zeros(size, bool), np.empty(size, np.float32)
        self.differences = {name: np.empty(size) for name in self.own}
        self.bars = {name: np.empty(size) for name in bars_of(followed.spec, ["gamma1", *self.own] * bars)}
        """Relative to the quantity."""
        self.doubtful: set[str] = set()
        """The options whose defaults would matter along the track."""
        self._omitted_radiation = 0.0

    def _record(self, state: Columns, part: slice) -> None:
        self.counts.update(tally(state))
        spec, composition = self.followed
        self.doubtful |= doubtful_defaults(spec, state, composition=composition.at(part) if composition else None)
        self.valid[part], self.gamma1[part] = state["valid"], state["gamma1"]
        with np.errstate(all="ignore"):
            for name, values in self.own.items():
                self.differences[name][part] = state[name] / values[part] - 1
            for name, values in self.bars.items():
                values[part] = state[name] / np.abs(state[BARS[name]])
            if not self.radiation:
                share = radiation_pressure(state["temperature"]) / state["pressure"]
                self._omitted_radiation = np.max(share, where=np.isfinite(share), initial=self._omitted_radiation)

    def lines(self, quantities: Sequence[str] | None, units: str) -> Iterator[bytes]:
        """The CSV in pieces. Each row of `csv.listing` gains the track's coordinates and the differences."""
        spec, composition = self.followed
        settings = plain_settings(spec)
        if composition:
            settings = {key: value for key, value in settings.items() if key not in ("X", "Z", "composition")}
            if composition.species and (by := [name for name in quantities or () if name.startswith(BY_COMPOSITION)]):
                raise InputError(
                    f"{by[0]} needs a mixture of X and Z, and the track lists isotopes; "
                    "with --set metals=gs98, or other metals, they only give X and Z"
                )
        listed = quantities and [*quantities, *(("X", "Z") if composition else ())]
        extras = {name: place.values for name, place in self.coordinates.items()}
        extras |= {f"{name}_difference": values for name, values in self.differences.items()}
        part = slice(0, 0)

        def states() -> Iterator[Columns]:
            nonlocal part
            for state in along_track(
                spec, self.track.state(self.radiation), composition, [*(quantities or ()), *self.bars]
            ):
                part = slice(part.stop, part.stop + state["flags"].size)
                self._record(state, part)
                yield chosen_columns(listed, ("density", "temperature"), state)

        texts = csv.listing(settings, states(), units)
        *comments, unit_line, titles = next(texts).decode().splitlines()
        spelled = [_one_word(place.unit or ("1" if name == "zone" else "")) for name, place in self.coordinates.items()]
        header = [" ".join([unit_line, *spelled, *["1"] * len(self.differences)]), ",".join([titles, *extras])]
        yield "".join(f"{line}\n" for line in (*comments, *header)).encode()
        for text in texts:
            yield _extended(text, [_field(name, values[part]) for name, values in extras.items()]) if extras else text

    def mismatch(self) -> str | None:
        """A warning, if the pressure is so far from the track's own that its units are in doubt."""
        if (differences := self.differences.get("pressure")) is None:
            return None
        return unitless.mismatch(self.track, differences[self.valid] if self.valid.any() else differences)

    def summary(self, *, radiation_stated: bool) -> Iterator[str]:
        for name, values in self.differences.items():
            for kind, chosen in (("valid", self.valid), ("flagged", ~self.valid)):
                if (spread := Spread.of(values[chosen])).points:
                    yield (
                        f"{name} differs from the track's own by {spread.median:.1e} (median) and "
                        f"{spread.max:.1e} (max) at {spread.points} {kind} point{'s' * (spread.points > 1)}"
                    )
        if radiation_stated and self._omitted_radiation > _NOTABLE_RADIATION:
            yield (
                f"radiation, which is left out, would add up to {self._omitted_radiation:.2g} times the pressure; "
                "--set radiation=true takes it in"
            )


def _one_word(unit: str) -> str:
    return re.sub(r"[\s,;]+", ".", re.sub(r"\s*/\s*", "/", unit)) or "unknown"


def _field(name: str, values: Array) -> Array:
    whole = name == "zone" and (np.abs(values) < 1e9).all() and (values % 1 == 0).all()
    return digits.fixed(values, 11, 0) if whole else digits.scientific(values, 22, 14)


def _extended(text: bytes, fields: list[Array]) -> bytes:
    endings = digits.lines(fields, b",").tobytes().translate(None, b" ").splitlines(keepends=True)
    return b"".join(map(b",".join, zip(text.splitlines(), endings, strict=True)))
