"""The whole model, as a function of one point. Python runs it on arrays, and `hydroeos library` writes it as C."""

import numpy as np

from hydroeos.models.stellar import cold, validity
from hydroeos.models.stellar.chemical_picture import conditions_at
from hydroeos.models.stellar.heavy_nuclei import heavy_nuclei_matter
from hydroeos.models.stellar.matter import joined_matter
from hydroeos.models.stellar.nuclei import Nuclei, isotopes, mixing_entropy, neutrons
from hydroeos.models.stellar.perturbation import perturbation
from hydroeos.models.stellar.variant import CORRECTIONS, UNSHIFTED, Variant
from hydroeos.physics.constants import AVOGADRO, GAS_CONSTANT
from hydroeos.physics.plasma import fermi
from hydroeos.physics.plasma.pairs import pairs
from hydroeos.thermo.arrays import Real
from hydroeos.thermo.derive import Response
from hydroeos.thermo.reasons import Doubts, Reason, either, packed_on_tape
from hydroeos.thermo.tape.constructs import when
from hydroeos.thermo.tape.taylor import Taylor


class Point:
    """The model at a density and a temperature that are numbers on a tape.

    `photons` says whether there are any, and so pairs. `order` is that of the highest derivatives of F that will be
    needed: 2 for the quantities, and 3 for their slopes.
    """

    def __init__(
        self, variant: Variant, nuclei: Nuclei, density: Real, temperature: Real, photons: Real, order: int
    ) -> None:
        self._variant, self._nuclei, self._photons = variant, nuclei, photons
        self._density, self._temperature = density, temperature
        # F is evaluated at the `resolved` temperature, and its response is then `continued` to the true one.
        resolved = np.maximum(temperature, cold.coldest_resolved(variant, nuclei, density))
        self.log_density, self.log_t, self._cooling = np.log(density), np.log(resolved), temperature / resolved
        self._where = where = self.log_density, self.log_t
        self._taylor = Taylor(where, order)

        self._conditions = conditions_at(variant, nuclei, *where)
        self._matter = joined_matter(self._conditions)
        self._added = {"neutrons": when(nuclei.neutrons > 0, neutrons(nuclei.neutrons, *where))}
        if variant.shifts is not UNSHIFTED:
            self._added["perturbation"] = perturbation(variant, nuclei, *where)
        free_energy = self._matter.free_energy + isotopes(nuclei) + sum(self._added.values())
        self.matter, self.entropy = self._continued(self._taylor.response(free_energy * GAS_CONSTANT))

        self._pairs, strength = pairs(*where, nuclei.electrons, photons), 1 + variant.shifts.pairs
        of_pairs, stiffness = self._pairs.free_energy * strength, self._pairs.stiffness * strength
        response = self._taylor.response(of_pairs * GAS_CONSTANT)._replace(stiffness=stiffness * GAS_CONSTANT)
        self.pairs = response.map(self._with_pairs)
        self.free_energy = (free_energy + self._with_pairs(of_pairs)) * GAS_CONSTANT
        """F/T without photons, at `log_density` and `log_t`."""

        self._electrons = np.exp(self._matter.log_electrons)
        self._log_y = fermi.log_degeneracy(self._matter.log_electrons + self.log_density + np.log(AVOGADRO), self.log_t)
        self._eta = fermi.chemical_potential(self._log_y, self.log_t, variant.has("relativity"))[0]

    def _continued(self, resolved: Response) -> tuple[Response, Real]:
        nuclei, variant = self._nuclei, self._variant
        disorder = (mixing_entropy(nuclei, variant.conventions.hydrogen_mass) - self._added["neutrons"]) * GAS_CONSTANT
        frozen = np.equal(self._matter.solid_fraction, 1)
        lattice = cold.lattice_heat(variant.shifts, nuclei, *self._where)
        return cold.continued(resolved, self._cooling, frozen, lattice, disorder)

    def _with_pairs(self, value: Real, otherwise: Real = 0.0) -> Real:
        return when(self._pairs.possible, when(self._pairs.present, value, otherwise), otherwise)

    def ionization(self) -> dict[str, Real]:
        return {
            "electron_density": self._electrons * AVOGADRO * self._density,
            "mean_molecular_weight": 1 / (self._matter.heavy_particles + self._electrons + self._nuclei.neutrons),
            "eta": self._with_pairs(self._pairs.eta, self._eta) / self._cooling,
            "solid_fraction": self._matter.solid_fraction,
        }

    def doubts(self) -> Doubts:
        nuclei, density, temperature, where = self._nuclei, self._density, self._temperature, self._where
        particles = self._matter.heavy_particles + self._electrons
        pairs_matter = validity.missing_pairs(nuclei, *where, self._eta - self._log_y, particles)
        crowded_neutrons = validity.degenerate_neutrons(nuclei, *where, self.matter.pressure)
        own = {
            Reason.CONDENSATION: validity.noble_gas_condenses(nuclei, density, temperature),
            Reason.NO_COLD_DATA: (self._cooling < 1) & ~(density * nuclei.electrons > cold.STRIPPED),
            Reason.MISSING_PAIRS: when(~self._photons, pairs_matter),
            Reason.BEYOND_ZINC: heavy_nuclei_matter(self._conditions, self._electrons),
            Reason.DEGENERATE_NEUTRONS: when(nuclei.neutrons > 0, crowded_neutrons),
        }
        return either(self._matter.doubts, validity.outside_range(density, temperature), own, self._omissions())

    def _omissions(self) -> Doubts:
        """With fewer corrections, the model holds only where the whole one does, and is near it."""
        if self._variant.corrections == CORRECTIONS:
            return {}
        complete = self._variant._replace(corrections=CORRECTIONS)
        whole = Point(complete, self._nuclei, self._density, self._temperature, self._photons, 2)
        near = np.abs(self.matter.pressure / whole.matter.pressure - 1) < validity.MAX_OMITTED
        return whole.doubts() | {Reason.OMITTED_TERMS: ~near}

    def state(self) -> dict[str, Real]:
        own = {"free_energy": self.matter, "entropy": self.entropy, "pairs": self.pairs}
        return own | self.ionization() | {"reasons": packed_on_tape(self.doubts())}

    def terms(self) -> dict[str, Response]:
        """The parts of `matter`, but for the isotopes' entropy."""
        terms = self._matter.terms() | self._added
        return {name: self._taylor.response(term * GAS_CONSTANT).cooled(self._cooling) for name, term in terms.items()}

    def fractions(self) -> dict[str, Real]:
        return self._matter.fractions()
