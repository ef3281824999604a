"""Where the cryogenic model holds."""

from hydroeos.thermo.flags import Flag
from hydroeos.thermo.jet import Array, Real

TEMPERATURE_RANGE = (2.2, 1000.0)
MAX_PACKING = 0.52
HYDROGEN_TRIPLE_POINT = 13.8
"""Below it condensed hydrogen is a solid, which the model lacks."""
LIQUID_PACKING = 0.15
COLD = 100.0
MAX_COLD_PACKING = 0.1
"""Beyond it, below COLD, c_p is not usable."""
MIN_COLD_COMPRESSIBILITY = {COLD: 0.9, 35.0: 0.98}
"""P/nkT, below each temperature. A gas with less is near a critical or boiling point, which the model misplaces."""
MAX_PRESSURE = 1e9
"""In dyn/cm2. Beyond it the density is off by more than 3%."""
_ROUNDING = 1 + 1e-9


def phase_flags(packing: Array, hydrogen: Real, temperature: Array) -> Array:
    """From one phase's packing fraction and its mole fraction of H2."""
    outside = (temperature * _ROUNDING < TEMPERATURE_RANGE[0]) | (temperature > TEMPERATURE_RANGE[1] * _ROUNDING)
    solid = (temperature < HYDROGEN_TRIPLE_POINT) & (packing > LIQUID_PACKING) & (hydrogen > 0.5)
    dense = (temperature * _ROUNDING < COLD) & (packing > MAX_COLD_PACKING)
    return Flag.OUT_OF_RANGE.where(outside | solid | (packing > MAX_PACKING)) | Flag.LARGE_CORRECTION.where(dense)


def state_flags(pressure: Array, compressibility: Array, temperature: Array) -> Array:
    doubtful = pressure > MAX_PRESSURE * _ROUNDING
    for limit, least in MIN_COLD_COMPRESSIBILITY.items():
        doubtful |= (temperature * _ROUNDING < limit) & (compressibility < least)
    return Flag.LARGE_CORRECTION.where(doubtful)
