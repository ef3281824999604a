"""`hydroeos library`."""

import shlex
from pathlib import Path

import click

from hydroeos.cli.common import Setting, chosen_config, set_option
from hydroeos.errors import InputError, warn
from hydroeos.pipeline.staging import Staging

_HOW_TO_COMPILE = """\
To try the examples, on a table from `hydroeos table --config stars.yaml`:
  cd {folder}
  cc -O2 example.c heos.c -lm -o example && ./example PATH/stars.heos
  gfortran -O2 {c_files} fortran/heos.f90 fortran/example.f90 -o example && ./example PATH/stars.heos
For MESA, see the page "MESA" of the manual."""
_FOR_THE_MODEL = """\
The model itself needs no table. In {folder}:
  cc -O2 mine.c heos_model.c heos.c -lm
  gfortran -O2 heos_model.c heos.c fortran/heos.f90 mine.f90"""


def _chosen_elements(text: str) -> list[str]:
    from hydroeos.config.node import Node
    from hydroeos.physics.elements import STELLAR_ELEMENTS

    names = STELLAR_ELEMENTS if text.strip().lower() == "all" else text.split(",")
    chosen = {Node(name, key="--elements").choice("element", STELLAR_ELEMENTS) for name in names}
    return [name for name in STELLAR_ELEMENTS if name in chosen]


def _generated(model: str, settings: tuple[Setting, ...], elements: str | None) -> dict[Path, bytes]:
    from hydroeos.config.options import STAND_INS, plain_settings
    from hydroeos.formats.provenance import one_line
    from hydroeos.library.generate import model_source
    from hydroeos.models.stellar.model import Stellar

    chosen = chosen_config(model, None, settings)
    if not isinstance(built := chosen.model.build(), Stellar):
        raise InputError(f"--model: only stellar can be written as C; make a lookup table of {chosen.model.name}")
    mixture = ("X", "Z", "metals", "composition")
    if stated := [key for key, _, _ in settings if key.lower() in map(str.lower, (*mixture, *STAND_INS))]:
        raise InputError(f"--set {stated[0]}: each call gives its own mixture; --elements says which it may hold")
    if "radiation" not in chosen.stated:
        warn("radiation is left out by default, except in MESA; state it with --set radiation=true or false")
    options = one_line({key: value for key, value in plain_settings(chosen.model).items() if key not in mixture})
    return {Path("heos_model.c"): model_source(built, _chosen_elements(elements or "all"), options).encode()}


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--model", metavar="stellar", help="Also write the model itself as C, which needs no table.")
@set_option
@click.option(
    "--elements", metavar="H,He,C,...", help="The model's elements; Zn also serves heavier nuclei.  [default: all]"
)
@click.option("--force", is_flag=True, help="Replace files that differ: changed by you, or from another version.")
def library(folder: Path, model: str | None, settings: tuple[Setting, ...], elements: str | None, force: bool) -> None:
    """Write the sources for C, Fortran and MESA: to read a .heos table, or to call the model."""
    from hydroeos.library.sources import delivered

    if not model and (settings or elements):
        raise InputError("--set and --elements go with --model stellar")
    sources = delivered(with_model=bool(model)) | (_generated(model, settings, elements) if model else {})
    texts = {folder / path: text for path, text in sources.items()}
    wanted = [path for path, text in texts.items() if not (path.is_file() and path.read_bytes() == text)]
    if not force and (changed := [str(path) for path in wanted if path.is_file()]):
        raise InputError(f"these differ from this version's, and only --force replaces them: {', '.join(changed)}")
    if wanted:
        with Staging() as staging:
            staging.reserve(wanted, sum(len(texts[path]) for path in wanted))
            for path in wanted:
                staging.stage(path).write_bytes(texts[path])
            staging.commit()
    for path in texts:
        click.echo(f"{'wrote' if path in wanted else 'kept'} {path}")
    place, c_files = shlex.quote(str(folder)), "heos_model.c heos.c" if model else "heos.c"
    if model:
        click.echo(_FOR_THE_MODEL.format(folder=place))
    click.echo(_HOW_TO_COMPILE.format(folder=place, c_files=c_files))
