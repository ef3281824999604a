"""The result of an evaluation."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from hydroeos.thermo.jet import Array

Columns = dict[str, Array]
Details = dict[str, Columns]
"""The groups `fractions`, `pressure_terms` and `energy_terms`."""


class State(Mapping[str, Array]):
    """Arrays of one shape, in cgs and per gram, as attributes (`state.pressure`) or by name (`state["pressure"]`).

    The composition and the breakdown by term are computed when first asked for.
    """

    def __init__(self, columns: Columns, details: Callable[[], Details]) -> None:
        self._columns = columns
        self._compute_details = details

    def __getitem__(self, name: str) -> Array:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or name not in self._columns:
            raise AttributeError(f"this state has no quantity '{name}'")
        return self._columns[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._columns]

    def __repr__(self) -> str:
        return f"<State of shape {self['flags'].shape}: {', '.join(self)}>"

    @cached_property
    def _details(self) -> Details:
        return self._compute_details()

    @property
    def fractions(self) -> Columns:
        """For each species, the share of its element's nuclei that it holds."""
        return self._details["fractions"]

    @property
    def pressure_terms(self) -> Columns:
        """Each free-energy term's part of the pressure, in dyn/cm2. They add up to `pressure`."""
        return self._details["pressure_terms"]

    @property
    def energy_terms(self) -> Columns:
        """Each free-energy term's part of the energy, in erg/g. They add up to `internal_energy`."""
        return self._details["energy_terms"]
