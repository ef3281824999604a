"""The model `stellar`."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from hydroeos.models.base import Model, Solution
from hydroeos.models.options import OPAL_CONVENTIONS, Amplitudes, Choice, MassFractions, Number, Option, Shares, Subset
from hydroeos.models.stellar.composition import PRESETS, mixture_of
from hydroeos.models.stellar.molecules.species import binding_energy, formation_energy
from hydroeos.models.stellar.nuclei import BINDING_POWER, Nuclei
from hydroeos.models.stellar.point import Point
from hydroeos.models.stellar.species import Conventions
from hydroeos.models.stellar.variant import CORRECTIONS, MOLECULES, UNSHIFTED, Shifts, Variant
from hydroeos.physics.atomic.molecules import SPIN_ISOMERS
from hydroeos.physics.elements import METALS, Mixture
from hydroeos.thermo.arrays import Array, Columns, Real
from hydroeos.thermo.tape.taped import Taped


def _point(unshifted: Variant, elements: tuple[str, ...], *inputs: Real) -> Point:
    """The shifts come last, if there are any. So one tape serves every variant, and the plain model's has none."""
    density, temperature, photons, *numbers = inputs
    count = Nuclei.count_of_numbers(len(elements))
    nuclei = Nuclei.from_numbers(dict.fromkeys(elements, True), numbers[:count])
    variant = unshifted._replace(shifts=Shifts(*numbers[count:]) if numbers[count:] else UNSHIFTED)
    return Point(variant, nuclei, density, temperature, photons, order=2)


class Stellar(Model):
    name = "stellar"
    options: ClassVar[Mapping[str, Option]] = {
        "X": Number(0.7, 0.0, 1.0, axis=True),
        "Z": Number(0.02, 0.0, 1.0, axis=True),
        "metals": Shares(tuple(PRESETS), METALS),
        "composition": MassFractions(replaces=("X", "Z", "metals")),
        "spin_isomers": Choice(SPIN_ISOMERS),
        "molecules": Choice(MOLECULES),
        "corrections": Subset(CORRECTIONS),
        "perturb": Amplitudes(Shifts._fields),
        **Model.options,
        **OPAL_CONVENTIONS,
    }

    elsewhere = "With all corrections, no model here does better. `hydroeos plot TABLE --kind reasons` maps them."
    in_stellar: ClassVar[Mapping[str, Any]] = {}
    unrecorded = ("molecules", "corrections", "perturb")
    convex = True
    block_size = 16_384
    temperature_limits = (2.0, 5e10)

    def __init__(self, settings: Mapping[str, Any]) -> None:
        super().__init__(settings)
        self.conventions = Conventions(*(settings[name] for name in Conventions._fields))
        shifts = Shifts.of(dict(settings["perturb"])) if settings["perturb"] else UNSHIFTED
        self.variant = Variant(self.conventions, settings["corrections"], shifts, settings["molecules"])
        self._hold(mixture_of(settings, {}))

    def _hold(self, mixture: Mixture) -> None:
        self._mixture, self._nuclei = mixture, Nuclei.of(mixture, self.conventions.hydrogen_mass)

    def holding(self, composition: Columns) -> "Stellar":
        model = copy(self)
        model._hold(mixture_of(self.settings, composition))
        return model

    @classmethod
    def conflict(cls, settings: Mapping[str, Any]) -> tuple[str, str] | None:
        if settings.get("X", 0) + settings.get("Z", 0) > 1 + 1e-12:
            return "X", f"X + Z = {settings['X']:g} + {settings['Z']:g} is more than 1"
        if "dense" in settings["corrections"] and settings["corrections"] != CORRECTIONS:
            return "corrections", "the dense fit holds all the other corrections; leave it out too, or take them all"
        return None

    @property
    def mixture(self) -> Mixture:
        return self._mixture

    @property
    def binding_energy(self) -> Real:
        return binding_energy(self.variant, self._nuclei.stretched(BINDING_POWER))

    def ionization_energy(self, fractions: Columns) -> Real:
        return formation_energy(self.variant, self._nuclei.stretched(BINDING_POWER), fractions)

    def solve(self, density: Array, temperature: Array) -> Solution:
        point = Taped(_point, self.variant._replace(shifts=UNSHIFTED), tuple(self._mixture.moles))
        photons, shifts = self.settings["radiation"], self.variant.shifts if self.settings["perturb"] else ()
        solution = Solution.of(point, density, temperature, photons, *self._nuclei.numbers, *shifts)
        terms, absent = solution.terms, () if np.any(self._mixture.neutrons) else ("neutrons",)
        solution.terms = lambda: {name: term for name, term in terms().items() if name not in absent}
        return solution if photons else replace(solution, responses={})
