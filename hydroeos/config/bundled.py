"""The configs that ship with the package."""

from pathlib import Path

from hydroeos.errors import InputError, unknown

_PACKAGE = Path(__file__).resolve().parent.parent


def bundled_configs() -> dict[str, Path]:
    # A wheel holds them inside the package, a checkout beside it.
    folder = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
    return {path.name: path for path in sorted(folder.glob("*.yaml"))}


def bundled_config(name: str) -> Path:
    configs = bundled_configs()
    path = configs.get(name) or configs.get(f"{name}.yaml")
    if path is None:
        raise InputError(unknown("bundled config", name, configs))
    return path


def find_config(name: str) -> Path:
    """The file at this path, else the bundled config of this name."""
    if Path(name).exists() and not Path(name).is_dir():
        return Path(name)
    try:
        return bundled_config(name)
    except InputError as error:
        raise InputError(
            f"{name}: no such config file" + (f", and an {error}" if Path(name).name == name else "")
        ) from None
