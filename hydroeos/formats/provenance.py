"""What a file says of how it was made: the settings in its header, written and read back."""

import math
from collections.abc import Mapping
from typing import Any

import yaml

from hydroeos.formats.table import COMPOSITION_AXES, FORMAT_VERSION, require_version
from hydroeos.thermo.flags import EVERY_FLAG, Flag
from hydroeos.version import __version__


def one_line(settings: Mapping[str, Any]) -> str:
    """Settings as one line of ASCII YAML, fit for any header."""
    return yaml.safe_dump(dict(settings), default_flow_style=True, width=math.inf, sort_keys=False).strip()


def attrs_from_config(config: str) -> dict[str, Any]:
    """The entries of `Table.attrs` that follow from a stored config."""
    if "&" in config or "*" in config:
        raise ValueError("the stored config has an alias")
    settings = yaml.safe_load(config)
    attrs = {"model": str(settings["model"]), "energy_zero": settings["energy_zero"]}
    attrs |= {"radiation": bool(settings["radiation"]), "config": config}
    return attrs | {name: settings[name] for name in COMPOSITION_AXES if isinstance(settings.get(name), float)}


def signature(settings: Mapping[str, Any], invalid: Flag, version: int = FORMAT_VERSION) -> str:
    """One line that tells what made a text file, and which flags void a point."""
    return f"hydroeos {__version__} format_version {version} invalid {invalid:d} {one_line(settings)}"


def read_signature(line: bytes, newest: int = FORMAT_VERSION) -> tuple[dict[str, Any], int]:
    """The entries of `Table.attrs`, and the mask of voiding flags."""
    _, _, _, version, _, invalid, settings = line.decode().split(maxsplit=6)
    require_version(int(version), newest)
    return attrs_from_config(settings), int(invalid) & int(EVERY_FLAG)
