"""`hydroeos table`."""

import click

from hydroeos.cli.common import Setting, config_argument, format_option, overrides, setting_options
from hydroeos.cli.printing import note, print_reports


@click.command()
@config_argument
@click.option("--config", metavar="FILE", help="The same as FILE.")
@click.option("--output", "outputs", multiple=True, metavar="PATH", help="Replaces the config's outputs. Repeatable.")
@click.option("--format", "format_name", metavar="NAME", help="Of every --output.  [default: from its suffix]")
@setting_options
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Processes to use.  [default: all cores]")
@click.option("--quiet", is_flag=True, help="Print nothing but errors and warnings.")
def table(
    config: str | None,
    outputs: tuple[str, ...],
    format_name: str | None,
    settings: tuple[Setting, ...],
    jobs: int | None,
    quiet: bool,
) -> None:
    """Write the tables that a config describes.

    FILE is a YAML file, a bundled config's name, or a table that holds its config.
    """
    from dataclasses import replace

    from hydroeos.config.settings import Output, load_config
    from hydroeos.errors import InputError
    from hydroeos.formats import FORMATS
    from hydroeos.pipeline.run import make_tables
    from hydroeos.pipeline.workers import available_cores

    if not config:
        raise InputError("name a config, as in `hydroeos table sun.yaml`; `hydroeos init` lists the bundled ones")
    chosen = load_config(config, overrides(settings))
    if outputs:
        own = {output.format for output in chosen.outputs}
        chosen = replace(chosen, outputs=tuple(Output.at(path, format_option(format_name)) for path in outputs))
        if len(own) == 1 and not (format_name or quiet or FORMATS[kept := own.pop()].suffixes):
            note(f"--output takes its format from the suffix; to keep the config's, add --format {kept}")
    elif format_name:
        raise InputError("--format goes with --output")
    reports = make_tables(chosen, jobs=jobs or available_cores(), quiet=quiet)
    if not quiet:
        print_reports(reports)
