"""Each kind of file is read as the same star, or is refused by name."""

import bz2
import gzip
import struct
from pathlib import Path

import numpy as np
import pytest

from hydroeos import AssumptionWarning, InputError
from hydroeos.tracks import contents, read_track
from tests.tracks.samples import ECSV, FILES, RHO, T, gsm, gyre, marcs, mesa, numbered, saved_model

pytestmark = pytest.mark.filterwarnings("ignore::hydroeos.AssumptionWarning")


@pytest.fixture
def read(tmp_path):
    def run(data, *columns, pack=bytes):
        (tmp_path / "t").write_bytes(pack(data if isinstance(data, bytes) else data.encode()))
        return read_track(tmp_path / "t", columns)

    return run


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzip"])
@pytest.mark.parametrize("kind", FILES)
def test_each_kind_gives_the_same_star(read, kind, pack):
    data, expected = FILES[kind]
    track, rtol = read(data, pack=pack), 2e-7 if kind == "YREC: older" else 1e-12  # It has seven decimals.
    assert kind.partition(":")[0] in track.kind and not track.warnings
    assert track.taken.keys() == {*track.columns, *track.species, *track.coordinates}
    for name, values in ({"density": RHO, "temperature": T} | expected).items():
        if values is None:
            assert name not in track
        elif isinstance(values, tuple):
            np.testing.assert_allclose(track.coordinates[name].values, values[0], rtol=rtol)
            assert track.coordinates[name].unit == values[1]
        else:
            np.testing.assert_allclose(
                (track.columns | track.species)[name], values, rtol=1e-5 if (kind, name) == ("FAL", "X") else rtol
            )
    assert track.inputs["temperature"] is track.columns["temperature"]


def without_last_row(text):
    return "".join(text.splitlines(True)[:-1])


HISTORY = mesa("model_number star_age log_center_T log_center_Rho", numbered(1e6, *np.log10([T, RHO])))
REFUSED = {
    "a MESA history": HISTORY,
    "an ADIPLS binary model": struct.pack("<3i", 72 + 48 * 2, 1, 2) + bytes(164),
    "unformatted Fortran": struct.pack("<i2di", 16, 1, 2, 16),
    "table in the format sesame": "# iron\n" * 12 + "20200101\n2 2\n1 2\n300 600\n" + "1 2 3 4\n" * 4,
    "a FITS file": b"SIMPLE  =                    T",
    "bzip2": bz2.compress(b"rho,T\n1,2\n"),
    "promises 3 rows, but there are 2": without_last_row(gyre(101)),
    "promises 3 rows": without_last_row(FILES["Castro"][0]),
    "promises 4 rows": saved_model().replace("n_shells 3", "n_shells 4"),
    "expected one of 3 rows": without_last_row(marcs()),
    "version 1.30": gyre(130),
    "version 2.00": gsm(200),
    "truncated HDF5": gsm(110)[:900],
    "cut short": gzip.compress(gyre(101).encode())[:-20],
    "gzip data is damaged": gzip.compress(b"rho,T\n1,2\n")[:-8] + bytes(8),
    "titles are not those": ECSV.replace("x,rho,T", "x,T,rho") + "1,2,3,4\n",
    "unknown unit of density": ECSV.replace("kg / m3", "solMass / pc3") + "1,2,3,4\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_the_kind_or_the_damage(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


def test_a_history_is_read_as_its_refusal_advises(read):
    np.testing.assert_allclose(read(HISTORY, "logT=log_center_T", "rho=log_center_Rho").columns["density"], RHO)


def test_a_profile_that_was_cut_short_is_announced(read):
    with pytest.warns(AssumptionWarning, match="5 zones"):
        read(mesa("zone logT logRho", numbered(4, -RHO), zones=5))


def test_a_fixed_layout_takes_no_column(read):
    with pytest.raises(InputError, match="layout is fixed"):
        read(gyre(101), "T=3")


def test_gzip_in_several_members_and_beyond_the_limit(read, monkeypatch):
    assert read(gzip.compress(b"rho,T\n1,20\n") + gzip.compress(b"3,40\n")).columns["density"].tolist() == [1, 3]
    monkeypatch.setattr(contents, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacked, larger"):
        read("rho,T\n" + "1,20\n" * 10_000, pack=gzip.compress)


def test_our_own_hdf5_table_is_named(make):
    make("model: saha\ngrid: {rho: [1e-9, 1e-7], T: [6000, 1e4]}\noutput: a.h5")
    with pytest.raises(InputError, match="equation-of-state table"):
        read_track(Path("a.h5"))
