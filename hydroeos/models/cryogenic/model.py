"""The model `cryogenic`."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Any, ClassVar

import numpy as np

from hydroeos.models.base import Model, Solution
from hydroeos.models.condensing import Condensing
from hydroeos.models.cryogenic import ice, one_phase, validity
from hydroeos.models.cryogenic.helmholtz import Helmholtz
from hydroeos.models.cryogenic.pairs import CUBIC_ANGSTROM, HELIUM, HYDROGEN, MASSES, NAMES, TEMPERATURE_LIMITS
from hydroeos.models.cryogenic.parted import Parting
from hydroeos.models.cryogenic.quantum import UNFITTED
from hydroeos.models.options import Number, Option, Switch
from hydroeos.physics.atomic.atoms import stripping_energy
from hydroeos.physics.atomic.molecules import HYDROGEN_DISSOCIATION
from hydroeos.physics.constants import AVOGADRO, BOLTZMANN, GAS_CONSTANT
from hydroeos.physics.elements import ELEMENTS, Mixture
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.derive import Response
from hydroeos.thermo.flags import Flag
from hydroeos.thermo.reasons import Reason

_CRITICAL_DENSITY = {HELIUM: 0.07, HYDROGEN: 0.031}
"""Roughly, in g/cm3."""


def _put(whole: Response, at: Array, part: Response) -> None:
    for row, values in zip(whole, part, strict=True):
        row[at] = values


class Cryogenic(Condensing):
    name = "cryogenic"
    elsewhere = "For a liquid, or near boiling, use a reference equation of state such as CoolProp's."
    options: ClassVar[Mapping[str, Option]] = {
        "helium_fraction": Number(0.11, 0.0, 1.0),
        "quantum": Switch(True, UNFITTED),
        "coexistence": Switch(True),
        **Model.options,
    }
    invalid = ~Flag.TWO_PHASE
    start_temperature = 300.0
    temperature_limits = TEMPERATURE_LIMITS
    on_request = ("packing_fraction",)

    def __init__(self, settings: Mapping[str, Any]) -> None:
        super().__init__(settings)
        shares = {HELIUM: settings["helium_fraction"], HYDROGEN: 1 - settings["helium_fraction"]}
        self.shares = {component: share for component, share in shares.items() if share > 0}
        self.helmholtz = Helmholtz(tuple(self.shares), settings["quantum"])
        self.log_fractions = np.log(list(self.shares.values()))[:, None]
        self.weight = sum(share * MASSES[component] for component, share in shares.items())
        """In g/mol."""
        self._log_unit = np.log(self.weight / AVOGADRO / CUBIC_ANGSTROM)
        self.coexistence, self._parting = settings["coexistence"], Parting(self.helmholtz, self.log_fractions)
        if self._can_freeze(ice.LOG_MELTING):
            self.seam = np.exp(ice.LOG_MELTING)
        if self.coexistence and len(self.shares) == 1:
            self.boiling_density = _CRITICAL_DENSITY[self.helmholtz.components[0]]

    @property
    def mixture(self) -> Mixture:
        x = self.shares.get(HYDROGEN, 0) * MASSES[HYDROGEN] / self.weight
        return Mixture.by_mass(x, 0.0, {}, ELEMENTS["H"].mass)

    @property
    def binding_energy(self) -> float:
        atoms = {element: stripping_energy(element) for element in ("H", "He")}
        atoms["H"] += HYDROGEN_DISSOCIATION["H2"] / 2
        return GAS_CONSTANT * sum(atoms[element] * amount for element, amount in self.mixture.moles.items())

    def ionization_energy(self, fractions: Columns) -> float:
        return 0.0

    def _can_freeze(self, log_t: Array) -> Array:
        return ice.can_form(self.helmholtz, log_t) & self.coexistence

    def _saturated(self, search: Callable[..., ice.Saturated], given: Array, log_t: Array) -> ice.Saturated:
        """`ice.at_volume` or `ice.at_pressure`, on a vector of points of which only some are cold enough."""
        found = np.full((2, log_t.size), np.inf)
        if (cold := self._can_freeze(log_t)).any():
            found[:, cold] = search(self.helmholtz, self.log_fractions, given[cold], log_t[cold])
        return ice.Saturated(*found)

    def requested(self, density: Array, temperature: Array) -> Columns:
        """Every phase has the same spheres, so the mean density gives the phases' mean by volume."""
        packing = self.helmholtz.packing(self.log_fractions[..., None], np.log(temperature))
        return {"packing_fraction": packing * np.exp(np.log(density) - self._log_unit)}

    def solve(self, density: Array, temperature: Array) -> Solution:
        grid = np.broadcast_arrays(np.log(density) - self._log_unit, np.log(temperature))
        log_n, log_t = (values.flatten() for values in grid)
        return self._solve(log_n, log_t, self._saturated(ice.at_volume, log_n, log_t), None).reshaped(grid[0].shape)

    def solve_at_pressure(self, pressure: Array, temperature: Array) -> tuple[Array, Solution]:
        grid = np.broadcast_arrays(np.log(temperature), pressure * CUBIC_ANGSTROM / (BOLTZMANN * temperature))
        log_t, reduced = (values.ravel() for values in grid)
        log_fractions = np.broadcast_to(self.log_fractions, (len(self.shares), reduced.size))
        saturated = self._saturated(ice.at_pressure, reduced, log_t)
        gas = (self._can_freeze(log_t) & saturated.stays_gas(log_fractions)) | (not self.coexistence)
        log_n = one_phase.homogeneous_density(self.helmholtz, log_fractions, reduced, log_t, prefer_gas=gas)
        # Ice alone is beyond the model. The liquid cannot stand in for it: at that density it might be ice and vapour.
        log_n[np.isnan(saturated.log_hydrogen)] = np.nan
        solution, shape = self._solve(log_n, log_t, saturated, reduced), grid[0].shape
        return np.exp(log_n + self._log_unit).reshape(shape), solution.reshaped(shape)

    def _solve(self, log_n: Array, log_t: Array, saturated: ice.Saturated, pressure: Array | None) -> Solution:
        """On a vector of points, from one phase at `log_n`. Where there are two, `log_n` is changed to their mean."""
        quantum, temperature, where = self.helmholtz.quantum, np.exp(log_t), (log_n.copy(), self.log_fractions, log_t)
        response, packing, omitted = self.helmholtz.per_molecule("state", *where).values()
        reasons = validity.of_phase(packing, self.shares.get(HYDROGEN, 0.0), temperature)
        # Where the ice leaves no room for a fluid, the supercooled liquid stands in for it.
        reasons |= Reason.SOLID_HYDROGEN.where(np.isnan(saturated.log_hydrogen))
        if quantum is not True:
            reasons |= validity.of_omission(omitted, response.pressure)

        condensed, flags, z = np.zeros(log_n.size), np.zeros(log_n.size, np.uint16), response.pressure.copy()
        regions = self._parting.regions(log_n, log_t, packing, saturated, pressure) if self.coexistence else []
        for region in regions:
            at = region.at
            _put(response, at, region.response)
            flags[at], reasons[at] = Flag.TWO_PHASE, region.reasons
            log_n[at], condensed[at], z[at] = region.log_n, region.condensed, region.compressibility
        if self.coexistence and pressure is None:
            _put(response, self._parting.helium_boils(log_n, log_t, saturated), Response(*[np.nan] * 6))

        molecules = np.exp(log_n) / CUBIC_ANGSTROM
        gas_pressure = response.pressure * molecules * BOLTZMANN * temperature
        reasons |= validity.of_state(gas_pressure, z, temperature, unfitted=quantum in UNFITTED)
        if share := self.shares.get(HYDROGEN):
            reasons |= validity.of_hydrogen(
                share * gas_pressure, share * molecules, temperature, self._can_freeze(log_t)
            )

        def terms() -> dict[str, Response]:
            found = self.helmholtz.per_molecule("terms", *where)
            if self.seam:
                found["ice"] = Response(*np.zeros((6, log_n.size)))
            for region, name in product(regions, found):
                _put(found[name], region.at, Response.of(region.term(name)))
            return {name: self._per_gram(term) for name, term in found.items()}

        extras = {"compressibility_factor": response.pressure, "dense_phase_fraction": condensed}
        names = {NAMES[component]: np.ones(log_n.size) for component in self.shares}
        return Solution(self._per_gram(response), 0.0, self.weight, reasons, terms, lambda: names, extras, flags=flags)

    def _per_gram(self, per_molecule: Response) -> Response:
        return per_molecule.map(lambda part: part * (GAS_CONSTANT / self.weight))
