"""What the commands say of a track that they read, and the model that they choose for it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from hydroeos.cli.common import Setting, chosen_config
from hydroeos.cli.printing import note
from hydroeos.errors import quoted, warn

if TYPE_CHECKING:
    from hydroeos.config.settings import Config
    from hydroeos.models import ModelSpec
    from hydroeos.tracks.mixture import Followed
    from hydroeos.tracks.track import Track

column_option = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME=COLUMN",
    help="Say what a column holds, by its title or number: temperature=t, logRho=3, ignore=x. Repeatable.",
)


def describe(path: Path, track: Track) -> None:
    """Which column was taken for what."""
    note(f"{path} is read as {track.kind}")
    taken = dict(track.taken)
    if species := {name: taken.pop(name) for name in track.species}:
        taken["mass fractions"] = ", ".join(dict.fromkeys(species.values()))
    for name, origin in taken.items():
        click.echo(f"  {name:<15} from {origin}", err=True)


def _own_mixture(spec: ModelSpec) -> str:
    settings = spec.settings
    if "X" in settings:
        return f"X = {settings['X']:g} and Z = {settings['Z']:g}"
    if "composition" in settings or "hydrogen_mass" not in settings or "gas" in settings:
        return f"the mixture that {spec.name} is set to"
    return "pure hydrogen"


def _explain_mixture(track: Track, chosen: Config, followed: Followed, held: set[str], *, named: bool) -> None:
    """Where the composition comes from. A model that the user has `named` states it, if it takes no other."""
    from hydroeos.tracks.mixture import takes_composition

    spec, keys = chosen.model, {"x", "y", "z", "composition"}
    if composition := followed.composition:
        fixed = "".join(f", except for {name}" for name in ("X", "Y", "Z", "metals") if name.lower() in held)
        for text in (f"the composition follows the track{fixed}", *composition.notes):
            note(text)
        for text in composition.warnings:
            warn(text)
        return
    overruled = held & keys or (named and not takes_composition(spec))
    for text in () if overruled else track.doubts:
        warn(text)
    if overruled or keys & {name.lower() for name in chosen.stated}:
        unused = "; the track's own is not used" * track.has_composition
        note(f"the composition is as set: {_own_mixture(spec)} throughout{unused}")
        return
    means = "".join(f" ({quoted(title)} is not used)" for title, _ in track.means.values())
    remedy = "" if takes_composition(spec) else f"--model {spec.name}, or another with --model stellar "
    warn(
        f"the track gives no composition{means}, so it is taken as {_own_mixture(spec)} throughout; "
        f"state it with {remedy}--set X=... --set Z=..."
    )


def model_for(
    track: Track, model: str | None, config: str | None, settings: tuple[Setting, ...]
) -> tuple[Config, Followed]:
    """A star gets `stellar` unless another model is named, and `stellar` gets radiation unless that is set."""
    from hydroeos.config.composition import settled_by
    from hydroeos.tracks.mixture import follow

    held = settled_by({setting.key.lower() for setting in settings})
    if (track.is_star or track.has_composition) and not config and (model or "stellar").lower() == "stellar":
        model = "stellar"
        settings += (Setting("radiation", "true"),) * ("radiation" not in held)
    given = track.columns.keys() & {"X", "Y", "Z"}
    free = ["X", "Z"] if track.species or len(given) > 1 else [name.replace("Y", "X") for name in given]
    chosen = chosen_config(model, config, settings, free)
    followed = follow(chosen.model, track, held, chosen.stated)
    note(f"the model is {chosen.model.name}, {'with' if chosen.model.settings['radiation'] else 'without'} radiation")
    if energies := track.columns.keys() & {"internal_energy", "enthalpy"}:
        zero = chosen.model.settings["energy_zero"]
        note(f"the file's {min(energies)} is taken to count from the model's zero, which is energy_zero: {zero}")
    _explain_mixture(track, chosen, followed, held, named=bool(model or config))
    return chosen, followed
