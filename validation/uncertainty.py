"""How often the references lie within the error bars."""

import numpy as np

import hydroeos
from validation import dense, hydrogen, metals, reference, stellar, water

OPAL_ERROR = 2e-5
"""Its tables' own noise. Every other reference's error is given where it is used."""


def _compared(state, name, theirs, own_error=0.0, kept=True):
    """At the valid points: the deviation, our bar, and the reference's own error, each relative."""
    ours, kept = state[name], kept & state.valid
    return np.abs(np.array([ours - theirs, state.uncertainty(name), own_error * ours])[:, kept] / ours[kept])


def _stellar(density, temperature, **options):
    return hydroeos.evaluate(density=density, temperature=temperature, model="stellar", **options)


def _on_opal(name, **options):
    table = reference.opal(name)
    state = reference.against_opal(name, **options)[0]
    # OPAL has a step of 1e-3 near 50 g/cm3, and in thin gas FreeEOS agrees with us and not with it.
    return table, state, (table["density"] >= 1e-4) & (table["density"] < 30) & (table["temperature"] > 8000)


def _opal():
    tables = [
        _on_opal(name, model="stellar", **{key: reference.opal(name)[key] for key in "XZ"})
        for name in stellar.OPAL_TABLES
    ]
    for region in ("Sun", "dwarf", "dense"):
        for name in ("pressure", "gamma1"):
            parts = [
                _compared(
                    state,
                    name,
                    table[name],
                    OPAL_ERROR,
                    kept & stellar.regions(state.density, state.temperature)[region],
                )
                for table, state, kept in tables
            ]
            yield f"OPAL, {region}", name, np.hstack(parts)


def _light():
    for element, options in dense.PURE.items():
        density, temperature, pressure = reference.simulations(dense.SIMULATIONS[element])
        state = _stellar(density, temperature, **options)
        yield (
            f"{element}, simulations below 1e6 K",
            "pressure",
            _compared(state, "pressure", pressure, 2e-3, temperature < 1e6),
        )
        density, temperature, pressure = dense.cms19(element)
        yield (
            f"{element}, CMS19",
            "pressure",
            _compared(_stellar(density, temperature, **options), "pressure", pressure, 1e-2),
        )


def _heavy():
    parts = []
    for material, composition in metals.SIMULATED.items():
        density, temperature, pressure, _ = np.loadtxt(reference.path(f"metals/fpeos_{material}.txt")).T
        state = _stellar(density, temperature, composition=composition)
        parts.append(_compared(state, "pressure", 1e10 * pressure, 2e-3, temperature < 1e6))
    yield "metals, simulations below 1e6 K", "pressure", np.hstack(parts)
    density, temperature, pressure, composition = metals.SESAME["iron"]()
    state = hydroeos.evaluate(pressure=pressure, temperature=temperature, model="stellar", composition=composition)
    yield "iron, SESAME", "density", _compared(state, "density", density, 1e-2)


def _water():
    state, theirs = water.envelopes()
    for name in ("density", "grad_ad"):
        yield "water envelopes, added volumes", name, _compared(state, name, theirs[name])


def _hydrogen_models():
    for title, options in hydrogen.VARIANTS.items():
        table, state, _ = _on_opal("00z10x", **options)
        kept = (table["density"] >= 1e-6) & (table["temperature"] > 8000)
        yield f"{title}: OPAL", "pressure", _compared(state, "pressure", table["pressure"], OPAL_ERROR, kept)


def coverage():
    """For each reference and quantity: the points, the median bar, and the shares within one bar and within two."""
    for source in (_opal, _light, _heavy, _water, _hydrogen_models):
        for title, name, (miss, bar, own_error) in source():
            shares = (np.mean(miss < count * np.hypot(bar, own_error)) for count in (1, 2))
            yield title, name, miss.size, np.median(bar), *shares
