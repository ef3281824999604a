"""What the options change in the free energy: its conventions, corrections and molecules, and how it is perturbed."""

from collections.abc import Mapping
from typing import NamedTuple

from hydroeos.models.stellar.species import Conventions
from hydroeos.thermo.arrays import Real

CORRECTIONS = ("coulomb", "exchange", "relativity", "pressure_ionization", "quantum_ions", "dense")
"""Without any, the model is Saha's law with degenerate electrons."""
MOLECULES = ("hydrogen", "all")


class Shifts(NamedTuple):
    """How far each doubtful part of F is moved: docs/uncertainty.md. A plain zero leaves no trace on a tape."""

    coulomb: Real = 0.0
    """The ions' screening by the electrons, relative. Shares of it move the weak form and the plasma frequency."""
    levels: Real = 0.0
    """ln Q of the metals' ions, with a sign that alternates from stage to stage."""
    molecules: Real = 0.0
    melting: Real = 0.0
    """ln of the coupling at which the ions freeze."""
    pairs: Real = 0.0
    """Their term, relative."""
    wave1: Real = 0.0
    wave2: Real = 0.0
    wave3: Real = 0.0
    wave4: Real = 0.0
    """These four and `molecules` are the term `perturbation`."""

    @classmethod
    def of(cls, amplitudes: Mapping[str, Real]) -> "Shifts":
        """From numbers of standard deviations."""
        return cls(**{name: count * getattr(STANDARD_DEVIATIONS, name) for name, count in amplitudes.items()})


STANDARD_DEVIATIONS = Shifts(0.12, 0.07, 0.5, 0.02, 0.004, 0.12, 0.12, 0.12, 0.12)
WEAK_SHARE, PLASMA_FREQUENCY_SHARE = 0.2, 0.025
"""Of the shift `coulomb`."""
UNSHIFTED = Shifts()


class Variant(NamedTuple):
    conventions: Conventions
    corrections: tuple[str, ...] = CORRECTIONS
    shifts: Shifts = UNSHIFTED
    molecules: str = MOLECULES[0]

    @property
    def all_molecules(self) -> bool:
        return self.molecules == "all"

    def has(self, correction: str) -> bool:
        """Whether it is switched on. A term that is none of the CORRECTIONS always is."""
        return correction in self.corrections or correction not in CORRECTIONS
