"""Whether a table is stable and thermodynamically consistent at its valid points."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydroeos.formats.table import Table
from hydroeos.thermo.flags import NO_VALUES, Flag
from hydroeos.thermo.jet import Array
from hydroeos.thermo.state import Columns

_ROUNDING = {"hdf5": 1e-10, "csv": 1e-10, "phantom": 1e-10}
_TEXT_ROUNDING = 2e-6
_OPAL_ENTROPY_ROUNDING = 5e-4
_IDENTITY_FACTOR = 20
"""An identity may miss by this many roundings."""
NEIGHBOUR_TOLERANCE = 1e-3
WIDEST_CELL = {"temperature": 0.12, "density": 1.2}
"""In the logarithm. A wider cell can hide a whole ionization zone between its ends."""
_UNRESOLVED_SHARE = 0.01
"""The share of cells that may miss, because a feature narrower than the grid lies inside them."""

_IDENTITIES: dict[str, Callable[[Columns], tuple[Array, Array]]] = {
    "gamma1 = chi_rho + chi_T^2 P/(rho T cv)": lambda s: (s["gamma1"], s["chi_rho"] + s["chi_T"] * _heating(s)),
    "gamma3 = 1 + chi_T P/(rho T cv)": lambda s: (s["gamma3"], 1 + _heating(s)),
    "grad_ad gamma1 = chi_T P/(rho T cv)": lambda s: (1 + s["grad_ad"] * s["gamma1"], 1 + _heating(s)),
    "cv/cp = chi_rho/gamma1": lambda s: (1 + s["cv"] / s["cp"], 1 + s["chi_rho"] / s["gamma1"]),
    "c^2 = gamma1 P/rho": lambda s: (s["sound_speed"] ** 2, s["gamma1"] * _work(s)),
    "F = u - T s": lambda s: (1 + (s["free_energy"] - s["internal_energy"] + _heat(s)) / _energy_scale(s), np.ones(1)),
}


class _Differential(NamedTuple):
    parts: Callable[[Columns], tuple[Array, ...]]
    """y, dy/dx1, x1, dy/dx2, x2."""
    noise: Callable[[Columns, float, float], Array]
    """The rounding in y, from the relative rounding of most columns and that of the entropy."""


_DIFFERENTIALS = {
    "dlnP = chi_rho dlnrho + chi_T dlnT": _Differential(
        lambda s: (np.log(s["pressure"]), s["chi_rho"], np.log(s["density"]), s["chi_T"], np.log(s["temperature"])),
        lambda s, most, _: np.full(s["valid"].shape, most),
    ),
    "ds = cv dlnT - chi_T P/(rho T) dlnrho": _Differential(
        lambda s: (
            *(s["entropy"], s["cv"], np.log(s["temperature"])),
            *(-s["chi_T"] * _work(s) / s["temperature"], np.log(s["density"])),
        ),
        lambda s, _, entropy: entropy * np.abs(s["entropy"]),
    ),
    "du = T ds + (P/rho) dlnrho": _Differential(
        lambda s: (s["internal_energy"], s["temperature"], s["entropy"], _work(s), np.log(s["density"])),
        lambda s, most, entropy: most * np.abs(s["internal_energy"]) + entropy * np.abs(_heat(s)),
    ),
}


def _work(state: Columns) -> Array:
    return state["pressure"] / state["density"]


def _heat(state: Columns) -> Array:
    return state["temperature"] * state["entropy"]


def _heating(state: Columns) -> Array:
    return state["chi_T"] * _work(state) / (state["temperature"] * state["cv"])


def _energy_scale(state: Columns) -> Array:
    return np.abs(state["internal_energy"]) + np.abs(_heat(state))


class Finding(NamedTuple):
    name: str
    tested: int
    missed: int
    worst: float
    """The largest relative mismatch, where that has a meaning."""
    passed: bool


def _finding(name: str, mismatch: Array, tolerance: float, allowed_share: float = 0.0) -> Finding:
    missed = int(np.count_nonzero(~(mismatch <= tolerance)))
    worst = float(np.nan_to_num(mismatch, nan=np.inf, posinf=np.inf).max(initial=0))
    return Finding(name, mismatch.size, missed, worst, missed <= allowed_share * mismatch.size)


def _stability(state: Columns, valid: Array) -> Iterator[Finding]:
    # Inside a coexistence region a pure fluid has chi_rho = 0 and infinite cp.
    single = valid & ~Flag.TWO_PHASE.set_in(state["flags"])
    good = {"valid points carry no flag of missing values": ~NO_VALUES.set_in(state["flags"])[valid]}
    for name in ("pressure", "cv", "chi_rho", "gamma1", "sound_speed"):
        if name in state:
            values = state[name][single]
            good[f"{name} is finite and positive"] = np.isfinite(values) & (values > 0)
    for name, holds in good.items():
        yield _finding(name, 1.0 - holds, 0.5)._replace(worst=np.nan)


def _cell_mismatch(parts: tuple[Array, ...], usable: Array, rounding: Array, axis: int) -> Array:
    """By how much each step of y leaves the range that its slopes at the four nearest nodes allow."""
    y, *terms = (np.moveaxis(part, axis, -1) for part in parts)
    predicted, slack, size = 0.0, np.moveaxis(rounding, axis, -1)[..., 1:], 0.0
    for slope, x in zip(terms[::2], terms[1::2], strict=True):
        step = np.diff(x)
        near = sliding_window_view(np.pad(slope, [(0, 0)] * (slope.ndim - 1) + [(1, 1)], "edge"), 4, axis=-1)
        mean = 0.5 * (slope[..., 1:] + slope[..., :-1])
        predicted, size = predicted + mean * step, size + np.abs(mean * step)
        slack = slack + (np.fmax.reduce(near, axis=-1) - np.fmin.reduce(near, axis=-1)) * np.abs(step)
    return (np.maximum(np.abs(np.diff(y) - predicted) - slack, 0) / size)[usable]


def _usable_cells(state: Columns, valid: Array, axis: int) -> Array:
    """Between valid neighbours that are close enough, with `axis` last."""
    usable = np.moveaxis(valid, axis, -1)
    usable = usable[..., 1:] & usable[..., :-1]
    for quantity, widest in WIDEST_CELL.items():
        usable &= np.abs(np.diff(np.log(np.moveaxis(state[quantity], axis, -1)))) <= widest
    return usable


def _neighbours(table: Table, state: Columns, valid: Array, rounding: float) -> Iterator[Finding]:
    entropy_rounding = _OPAL_ENTROPY_ROUNDING if table.attrs.get("model") == "OPAL" else rounding
    for name, (differential, rounding_of_y) in _DIFFERENTIALS.items():
        try:
            parts = differential(state)
        except KeyError:
            continue
        noise = 2 * rounding_of_y(state, rounding, entropy_rounding)
        axes = (axis for axis in (-2, -1) if valid.shape[axis] > 1)
        mismatches = [_cell_mismatch(parts, _usable_cells(state, valid, axis), noise, axis) for axis in axes]
        yield _finding(name, np.concatenate([np.empty(0), *mismatches]), NEIGHBOUR_TOLERANCE, _UNRESOLVED_SHARE)


def check_table(table: Table, tolerance: float | None = None) -> list[Finding]:
    """Every test that the table's columns allow. `tolerance` replaces the format's own for the identities."""
    state = table.points()
    valid = state["valid"]
    rounding = _ROUNDING.get(table.attrs["format"], _TEXT_ROUNDING)
    if table.attrs.get("model") == "OPAL":
        rounding = _TEXT_ROUNDING
    with np.errstate(all="ignore"):
        findings = list(_stability(state, valid))
        # Text holds chi_T to fixed decimals, which leaves few digits where it is small.
        weight = np.minimum(1, 10 * np.abs(state.get("chi_T", 1))) if rounding == _TEXT_ROUNDING else 1
        for name, sides in _IDENTITIES.items():
            try:
                left, right = sides(state)
            except KeyError:
                continue
            findings.append(
                _finding(name, (np.abs(left / right - 1) * weight)[valid], tolerance or _IDENTITY_FACTOR * rounding)
            )
        return findings + list(_neighbours(table, state, valid, rounding))
