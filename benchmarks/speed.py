"""Median times of each model and command, for docs/performance.md. Names given as arguments pick sections."""

import io
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import hydroeos
from hydroeos.formats import csv
from hydroeos.formats.opal import layout, writing

HYDROEOS = [str(Path(sys.executable).with_name("hydroeos"))]
SOLAR = {"density": (1e-10, 200), "temperature": (3000, 2e7)}
"""The rectangle of sun.yaml, with its cold dense corner."""
ENVELOPE = {"density": (1e-10, 1e-2), "temperature": (4000, 2e7)}
WHOLE_PLANE = {"density": (1e-12, 1e10), "temperature": (100, 1e10)}
PLASMA = {"pressure": (1e4, 1e8), "temperature": (300, 3e4)}
COLD = {"density": (1e-12, 0.05), "temperature": (40, 1000)}
STELLAR, AIR = {"model": "stellar"}, {"model": "chemical", "gas": "air"}
# Name: options, the two spans, and the points along each.
CASES = {
    "stellar, gs98": (STELLAR | {"metals": "gs98"}, ENVELOPE, 200),
    "stellar, opal": (STELLAR | {"metals": "opal"}, ENVELOPE, 200),
    "stellar, the whole plane": (STELLAR | {"radiation": True}, WHOLE_PLANE, 200),
    "stellar, pure hydrogen": (STELLAR | {"X": 1, "Z": 0}, ENVELOPE, 200),
    "slt": ({"model": "slt"}, SOLAR, 1000),
    "slt-resummed": ({"model": "slt-resummed"}, SOLAR, 1000),
    "slt-resummed, levels, rogers": ({"molecules": "levels", "neutrals": "rogers"}, ENVELOPE, 500),
    "chemical, air": (AIR, PLASMA, 200),
    "chemical, air, griem": (AIR | {"cutoff": "griem"}, PLASMA, 200),
    "chemical, air, transport": (AIR | {"transport": True}, PLASMA, 100),
    "cryogenic, one phase": ({"model": "cryogenic"}, COLD, 500),
}


def median_time(work, repeats=5):
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def microseconds(points, **arguments):
    return 1e6 * median_time(lambda: hydroeos.evaluate(**arguments)) / points


def models():
    print(f"{'microseconds per point':<32}{'grid':>10}{'scattered':>11}")
    for name, (options, spans, side) in CASES.items():
        (across, span), (_, temperatures) = spans.items()
        grid = {across: np.geomspace(*span, side), "temperature": np.geomspace(*temperatures, side)[:, None]}
        generator = np.random.default_rng(0)
        scattered = {key: np.exp(generator.uniform(*np.log(span), side * side)) for key, span in spans.items()}
        print(f"{name:<32}", *(f"{microseconds(side**2, **where, **options):>9.2f}" for where in (grid, scattered)))
    entropy = hydroeos.evaluate(density=0.19, temperature=2.2e6, **STELLAR).entropy
    adiabat = microseconds(2000, pressure=np.geomspace(1e6, 5e13, 2000), entropy=entropy, **STELLAR)
    alone = np.mean([microseconds(1, density=1e-4, temperature=t, **STELLAR) for t in np.geomspace(4e3, 2e7, 20)])
    print(f"stellar: {adiabat:.0f} from (P, s) along the Sun's adiabat, and {alone:.0f} for one point at a time")
    cantera()


def cantera():
    try:
        import cantera
    except ImportError:
        print("Cantera is not installed, so it is not timed")
        return
    gas, temperatures = cantera.Solution("airNASA9.yaml"), np.geomspace(300, 2e4, 2000)

    def isobar():
        gas.TPX = 300, cantera.one_atm, "N2:0.79, O2:0.21"
        for temperature in temperatures:
            gas.TP = temperature, cantera.one_atm
            gas.equilibrate("TP")

    print(f"Cantera, air, composition only: {1e6 * median_time(isobar) / temperatures.size:.0f}")


def text():
    state = dict(
        hydroeos.evaluate(density=np.geomspace(1e-10, 1e-3, 180), temperature=np.geomspace(3e3, 2e7, 180)[:, None])
    )
    columns = np.array([values.ravel() for values in state.values()]).T
    writers = {
        "csv": (lambda: list(csv.listing({}, [state], "cgs")), columns, "%.14E"),
        "opal": (
            lambda: writing.data_lines(layout.RAW, layout.opal_mixture(1, 0), state).tobytes(),
            columns[:, :14],
            "%14.6E",
        ),
    }
    for name, (ours, same, style) in writers.items():
        mine, theirs = (
            median_time(ours),
            median_time(lambda same=same, style=style: np.savetxt(io.BytesIO(), same, style)),
        )
        print(f"{name} text: {len(same) / mine:,.0f} lines/s, {theirs / mine:.1f} times numpy.savetxt")


def run(*arguments, folder):
    """The time in seconds and the peak memory in MB of one command."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [*HYDROEOS, *arguments], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status:
        raise SystemExit(f"hydroeos {' '.join(arguments)} failed; the largest table needs 20 GB of temporary space")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def table(model, rows, columns, folder, *arguments):
    sizes = {"density": columns, "temperature": rows}
    grid = {name: {"min": low, "max": high, "points": sizes[name]} for name, (low, high) in SOLAR.items()}
    Path(folder, "c.yaml").write_text(f"model: {model}\ngrid: {grid}\noutput: t.h5")
    result = run("table", "--config", "c.yaml", *arguments, folder=folder)
    Path(folder, "t.h5").unlink()
    return result


def commands():
    with tempfile.TemporaryDirectory() as folder:
        point = "point --model stellar --density 1e-4 --temperature 3e4"
        for arguments in map(str.split, ("--help", "table --config sun.yaml", point)):
            seconds = median(run(*arguments, folder=folder)[0] for _ in range(5))
            print(f"hydroeos {' '.join(arguments)}: {seconds:.2f} s")
        one, two = np.median(
            [[table("stellar", 1000, 1000, folder, "--jobs", n)[0] for n in "12"] for _ in range(3)], 0
        )
        print(f"stellar, 1e6 points: {one:.1f} s with one job, {two:.1f} s with two: {one / two:.2f} times")


def scaling():
    with tempfile.TemporaryDirectory() as folder:
        for rows, columns in ((1000, 1000), (2500, 4000), (10000, 10000)):
            seconds, memory = table("slt", rows, columns, folder)
            print(f"slt to HDF5, {rows * columns:.0e} points: {seconds:.1f} s, {memory:.0f} MB")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sections = {section.__name__: section for section in (models, text, commands, scaling)}
    if len(sys.argv) == 2:
        sections[sys.argv[1]]()
    else:
        # Each in its own process: a child's peak memory counts from its parent's.
        for name in sys.argv[1:] or sections:
            subprocess.run([sys.executable, __file__, name], check=True)
