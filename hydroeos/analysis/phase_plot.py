"""The picture of the He-H2 phase diagram."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from hydroeos.analysis.plot import label, new_figure
from hydroeos.thermo.state import Columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_HELIUM = "mole fraction of He"


def _rows(columns: Columns, **wanted: float) -> Columns:
    keep = np.all([columns[name] == value for name, value in wanted.items()], axis=0)
    return {name: values[keep] for name, values in columns.items()}


def _pure_fluids(axes: Axes, curves: Mapping[str, Columns]) -> None:
    for helium, name, colour in ((0, "para-H$_2$", "black"), (1, "He", "grey")):
        line, top = (_rows(curves[key], helium_fraction=helium) for key in ("saturation", "critical"))
        temperature = np.append(line["temperature"], line["temperature"][::-1])
        for prefix, style, text in (("", "-", name), ("spinodal_", ":", None)):
            density = np.append(line[f"{prefix}density_light"], line[f"{prefix}density_dense"][::-1])
            axes.plot(density, temperature, style, color=colour, label=text)
        axes.plot(top["density"], top["temperature"], "o", color=colour)
    axes.set(
        xlabel=label("density"), ylabel=label("temperature"), title="Pure fluids: saturation and spinodal (dotted)"
    )
    axes.legend(frameon=False)


def _binodals(axes: Axes, curves: Mapping[str, Columns], colours: Mapping[float, str]) -> None:
    for temperature, colour in colours.items():
        binodal, spinodal, top = (
            _rows(curves[key], temperature=temperature) for key in ("binodal", "spinodal", "critical")
        )
        marker = "." if binodal["pressure"].size < 10 else ""
        for side in ("light", "dense"):
            axes.plot(binodal[f"helium_fraction_{side}"], binodal["pressure"], color=colour, marker=marker)
            pressure = spinodal[f"pressure_{side}"]
            axes.plot(spinodal[f"helium_fraction_{side}"], np.where(pressure > 0, pressure, np.nan), ":", color=colour)
        axes.plot(top["helium_fraction"], top["pressure"], "o", color=colour)
        axes.plot([], [], color=colour, label=f"{temperature:g} K")
    if (pressure := curves["binodal"]["pressure"]).size:
        axes.set(yscale="log", ylim=(pressure.min() / 1.2, pressure.max() * 1.2))
    axes.set(xlabel=_HELIUM, ylabel=label("pressure"), xlim=(0, 1), title="Mixture: binodal and spinodal (dotted)")
    axes.legend(frameon=False, loc="lower right")


def _mixing(gibbs: Axes, scc: Axes, mixing: Columns, colours: Mapping[float, str]) -> None:
    for temperature, pressure in np.unique([mixing["temperature"], mixing["pressure"]], axis=1).T:
        line, colour = _rows(mixing, temperature=temperature, pressure=pressure), colours[temperature]
        text = f"{temperature:g} K, {pressure / 1e7:g} MPa"
        for axes, name in ((gibbs, "excess_gibbs"), (scc, "scc")):
            axes.plot(line["helium_fraction"], line[name], "--", color=colour, linewidth=0.8)
            axes.plot(line["helium_fraction"], np.where(line["stable"], line[name], np.nan), color=colour, label=text)
    helium = np.linspace(0, 1, 50)
    scc.plot(helium, helium * (1 - helium), color="grey", linewidth=0.8, label="ideal mixture")
    gibbs.set(xlabel=_HELIUM, ylabel="$G^E/NkT$", xlim=(0, 1), title="Excess Gibbs energy (dashed: would part)")
    scc.set(xlabel=_HELIUM, ylabel="$S_{cc}(0)$", xlim=(0, 1), yscale="log", title="Concentration fluctuations")
    scc.set_ylim(0.02, 30)
    scc.legend(frameon=False, fontsize="small")


def draw_phases(curves: Mapping[str, Columns]) -> Figure:
    figure, (pure, binodals, gibbs, scc) = new_figure(2, 2)
    colours = {temperature: f"C{i}" for i, temperature in enumerate(np.unique(curves["mixing"]["temperature"]))}
    _pure_fluids(pure, curves)
    _binodals(binodals, curves, colours)
    _mixing(gibbs, scc, curves["mixing"], colours)
    return figure
