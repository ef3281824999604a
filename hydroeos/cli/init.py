"""`hydroeos init`."""

import click

from hydroeos.errors import InputError


@click.command()
@click.argument("name", required=False)
def init(name: str | None) -> None:
    """List the bundled configs, or copy one here."""
    from hydroeos.config.bundled import bundled_config, bundled_configs

    if name is None:
        for listed, path in bundled_configs().items():
            click.echo(f"{listed:<22}{path.read_text().splitlines()[0].lstrip('# ')}")
        return
    source = bundled_config(name)
    try:
        with open(source.name, "xb") as copy:
            copy.write(source.read_bytes())
    except FileExistsError:
        raise InputError(f"{source.name} exists already; move it away first") from None
    click.echo(f"wrote {source.name}; edit it, then run: hydroeos table --config {source.name}")
