"""The models `slt` and `saha`: the expansion evaluated at Saha's activity."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from hydroeos.models.base import Solution
from hydroeos.models.hydrogen.census import take_census
from hydroeos.models.hydrogen.expansion import LOG_G
from hydroeos.models.hydrogen.model import HydrogenModel
from hydroeos.models.hydrogen.neutrals import crowded
from hydroeos.models.options import Option, Subset
from hydroeos.thermo.jet import Array, Jet, total

MAX_CORRECTION = 0.1
"""The paper's criterion, applied to the corrections' sizes added up, so that a cancellation cannot hide them."""


class Series(HydrogenModel):
    name = "slt"

    def solve(self, density: Array, temperature: Array) -> Solution:
        expansion = self.expand(density, temperature)
        saha = expansion.saha_log_g()
        exponentials = expansion.exponentials(saha.value)
        corrections = expansion.pressures(exponentials)
        ideal = corrections.pop("charges") + corrections.pop("atoms")
        if "polarization_squared" in expansion.corrections:
            corrections["polarization_squared"] = expansion.fifth_correction(saha.value)
        pressure = total([ideal, *corrections.values()])

        def terms() -> dict[str, Jet]:
            parts = {"saha": expansion.free_energy(saha.value, ideal)}
            for name, part in corrections.items():
                parts[name] = expansion.free_energy(saha.value, part, chemical_potential=False)
            return {name: part.substitute({LOG_G: saha}) for name, part in parts.items()}

        # The species are counted at the first-order activity of eq. 20, in a form that stays positive.
        log_g = saha.value
        if corrections:
            excess = 0.5 * pressure.d(LOG_G)
            log_g = log_g - np.log(np.maximum(excess, 0.1)) * excess / (0.5 * np.abs(pressure.d(LOG_G, LOG_G)))
            exponentials = expansion.exponentials(log_g)
        census = take_census(expansion, log_g, exponentials)
        size = sum(np.abs(part.value) for part in corrections.values())
        large = (size > MAX_CORRECTION * ideal.value) | crowded(expansion, 1 - census.protons)
        free_energy = expansion.free_energy(saha.value, pressure).substitute({LOG_G: saha})
        return self.solution(expansion, free_energy, terms, census, large)


class Saha(Series):
    name = "saha"
    options: ClassVar[Mapping[str, Option]] = {**Series.options, "corrections": Subset(())}
