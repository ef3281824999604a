"""Equation-of-state tables from one free energy per model.

The names in `__all__` are the public Python interface. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from hydroeos import old_pickles  # noqa: F401 (it must come before the modules that it serves)
from hydroeos.errors import AssumptionWarning, InputError
from hydroeos.version import __version__

if TYPE_CHECKING:
    from hydroeos.api import evaluate
    from hydroeos.api.lookup import Lookup
    from hydroeos.formats import read_table
    from hydroeos.formats.table import Table
    from hydroeos.thermo.flags import Flag
    from hydroeos.thermo.reasons import REASONS
    from hydroeos.thermo.state import State
    from hydroeos.tracks import read_track

__all__ = [
    "REASONS",
    "AssumptionWarning",
    "Flag",
    "InputError",
    "Lookup",
    "State",
    "Table",
    "__version__",
    "evaluate",
    "read_table",
    "read_track",
]

# Imported on first use, so that the command line starts without NumPy.
_HOMES = {
    "evaluate": "api",
    "read_table": "formats",
    "read_track": "tracks",
    "Lookup": "api.lookup",
    "Table": "formats.table",
    "Flag": "thermo.flags",
    "REASONS": "thermo.reasons",
    "State": "thermo.state",
    # A pickle names no submodule, so every class in it has `hydroeos` as its `__module__`. These are here for that.
    "Coordinate": "tracks.data",
    "Track": "tracks.track",
    "Unavailable": "errors",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'hydroeos' has no attribute '{name}'")
    found = getattr(import_module(f"hydroeos.{_HOMES[name]}"), name)
    if callable(found):
        found.__module__ = __name__  # for the functions, which can be pickled too
    return found


def __dir__() -> list[str]:
    return __all__
