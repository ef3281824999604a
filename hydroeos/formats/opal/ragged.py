"""Writing one composition on OPAL's own grid, whose row lengths the stellar codes have built in."""

from functools import partial

import numpy as np

from hydroeos.errors import InputError
from hydroeos.formats.base import Job, Request, Source
from hydroeos.formats.opal import grid, writing
from hydroeos.formats.opal.layout import MERGED, TERA, Field, opal_binding_energy, opal_mixture
from hydroeos.physics.atomic.compounds import energy_of_atoms
from hydroeos.physics.elements import Mixture
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.flags import NO_VALUES
from hydroeos.thermo.reasons import explained, present

X_VALUES = (0.0, 0.2, 0.4, 0.6, 0.8)
"""The readers assume these, whatever the headers say."""


def note_other_grid(request: Request, job: Job) -> None:
    nodes = {"density": grid.DENSITY, "temperature": grid.TEMPERATURE}
    if not all(np.array_equal(request.axes.get(name, []), axis) for name, axis in nodes.items()):
        job.own_grid(request)


def _render(fields: tuple[Field, ...], mixture: Mixture, state: Columns) -> Array:
    if (lost := NO_VALUES.set_in(state["flags"])).any():
        node = {name: values[lost][0] for name, values in state.items()}
        reasons = present(explained(node["flags"], np.array(False), node.get("reasons", 0)))
        raise InputError(
            f"at X = {mixture.X:g}, Z = {mixture.Z:g} some of OPAL's nodes have no values, and its readers need them "
            f"all; at the first, {node['density']:g} g/cm3 and {node['temperature']:g} K, the reasons are: "
            f'{", ".join(reason.label for reason in reasons)} (see the page "Reasons" of the manual)'
        )
    return writing.data_lines(fields, mixture, state)[0]


def block(fields: tuple[Field, ...], source: Source, x: float, z: float, lengths: Array, job: Job) -> bytes:
    """One composition in the layout of `fields`. Each density has the hottest `lengths` temperatures."""
    merged = fields == MERGED
    source = job.impose(source.changed(X=x, Z=z), energy_zero="ground" if merged else "ionized", radiation=False)
    # The readers scale Cv by OPAL's own mixture, whatever the header says. The merge program divides that
    # mixture's binding energy by the header's mass. So both follow OPAL's metals, even if the model has others.
    mixture = opal_mixture(x, z)
    binding = opal_binding_energy(mixture) + energy_of_atoms(source.settings.get("molecules"), source.mixture.moles)
    ground_energy = -binding * mixture.mean_mass / TERA if merged else None
    rows, columns = np.nonzero(np.arange(grid.TEMPERATURE.size) < lengths[:, None])
    given = {"density": grid.DENSITY[None, rows], "temperature": grid.TEMPERATURE[::-1][None, columns]}
    lines = np.concatenate([text for _, text in job.sweep(source, given, partial(_render, fields, mixture))])
    parts = [writing.block_header(mixture, source, ground_energy)]
    for index, row in enumerate(np.split(lines, np.cumsum(lengths)[:-1])):
        parts.append(writing.row(fields, index + 1, grid.DENSITY[index], row))
    return b"".join([*parts, writing.CLOSING_LINE])
