"""The kinds of file that we know but do not read as tracks, so that a refusal can name them."""

import re
import struct
from pathlib import Path

from hydroeos.formats import FORMATS, format_named
from hydroeos.tracks import mesa_profile
from hydroeos.tracks.contents import Text

_SIGNATURES = {
    rb"SIMPLE  = ": "a FITS file; save its table as ECSV",
    rb"PK\x03\x04": "a zip archive, such as a spreadsheet or NumPy's .npz; save the table as CSV",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the table as CSV",
    rb"\x93NUMPY": "a NumPy array; save it as text, under titles",
    rb"PAR1": "a Parquet file; save the table as CSV",
    rb"CDF[\x01\x02\x05]": "a NetCDF file; save the table as CSV",
    rb"%PDF-": "a PDF document",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "packed with bzip2, xz or zstd; unpack it, or use gzip",
    rb"(?s).{257}ustar": "a tar archive; unpack it",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file itself with git lfs pull",
}
_TEXTS = {
    r"\A\s*\d+\s+\d+\s*\n\s*1\.0*[dDeE]?\+?0*\s.*\n\s*[01]\.": "SNEC's isotopes; give the .short file beside it",
    r"\A\s*'?(sph|pp)INTERPOL": "an interpolated atmosphere for Turbospectrum; give a whole MARCS model",
    r"(?im)^[ \t]*(mass|height|tau\S*) scale[ \t]*$": "an atmosphere for MULTI or RH, which has no mass density",
    r"\A(.*\n){4} *\d+( +[A-Z][a-z]?\d+)+ *\n": "an OSC model; write it as FGONG",
    r"\bRe\((omega|freq|xi_r)\)": "GYRE's output of modes; give the model that it was run on",
    r"<VOTABLE": "a VOTable; save it as ECSV",
    r"\A\s*<(!DOCTYPE html|html)": "a web page",
}


def _fortran_kind(head: bytes) -> str | None:
    """An unformatted record starts with its length. That of an ADIPLS model holds two counts, 8 numbers and a table."""
    for order in "<>" if len(head) >= 12 else "":
        length, _, points = struct.unpack(f"{order}3i", head[:12])
        if points > 0 and length - 72 in (48 * points, 56 * points, 72 * points):
            return "an ADIPLS binary model, which has no temperature; give the FGONG file"
        if length > 0 and b"\0" in head[:4] and head[4 + length : 8 + length] == head[:4]:
            return "unformatted Fortran output, such as a Phantom dump or ADIPLS's modes"
    return None


def by_bytes(head: bytes, path: Path) -> str | None:
    """What a file is, if its first bytes rule out a track. Our own CSV tables do read as tracks."""
    for pattern, kind in _SIGNATURES.items():
        if re.match(pattern, head):
            return kind
    for name in FORMATS:
        if name != "csv" and format_named(name).recognizes(path, head[:8192]):
            return f"an equation-of-state table in the format {name}; `check`, `compare` and `convert` read those"
    return _fortran_kind(head)


def by_text(text: Text) -> str | None:
    """What a text is, once it has failed to read as plain columns."""
    if {"model_number", "star_age"} & {*mesa_profile.titles_of(text)}:
        return (
            "a MESA history; give a profile, or follow the centre with "
            "--column logT=log_center_T --column logRho=log_center_Rho"
        )
    return next((kind for pattern, kind in _TEXTS.items() if re.search(pattern, text.head[:20_000])), None)
