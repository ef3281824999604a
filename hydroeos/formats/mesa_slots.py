"""MESA's two sets of tables: their compositions, their file names, and which files a given composition opens.

The compositions are those of MESA's `eos_def.f90`; the choice of neighbours is that of `eosdt_eval.f90`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from hydroeos.errors import InputError
from hydroeos.formats.base import Request
from hydroeos.formats.table import XAndZ

_NO_HYDROGEN = 1e-6
_ROUNDING = 1e-9
"""MESA sums X and Z from its isotopes, so a composition on a node may fall to either side of it."""


def _neighbours(nodes: Sequence[float], x: float) -> Sequence[float]:
    """The values of X that MESA interpolates between: up to two on each side, or one if they are unevenly spaced."""
    if x < _NO_HYDROGEN:
        return nodes[:1]
    if x >= nodes[-1]:
        return nodes[-1:]
    above = bisect_left(nodes, x)
    wide = nodes[-3:] if x >= nodes[-2] else nodes[max(above - 2, 0) : above + 2]
    even = abs(wide[-1] - wide[-2] - (wide[1] - wide[0])) < _ROUNDING
    return wide if even else nodes[above - 1 : above + 1]


class Slot(NamedTuple):
    pattern: str
    """A file's name, from Z and X in percent."""
    nodes: Mapping[float, Sequence[float]]
    """The values of X for each Z, all ascending."""
    most_hydrogen: float
    """The largest X that MESA can interpolate to when there are metals."""

    @property
    def compositions(self) -> list[XAndZ]:
        return [(x, z) for z, xs in self.nodes.items() for x in xs]

    def file_name(self, x: float, z: float) -> str:
        return self.pattern.format(z=round(100 * z), x=round(100 * x))

    def holds(self, x: float, z: float) -> bool:
        return z <= max(self.nodes) and x + z <= 1 + _ROUNDING and (z == 0 or x <= self.most_hydrogen)

    def _rows(self, z: float) -> list[float]:
        """On a node other than Z = 0, MESA opens the next one too, for the slope."""
        zs = list(self.nodes)
        above = bisect_right(zs, z)
        return zs[:1] if z <= 0 else zs[above - 1 : above + 1]

    def opened(self, x: float, z: float) -> set[XAndZ]:
        """The files of this slot that MESA opens at exactly this composition."""
        return {(node, row) for row in self._rows(z) for node in _neighbours(self.nodes[row], x)}

    def _needed(self, x: float, z: float) -> set[XAndZ]:
        """The same with rounding allowed for. Pure hydrogen is a single isotope, and has none."""
        shifts = [0] if x == 1 else [-_ROUNDING, 0, _ROUNDING]
        return {each for dx, dz in product(shifts, shifts) for each in self.opened(x + dx, z + dz)}

    def choose(self, request: Request) -> list[XAndZ]:
        """Every file that MESA opens at the compositions asked for. X or Z left out means all of its nodes."""
        xs, zs = request.asked("X"), request.asked("Z")
        if xs and zs and "X" not in request.source.settings:
            if self.opened(xs[0], zs[0]) != {(xs[0], zs[0])} or zs[0] > 0:
                raise InputError(
                    "MESA interpolates a mixture between several compositions and the model has one; "
                    "use the model 'stellar', or pure hydrogen or helium"
                )
            return [(xs[0], zs[0])]
        asked = [(x, z) for z in zs or self.nodes for x in xs or self.nodes[self._rows(z)[-1]] if self.holds(x, z)]
        if not asked or {*(xs or [])} - {x for x, _ in asked} or {*(zs or [])} - {z for _, z in asked}:
            limit = f", and X up to {self.most_hydrogen:g} unless Z = 0" if self.most_hydrogen < 1 else ""
            raise InputError(
                f"these MESA tables cover Z from 0 to {max(self.nodes):g}{limit}; leave X and Z out for all"
            )
        needed = {each for x, z in asked for each in self._needed(x, z)}
        return [each for each in self.compositions if each in needed]


_FIFTHS = (0.0, 0.2, 0.4, 0.6, 0.8)
_TENTHS = tuple(i / 10 for i in range(10))

EOS_DT = Slot("mesa-eosDT_{z:02d}z{x:02d}x.data", {0.0: (*_FIFTHS, 1.0), 0.02: _FIFTHS, 0.04: _FIFTHS}, 0.8)
FREE_EOS = Slot(
    "mesa-FreeEOS_{z:02d}z{x:02d}x_hydroeos.data",
    {0.0: (*_TENTHS, 1.0), 0.02: (*_TENTHS, 0.98), 0.04: (*_TENTHS, 0.96)},
    1.0,
)
"""MESA takes a suffix for each Z of this set, so ours sit beside its own, which serve from Z = 0.06 up."""
