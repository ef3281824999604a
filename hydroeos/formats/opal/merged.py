"""OPAL's merged layout, which stellar codes read: five or six values of X on OPAL's own ragged grid."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from hydroeos.errors import InputError
from hydroeos.formats.base import Format, Job, Plan, Request
from hydroeos.formats.files import create
from hydroeos.formats.opal import grid, writing
from hydroeos.formats.opal.layout import MERGED, TERA, opal_binding_energy, opal_mixture
from hydroeos.formats.opal.reading import is_opal, read_opal
from hydroeos.formats.table import Table
from hydroeos.physics.elements import Mixture
from hydroeos.thermo.flags import NO_VALUES
from hydroeos.thermo.jet import Array
from hydroeos.thermo.state import Columns

_FIVE = (0.0, 0.2, 0.4, 0.6, 0.8)
_SIX = (*_FIVE, 1.0)


def _blocks(request: Request) -> tuple[Sequence[float], float, Array]:
    """The values of X, the value of Z, and the row lengths that the matching reader has built in."""
    z, *others = request.asked("Z") or [request.source.mixture.Z]
    if others:
        raise InputError("a merged file holds one Z; write one file for each")
    if z > 0.2:
        raise InputError(f"a merged file reaches X = 0.8, which leaves no room for Z = {z:g}")
    xs = request.require("X", *((_SIX, _FIVE) if z == 0 else (_FIVE,)))
    return xs, z, grid.ROW_LENGTHS_WITHOUT_METALS if xs is _SIX else grid.ROW_LENGTHS_WITH_METALS


def _render(mixture: Mixture, state: Columns) -> Array:
    if NO_VALUES.set_in(state["flags"]).any():
        raise InputError(f"at X = {mixture.X:g} some of OPAL's nodes have no values, and its readers need them all")
    return writing.data_lines(MERGED, mixture, state)[0]


class Merged(Format):
    def plan(self, request: Request) -> Plan:
        xs, _, lengths = _blocks(request)
        points = len(xs) * int(lengths.sum())
        return Plan([request.path], points, 155 * points)

    def write(self, request: Request, job: Job) -> None:
        xs, z, lengths = _blocks(request)
        if not np.array_equal(request.axes.get("density", []), grid.DENSITY):
            job.own_grid(request)
        rows, columns = np.nonzero(np.arange(grid.TEMPERATURE.size) < lengths[:, None])
        given = {"density": grid.DENSITY[None, rows], "temperature": grid.TEMPERATURE[::-1][None, columns]}
        with create(job.stage(request.path)) as file:
            for x in xs:
                source = job.impose(request.source.changed(X=x, Z=z), energy_zero="ground", radiation=False)
                # The readers scale Cv by OPAL's own mixture, whatever the header says.
                mixture = opal_mixture(x, z)
                lines = np.concatenate([text for _, text in job.sweep(source, given, partial(_render, mixture))])
                file.write(
                    writing.block_header(mixture, source, -opal_binding_energy(mixture) * mixture.mean_mass / TERA)
                )
                for index, row in enumerate(np.split(lines, np.cumsum(lengths)[:-1])):
                    file.write(writing.row(MERGED, index + 1, grid.DENSITY[index], row))
                file.write(writing.CLOSING_LINE)

    def recognizes(self, path: Path, head: bytes) -> bool:
        return is_opal(head, merged=True)

    def read(self, path: Path) -> Table:
        return read_opal(path, merged=True)
