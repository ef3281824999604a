"""The library's sources, as a program gets them."""

import json
import re
from pathlib import Path

from hydroeos.models.stellar.nuclei import BINDING_POWER
from hydroeos.physics.atomic.atoms import stripping_energy
from hydroeos.physics.elements import METALS
from hydroeos.physics.nuclides import SYMBOLS
from hydroeos.thermo.reasons import Reason

SOURCES, MODEL_SOURCES = Path(__file__).with_name("table"), Path(__file__).with_name("model")
_PART = re.compile(rb'^#include "(parts/\w+\.c)"\r?\n', re.MULTILINE)


def _part(include: re.Match[bytes]) -> bytes:
    reasons = "\n    ".join(f'{{{one.flag:d}, "{one.label}", {json.dumps(one.sentence)}}},' for one in Reason)
    text = (SOURCES / include[1].decode()).read_bytes().replace(b"/* REASONS */", reasons.encode())
    return b"\n/* ---- %b ---- */\n%b" % (include[1], text)


def _stripping_energies() -> bytes:
    """For each charge, as the model has them: beyond the heaviest element, that one's is stretched."""
    energies = [stripping_energy(element) for element in ("H", "He", *METALS)]
    last = len(energies)
    energies += [energies[-1] * (charge / last) ** BINDING_POWER for charge in range(last + 1, len(SYMBOLS) + 1)]
    return ", &\n      ".join(f"{energy:.8e}".replace("e", "d") for energy in energies).encode()


def delivered(*, with_model: bool = False) -> dict[Path, bytes]:
    """The text of each file but heos_model.c, by its relative path. The model's replace those of the same name.

    Users' makefiles name the files, so heos.c gets its parts, and NAME.f90 the module NAME_tables that it uses. That
    is written `use, non_intrinsic`, which MESA's scan for dependencies skips: else the file would depend on itself.
    """
    texts = {
        path.relative_to(folder): _PART.sub(_part, path.read_bytes())
        for folder in ((SOURCES, MODEL_SOURCES) if with_model else (SOURCES,))
        for path in sorted(folder.rglob("*"))
        if path.suffix in (".c", ".h", ".f90") and path.parent.name != "parts"
    }
    for path in Path("fortran/heos.f90"), Path("mesa/heos_mesa.f90"):
        texts[path] = texts.pop(path.with_stem(f"{path.stem}_tables")) + b"\n" + texts[path]
    hook = Path("mesa/heos_mesa.f90")
    return texts | {hook: texts[hook].replace(b"/* STRIPPING */", _stripping_energies())}
