"""The hydrogen models against 60-digit values, OPAL and path-integral Monte Carlo."""

import numpy as np

import hydroeos
from validation import reference


def high_precision():
    """The largest relative difference in any quantity."""
    table = reference.columns("slt/high_precision.csv")
    worst = 0.0
    for model, opal_eh in set(zip(table["model"], table["opal_eh"], strict=True)):
        rows = (table["model"] == model) & (table["opal_eh"] == opal_eh)
        state = hydroeos.evaluate(
            density=table["density"][rows], temperature=table["temperature"][rows], model=model, opal_eh=opal_eh
        )
        worst = max(worst, *(reference.deviation(state[name], table[name][rows]).max() for name in list(table)[4:]))
    return worst


def regions():
    table = reference.opal("00z10x")
    rho, t = table["density"], table["temperature"]
    solar = (np.abs(reference.solar_offset(rho, t)) <= 0.25) & (t > 5000) & (t < 10**7.2)
    return {
        "dilute": (rho <= 1e-8) & (t > 5000) & (t <= 1e6),
        "solar envelope": solar & (t < 1e6),
        "solar interior": solar & (t >= 1e6),
        "molecular": (rho > 1e-13) & (rho < 1e-4) & (t < 6000),
        "dense neutral": (rho >= 1e-3) & (rho <= 0.032) & (t <= 8000),
    }


def against_opal(**options):
    """For each region, the deviations in P and in Gamma1; and under "valid", those of the valid points."""
    state, pressure, gamma1 = reference.against_opal("00z10x", **options)
    return {name: (pressure[inside], gamma1[inside]) for name, inside in (regions() | {"valid": state.valid}).items()}


def against_pimc(**options):
    density, temperature, pressure = reference.pimc()
    inside = (density < 0.013) & (temperature <= 1e6)
    state = hydroeos.evaluate(density=density[inside], temperature=temperature[inside], **options)
    return reference.deviation(state.pressure, pressure[inside])


VARIANTS = {
    "slt": {"model": "slt"},
    "slt-resummed": {"model": "slt-resummed"},
    "with levels": {"model": "slt-resummed", "molecules": "levels"},
    "with levels and rogers": {"model": "slt-resummed", "molecules": "levels", "neutrals": "rogers"},
}
