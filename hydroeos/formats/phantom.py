"""Phantom's "MESA" tables: 15 Fortran binary files on a grid in log E and log V = log rho - 0.7 log E + 20."""

from pathlib import Path

import numpy as np

from hydroeos.formats.base import Format, Job, Plan, Request
from hydroeos.formats.files import read_bytes
from hydroeos.formats.rectangle import Filler, read_with_flags, with_flags
from hydroeos.formats.table import Table
from hydroeos.physics.radiation import radiation_pressure
from hydroeos.thermo.jet import Array
from hydroeos.thermo.state import Columns

LOG_E = np.linspace(10.5, 17.5, 281)
LOG_V = np.linspace(-2.0, 14.0, 129)
_XS, _ZS = (0.0, 0.2, 0.4, 0.6, 0.8), (0.0, 0.02, 0.04)
_VALUES = 12
_NAMES = ("density", "temperature", "pressure", "entropy", "cv", "chi_rho", "chi_T", "grad_ad", "gamma1")
_MARKER = np.dtype("<i4")


def _files(request: Request) -> dict[Path, tuple[float, float]]:
    xs, zs = request.require("X", _XS), request.require("Z", _ZS)
    return {request.path / f"output_DE_z{z:.2f}x{x:.2f}.bindata": (x, z) for z in zs for x in xs}


def _density(log_v: Array, log_e: Array) -> Array:
    return 10 ** (log_v[:, None] + 0.7 * log_e - 20)


def _record_type(kind: str, length: int) -> np.dtype[np.void]:
    return np.dtype([("before", _MARKER), ("values", kind, (length,)), ("after", _MARKER)])


def _records(values: Array, kind: str) -> bytes:
    """Fortran sequential records, one for each row."""
    rows = values.reshape(-1, values.shape[-1])
    records = np.empty(len(rows), _record_type(kind, rows.shape[1]))
    records["values"] = rows
    records["before"] = records["after"] = records.dtype["values"].itemsize
    return records.tobytes()


def _columns(state: Columns) -> list[Array]:
    temperature, pressure, chi_t = state["temperature"], state["pressure"], state["chi_T"]
    heat, work = state["cv"] * temperature, pressure / state["density"]
    by_density, by_energy = work * (chi_t - 1) / heat, state["internal_energy"] / heat
    return [
        *np.log10([_density(LOG_V, LOG_E), pressure, pressure - radiation_pressure(temperature), temperature]),
        state["chi_rho"] + chi_t * by_density,
        chi_t * by_energy,
        by_density,
        by_energy,
        np.log10(state["entropy"]),
        state["grad_ad"],
        state["gamma1"],
        1 + work / state["internal_energy"],
    ]


class Phantom(Format):
    def plan(self, request: Request) -> Plan:
        files = _files(request)
        points = len(files) * LOG_E.size * LOG_V.size
        return Plan(with_flags(files), points, points * (8 * _VALUES + 16))

    def write(self, request: Request, job: Job) -> None:
        filler = Filler(job)
        job.own_grid(request)
        given = {"density": _density(LOG_V, LOG_E), "internal_energy": 10 ** LOG_E[None]}
        head = (
            _records(np.array([LOG_E.size, LOG_V.size, _VALUES]), "<i4")
            + _records(LOG_V, "<f8")
            + _records(LOG_E, "<f8")
        )
        for path, (x, z) in _files(request).items():
            source = job.impose(request.source.changed(X=x, Z=z), energy_zero="ground", radiation=True)
            state = filler.evaluate(source, given, (*_NAMES, "internal_energy"))
            job.stage(path).write_bytes(head + _records(np.stack(_columns(state), axis=-1), "<f8"))
            filler.write_flags(path, source, state["flags"], "one line per logV, logE along it")
        filler.finish()

    def recognizes(self, path: Path, head: bytes) -> bool:
        return len(head) > 20 and np.frombuffer(head, _MARKER, 5)[[0, 3, 4]].tolist() == [12, _VALUES, 12]

    def read(self, path: Path) -> Table:
        data = read_bytes(path)
        count_e, count_v = np.frombuffer(data, _MARKER, 2, 4).tolist()
        parts, offset = [], 20
        for length, count in ((count_v, 1), (count_e, 1), (_VALUES, count_e * count_v)):
            records = np.frombuffer(data, _record_type("<f8", length), count, offset)
            if (records["before"] != 8 * length).any() or (records["after"] != 8 * length).any():
                raise ValueError("a record marker is wrong")
            parts.append(records["values"])
            offset += records.nbytes
        log_v, log_e, values = parts[0][0], parts[1][0], parts[2].T.reshape(_VALUES, count_v, count_e)
        temperature, chi_t = 10 ** values[3], values[5] / values[7]
        columns = {
            "density": _density(log_v, log_e),
            "temperature": temperature,
            "pressure": 10 ** values[1],
            "entropy": 10 ** values[8],
            "cv": 10**log_e / (values[7] * temperature),
            "chi_rho": values[4] - chi_t * values[6],
            "chi_T": chi_t,
            "grad_ad": values[9],
            "gamma1": values[10],
        }
        attrs = {"format": "phantom", "energy_zero": "ground", "radiation": True}
        return read_with_flags(path, {"logV": log_v, "internal_energy": 10**log_e}, columns, attrs)
