"""Figures of a table of one composition."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hydroeos.analysis.conventions import model_of, reasons_of, uncertainty_of
from hydroeos.errors import InputError, unknown
from hydroeos.evaluation.points import SHORT_NAMES
from hydroeos.formats.table import LOGARITHMIC_AXES, Table
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.flags import Flag
from hydroeos.thermo.quantities import QUANTITIES, VALIDITY
from hydroeos.thermo.reasons import present

try:
    from matplotlib import colormaps, rc_context
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.colors import ListedColormap, LogNorm, Normalize, SymLogNorm
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch
except ImportError:
    raise InputError("plots need matplotlib; install it with: pip install matplotlib") from None

_SYMBOLS = {
    "density": r"$\rho$",
    "temperature": "$T$",
    "pressure": "$P$",
    "internal_energy": "$u$",
    "entropy": "$s$",
    "free_energy": "$F$",
    "enthalpy": "$h$",
    "cv": "$c_V$",
    "cp": "$c_P$",
    "chi_rho": r"$\chi_\rho$",
    "chi_T": r"$\chi_T$",
    "gamma1": r"$\Gamma_1$",
    "gamma3": r"$\Gamma_3$",
    "grad_ad": r"$\nabla_\mathrm{ad}$",
    "electron_density": "$n_e$",
    "mean_molecular_weight": r"$\mu$",
    "rho_c": r"$\rho_c$",
    "rho_star": r"$\rho^*$",
}
# Drawn in this order, so that a later flag covers an earlier one.
_FLAG_COLOURS = {
    Flag.ABOVE_RHO_C: "#c6dbef",
    Flag.LARGE_CORRECTION: "#fdd0a2",
    Flag.STRONG_COUPLING: "#f4a3a0",
    Flag.DEGENERATE: "#c9b8e0",
    Flag.OUT_OF_RANGE: "#d9d9d9",
    Flag.INEXACT: "#c7e9c0",
    Flag.UNSTABLE: "#969696",
    Flag.NO_SOLUTION: "#636363",
}
_BARS_SHOWN = (1e-6, 0.3)
"""The ends of the colour scale for relative error bars."""
_SUFFIXES = (".png", ".pdf", ".svg")


def label(name: str) -> str:
    symbol = _SYMBOLS.get(name, name.replace("_", " "))
    unit = QUANTITIES[name].cgs if name in QUANTITIES else "1"
    unit = unit.replace("cm-3", "cm$^{-3}$").replace("cm3", "cm$^3$").replace("cm2", "cm$^2$")
    return symbol if unit == "1" else f"{symbol} ({unit})"


def new_figure(columns: int = 1, rows: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(
        figsize=(6.4 if columns == 1 else 5.0 * columns, 4.6 if rows == 1 else 3.8 * rows), layout="constrained"
    )
    panels = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for axes in panels:
        axes.tick_params(which="both", direction="in", top=True, right=True)
    return figure, panels


def require_suffix(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"a figure's name must end in one of {', '.join(_SUFFIXES)}")


def save(figure: Figure, path: Path) -> None:
    """The same figure gives the same bytes."""
    require_suffix(path)
    dates = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}.get(path.suffix.lower())
    # Drawn in memory: matplotlib's PDF writer does not survive a full disk.
    picture = io.BytesIO()
    with rc_context({"svg.hashsalt": "hydroeos"}):
        figure.savefig(picture, format=path.suffix.lower()[1:], dpi=150, metadata=dates)
    path.write_bytes(picture.getvalue())


def _quantity(table: Table, asked: str) -> str:
    names = {name.lower(): name for name in table.points() if name not in (*table.axes, *VALIDITY)}
    asked = SHORT_NAMES.get(asked.lower(), asked)
    if asked.lower() not in names:
        raise InputError(unknown("quantity", asked, names.values()))
    if not np.isfinite(table[names[asked.lower()]]).any():
        raise InputError(f"the table has no values of {asked}")
    return names[asked.lower()]


def _spans_decades(values: Array) -> bool:
    values = values[np.isfinite(values)]
    return bool(values.size and values.min() > 0 and values.max() > 30 * values.min())


def _on_log_scale(name: str, axis: Array) -> bool:
    return name not in LOGARITHMIC_AXES and bool(axis[0] > 0)


def _frame(table: Table) -> tuple[Figure, Axes]:
    """The table's plane, with its second axis across."""
    if min(table.shape) < 2:
        raise InputError("a map needs two points or more along each axis")
    figure, (axes,) = new_figure()
    (y_name, y), (x_name, x) = table.axes.items()
    scales = ["log" if _on_log_scale(name, values) else "linear" for name, values in ((x_name, x), (y_name, y))]
    axes.set(
        xscale=scales[0], yscale=scales[1], xlim=x[[0, -1]], ylim=y[[0, -1]], xlabel=label(x_name), ylabel=label(y_name)
    )
    axes.set_title(_title(table), fontsize="medium")
    return figure, axes


def _title(table: Table) -> str:
    composition = [f"{name} = {table.attrs[name]:g}" for name in ("X", "Z") if name in table.attrs]
    return ", ".join([str(table.attrs.get("model", table.attrs["format"])).replace("$", ""), *composition])


def _finish(axes: Axes, table: Table, track: Columns | None, handles: Sequence[Artist] = ()) -> None:
    if track:
        y, x = table.axes
        if y == "logQ" and {"density", "temperature"} <= track.keys():
            track = track | {"logQ": np.log10(track["density"] / (1e-6 * track["temperature"]) ** 2)}
        if x not in track or y not in track:
            raise InputError(f"the track needs the columns {x} and {y} to be drawn on this table")
        axes.plot(track[x], track[y], color="#b2182b", linewidth=1.6, label="track")
    handles = [*axes.get_legend_handles_labels()[0], *handles]
    if handles:
        dense_on_top = "logQ" in table.axes
        axes.legend(
            handles=handles, fontsize="small", loc="lower left" if dense_on_top else "upper left", framealpha=0.9
        )


def draw_map(table: Table, quantity: str, track: Columns | None = None, *, difference: str = "") -> Figure:
    """Colours for one quantity, hatched where it is not valid. The colour scale follows the valid points.

    If the table holds differences, `difference` says what kind.
    """
    name = _quantity(table, quantity)
    values, valid = table[name], table["valid"]
    figure, axes = _frame(table)
    shown = values[np.isfinite(values) & (valid | ~valid.any())]
    shown = shown if shown.size else values[np.isfinite(values)]
    norm: Normalize = (LogNorm if _spans_decades(shown) else Normalize)(shown.min(), shown.max())
    if difference:
        top = 10 ** np.ceil(np.log10(max(np.abs(shown).max(), 1e-15)))
        norm = SymLogNorm(1e-4 * top, vmin=-top, vmax=top, linscale=0.5)
    y, x = table.axes.values()
    mesh = axes.pcolormesh(
        *_edges(table), values, norm=norm, cmap="RdBu_r" if difference else "viridis", rasterized=True
    )
    figure.colorbar(mesh, label=f"{difference} in {label(name).split(' (')[0]}" if difference else label(name))
    flagged = ~valid & np.isfinite(values)
    handles = []
    if flagged.any():
        axes.contourf(x, y, flagged, levels=[0.5, 1.5], colors=[(1, 1, 1, 0.45)], hatches=["///"])
        handles.append(Patch(facecolor="white", edgecolor="black", hatch="///", label="not valid"))
    _finish(axes, table, track, handles)
    return figure


def _edges(table: Table) -> list[Array]:
    """Of the cells around the nodes: across, then up."""
    edges = []
    for name, axis in reversed(table.axes.items()):
        middle = np.sqrt(axis[1:] * axis[:-1]) if _on_log_scale(name, axis) else 0.5 * (axis[1:] + axis[:-1])
        edges.append(np.concatenate([axis[:1], middle, axis[-1:]]))
    return edges


def draw_validity(table: Table, track: Columns | None = None) -> Figure:
    """Where each flag is set, with rho* and rho_c for hydrogen: Fig. 12 of Alastuey & Ballenegger (2012)."""
    figure, axes = _frame(table)
    shade, handles = np.zeros(table.shape), [Patch(facecolor="white", edgecolor="0.6", label="no flag")]
    for number, flag in enumerate(_FLAG_COLOURS, 1):
        shade[flag.set_in(table["flags"])] = number
    for number, (flag, colour) in enumerate(_FLAG_COLOURS.items(), 1):
        if (shade == number).any():
            harmless = table["valid"][shade == number].all()
            handles.append(Patch(color=colour, label=flag.names[0] + " (still valid)" * bool(harmless)))
    colours = ListedColormap(["white", *_FLAG_COLOURS.values()])
    axes.pcolormesh(*_edges(table), shade, cmap=colours, vmin=-0.5, vmax=colours.N - 0.5, rasterized=True)
    if (parted := Flag.TWO_PHASE.set_in(table["flags"])).any():
        axes.contourf(*reversed(table.axes.values()), parted, levels=[0.5, 1.5], colors="none", hatches=["..."])
        handles.append(Patch(facecolor="white", edgecolor="black", hatch="...", label="two_phase"))
    spec = model_of(table)
    if spec and list(table.axes) == ["temperature", "density"]:
        temperature = np.geomspace(table["temperature"][0], table["temperature"][-1], 400)
        for (name, border), style in zip(spec.build().borders(temperature).items(), ("-", "-."), strict=False):
            axes.plot(border, temperature, style, color="black", linewidth=1.1, label=_SYMBOLS[name])
    _finish(axes, table, track, handles)
    return figure


def draw_uncertainty(table: Table, quantity: str, track: Columns | None = None) -> Figure:
    """A quantity's error bar, over its size. Points that are not valid have none."""
    name = _quantity(table, quantity)
    figure, axes = _frame(table)
    with np.errstate(all="ignore"):
        share = np.where(table["valid"], uncertainty_of(table, name) / np.abs(table[name]), np.nan)
    axes.set_facecolor("0.85")
    mesh = axes.pcolormesh(
        *_edges(table), np.maximum(share, 1e-300), norm=LogNorm(*_BARS_SHOWN), cmap="magma_r", rasterized=True
    )
    figure.colorbar(mesh, label=f"relative error bar of {label(name).split(' (')[0]}", extend="both")
    _finish(axes, table, track, [Patch(facecolor="0.85", label="not valid")] * (not table["valid"].all()))
    return figure


def draw_reasons(table: Table, track: Columns | None = None) -> Figure:
    """Why points are not valid. Where several reasons hold the rarest is on top, and each one is outlined."""
    figure, axes = _frame(table)
    bits = reasons_of(table)
    reasons = sorted(present(bits), key=lambda reason: -np.count_nonzero(reason.set_in(bits)))
    pairs = colormaps["tab20"](np.arange(2 * len(reasons)) % 20).reshape(-1, 2, 4)
    shade, handles = np.zeros(table.shape), [Patch(facecolor="white", edgecolor="0.6", label="valid")]
    for number, (reason, (dark, pale)) in enumerate(zip(reasons, pairs, strict=True), 1):
        shade[reason.set_in(bits)] = number
        if not reason.set_in(bits).all():
            axes.contour(*reversed(table.axes.values()), reason.set_in(bits), [0.5], colors=[dark], linewidths=0.7)
        handles.append(Patch(facecolor=pale, edgecolor=dark, label=reason.label))
    colours = ListedColormap(np.vstack([np.ones(4), pairs[:, 1]]))
    axes.pcolormesh(*_edges(table), shade, cmap=colours, vmin=-0.5, vmax=colours.N - 0.5, rasterized=True)
    _finish(axes, table, track, handles)
    return figure


def draw_lines(table: Table, quantity: str, held: str, at: Sequence[float] = ()) -> Figure:
    """One curve for each node of the axis `held` nearest to `at`, dotted where it is not valid."""
    if held not in table.axes:
        raise InputError(f"the table has no {held} axis; its axes are {' and '.join(table.axes)}")
    (along,) = table.axes.keys() - {held}
    name, nodes = _quantity(table, quantity), table.axes[held]
    for value in at:
        if not nodes[0] * (1 - 1e-9) <= value <= nodes[-1] * (1 + 1e-9):
            raise InputError(f"{held} {value:g} lies outside the table, which spans {nodes[0]:g} to {nodes[-1]:g}")
    with np.errstate(divide="ignore"):
        picks = [np.abs(np.log(nodes / value)).argmin() for value in at] or np.linspace(0, nodes.size - 1, 7).round()
    chosen, axis = np.unique(picks).astype(int), list(table.axes).index(held)
    values, valid = (np.moveaxis(array, axis, 0)[chosen] for array in (table[name], table["valid"]))
    figure, (axes,) = new_figure()
    colours = colormaps["plasma"](np.linspace(0, 0.85, chosen.size))
    for node, row, good, colour in zip(nodes[chosen], values, valid, colours, strict=True):
        axes.plot(
            table[along], np.where(good, row, np.nan), color=colour, marker="o" * (row.size < 12), label=f"{node:.4g}"
        )
    axes.set(
        xscale="log" if _spans_decades(table[along]) else "linear",
        yscale="log" if _spans_decades(values[valid]) else "linear",
    )
    if valid.any():
        axes.set_ylim(axes.get_ylim())
    for row, colour in zip(values, colours, strict=True):
        axes.plot(table[along], row, ":", color=colour, linewidth=1)
    axes.set(xlabel=label(along), ylabel=label(name), xmargin=0)
    axes.set_title(_title(table), fontsize="medium")
    figure.legend(title=label(held), fontsize="small", loc="outside right center", frameon=False)
    return figure
