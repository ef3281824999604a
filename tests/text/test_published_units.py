"""Every unit that a user may type, against SciPy's table of SI prefixes and CODATA values."""

import pytest
from scipy import constants as si

from hydroeos import InputError
from hydroeos.text.numbers import UNITS, parse_quantity

PREFIXES = {"u": si.micro, "m": si.milli, "": 1, "h": si.hecto, "k": si.kilo, "M": si.mega, "G": si.giga, "T": si.tera}
BASES = {
    "temperature": {"K": 1, "eV": si.eV / si.k},
    "density": {"g/cm3": si.gram / si.centi**3, "g/cc": si.gram / si.centi**3, "g/m3": si.gram},
    "pressure": {
        "dyn/cm2": si.dyn / si.centi**2,
        **dict.fromkeys(("dyne/cm2", "barye", "Ba"), si.dyn / si.centi**2),
        "erg/cm3": si.erg / si.centi**3,
        "Pa": 1,
        "bar": si.bar,
        "atm": si.atm,
        "Torr": si.torr,
    },
    "internal_energy": {"erg/g": si.erg / si.gram, "J/kg": 1, "J/g": 1 / si.gram},
    "enthalpy": {"erg/g": si.erg / si.gram, "J/kg": 1, "J/g": 1 / si.gram},
    "entropy": {"erg/g/K": si.erg / si.gram, "J/kg/K": 1, "J/g/K": 1 / si.gram},
}
"""In SI. The first of each is the cgs unit."""
PER_BARYON = {f"{k}/{one}": si.R / si.gram for k in ("kB", "k_B", "k") for one in ("baryon", "nucleon", "amu")}
"""A gram counts as a mole of baryons."""


@pytest.mark.parametrize("quantity", UNITS)
def test_each_unit_has_its_defined_size(quantity):
    sizes = {prefix + base: by * size for prefix, by in PREFIXES.items() for base, size in BASES[quantity].items()}
    sizes |= PER_BARYON if quantity == "entropy" else {}
    cgs = next(iter(BASES[quantity].values()))
    for unit in UNITS[quantity]:
        assert parse_quantity(f"1 {unit}", quantity) == pytest.approx(sizes[unit] / cgs, rel=1e-9), unit


def test_letter_case_is_free_except_between_milli_and_mega():
    assert [parse_quantity(f"2 {unit}", "pressure") for unit in ("BARYE", "\u00b5bar", "gpa")] == [2, 2, 2e10]
    for text, quantity, both in [("mk", "temperature", "'mK' or 'MK'"), ("MPA", "pressure", "'mPa' or 'MPa'")]:
        with pytest.raises(InputError, match=both):
            parse_quantity(f"1 {text}", quantity)
